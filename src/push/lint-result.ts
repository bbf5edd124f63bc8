// Lints a pull request, and publishes the result as a commit status and as one comment that is
// updated after each push.
import { destinationOf } from "../config/routes.ts";
import { holdLimitsOf } from "../config/hold-limits.ts";
import { basedOnFooters } from "../description/based-on.ts";
import { hasStatus } from "../github/client.ts";
import { getPull, formatPullRef, type Pull } from "../github/pulls.ts";
import { setStatus } from "../github/statuses.ts";
import {
  offerFixes,
  checkCommitCount,
  conflictFindings,
  findSubmitterNames,
  isError,
  lintSeries,
} from "../lint/index.ts";
import type { Context } from "../run/context.ts";
import { hasConflict } from "../series/conflict.ts";
import { resolvePullRange } from "../series/based-on.ts";
import { findFileTooLargeToMail } from "../series/file-sizes.ts";
import { fileTooLargeToMail, severalLists } from "../series/messages.ts";
import { fetchSeries, pathsOf, type Series } from "../series/series.ts";
import { pullKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { findVersionWarnings } from "../warnings/index.ts";
import * as messages from "./messages.ts";
import { basedOnFindings, maintainersFindings } from "./send-findings.ts";

/** The hidden key of the lint comment, and the name of the commit status. */
const KEY = "lint";

export interface LintResult {
  /** True if an error prevents `/submit`. */
  blocks: boolean;
  /** The description of the commit status. */
  summary: string;
  /** The text of the comment. Absent if there are no findings. */
  comment?: string;
  /** False if the fixed series could not be pushed, so a later run should try again. */
  complete: boolean;
  /** True if a warning is about the description, so that editing it may change the result. */
  isAboutDescription?: boolean;
}

/** Fetches the series. If it cannot be submitted at all, returns the reason instead of throwing. */
export async function tryFetchSeries(context: Context, pull: Pull): Promise<Series | UserError> {
  try {
    const range = await resolvePullRange(context, pull, basedOnFooters(pull));
    checkCommitCount(context.config, pull, range);
    const series = await fetchSeries(context, pull, range);
    const limit = context.config.mail["max-bytes"];
    const file = await findFileTooLargeToMail(series.git, series.changes, limit);
    return file ? new UserError(fileTooLargeToMail(file, limit)) : series;
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** Lints the series, pushes a fixed copy if possible, and writes the texts to publish. */
async function computeLintResult(
  context: Context,
  pull: Pull,
  series: Series | UserError,
): Promise<LintResult> {
  const { config } = context;
  if (series instanceof UserError) {
    const comment = messages.cannotCheck(pull.head.commit, series.message);
    return { blocks: true, summary: messages.statusCannotSubmit, comment, complete: true };
  }
  const conflicts = config.lint.conflict !== "off" && (await hasConflict(pull, series));
  const submitter = await findSubmitterNames(config.lint, pull, series);
  const isSent = (await context.state.get(pullKey(pull.url)))?.headCommit === series.head;
  const findings = [
    ...(isSent ? [] : await findVersionWarnings(context, pull, series)),
    ...(isSent ? [] : basedOnFindings(pull, series)),
    ...(await maintainersFindings(context, pull, series)),
    ...(conflicts ? conflictFindings(config, pull) : []),
    ...(await lintSeries(series, { config, labels: pull.labels, submitter })),
  ];
  if (holdLimitsOf(config).length) {
    const { holdFindings } = await import("./hold-findings.ts");
    findings.unshift(...(await holdFindings(context, pull)));
  }
  const advice = await offerFixes(context, pull, series, findings);
  return {
    blocks: findings.some(isError),
    summary: messages.statusOf(findings),
    comment: findings.length ? messages.findings(series.head, findings, advice.text) : undefined,
    complete: !advice.pushFailed,
    isAboutDescription: findings.some(
      ({ rule }) => rule === "description" || rule === "maintainers",
    ),
  };
}

/**
 * Sets the commit status, and posts or updates the lint comment. A clean result updates an existing
 * comment but does not create one.
 */
async function publish(
  { comments, report }: Context,
  pull: Pull,
  result: LintResult,
): Promise<void> {
  const { commit } = pull.head;
  const shouldComment = !pull.locked && (result.comment ?? (await comments.find(pull, KEY)));
  const publishStatus = (url?: string) =>
    setStatus(pull.repo, commit, {
      name: KEY,
      state: result.blocks ? "failure" : "success",
      description: result.summary,
      url,
    });
  const comment = shouldComment
    ? await comments
        .upsert(pull, KEY, result.comment ?? messages.allIsWell(commit))
        .catch(async (error: unknown) => {
          // If the pull request refuses comments, the status is all that the author can see.
          if (hasStatus(error, 403, 422)) await publishStatus();
          throw error;
        })
    : undefined;
  await publishStatus(result.comment && comment?.url);
  report.info(`${formatPullRef(pull)}: ${result.summary}.`);
  report.count("checked");
  if (result.blocks) report.count("blocked");
}

/** Tells the author, once for each list, that this list gets a series that matches several. */
async function explainRoute({ config, comments }: Context, pull: Pull, series: Series) {
  const destination = destinationOf(config, pull.base.branch, pathsOf(series));
  const text = severalLists(destination);
  if (text && !pull.locked) await comments.post(pull, `route:${destination.list.address}`, text);
}

/**
 * Lints the pull request and publishes the result. Returns undefined, and publishes nothing, if the pull request was
 * pushed to or closed in the meantime.
 */
export async function lintPull(context: Context, pull: Pull): Promise<LintResult | undefined> {
  const series = await tryFetchSeries(context, pull);
  // Read the pull request again. GitHub may by now know whether it has conflicts, and a result for
  // an old head must not overwrite the result for a newer one.
  const now = await getPull(pull);
  if (!now?.open || now.head.commit !== pull.head.commit) return undefined;
  const mergeable = now.base.branch === pull.base.branch ? now.mergeable : undefined;
  const result = await computeLintResult(context, { ...pull, mergeable }, series);
  await publish(context, pull, result);
  if (!(series instanceof UserError)) await explainRoute(context, pull, series);
  return result;
}
