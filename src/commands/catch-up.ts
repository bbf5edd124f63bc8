// The scheduled run: two listings for each repository show every comment and every answer.
import type { Repo } from "../github/client.ts";
import { nameOf } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { rootKey } from "../state/records.ts";
import { resumePendingSends, unfinishedKey } from "../submit/index.ts";
import { outboxKey } from "../outbox/records.ts";
import { BudgetExceededError } from "../util/errors.ts";
import { DAY } from "../util/time.ts";
import { withFailureComment } from "./failure-comment.ts";
import { findMissed, type UnansweredCommand, nextWatch, TRIES } from "./backlog.ts";
import { handleCommand, read } from "./dispatch.ts";
import { findOutboxEntry } from "./send-outcome.ts";
import { processWaitingSubmits } from "./when-green.ts";
import * as messages from "./messages.ts";
import { hintAtListed } from "./off-list.ts";
import { rejectionKey, waitsKey, commentCursorsKey } from "./records.ts";
import { getComment, keysOf, listComments, pullUrlOf, wasEdited } from "./source.ts";
import { changeWatch, planStart, recordStart, watchOf } from "./start.ts";

/** After this long, as when the schedule was off, nobody expects the mail any more. */
const MAX_COMMAND_AGE = 7 * DAY;

function objectionTo(
  { comment, sendsMail, repeated }: UnansweredCommand,
  name: string,
): string | undefined {
  if (repeated) return messages.repeated(name, repeated);
  const isStale = sendsMail && Date.now() > Date.parse(comment.createdAt) + MAX_COMMAND_AGE;
  return isStale ? messages.stale(name, comment.createdAt) : undefined;
}

/** Gives whether the comment is now dealt with. */
async function makeUp(context: Context, missed: UnansweredCommand): Promise<boolean> {
  const { place, comment } = missed;
  const key = keysOf(comment).answer;
  const sending = missed.sendsMail
    ? await findOutboxEntry(context, pullUrlOf(comment), key)
    : undefined;
  // Once mails are claimed, the outbox decides whether they are tried again.
  if (sending?.status === "open") return false;
  if (
    sending &&
    (sending.status === "done" ? sending.commands.at(-1) !== key : missed.toldOfFailure)
  ) {
    return true;
  }
  const posted = await getComment(place.repo, comment);
  const reading = posted && read(posted.comment.body);
  if (!posted || !reading) return true;
  const { name } = reading.command;
  const failure = { name, key, final: missed.failures + 1 >= TRIES };
  const act = async () =>
    handleCommand(context, posted, reading, {
      edited: !sending && (await wasEdited(posted)),
      rejectReason: sending ? undefined : objectionTo(missed, name),
    });
  return reading.kind === "command" ? withFailureComment(context, place, failure, act) : act();
}

/** Whether a comment that was changed after the cursor had its answer before it. */
async function wasAnsweredLongAgo({ comments }: Context, { place, keys }: UnansweredCommand) {
  for (const key of keys) if (await comments.find(place, key)) return true;
  return false;
}

async function catchUpOn(context: Context, repo: Repo): Promise<void> {
  const { state, bot } = context;
  const watch = await watchOf(state, repo);
  if (!watch) return;
  const now = Date.now();
  const [listed] = await Promise.all([listComments(repo, watch.cursor), bot.identify(repo)]);
  const missed = findMissed(listed, watch, bot);
  const sending = missed.filter(({ sendsMail }) => sendsMail);
  await state.prefetch(
    sending.flatMap(({ comment }) => [
      outboxKey(pullUrlOf(comment)),
      rejectionKey(pullUrlOf(comment), keysOf(comment).answer),
    ]),
  );

  const [left, failed, halted] = [new Set(missed), new Set<UnansweredCommand>(), new Set<string>()];
  await processEach(
    context,
    missed,
    ({ comment }) => comment.url,
    async (one) => {
      // What follows a failed command may count on it, as a /submit does on a /cc.
      if (halted.has(nameOf(one.place))) return;
      try {
        const isOld = one.comment.createdAt < watch.cursor;
        const done = isOld && (await wasAnsweredLongAgo(context, one));
        if (done || (await makeUp(context, one))) left.delete(one);
      } catch (error) {
        if (!(error instanceof BudgetExceededError)) failed.add(one);
        halted.add(nameOf(one.place));
        throw error;
      }
    },
  );
  const progress = { listed, left: [...left], failed: [...failed], now };
  await state.update(`note how far the comments of ${repo.name} are read`, (transaction) =>
    changeWatch(transaction, repo, (stored) => stored && nextWatch(stored, progress)),
  );
  await hintAtListed(context, repo, listed, watch);
}

export async function catchUp(context: Context): Promise<void> {
  await context.state.prefetch([commentCursorsKey, waitsKey, unfinishedKey, rootKey]);
  const steps: [string, () => Promise<void>][] = [
    ["The first run", async () => recordStart(context, await planStart(context))],
    ...context.repositories.map((repo): [string, () => Promise<void>] => [
      `The comments of ${repo.name}`,
      () => catchUpOn(context, repo),
    ]),
    ["Unfinished sendings", () => resumePendingSends(context)],
    ["/submit --when-green", () => processWaitingSubmits(context)],
  ];
  await processEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step(),
  );
}
