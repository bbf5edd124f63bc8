// The scheduled run: two listings for each repository show every comment and every answer.
import type { Repo } from "../github/client.ts";
import { nameOf } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { forEach } from "../run/job.ts";
import { rootSlot } from "../state/records.ts";
import { finishSendings, unfinishedSlot } from "../submit/index.ts";
import { outboxSlot } from "../submit/records.ts";
import { LimitReached } from "../util/errors.ts";
import { DAY } from "../util/time.ts";
import { apologizing } from "./apology.ts";
import { findMissed, type Missed, nextWatch, TRIES } from "./backlog.ts";
import { actOn, read } from "./dispatch.ts";
import { sendingOf } from "./fate.ts";
import { settleWaits } from "./green.ts";
import * as say from "./messages.ts";
import { hintAtListed } from "./off-list.ts";
import { refusalSlot, waitsSlot, watchSlot } from "./records.ts";
import { getComment, keysOf, listComments, pullUrlOf, wasEdited } from "./source.ts";
import { changeWatch, planStart, recordStart, watchOf } from "./start.ts";

/** After this long, as when the schedule was off, nobody expects the mail any more. */
const PATIENCE = 7 * DAY;

function objectionTo({ comment, sendsMail, repeated }: Missed, name: string): string | undefined {
  if (repeated) return say.repeated(name, repeated);
  const isStale = sendsMail && Date.now() > Date.parse(comment.createdAt) + PATIENCE;
  return isStale ? say.stale(name, comment.createdAt) : undefined;
}

/** Gives whether the comment is now dealt with. */
async function makeUp(context: Context, missed: Missed): Promise<boolean> {
  const { place, comment } = missed;
  const key = keysOf(comment).answer;
  const sending = missed.sendsMail ? await sendingOf(context, pullUrlOf(comment), key) : undefined;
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
    actOn(context, posted, reading, {
      edited: !sending && (await wasEdited(posted)),
      objection: sending ? undefined : objectionTo(missed, name),
    });
  return reading.kind === "command" ? apologizing(context, place, failure, act) : act();
}

/** Whether a comment that was changed after the cursor had its answer before it. */
async function wasAnsweredLongAgo({ comments }: Context, { place, keys }: Missed) {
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
      outboxSlot(pullUrlOf(comment)),
      refusalSlot(pullUrlOf(comment), keysOf(comment).answer),
    ]),
  );

  const [left, failed, halted] = [new Set(missed), new Set<Missed>(), new Set<string>()];
  await forEach(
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
        if (!(error instanceof LimitReached)) failed.add(one);
        halted.add(nameOf(one.place));
        throw error;
      }
    },
  );
  const progress = { listed, left: [...left], failed: [...failed], now };
  await state.update(`note how far the comments of ${repo.name} are read`, (draft) =>
    changeWatch(draft, repo, (stored) => stored && nextWatch(stored, progress)),
  );
  await hintAtListed(context, repo, listed, watch);
}

export async function catchUp(context: Context): Promise<void> {
  await context.state.prefetch([watchSlot, waitsSlot, unfinishedSlot, rootSlot]);
  const steps: [string, () => Promise<void>][] = [
    ["The first run", async () => recordStart(context, await planStart(context))],
    ...context.served.map((repo): [string, () => Promise<void>] => [
      `The comments of ${repo.name}`,
      () => catchUpOn(context, repo),
    ]),
    ["Unfinished sendings", () => finishSendings(context)],
    ["/submit --when-green", () => settleWaits(context)],
  ];
  await forEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step(),
  );
}
