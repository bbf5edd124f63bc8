import { getProfile } from "../github/accounts.ts";
import type { Context } from "../run/context.ts";
import { isAllowed, isMaintainer, normalLogin } from "../series/people.ts";
import { type RootRecord, rootKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import type { Handler, Invocation } from "./invocation.ts";
import * as messages from "./messages.ts";
import { decisionsKey, entryOf, isLater, stampOf, without } from "./records.ts";

/** Words may follow a mention, but in `/allow me to say` none is a login. */
function loginIn({ args, pull }: Invocation): string {
  const login = args
    ? (/^`?@?([\w-]+)`?[.,!]?$/.exec(args) ?? /^@([\w-]+)[.,!:]?\s[^@]*$/.exec(args))?.[1]
    : pull.author?.login;
  if (!login) throw new UserError(args ? messages.oneLogin(args) : messages.authorGone);
  return login;
}

/** Gives whether the command changed the list. Refuses one that a later command has overtaken. */
function decide(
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
    const last = entryOf(decisions?.logins, normalLogin(login));
    if (last && isLater(last, comment)) throw new UserError(messages.decidedSince(login));
    if (last && !isLater(comment, last)) return last.changed;
    const next = change.to(root ?? {});
    if (next) transaction.set(rootKey, next);
    const decision = { ...stampOf(comment), changed: !!next };
    transaction.set(decisionsKey, {
      logins: { ...decisions?.logins, [normalLogin(login)]: decision },
    });
    return !!next;
  });
}

export const allow: Handler = async (context, invocation) => {
  const { pull, commenter, comment } = invocation;
  const typed = loginIn(invocation);
  const login = (await getProfile(pull.repo, typed))?.login;
  if (!login) throw new UserError(messages.unknownUser(typed));
  const voucher = { [normalLogin(login)]: { login: commenter.login, at: comment.createdAt } };
  const changed = await decide(context, invocation, login, {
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

export const disallow: Handler = async (context, invocation) => {
  const { pull } = invocation;
  const login = loginIn(invocation);
  // An account that is gone can still be taken off the list.
  const isKnown = isAllowed(await context.state.get(rootKey), login);
  if (!isKnown && !(await getProfile(pull.repo, login)))
    throw new UserError(messages.unknownUser(login));
  const changed = await decide(context, invocation, login, {
    what: `disallow ${login}`,
    to: (root) =>
      isAllowed(root, login)
        ? {
            ...root,
            allowedUsers: root.allowedUsers?.filter((u) => normalLogin(u) !== normalLogin(login)),
            vouchedBy: root.vouchedBy && without(root.vouchedBy, normalLogin(login)),
          }
        : undefined,
  });
  return messages.disallowed(login, {
    changed,
    canWrite: await isMaintainer(context, pull, login),
  });
};
