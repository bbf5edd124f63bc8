// Finds the comments that may answer a mirrored mail without `/reply`, at little cost for the rest.
import type { Repo } from "../github/client.ts";
import { getPull, listOpenPulls } from "../github/pulls.ts";
import { HINT_KEY, hintIfOffList } from "../replies/hint.ts";
import { discussionKey } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { DAY, isoTime } from "../util/time.ts";
import { isWatched } from "./backlog.ts";
import { isAuthor, isFromPerson, read } from "./dispatch.ts";
import type { CommentCursor } from "./records.ts";
import { type PullComment, pullUrlOf } from "./source.ts";

/** Nothing notes that a comment needed no hint, so the catch-up looks at it for this long. */
const FRESH = DAY;

/** Whether the state knows of a mirrored mail in the comment's thread or conversation. */
async function isNearMail({ state }: Context, { comment }: PullComment): Promise<boolean> {
  const { mails = [] } = (await state.get(discussionKey(pullUrlOf(comment)))) ?? {};
  return mails.some(({ threads }) => comment.kind === "issue" || threads.includes(comment.thread));
}

/** For one comment with no command. */
export async function hintAt(context: Context, posted: PullComment): Promise<void> {
  const pull = (await isNearMail(context, posted)) && (await getPull(posted.place));
  if (pull) await hintIfOffList(context, pull, posted.comment);
}

/** For all that the catch-up has listed. No event tells of a comment in a review thread. */
export async function hintAtListed(
  context: Context,
  repo: Repo,
  listed: readonly PullComment[],
  watch: CommentCursor,
): Promise<void> {
  const since = isoTime(Date.now() - FRESH);
  const plain = listed.filter(
    ({ comment }) =>
      comment.createdAt >= since && isFromPerson(context, comment) && !read(comment.body),
  );
  const hints = listed.filter(({ comment }) => context.bot.wrote(comment, HINT_KEY));
  const hinted = new Set(hints.map(({ place }) => place.number));
  const watched = plain.filter((one) => isWatched(watch, one) && !hinted.has(one.place.number));
  const isNear = await Promise.all(watched.map((posted) => isNearMail(context, posted)));
  const near = watched.filter((_, index) => isNear[index]);
  if (!near.length) return;
  const pulls = new Map((await listOpenPulls(repo)).map((pull) => [pull.number, pull]));
  const answers = near.flatMap(({ place, comment }) => {
    const pull = pulls.get(place.number);
    return pull && !pull.locked && isAuthor(pull, comment.author) ? [{ pull, comment }] : [];
  });
  await processEach(
    context,
    answers,
    ({ comment }) => comment.url,
    ({ pull, comment }) => hintIfOffList(context, pull, comment),
  );
}
