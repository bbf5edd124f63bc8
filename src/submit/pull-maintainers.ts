// Finds the maintainers of a pull request without preparing its mails.
import { parseDescription } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import { findPullMaintainers, type SeriesMaintainers } from "../maintainers/index.ts";
import type { Context } from "../run/context.ts";
import { resolvePullRange } from "../series/based-on.ts";
import { fetchSeries } from "../series/series.ts";
import { readContents } from "./patches.ts";

/** Returns whom `/submit` would add from the maintainers' files, or undefined if there are none. */
export async function maintainersOfPull(
  context: Context,
  pull: Pull,
): Promise<SeriesMaintainers | undefined> {
  if (!context.config.maintainers) return undefined;
  const footers = parseDescription(pull.body);
  const range = await resolvePullRange(context, pull, footers);
  const series = await fetchSeries(context, pull, range);
  const { patches } = await readContents(series);
  return findPullMaintainers(context, pull, { series, patches, skip: footers.skipMaintainers });
}
