import { getProfile } from "../../github/accounts.ts";
import type { Context } from "../../run/context.ts";
import {
  type AccountRef,
  isSameLogin,
  listEntries,
  withCurrentLogins,
} from "../../series/allow-list.ts";
import { isMaintainer, normalizeLogin } from "../../series/people.ts";
import { findCurrentLogins, readAllowList, writeAllowList } from "../../series/permissions.ts";
import { UserError } from "../../util/errors.ts";
import { type AllowRequest, decideAllow, vouchedFor } from "./allow-decision.ts";
import type { Handler, Invocation } from "../invocation.ts";
import * as messages from "./messages.ts";
import { decisionsKey, entryOf, stampOf } from "../records.ts";

/**
 * Returns the login in the arguments of `/allow` or `/disallow`, or undefined if they name none.
 * More words may follow an `@mention`, but not a bare word: `/allow me to say` names no login.
 */
export const parseLogin = (args: string): string | undefined =>
  (/^`?@?([\w-]+)`?[.,!]?$/.exec(args) ?? /^@([\w-]+)[.,!:]?\s[^@]*$/.exec(args))?.[1];

/** Returns the login that the command is about: its argument, or else the pull request's author. */
function targetLogin({ args, pull }: Invocation): string {
  const login = args ? parseLogin(args) : pull.author?.login;
  if (!login) throw new UserError(args ? messages.oneLogin(args) : messages.authorGone);
  return login;
}

/**
 * Applies an `/allow` or `/disallow` to the allow list, and returns whether the target's permission
 * changed. Throws a `UserError` if another command overrules this one. `target.exists` is false if
 * GitHub has no account with the target's login.
 */
async function applyCommand(
  context: Context,
  { commenter, comment, onClaim, checkStillPermitted }: Invocation,
  { action, byMaintainer }: Pick<AllowRequest, "action" | "byMaintainer">,
  target: AccountRef & { exists: boolean },
): Promise<boolean> {
  const { login } = target;
  const request = { action, target, commenter, byMaintainer, comment: stampOf(comment) };
  const logins = target.exists ? await findCurrentLogins(context, target) : undefined;
  return context.state.update(`${action} ${login}`, async (transaction) => {
    await checkStillPermitted?.(transaction);
    await onClaim?.(transaction);
    const [stored, decisions] = await Promise.all([
      readAllowList(transaction),
      transaction.get(decisionsKey),
    ]);
    const list = logins ? withCurrentLogins(stored, logins) : stored;
    const decision = decideAllow(list, entryOf(decisions?.logins, normalizeLogin(login)), request);
    if (decision.outcome === "superseded") throw new UserError(messages.superseded(login));
    if (decision.outcome === "blocked")
      throw new UserError(messages.cannotLift(login, decision.by));
    if (decision.outcome === "apply") {
      writeAllowList(transaction, stored, decision.list);
      const last = { ...request.comment, changed: decision.changed };
      transaction.set(decisionsKey, {
        logins: { ...decisions?.logins, [normalizeLogin(login)]: last },
      });
    }
    return decision.changed;
  });
}

/** `/allow`: adds a user to the allow list, and records who allowed them. */
export const allow: Handler = async (context, invocation) => {
  const { pull, commenter } = invocation;
  const byMaintainer = await isMaintainer(context, pull, commenter.login);
  if (!byMaintainer && context.config.permissions["who-may-allow"] === "maintainers") {
    throw new UserError(messages.maintainersOnly("allow"));
  }
  const typed = targetLogin(invocation);
  const profile = await getProfile(pull.repo, typed);
  if (!profile) throw new UserError(messages.unknownUser(typed));
  const command = { action: "allow", byMaintainer } as const;
  const changed = await applyCommand(context, invocation, command, { ...profile, exists: true });
  const { login } = profile;
  return changed ? messages.allowed(login, commenter.login) : messages.alreadyAllowed(login);
};

/** `/disallow`: removes a user from the allow list. A maintainer's command also blocks them. */
export const disallow: Handler = async (context, invocation) => {
  const { pull, commenter } = invocation;
  const typed = targetLogin(invocation);
  const [profile, byMaintainer, before, decisions] = await Promise.all([
    getProfile(pull.repo, typed),
    isMaintainer(context, pull, commenter.login),
    readAllowList(context.state),
    context.state.get(decisionsKey),
  ]);
  // An account that was deleted or renamed can still be removed by the login that the list has.
  const entry = listEntries(before).find(({ login }) => isSameLogin(login, typed));
  const isRepeated =
    entryOf(decisions?.logins, normalizeLogin(typed))?.id === invocation.comment.id;
  if (!profile && !entry && !isRepeated) throw new UserError(messages.unknownUser(typed));
  const login = profile?.login ?? typed;
  const target = { login, id: profile?.id ?? entry?.id ?? 0, exists: !!profile };
  const command = { action: "disallow", byMaintainer } as const;
  const changed = await applyCommand(context, invocation, command, target);

  const after = await readAllowList(context.state);
  const formerOwner = listEntries(after).find(({ id }) => id !== undefined && id === entry?.id);
  return messages.disallowed(login, {
    changed,
    isBlocked: byMaintainer && !!target.id,
    canWrite: !!profile && (await isMaintainer(context, pull, login)),
    vouchedFor: vouchedFor(after, login),
    formerOwner: formerOwner?.login,
  });
};
