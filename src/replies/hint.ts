// When an author answers a mail with a plain comment, explains that the list cannot see it.
import type { Pull } from "../github/pulls.ts";
import { Reviews } from "../github/reviews.ts";
import type { Context } from "../run/context.ts";
import * as messages from "./messages.ts";
import { showsMail } from "./inbound/comment-keys.ts";
import { allPosted, type BotComment } from "./posted.ts";
import { findQuoted } from "./inline-comments/index.ts";

export const HINT_KEY = "off-list";

/**
 * Whether a comment answers one of the posted `mails`. In a review thread it does if the thread has
 * a mail. In the conversation it must quote a mail, link to one, or directly follow one.
 */
function answersMail(
  comment: BotComment,
  earlier: readonly BotComment[],
  mails: readonly BotComment[],
): boolean {
  if (comment.thread) return mails.some(({ thread }) => thread === comment.thread);
  const lines = comment.body.split(/\r?\n/);
  const quote = lines.filter((line) => line.startsWith(">")).join("\n");
  const texts = mails.map(({ body }) => ({ thread: true, text: body }));
  if (quote) return findQuoted(quote, texts) ?? false;
  return mails.some((mail) => mail === earlier.at(-1) || comment.body.includes(mail.url));
}

/**
 * Posts the hint if the author's comment, which has no command, answers a mail. Does so only once.
 */
export async function hintIfOffList(
  context: Context,
  pull: Pull,
  comment: BotComment,
): Promise<void> {
  const { bot, comments } = context;
  const { author } = comment;
  if (!author || author.id !== pull.author?.id) return;
  const all = await allPosted(context, pull);
  if (all.some((other) => bot.wrote(other, HINT_KEY))) return;
  const earlier = all.filter(
    ({ url, createdAt }) => url !== comment.url && createdAt <= comment.createdAt,
  );
  const mails = earlier.filter((other) => bot.wrote(other) && showsMail(other.body));
  if (!answersMail(comment, earlier, mails)) return;
  const body = messages.offList(author.login, comment.url, !!comment.thread);
  const reviews = new Reviews(bot, pull);
  if (comment.thread && (await reviews.answer(comment.thread, { key: HINT_KEY, body }))) return;
  await comments.post(pull, HINT_KEY, body);
}
