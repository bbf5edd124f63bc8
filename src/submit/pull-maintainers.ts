// Finds the maintainers of a pull request without preparing its mails.
import { parseDescription } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import { findPullMaintainers, type SeriesMaintainers } from "../maintainers/index.ts";
import type { Context } from "../run/context.ts";
import { resolveSeriesRange } from "../series/range.ts";
import { fetchSeries } from "../series/series.ts";
import { readContents } from "./patches.ts";

/** Returns whom `/submit` would add from the maintainers' files, or undefined if there are none. */
export async function maintainersOfPull(
  context: Context,
  pull: Pull,
): Promise<SeriesMaintainers | undefined> {
  if (!context.config.maintainers) return undefined;
  const { basedOn, skipMaintainers: skip } = parseDescription(pull.body);
  const range = await resolveSeriesRange(context, pull, basedOn);
  const series = await fetchSeries(context, pull, range);
  const { patches } = await readContents(series);
  return findPullMaintainers(context, pull, { series, patches, skip });
}
