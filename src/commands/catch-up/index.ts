// The scheduled run ("catch-up") of `handle-comment`. It handles the commands that no event run
// answered. Two lists per repository, of conversation comments and of review comments, contain
// every answer, and every command except those in the summaries of reviews (see summaries.ts).
import type { Repo } from "../../github/client.ts";
import { formatPullRef, type PullRef } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { processEach } from "../../run/job.ts";
import { permissionsKey } from "../../series/allow-list.ts";
import { readAllowList } from "../../series/permissions.ts";
import { rootKey } from "../../state/records.ts";
import { outboxKey, resumePendingSends, unfinishedKey } from "../../outbox/index.ts";
import { BudgetExceededError } from "../../util/errors.ts";
import { withFailureComment } from "../failure-comment.ts";
import {
  findUnanswered,
  type UnansweredCommand,
  advanceCursor,
  inOrderOfPriority,
  TRIES,
} from "./backlog.ts";
import { handleCommand, parseComment } from "../dispatch.ts";
import { findOutboxEntry } from "../send-outcome.ts";
import { processWaitingSubmits } from "../when-green/index.ts";
import { findWithdrawal } from "../withdrawal.ts";
import * as messages from "../messages.ts";
import { suggestReplyForListed } from "../off-list.ts";
import { type CommentCursor, rejectionKey, waitsKey, commentCursorsKey } from "../records.ts";
import {
  type CommentId,
  getComment,
  inOrderOfWriting,
  listSummaries,
  responseKeys,
  pullUrlOf,
  wasEdited,
} from "../comments.ts";
import {
  isStale,
  listRecentComments,
  updateCursor,
  planCutoff,
  storeCutoff,
  readCursor,
} from "./cursors.ts";
import { listRecentSummaries, noteReviewsRead } from "../summaries.ts";
import {
  MINOR_COMMANDS_A_RUN,
  mustWaitForRequests,
  StrangerLimit,
} from "../permissions/strangers.ts";

/** Returns why a command that was found late must not run, or undefined if it may run. */
function findRejectReason(
  { comment, sendsMail, repeated }: UnansweredCommand,
  name: string,
): string | undefined {
  if (repeated) return messages.repeated(name, repeated);
  return sendsMail && isStale(comment) ? messages.stale(name, comment.createdAt) : undefined;
}

/** Handles one unanswered command. Returns false if a later run must look at it again. */
async function handleUnanswered(
  context: Context,
  unanswered: UnansweredCommand,
  limitReason: string | undefined,
): Promise<boolean> {
  const { place, comment } = unanswered;
  const key = responseKeys(comment).answer;
  const entry = unanswered.sendsMail
    ? await findOutboxEntry(context, pullUrlOf(comment), key)
    : undefined;
  // The command's mails are already in the outbox, which is responsible for retrying them.
  if (entry?.status === "open") return false;
  // The comment was sent as part of another `/reply`, which gets the answer.
  if (entry?.combined?.some((part) => part.key === key)) return true;
  // A later command resumed and finished the send, and the answer belongs to that command.
  if (entry?.status === "done" && entry.commands.at(-1) !== key) return true;
  // The send failed or was abandoned, and the user has been told.
  if (entry && entry.status !== "done" && unanswered.failureReported) return true;

  const pullComment = await getComment(place.repo, comment);
  const parsed = pullComment && parseComment(pullComment.comment.body);
  if (!pullComment || !parsed) return true;
  const { name } = parsed.command;
  const final = !context.settings.isExtraRun && unanswered.failures + 1 >= TRIES;
  const failure = { name, key, final };
  // If the mails were already stored, the command was accepted then and must not be rejected now.
  const act = async () =>
    handleCommand(context, pullComment, parsed, {
      edited: !entry && (await wasEdited(pullComment)),
      rejectReason: entry ? undefined : (limitReason ?? findRejectReason(unanswered, name)),
    });
  return parsed.kind === "command" ? withFailureComment(context, place, failure, act) : act();
}

/**
 * Looks for the answer among all comments of the pull request. An old comment is listed again when
 * it is edited, but its answer from before the cursor is not.
 */
async function wasAnsweredBeforeCursor({ comments }: Context, { place, keys }: UnansweredCommand) {
  for (const key of keys) if (await comments.find(place, key)) return true;
  return false;
}

/** Handles the commands in order. Returns those that still have no answer, and those that failed. */
async function handleBacklog(
  context: Context,
  backlog: readonly UnansweredCommand[],
  { cursor }: CommentCursor,
) {
  const strangerLimit = new StrangerLimit(context);
  let minorCommands = 0;
  const handle = async (unanswered: UnansweredCommand): Promise<boolean> => {
    const { place, comment, isMinor, earlierCommands } = unanswered;
    const { ignore, rejectReason } = await strangerLimit.check(place, comment, earlierCommands);
    if (ignore) return true;
    if (isMinor && (await mustWaitForRequests(context, place, comment.author))) return false;
    if (isMinor && ++minorCommands > MINOR_COMMANDS_A_RUN) return false;
    const isOld = comment.createdAt < cursor;
    if (isOld && (await wasAnsweredBeforeCursor(context, unanswered))) return true;
    return handleUnanswered(context, unanswered, rejectReason);
  };

  const remaining = new Set(backlog);
  const failed: UnansweredCommand[] = [];
  const blockedPulls = new Set<string>();
  await processEach(
    context,
    backlog,
    ({ comment }) => comment.url,
    async (unanswered) => {
      // After a failure, skip the later commands on the same pull request. They may depend on the
      // failed one, as `/submit` depends on an earlier `/cc`.
      if (blockedPulls.has(formatPullRef(unanswered.place))) return;
      try {
        if (await handle(unanswered)) remaining.delete(unanswered);
      } catch (error) {
        const usesUpTry = !(error instanceof BudgetExceededError || context.settings.isExtraRun);
        if (usesUpTry) failed.push(unanswered);
        blockedPulls.add(formatPullRef(unanswered.place));
        throw error;
      }
    },
  );
  return { remaining: [...remaining], failed };
}

/** Handles one repository's unanswered commands, moves its cursor, and posts `/reply` hints. */
async function catchUpRepository(context: Context, repo: Repo): Promise<void> {
  const { state, bot } = context;
  const commentCursor = await readCursor(state, repo);
  if (!commentCursor) return;
  const now = Date.now();
  const comments = await listRecentComments(context, repo);
  const reviews = await listRecentSummaries(context, repo, commentCursor);
  const listed = inOrderOfWriting([...comments, ...reviews.summaries]);
  const unordered = findUnanswered(listed, commentCursor, bot);
  const backlog = inOrderOfPriority(unordered, await readAllowList(state), now);
  const mailCommands = backlog.filter(({ sendsMail }) => sendsMail);
  await state.prefetch(
    mailCommands.flatMap(({ comment }) => [
      outboxKey(pullUrlOf(comment)),
      rejectionKey(pullUrlOf(comment), responseKeys(comment).answer),
    ]),
  );

  const progress = { listed, now, ...(await handleBacklog(context, backlog, commentCursor)) };
  const advance = (stored: CommentCursor) => {
    const advanced = advanceCursor(stored, progress);
    const { cursor } = reviews.isComplete ? advanced : stored;
    return noteReviewsRead({ ...advanced, cursor }, reviews, progress.remaining);
  };
  await state.update(`note how far the comments of ${repo.name} are read`, (transaction) =>
    updateCursor(transaction, repo, (stored) => stored && advance(stored)),
  );
  await suggestReplyForListed(context, repo, listed, commentCursor);
}

/**
 * Handles the unanswered commands of one pull request, after `current` was handled. Commands that
 * follow it in the conversation are left to their own events.
 */
export async function catchUpOnCommands(context: Context, place: PullRef, current: CommentId) {
  const { state, bot } = context;
  const commentCursor = await readCursor(state, place.repo);
  if (!commentCursor) return;
  const [comments, summaries] = await Promise.all([
    listRecentComments(context, place.repo),
    listSummaries(place),
  ]);
  const recent = summaries.filter(({ comment }) => comment.createdAt >= commentCursor.cursor);
  const listed = inOrderOfWriting([...comments, ...recent]);
  // GitHub's list can lag. Without the current command, one that it repeats would be run as well.
  const isListed = listed.some(
    ({ comment }) => comment.kind === "issue" && comment.id === current.id,
  );
  const unordered = findUnanswered(listed, commentCursor, bot)
    .filter((one) => one.place.number === place.number)
    .filter(
      ({ comment }) =>
        comment.kind === "review" || !!comment.summaryOn || (isListed && comment.id < current.id),
    );
  if (!unordered.length) return;
  const backlog = inOrderOfPriority(unordered, await readAllowList(state), Date.now());
  await handleBacklog(context, backlog, commentCursor);
}

/** Runs each step of the scheduled run. A step that fails does not prevent the next. */
export async function catchUp(context: Context): Promise<void> {
  await context.state.prefetch([
    commentCursorsKey,
    waitsKey,
    unfinishedKey,
    rootKey,
    permissionsKey,
  ]);
  const steps: [string, () => Promise<void>][] = [
    ["The first run", async () => storeCutoff(context, await planCutoff(context))],
    ...context.repositories.map((repo): [string, () => Promise<void>] => [
      `The comments of ${repo.name}`,
      () => catchUpRepository(context, repo),
    ]),
    ["Unfinished sends", () => resumePendingSends(context, findWithdrawal)],
    ["/submit --when-green", () => processWaitingSubmits(context)],
  ];
  await processEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step(),
  );
}
