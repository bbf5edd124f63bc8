// Finds the comments that may go out together with a `/reply`: its writer's other `/reply` commands
// on the pull request that wait to be sent, and the comments of a review whose summary is one.
import { blobId } from "../git/objects.ts";
import { findRepeatedSend, outboxKey } from "../outbox/index.ts";
import type { ReplyComment } from "../replies/reply-command/index.ts";
import type { Context } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { authorize } from "./permissions/authorize.ts";
import {
  failureKey,
  indexBotComments,
  listOnPull,
  type PullComment,
  responseKeys,
  wasEdited,
} from "./comments.ts";
import { isAfterCutoff, isStale, readCursor } from "./catch-up/cursors.ts";
import type { CommandComment, Invocation } from "./invocation.ts";
import { readComment } from "./parse.ts";
import { rejectionKey } from "./records.ts";
import { countEarlierCommands, StrangerLimit } from "./permissions/strangers.ts";

export const REPLY_SYNTAX = { name: "reply", takes: /^/, hasText: true, takesQuote: true };

export interface DigestedReply extends ReplyComment {
  /** After a failure, people post the same reply again. Both comments then have this digest. */
  digest: string;
}

const reviewOf = (comment: CommandComment): number | undefined =>
  comment.kind === "review" ? comment.review || undefined : comment.summaryOn && comment.id;

/** Describes a comment for the code that builds the mail. `text` is without the command. */
export function toReplyComment(comment: CommandComment, text: string): DigestedReply {
  const { id, url, createdAt, author } = comment;
  const place = comment.kind === "review" ? comment : undefined;
  // Two reviews can have the same summary, even an empty one, and yet different comments.
  const where = place?.thread ?? (comment.summaryOn && id);
  const digest = blobId(JSON.stringify([author?.id, where, text.trim().split(/\s+/)]));
  const key = responseKeys(comment).answer;
  return { id, url, key, createdAt, text, place, review: reviewOf(comment), digest };
}

function textAfterCommand(body: string): string | undefined {
  const parsed = readComment(body, [REPLY_SYNTAX]);
  return parsed?.kind === "command" ? parsed.text : undefined;
}

/** Whether the commenter was permitted to send when they wrote an earlier comment. */
async function wasPermitted(context: Context, invocation: Invocation, comment: CommandComment) {
  if (comment.createdAt >= invocation.comment.createdAt) return true;
  try {
    await authorize(context, { name: "reply", who: "permitted" }, { ...invocation, comment });
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/**
 * Returns the comments that wait, oldest first. One that would be refused on its own is left out.
 * `leftOut` has the ID of its review for each comment that stays on GitHub although the review's
 * summary is a `/reply`.
 */
export async function findWaitingReplies(
  context: Context,
  invocation: Invocation,
): Promise<{ waiting: DigestedReply[]; leftOut: number[] }> {
  const { state, bot } = context;
  const { pull, commenter, key: ownKey } = invocation;
  const [listed, cursor, outbox] = await Promise.all([
    listOnPull(context, pull),
    readCursor(state, pull.repo),
    state.get(outboxKey(pull.url)),
  ]);
  const entries = outbox?.sendings ?? [];
  const botPosted = indexBotComments(listed, bot);
  const own = listed.filter(
    ({ comment }) => comment.author?.id === commenter.id && !bot.wrote(comment),
  );
  const commands = own.flatMap((one) => {
    const text = textAfterCommand(one.comment.body);
    return text === undefined ? [] : [{ ...one, reply: toReplyComment(one.comment, text) }];
  });
  const isUnsent = ({ key, digest }: DigestedReply) =>
    !entries.some(({ commands: keys }) => keys.includes(key)) && !findRepeatedSend(entries, digest);
  const ownDigest = toReplyComment(invocation.comment, invocation.text).digest;
  const unhandled = commands.filter((one, index) => {
    const { key, digest } = one.reply;
    const isRepeated = commands.slice(index + 1).some(({ reply }) => reply.digest === digest);
    // A command with a failure comment may have been abandoned, so it is left to its own retries.
    const responses = [...Object.values(responseKeys(one.comment)), failureKey(key)];
    if (key === ownKey || digest === ownDigest || isRepeated || !isUnsent(one.reply)) return false;
    if (!cursor || !isAfterCutoff(cursor, one) || isStale(one.comment)) return false;
    return !responses.some((response) => botPosted(pull.number, response));
  });
  await state.prefetch(unhandled.map(({ reply }) => rejectionKey(pull.url, reply.key)));

  const summaries = listed.filter(({ comment }) => comment.summaryOn);
  const isEdited = (one: PullComment) => wasEdited(one, summaries);
  const counts = countEarlierCommands(commands.map(({ comment }) => comment));
  const strangerLimit = new StrangerLimit(context);
  const waiting: DigestedReply[] = [];
  for (const one of unhandled) {
    const limit = await strangerLimit.check(pull, one.comment, counts.get(one.comment) ?? 0);
    if (limit.ignore ?? limit.rejectReason) continue;
    if (await state.get(rejectionKey(pull.url, one.reply.key))) continue;
    if (await isEdited(one)) continue;
    if (await wasPermitted(context, invocation, one.comment)) waiting.push(one.reply);
  }

  // `/reply` in a summary sends the whole review, unless its writer has marked single comments.
  const sending = [toReplyComment(invocation.comment, ""), ...waiting];
  const reviews = sending.flatMap(({ review, place }) => (review && !place ? review : []));
  const leftOut: number[] = [];
  for (const one of own) {
    const { comment } = one;
    if (comment.kind !== "review" || !reviews.includes(comment.review)) continue;
    if (commands.some((command) => command.comment === comment)) continue;
    const reply = toReplyComment(comment, textAfterCommand(`/reply\n${comment.body}`) ?? "");
    const hasMarked = commands.some(
      (other) => other.reply.place && other.reply.review === comment.review,
    );
    const isCommand = /^\s*\/[a-z]+(?:\s|$)/i.test(comment.body);
    if (hasMarked || isCommand || (await isEdited(one))) leftOut.push(comment.review);
    else if (isUnsent(reply)) waiting.push(reply);
  }
  return { waiting, leftOut };
}
