// Tells the outbox whether the commands that asked for a send have been withdrawn.
import type { Pull } from "../github/pulls.ts";
import type { FindWithdrawal } from "../outbox/index.ts";
import type { Context } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { authorize, isAuthor } from "./permissions/authorize.ts";
import { type CommentId, getComment, responseKeys } from "./comments.ts";
import { noticeNewDisallow } from "./permissions/pending-disallow.ts";
import { rejectionKey } from "./records.ts";
import { findOutboxEntry } from "./send-outcome.ts";

/** Returns the comment that one of `responseKeys` belongs to. */
function commentOfKey(key: string, pull: Pull): CommentId | undefined {
  const [, where, id] = /^(?:(thread|review)-)?command:(\d+)/.exec(key) ?? [];
  const summaryOn = where === "review" ? pull.number : undefined;
  return id
    ? { kind: where === "thread" ? "review" : "issue", id: Number(id), summaryOn }
    : undefined;
}

async function findReason(context: Context, pull: Pull, key: string) {
  const id = commentOfKey(key, pull);
  if (!id) return undefined;
  const comment = (await getComment(pull.repo, id))?.comment;
  const commenter = comment?.author;
  if (!commenter) return "The command was deleted.";
  // Whoever sends someone else's series must still be a maintainer.
  const isOnBehalf = !isAuthor(pull, commenter) && /^\W*\/(?:submit|resend)\b/i.test(comment.body);
  const who = isOnBehalf ? "maintainer" : "permitted";
  try {
    await authorize(context, { name: "submit", who }, { pull, commenter, comment });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `The permission of ${commenter.login} to send mail was withdrawn.`;
  }
  // A re-run rejected the command, for example during a pause that has ended since.
  const rejection = await context.state.get(rejectionKey(pull.url, responseKeys(id).answer));
  return rejection && "The command was rejected when it was run again.";
}

export const findWithdrawal: FindWithdrawal = async (context, pull, keys) => {
  await noticeNewDisallow(context);
  // A combined reply needs each of its comments. Of the commands that repeat a send, one is enough.
  const { combined = [] } = (await findOutboxEntry(context, pull.url, keys[0] ?? "")) ?? {};
  let reason: string | undefined;
  for (const { key } of combined) reason ??= await findReason(context, pull, key);
  if (reason) return reason;
  for (const key of keys.slice(combined.length)) {
    reason = await findReason(context, pull, key);
    if (!reason) break;
  }
  return reason;
};
