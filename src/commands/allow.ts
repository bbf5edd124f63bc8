import { getProfile } from "../github/accounts.ts";
import type { Context } from "../run/context.ts";
import { isAllowed, isMaintainer, normalizeLogin } from "../series/people.ts";
import { type RootRecord, rootKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import type { Handler, Invocation } from "./invocation.ts";
import * as messages from "./messages.ts";
import { decisionsKey, entryOf, isLater, stampOf, without } from "./records.ts";

/**
 * Returns the login that the command is about: its argument, or else the pull request's author.
 * More words may follow an `@mention`, but not a bare word: `/allow me to say` names no login.
 */
function targetLogin({ args, pull }: Invocation): string {
  const login = args
    ? (/^`?@?([\w-]+)`?[.,!]?$/.exec(args) ?? /^@([\w-]+)[.,!:]?\s[^@]*$/.exec(args))?.[1]
    : pull.author?.login;
  if (!login) throw new UserError(args ? messages.oneLogin(args) : messages.authorGone);
  return login;
}

/**
 * Applies an `/allow` or `/disallow` to the allow list, and returns whether the list changed.
 * `change.to` returns the new root record, or undefined if there is nothing to change.
 * Commands can be handled out of order, so this throws a `UserError` if a later command about the
 * same login has already been applied.
 */
function applyDecision(
  { state }: Context,
  { comment }: Invocation,
  login: string,
  change: { what: string; to: (root: RootRecord) => RootRecord | undefined },
): Promise<boolean> {
  return state.update(change.what, async (transaction) => {
    const [root, decisions] = await Promise.all([
      transaction.get(rootKey),
      transaction.get(decisionsKey),
    ]);
    const last = entryOf(decisions?.logins, normalizeLogin(login));
    if (last && isLater(last, comment)) throw new UserError(messages.superseded(login));
    // This same command was applied by an earlier run, so give the same answer again.
    if (last && !isLater(comment, last)) return last.changed;
    const next = change.to(root ?? {});
    if (next) transaction.set(rootKey, next);
    const decision = { ...stampOf(comment), changed: !!next };
    transaction.set(decisionsKey, {
      logins: { ...decisions?.logins, [normalizeLogin(login)]: decision },
    });
    return !!next;
  });
}

/** `/allow`: adds a user to the allow list, and records who allowed them. */
export const allow: Handler = async (context, invocation) => {
  const { pull, commenter, comment } = invocation;
  const typed = targetLogin(invocation);
  const login = (await getProfile(pull.repo, typed))?.login;
  if (!login) throw new UserError(messages.unknownUser(typed));
  const voucher = { [normalizeLogin(login)]: { login: commenter.login, at: comment.createdAt } };
  const changed = await applyDecision(context, invocation, login, {
    what: `allow ${login}`,
    to: (root) =>
      isAllowed(root, login)
        ? undefined
        : {
            ...root,
            allowedUsers: [...(root.allowedUsers ?? []), login],
            vouchedBy: { ...root.vouchedBy, ...voucher },
          },
  });
  return changed ? messages.allowed(login, commenter.login) : messages.alreadyAllowed(login);
};

/** `/disallow`: removes a user from the allow list. */
export const disallow: Handler = async (context, invocation) => {
  const { pull } = invocation;
  const login = targetLogin(invocation);
  // A deleted account can still be removed from the list, so only look up logins that are not on
  // it.
  const isKnown = isAllowed(await context.state.get(rootKey), login);
  if (!isKnown && !(await getProfile(pull.repo, login)))
    throw new UserError(messages.unknownUser(login));
  const changed = await applyDecision(context, invocation, login, {
    what: `disallow ${login}`,
    to: (root) =>
      isAllowed(root, login)
        ? {
            ...root,
            allowedUsers: root.allowedUsers?.filter(
              (u) => normalizeLogin(u) !== normalizeLogin(login),
            ),
            vouchedBy: root.vouchedBy && without(root.vouchedBy, normalizeLogin(login)),
          }
        : undefined,
  });
  return messages.disallowed(login, {
    changed,
    canWrite: await isMaintainer(context, pull, login),
  });
};
