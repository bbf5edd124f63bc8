// Checks whether a commenter may use a command. If GitHub or the state cannot be read, the check
// throws, and the command waits for a later run.
import type { Account } from "../../github/accounts.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import {
  type AllowList,
  findEntry,
  isAllowed,
  isLater,
  maintainerDecisionFor,
} from "../../series/allow-list.ts";
import { isMaintainer, normalizeLogin } from "../../series/people.ts";
import { readAllowList } from "../../series/permissions.ts";
import type { StateReader } from "../../state/transaction.ts";
import { UserError } from "../../util/errors.ts";
import type { Invocation } from "../invocation.ts";
import { findPendingBlock } from "./pending-disallow.ts";
import * as messages from "./messages.ts";
import { decisionsKey, entryOf } from "../records.ts";
import { hasOption } from "../send-options.ts";

/**
 * Who may use a command. "permitted" means having write access or being on the allow list. With
 * `--on-behalf`, a maintainer can take the place of a "permitted author".
 */
export type CommandPermission =
  "anyone" | "permitted" | "author" | "permitted author" | "maintainer";

/** Whether the account is the pull request's author. */
export const isAuthor = (pull: Pick<Pull, "author">, account: Account | undefined): boolean =>
  !!account && pull.author?.id === account.id;

/** Whether the commenter was added to the allow list only after writing the comment. */
async function wasAllowedLater(
  state: StateReader,
  list: AllowList,
  { commenter, comment }: Pick<Invocation, "commenter" | "comment">,
): Promise<boolean> {
  const allowedAt = findEntry(list, commenter)?.vouchedBy?.at ?? "";
  if (allowedAt !== comment.createdAt) return allowedAt > comment.createdAt;
  // Both comments are from the same second, so only their IDs give their order.
  const last = entryOf((await state.get(decisionsKey))?.logins, normalizeLogin(commenter.login));
  return !!last?.changed && isLater(last, comment);
}

/**
 * Throws a `UserError` unless the commenter may use the command on this pull request. For a command
 * that needs a permitted user, returns a function that repeats the check on a newer state.
 */
export async function authorize(
  context: Context,
  { name, who }: { name: string; who: CommandPermission },
  invocation: Pick<Invocation, "pull" | "commenter" | "comment"> & { text?: string },
): Promise<Invocation["checkStillPermitted"]> {
  const { pull, commenter, comment, text = "" } = invocation;
  const { login } = commenter;
  let writeAccess: Promise<boolean> | undefined;
  const refuseUnlessMaintainer = async (reason: string | undefined) => {
    if (reason && !(await (writeAccess ??= isMaintainer(context, pull, login)))) {
      throw new UserError(reason);
    }
  };
  if (who.endsWith("author") && !isAuthor(pull, commenter)) {
    const refusal = messages.authorOnly(name, pull.author?.login);
    if (who === "author") throw new UserError(refusal);
    if (!hasOption(text, "on-behalf"))
      throw new UserError(`${refusal} ${messages.useOnBehalf(name)}`);
    await refuseUnlessMaintainer(messages.maintainersOnly(`${name} --on-behalf`));
    return undefined;
  }
  if (who === "maintainer") await refuseUnlessMaintainer(messages.maintainersOnly(name));
  if (!who.startsWith("permitted")) return undefined;

  const findReason = async (state: StateReader) => {
    const list = await readAllowList(state);
    const decision = maintainerDecisionFor(list, commenter);
    if (decision?.blocked) return messages.blocked(name, login, decision.by);
    if (!isAllowed(list, commenter)) return messages.notPermitted(name, login, context.config);
    const isFromBlockedTime = decision?.liftedBy && isLater(decision.liftedBy, comment);
    if (isFromBlockedTime) return messages.writtenWhileBlocked(name);
    const isTooEarly = await wasAllowedLater(state, list, invocation);
    return isTooEarly ? messages.writtenBeforeAllowed(name) : undefined;
  };
  const check = async (state: StateReader) => refuseUnlessMaintainer(await findReason(state));
  await check(context.state);
  // If write access was looked up and the check passed, the commenter is a maintainer.
  if (writeAccess) return undefined;
  const blockedBy = await findPendingBlock(context, invocation);
  await refuseUnlessMaintainer(blockedBy && messages.blocked(name, login, blockedBy));
  return check;
}
