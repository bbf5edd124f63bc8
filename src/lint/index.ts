import type { Config } from "../config/schema.ts";
import { nameOf, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import type { CommitRange } from "../series/range.ts";
import { pushFixedSeries, rewriteSeries } from "../series/offer.ts";
import type { Series } from "../series/series.ts";
import { OperationalError, UserError } from "../util/errors.ts";
import { checkPatch, countFindings, autofixPatches, seriesFinding } from "./check.ts";
import * as messages from "./messages.ts";
import { readPatches } from "./patches.ts";
import { type LintFinding, isError } from "./rule.ts";

export { describeFindings, describeFindingsAsText, tally } from "./messages.ts";
export { type LintFinding, isError } from "./rule.ts";

/** Refuses a series with too many commits, before any of them is fetched. */
export function checkCount(
  config: Config,
  pull: Pick<Pull, "labels">,
  { count }: CommitRange,
): void {
  const error = countFindings(config.lint, count, pull.labels).find(isError);
  if (error) throw new UserError(error.text);
}

/** `labels` are those of the pull request, if there is one. */
export async function lintSeries(
  series: Series,
  { config: { lint }, labels = [] }: { config: Pick<Config, "lint">; labels?: string[] },
): Promise<LintFinding[]> {
  const patches = await readPatches(series, lint.whitespace !== "off");
  return [
    ...countFindings(lint, patches.length, labels),
    ...patches.flatMap((patch) => checkPatch(patch, lint)),
  ];
}

/** What to say of a branch that conflicts with its base. */
export const conflictFindings = ({ lint }: Config, pull: Pull): LintFinding[] =>
  seriesFinding(lint, "conflict", messages.conflict(pull.base.branch));

export interface Advice {
  /** Markdown: how to get rid of the findings. Empty if they say it all. */
  text: string;
  /** There is a mended series, but it could not be pushed. */
  pushFailed?: boolean;
}

/** Pushes the mended series, if there is one, and says how to go on. */
export async function advise(
  context: Context,
  pull: Pull,
  series: Series,
  findings: readonly LintFinding[],
): Promise<Advice> {
  const own = findings.filter(({ commit }) => commit);
  if (!own.length) return { text: "" };
  const byHand = messages.byHand(series.base);
  if (!own.some(({ mechanical }) => mechanical)) return { text: byHand };
  // Rewriting makes a chain, which would flatten a merge that the configuration lets by.
  if (series.commits.some(({ parents }) => parents.length !== 1)) return { text: byHand };
  const mended = autofixPatches(await readPatches(series, false), context.config.lint);
  if (!mended) return { text: `${byHand} ${messages.restLater}` };
  const tip = await rewriteSeries(series, mended);
  try {
    return {
      text: messages.fixedSeries(findings, await pushFixedSeries(context, pull, series, tip)),
    };
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    context.report.warn(`${nameOf(pull)}: ${error.message}`);
    return { text: `${messages.notPushed} ${byHand}`, pushFailed: true };
  }
}

/** Throws a refusal that lists the findings and offers the mended series, if any is an error. */
export async function blockOnErrors(context: Context, pull: Pull, series: Series): Promise<void> {
  const findings = await lintSeries(series, { config: context.config, labels: pull.labels });
  if (!findings.some(isError)) return;
  const { text } = await advise(context, pull, series, findings);
  throw new UserError(messages.blocked(findings, text));
}
