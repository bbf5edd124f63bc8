// An author may answer a mail from the list with a plain comment, which the list never sees. This
// file picks the comments that could be such answers, using as few requests as possible.
// `hintIfOffList` then decides whether to suggest `/reply`.
import type { Repo } from "../github/client.ts";
import { getPull, listOpenPulls } from "../github/pulls.ts";
import { HINT_KEY, hintIfOffList } from "../replies/hint.ts";
import { discussionKey } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { DAY, isoTime } from "../util/time.ts";
import { isAfterCutoff } from "./catch-up/cursors.ts";
import { isAuthor } from "./permissions/authorize.ts";
import { isFromPerson, parseComment } from "./dispatch.ts";
import type { CommentCursor } from "./records.ts";
import { indexBotComments, type PullComment, pullUrlOf, responseKeys } from "./comments.ts";

/**
 * The scheduled run considers comments up to this age. The state does not record that a comment
 * needed no hint, so without a limit every run would check it again.
 */
const MAX_HINT_AGE = DAY;

/** Whether the bot has posted a mail from the list in the comment's thread or conversation. */
async function hasMailInThread({ state }: Context, { comment }: PullComment): Promise<boolean> {
  const { mails = [] } = (await state.get(discussionKey(pullUrlOf(comment)))) ?? {};
  return mails.some(({ threads }) => comment.kind === "issue" || threads.includes(comment.thread));
}

/** Suggests `/reply`, if needed, for one comment that has no command. */
export async function suggestReply(context: Context, pullComment: PullComment): Promise<void> {
  const pull = (await hasMailInThread(context, pullComment)) && (await getPull(pullComment.place));
  if (pull) await hintIfOffList(context, pull, pullComment.comment);
}

/**
 * Suggests `/reply`, where needed, for the comments that the scheduled run listed. This is how
 * comments in review threads get the hint, because they trigger no event run.
 */
export async function suggestReplyForListed(
  context: Context,
  repo: Repo,
  listed: readonly PullComment[],
  commentCursor: CommentCursor,
): Promise<void> {
  const since = isoTime(Date.now() - MAX_HINT_AGE);
  // A review's comments need no command of their own if its summary has one.
  const botPosted = indexBotComments(listed, context.bot);
  const summaries = listed.filter(({ comment }) => comment.summaryOn && parseComment(comment.body));
  const isCovered = ({ place, comment }: PullComment) =>
    botPosted(place.number, responseKeys(comment).answer) ||
    summaries.some((summary) => comment.kind === "review" && summary.comment.id === comment.review);
  const withoutCommand = listed.filter(
    ({ comment }) =>
      comment.createdAt >= since && isFromPerson(context, comment) && !parseComment(comment.body),
  );
  const hints = listed.filter(({ comment }) => context.bot.wrote(comment, HINT_KEY));
  const hinted = new Set(hints.map(({ place }) => place.number));
  const candidates = withoutCommand
    .filter((one) => isAfterCutoff(commentCursor, one) && !hinted.has(one.place.number))
    .filter((one) => !one.comment.summaryOn && !isCovered(one));
  const isNear = await Promise.all(
    candidates.map((pullComment) => hasMailInThread(context, pullComment)),
  );
  const near = candidates.filter((_, index) => isNear[index]);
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
