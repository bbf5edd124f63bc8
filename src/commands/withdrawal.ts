// Tells the outbox whether the commands behind a send still stand.
import type { Pull } from "../github/pulls.ts";
import type { FindWithdrawal } from "../outbox/index.ts";
import type { Context } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { authorize } from "./authorize.ts";
import { type CommentId, getComment, responseKeys } from "./comments.ts";
import { rejectionKey } from "./records.ts";

/** Returns the comment that one of `responseKeys` belongs to. */
function commentOfKey(key: string): CommentId | undefined {
  const [, thread, id] = /^(thread-)?command:(\d+)/.exec(key) ?? [];
  return id ? { kind: thread ? "review" : "issue", id: Number(id) } : undefined;
}

async function findReason(context: Context, pull: Pull, key: string) {
  const id = commentOfKey(key);
  if (!id) return undefined;
  const comment = (await getComment(pull.repo, id))?.comment;
  const commenter = comment?.author;
  if (!commenter) return "The command was deleted.";
  try {
    await authorize(context, { name: "submit", who: "permitted" }, { pull, commenter, comment });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `The permission of ${commenter.login} to send mail was withdrawn.`;
  }
  // A re-run rejected the command, for example during a pause that has ended since.
  const rejection = await context.state.get(rejectionKey(pull.url, responseKeys(id).answer));
  return rejection && "The command was rejected when it was run again.";
}

export const findWithdrawal: FindWithdrawal = async (context, pull, keys) => {
  let reason: string | undefined;
  for (const key of keys) {
    reason = await findReason(context, pull, key);
    if (!reason) break;
  }
  return reason;
};
