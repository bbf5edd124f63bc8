import { getProfile } from "../github/accounts.ts";
import type { Context } from "../run/context.ts";
import { isAllowed, isMaintainer, normalLogin } from "../series/people.ts";
import { type RootRecord, rootSlot } from "../state/records.ts";
import { Refusal } from "../util/errors.ts";
import type { Handler, Invocation } from "./invocation.ts";
import * as say from "./messages.ts";
import { decisionsSlot, entryOf, isLater, stampOf, without } from "./records.ts";

/** Words may follow a mention, but in `/allow me to say` none is a login. */
function loginIn({ args, pull }: Invocation): string {
  const login = args
    ? (/^`?@?([\w-]+)`?[.,!]?$/.exec(args) ?? /^@([\w-]+)[.,!:]?\s[^@]*$/.exec(args))?.[1]
    : pull.author?.login;
  if (!login) throw new Refusal(args ? say.oneLogin(args) : say.authorGone);
  return login;
}

/** Gives whether the command changed the list. Refuses one that a later command has overtaken. */
function decide(
  { state }: Context,
  { comment }: Invocation,
  login: string,
  change: { what: string; to: (root: RootRecord) => RootRecord | undefined },
): Promise<boolean> {
  return state.update(change.what, async (draft) => {
    const [root, decisions] = await Promise.all([draft.get(rootSlot), draft.get(decisionsSlot)]);
    const last = entryOf(decisions?.logins, normalLogin(login));
    if (last && isLater(last, comment)) throw new Refusal(say.decidedSince(login));
    if (last && !isLater(comment, last)) return last.changed;
    const next = change.to(root ?? {});
    if (next) draft.set(rootSlot, next);
    const decision = { ...stampOf(comment), changed: !!next };
    draft.set(decisionsSlot, { logins: { ...decisions?.logins, [normalLogin(login)]: decision } });
    return !!next;
  });
}

export const allow: Handler = async (context, invocation) => {
  const { pull, asker, comment } = invocation;
  const typed = loginIn(invocation);
  const login = (await getProfile(pull.repo, typed))?.login;
  if (!login) throw new Refusal(say.unknownUser(typed));
  const voucher = { [normalLogin(login)]: { login: asker.login, at: comment.createdAt } };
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
  return changed ? say.allowed(login, asker.login) : say.alreadyAllowed(login);
};

export const disallow: Handler = async (context, invocation) => {
  const { pull } = invocation;
  const login = loginIn(invocation);
  // An account that is gone can still be taken off the list.
  const isKnown = isAllowed(await context.state.get(rootSlot), login);
  if (!isKnown && !(await getProfile(pull.repo, login))) throw new Refusal(say.unknownUser(login));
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
  return say.disallowed(login, { changed, canWrite: await isMaintainer(context, pull, login) });
};
