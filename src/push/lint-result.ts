// Lint on a pull request: one comment that follows the branch, and a commit status.
import { basedOnOf } from "../description/based-on.ts";
import { getPull, nameOf, type Pull } from "../github/pulls.ts";
import { setStatus } from "../github/statuses.ts";
import { advise, checkCount, conflictFindings, isError, lintSeries } from "../lint/index.ts";
import type { Context } from "../run/context.ts";
import { resolveSeriesRange } from "../series/range.ts";
import { fetchSeries, type Series } from "../series/series.ts";
import { hasConflict } from "../submit/guards.ts";
import { UserError } from "../util/errors.ts";
import * as messages from "./messages.ts";

const KEY = "lint";

interface LintResult {
  blocks: boolean;
  /** For the commit status. */
  summary: string;
  /** Absent if all is well. */
  comment?: string;
  /** False if a later run may know better. */
  settled: boolean;
}

async function obtainSeries(context: Context, pull: Pull): Promise<Series | UserError> {
  try {
    const extent = await resolveSeriesRange(context.mirror, pull, basedOnOf(pull));
    checkCount(context.config, pull, extent);
    return await fetchSeries(context, pull, extent);
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

async function judge(
  context: Context,
  pull: Pull,
  series: Series | UserError,
): Promise<LintResult> {
  const { config } = context;
  if (series instanceof UserError) {
    const comment = messages.cannotCheck(pull.head.commit, series.message);
    return { blocks: true, summary: messages.statusOfRefusal, comment, settled: true };
  }
  const conflicts = config.lint.conflict !== "off" && (await hasConflict(pull, series));
  const findings = [
    ...(conflicts ? conflictFindings(config, pull) : []),
    ...(await lintSeries(series, { config, labels: pull.labels })),
  ];
  const advice = await advise(context, pull, series, findings);
  return {
    blocks: findings.some(isError),
    summary: messages.statusOf(findings),
    comment: findings.length ? messages.findings(series.head, findings, advice.text) : undefined,
    settled: !advice.pushFailed,
  };
}

async function publish(
  { comments, report }: Context,
  pull: Pull,
  verdict: LintResult,
): Promise<void> {
  const { commit } = pull.head;
  const speaks = !pull.locked && (verdict.comment ?? (await comments.find(pull, KEY)));
  const comment = speaks
    ? await comments.upsert(pull, KEY, verdict.comment ?? messages.allIsWell(commit))
    : undefined;
  await setStatus(pull.repo, commit, {
    name: KEY,
    state: verdict.blocks ? "failure" : "success",
    description: verdict.summary,
    url: verdict.comment && comment?.url,
  });
  report.info(`${nameOf(pull)}: ${verdict.summary}.`);
  report.count("checked");
  if (verdict.blocks) report.count("blocked");
}

/** Gives whether the verdict is final, or undefined if the pull request has moved on meanwhile. */
export async function lintPull(context: Context, pull: Pull): Promise<boolean | undefined> {
  const series = await obtainSeries(context, pull);
  // By now GitHub may know whether the branch merges, and an old verdict must not replace a new one.
  const now = await getPull(pull);
  if (!now?.open || now.head.commit !== pull.head.commit) return undefined;
  const mergeable = now.base.branch === pull.base.branch ? now.mergeable : undefined;
  const verdict = await judge(context, { ...pull, mergeable }, series);
  await publish(context, pull, verdict);
  return verdict.settled;
}
