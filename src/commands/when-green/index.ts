// `/submit --when-green` sends a series once its checks have passed. The command stores a "wait" in
// the state. Each scheduled run then sends the series, cancels the wait or leaves it.
import { describePause } from "../../config/paused.ts";
import { descriptionHash, parseDescription } from "../../description/index.ts";
import { blobId } from "../../git/objects.ts";
import { getPull, type Pull } from "../../github/pulls.ts";
import {
  blockOnErrors,
  checkCommitCount,
  conflictFindings,
  describeFindings,
  isError,
} from "../../lint/index.ts";
import { type Context, locatePull } from "../../run/context.ts";
import { processEach } from "../../run/job.ts";
import { hasConflict } from "../../series/conflict.ts";
import { resolvePullRange } from "../../series/based-on.ts";
import { isLater } from "../../series/allow-list.ts";
import { fetchSeries } from "../../series/series.ts";
import { isAlreadySent } from "../../series/versions.ts";
import { pullKey } from "../../state/records.ts";
import { type CatchUpScope, stateKeysFor } from "../../outbox/index.ts";
import { checkHeadIsOlder, submit } from "../../submit/index.ts";
import { UserError } from "../../util/errors.ts";
import { paragraphs } from "../../util/markdown.ts";
import { warnAbout } from "../../warnings/index.ts";
import { authorize, isAuthor } from "../permissions/authorize.ts";
import { withFailureComment } from "../failure-comment.ts";
import { storeRejection, findOutboxEntry } from "../send-outcome.ts";
import { checksPassed } from "./checks.ts";
import type { Handler, Invocation } from "../invocation.ts";
import * as messages from "../messages.ts";
import { rejectionKey, stampOf, type Wait, waitsKey, without } from "../records.ts";
import { requestFor } from "../request.ts";
import { getComment, responseKeys } from "../comments.ts";

/** Whether a command written at `askedAt` comes too late to send one of these head commits. */
async function wasSent({ state }: Context, { url, draft }: Pull, askedAt: string, heads: string[]) {
  const record = await state.get(pullKey(url));
  return heads.some((head) => isAlreadySent(record, { head, draft, askedAt }));
}

/**
 * Throws a `UserError` if the description, lint or a conflict would block the series. The author
 * thus learns of it now, and not after waiting for the checks. Otherwise returns the warnings.
 */
async function rejectIfBlocked(context: Context, { pull, commenter }: Invocation): Promise<string> {
  const { problems, ...footers } = parseDescription(pull.body);
  if (problems.length) throw new UserError(messages.wouldBlock(paragraphs(...problems)));
  const range = await resolvePullRange(context, pull, footers);
  checkCommitCount(context.config, pull, range);
  const series = await fetchSeries(context, pull, range);
  await blockOnErrors(context, pull, series, commenter);
  // GitHub starts no checks on a branch with conflicts, so the wait would only time out.
  const conflicts = conflictFindings(context.config, pull).filter(isError);
  if (conflicts.length && (await hasConflict(pull, series))) {
    throw new UserError(messages.wouldBlock(describeFindings(conflicts)));
  }
  return warnAbout(context, pull, series);
}

const wordingHash = ({ title, body }: Pull) => blobId(`${title}\n${descriptionHash(body)}`);

/** Sends the series now if its checks have passed, and otherwise stores a wait. */
export const submitWhenGreen: Handler = async (context, invocation) => {
  const { pull, comment, key, onClaim } = invocation;
  const head = pull.head.commit;
  const submitNow = () => submit(context, requestFor(context, invocation));
  // There is nothing to wait for if the pull request is closed, the head was already sent, or this
  // command already started sending. A plain `/submit` gives the right answer in each case.
  if (!pull.open || (await wasSent(context, pull, comment.createdAt, [head]))) return submitNow();
  if (await findOutboxEntry(context, pull.url, key)) return submitNow();
  await checkHeadIsOlder(pull, comment.createdAt);
  if (await checksPassed(context, pull, comment.createdAt)) return submitNow();
  const warnings = await rejectIfBlocked(context, invocation);
  const wording = isAuthor(pull, invocation.commenter) ? undefined : wordingHash(pull);
  const wait = { comment: stampOf(comment), digest: blobId(comment.body), head, wording };
  await context.state.update(`wait for the checks of ${pull.url}`, async (transaction) => {
    await onClaim?.(transaction);
    await transaction.change(waitsKey, (waits) => {
      const other = waits?.pulls[pull.url];
      if (other && isLater(other.comment, comment)) return waits;
      return { pulls: { ...waits?.pulls, [pull.url]: wait } };
    });
  });
  return paragraphs(messages.waiting(head), warnings);
};

/**
 * Sends the series if the wait is still valid and the checks have passed, and returns the answer.
 * Returns undefined to keep waiting. Throws a `UserError` to cancel the wait.
 */
async function evaluateWait(context: Context, pull: Pull, wait: Wait): Promise<string | undefined> {
  const pause = describePause(context.config);
  if (pause) throw new UserError(messages.cancelledByPause(pause));
  if (!pull.open) throw new UserError(messages.cancelled.closed);
  if (pull.head.commit !== wait.head) throw new UserError(messages.cancelled.pushed);
  const pullComment = await getComment(pull.repo, wait.comment);
  const commenter = pullComment?.comment.author;
  if (!pullComment || !commenter || blobId(pullComment.comment.body) !== wait.digest) {
    throw new UserError(messages.cancelled.withdrawn);
  }
  const invocation = { pull, commenter, comment: pullComment.comment };
  if (wait.wording && wait.wording !== wordingHash(pull))
    throw new UserError(messages.cancelled.reworded);
  const command = isAuthor(pull, commenter)
    ? ({ name: "submit", who: "permitted" } as const)
    : ({ name: "submit --on-behalf", who: "maintainer" } as const);
  const checkStillPermitted = await authorize(context, command, invocation);
  if (!(await checksPassed(context, pull, pullComment.comment.createdAt))) return undefined;
  const key = responseKeys(wait.comment).green;
  return submit(context, requestFor(context, { ...invocation, key, checkStillPermitted }));
}

/** Sends or cancels one waiting series and posts the result. Returns whether the wait is over. */
async function processWait(context: Context, pull: Pull, wait: Wait): Promise<boolean> {
  const { comments, state } = context;
  const key = responseKeys(wait.comment).green;
  const entry = await findOutboxEntry(context, pull.url, key);
  // The outbox retries an incomplete send. Keep the wait so that a later run posts the result.
  if (entry?.status === "open") return false;
  // End the wait without a comment if its send failed or was abandoned, or if a plain `/submit` has
  // sent these or newer commits in the meantime.
  const isObsolete = entry
    ? entry.status !== "done"
    : await wasSent(context, pull, wait.comment.createdAt, [wait.head, pull.head.commit]);
  if (isObsolete) return true;
  if (await comments.find(pull, key)) return true;
  const command = { pull, key: responseKeys(wait.comment).answer };
  const getAnswer = async () => {
    const cancelled = !entry && (await state.get(rejectionKey(pull.url, command.key)));
    if (cancelled) return cancelled.answer;
    if (!entry || !pull.author) return evaluateWait(context, pull, wait);
    // An earlier run sent the mails but did not answer. This sends nothing and returns the answer.
    return submit(context, { pull, key, commenter: pull.author, askedAt: wait.comment.createdAt });
  };
  const answer = await withFailureComment(context, pull, { name: "submit --when-green", key }, () =>
    getAnswer().catch(async (error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      await storeRejection(context, command, error.message);
      return error.message;
    }),
  );
  if (answer) await comments.post(pull, key, answer);
  return !!answer;
}

/** Checks every stored wait, sends or cancels those that are ready, and removes finished ones. */
export async function processWaitingSubmits(context: Context, only?: CatchUpScope): Promise<void> {
  const { state } = context;
  const waits = Object.entries((await state.get(waitsKey))?.pulls ?? {}).filter(
    ([url, { comment }]) =>
      !only || (url === only.url && responseKeys(comment).answer !== only.exceptCommand),
  );
  await state.prefetch(
    waits.flatMap(([url, { comment }]) => [
      rejectionKey(url, responseKeys(comment).answer),
      ...stateKeysFor(url, responseKeys(comment).green),
    ]),
  );
  await processEach(
    context,
    waits,
    ([url]) => url,
    async ([url, wait]) => {
      const place = locatePull(context, url);
      // Keep the wait if this run does not serve its repository.
      if (!place) return;
      const pull = await getPull(place);
      const isOver = !pull || (await processWait(context, pull, wait));
      if (!isOver) return;
      // Remove the wait, unless a newer command has replaced it in the meantime.
      await state.update(`end the wait for the checks of ${url}`, (transaction) =>
        transaction.change(waitsKey, (all) =>
          all?.pulls[url]?.comment.id === wait.comment.id
            ? { pulls: without(all.pulls, url) }
            : all,
        ),
      );
    },
  );
}
