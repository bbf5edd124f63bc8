// Tells the outbox whether the commands behind a send still stand.
import type { Pull } from "../github/pulls.ts";
import type { FindWithdrawal } from "../outbox/index.ts";
import type { Context } from "../run/context.ts";
import { isPermitted } from "../series/permissions.ts";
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
  const commenter = (await getComment(pull.repo, id))?.comment.author;
  if (!commenter) return "The command was deleted.";
  if (!(await isPermitted(context, pull, commenter))) {
    return `${commenter.login} is no longer permitted to send mail.`;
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
