// Works out what the previewed series is based on: its base branch, and its prerequisites.
import { mainBranchOf } from "../../config/routes.ts";
import type { Config } from "../../config/schema.ts";
import type { Footers } from "../../description/fields.ts";
import { countAppliedCommits } from "../../series/based-on.ts";
import { localSeries, type Series } from "../../series/series.ts";
import { OperationalError } from "../../util/errors.ts";
import type { Base, Checkout } from "./checkout.ts";

/**
 * Returns the base's name as a branch of the project, without the name of a remote. `isMain` is also
 * true for a base that is not a branch, such as `HEAD~3`, because the mails cannot name that.
 */
export async function baseBranchOf(checkout: Checkout, config: Config, { name }: Base) {
  const remotes = (await checkout.output("remote"))?.split("\n") ?? [];
  const ref = await checkout.output("rev-parse", "--symbolic-full-name", name);
  const [, branch] = /^refs\/(?:heads|remotes)\/(.+)$/.exec(ref ?? "") ?? [];
  const remote = remotes.find((one) => branch?.startsWith(`${one}/`));
  const baseBranch = branch?.slice(remote ? remote.length + 1 : 0) ?? name;
  const isUsual = baseBranch === "main" || baseBranch === "master";
  const main = mainBranchOf(config) ?? (isUsual ? baseBranch : await checkout.guessMainBranch());
  return { baseBranch, isMain: !branch || baseBranch === main };
}

/** Returns the range of the commits that the `Based-On:` branch lacks. */
async function rangeAbove(checkout: Checkout, { head }: Series, basedOn: string): Promise<Base> {
  const names = [basedOn, `origin/${basedOn}`, `upstream/${basedOn}`];
  const found = await Promise.all(names.map((name) => checkout.resolveBase(name, head)));
  const own = found.find((base) => base !== undefined);
  if (own) return own;
  throw new OperationalError(
    `The description says "Based-On: ${basedOn}", but there is no such branch here. Fetch it and name ` +
      "the branch, or leave that line out and give its tip as the base.",
  );
}

/** Removes the commits that `Based-On:` names from the series, and lists them as prerequisites. */
export async function withoutPrerequisites(
  checkout: Checkout,
  series: Series,
  { basedOn, basedOnMails }: Footers,
): Promise<Series> {
  const { commits, head } = series;
  const own = basedOn ? (await rangeAbove(checkout, series, basedOn)).count : commits.length;
  let leftOut = Math.max(commits.length - own, 0);
  if (basedOnMails) leftOut += countAppliedCommits(commits.slice(leftOut), basedOnMails);
  const prerequisites = commits.slice(0, leftOut).map(({ id }) => id);
  const base = prerequisites.at(-1);
  if (!base) return series;
  const range = { base, head, count: commits.length - leftOut };
  const rest = await localSeries(series.git, range, basedOn ?? base);
  return { ...rest, prerequisites, publicBase: series.base };
}
