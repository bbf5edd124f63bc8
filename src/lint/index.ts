import type { Config } from "../config/schema.ts";
import type { Account } from "../github/accounts.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import type { CommitRange } from "../series/range.ts";
import { pushFixedSeries, rewriteSeries } from "../series/fixed-series.ts";
import type { Series } from "../series/series.ts";
import { OperationalError, UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { checkPatch, commitCountFindings, autofixPatches, seriesFinding } from "./check.ts";
import * as messages from "./messages.ts";
import { readPatches } from "./patches.ts";
import { type LintFinding, isError, type LintPatch } from "./rule.ts";
import { findSubmitterNames, findUnsignedByOthers } from "./submitter.ts";

export { describeFindings, describeFindingsAsText, summarizeCounts } from "./messages.ts";
export { type LintFinding, isError } from "./rule.ts";
export { findSubmitterNames } from "./submitter.ts";

/** Throws a `UserError` if the series has too many commits. Call it before fetching them. */
export function checkCommitCount(
  config: Config,
  pull: Pick<Pull, "labels">,
  { count }: CommitRange,
): void {
  const error = commitCountFindings(config.lint, count, pull.labels).find(isError);
  if (error) throw new UserError(error.text);
}

interface LintOptions extends Pick<LintPatch, "submitter"> {
  config: Pick<Config, "lint">;
  /** The labels of the series' pull request, if it has one. */
  labels?: string[];
}

/** Checks a series and all its commits. */
export async function lintSeries(
  series: Series,
  { config: { lint }, labels = [], submitter }: LintOptions,
): Promise<LintFinding[]> {
  const patches = await readPatches(series, lint.whitespace !== "off");
  return [
    ...commitCountFindings(lint, patches.length, labels),
    ...patches.flatMap((patch) => checkPatch({ ...patch, submitter }, lint)),
  ];
}

/** Returns only the findings of the rule `review-fixup`, which need no git command. */
export const reviewFixupFindings = async (
  { lint }: Config,
  series: Series,
): Promise<LintFinding[]> =>
  (await readPatches(series, false))
    .flatMap((patch) => checkPatch(patch, lint))
    .filter(({ rule }) => rule === "review-fixup");

/** Returns the finding to report for a branch that is known to conflict with its base. */
export const conflictFindings = ({ lint }: Config, pull: Pull): LintFinding[] =>
  seriesFinding(lint, "conflict", messages.conflict(pull.base.branch));

/** Turns a warning that the list will hold some mails into a finding. */
export const holdFinding = (text: string): LintFinding => ({
  rule: "list-hold",
  level: "warn",
  text,
  mechanical: false,
});

export interface LintAdvice {
  /** Markdown that explains how to fix the findings. Empty if they need no explanation. */
  text: string;
  /** True if a fixed series was made, but pushing it failed. */
  pushFailed?: boolean;
}

/**
 * Works out what to tell the author about fixing the findings. If all errors can be fixed
 * automatically, this pushes a fixed copy of the series and explains how to fetch it.
 */
export async function offerFixes(
  context: Context,
  pull: Pull,
  series: Series,
  findings: readonly LintFinding[],
  isForAuthor = true,
): Promise<LintAdvice> {
  const commitFindings = findings.filter(({ commit }) => commit);
  if (!commitFindings.length) return { text: "" };
  const byHand = messages.byHand(series.base);
  if (!commitFindings.some(({ mechanical }) => mechanical)) return { text: byHand };
  // Rewriting produces a linear history, so it would destroy a merge that the lint settings allow.
  if (series.commits.some(({ parents }) => parents.length !== 1)) return { text: byHand };
  const byOthers = await findUnsignedByOthers(pull, series, findings);
  const patches = (await readPatches(series, false)).map((patch) => ({
    ...patch,
    isByOther: byOthers.has(patch.commit.id),
  }));
  const fixed = autofixPatches(patches, context.config.lint);
  const askAuthors = byOthers.size > 0 && messages.othersMustSignOff([...byOthers]);
  if (!fixed) return { text: paragraphs(askAuthors, `${byHand} ${messages.autofixLater}`) };
  const tip = await rewriteSeries(series, fixed);
  try {
    const commands = await pushFixedSeries(context, pull, series, tip);
    const reported = findings.map((finding) =>
      finding.rule === "sign-off" && byOthers.has(finding.commit?.id ?? "")
        ? { ...finding, mechanical: false }
        : finding,
    );
    return { text: paragraphs(askAuthors, messages.fixedSeries(reported, commands, isForAuthor)) };
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    context.report.warn(`${formatPullRef(pull)}: ${error.message}`);
    return { text: `${messages.notPushed} ${byHand}`, pushFailed: true };
  }
}

/**
 * Lints the series, and throws a `UserError` if any finding is an error. The error's message lists
 * the findings and offers the fixed series, if there is one. `commenter` gave the command.
 */
export async function blockOnErrors(
  context: Context,
  pull: Pull,
  series: Series,
  commenter: Pick<Account, "id"> | undefined,
): Promise<void> {
  const { config } = context;
  // Looking up the submitter costs requests, which a mere warning is not worth here.
  const blocks = config.lint["submitter-sign-off"] === "error";
  const submitter = blocks ? await findSubmitterNames(config.lint, pull, series) : [];
  const findings = await lintSeries(series, { config, labels: pull.labels, submitter });
  if (!findings.some(isError)) return;
  const isForAuthor = commenter?.id === pull.author?.id;
  const { text } = await offerFixes(context, pull, series, findings, isForAuthor);
  throw new UserError(messages.blocked(findings, text));
}
