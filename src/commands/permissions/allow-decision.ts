// Decides what an `/allow` or `/disallow` does to the allow list. Commands can be handled in any
// order and more than once, so each is compared with the last one for the same user.
import {
  type AccountRef,
  type AllowList,
  type CommentStamp,
  findEntry,
  isAllowed,
  isEntryFor,
  isLater,
  isSameLogin,
  listEntries,
  maintainerDecisionFor,
  withEntries,
} from "../../series/allow-list.ts";

export interface AllowRequest {
  action: "allow" | "disallow";
  target: AccountRef;
  commenter: AccountRef;
  /** True if the commenter has write access. */
  byMaintainer: boolean;
  comment: CommentStamp;
}

/** The last command that was applied for a login, and whether it changed the allow list. */
export type LastAllowCommand = CommentStamp & { changed: boolean };

export type AllowDecision =
  /** Store `list`. `changed` says whether the target has gained or lost the permission. */
  | { outcome: "apply"; list: AllowList; changed: boolean }
  /** An earlier run has applied this same command. */
  | { outcome: "repeat"; changed: boolean }
  /** A later command has been applied, and this one must not undo it. */
  | { outcome: "superseded" }
  /** The maintainer `by` has disallowed the target, and the commenter cannot lift that. */
  | { outcome: "blocked"; by: string };

export function decideAllow(
  list: AllowList,
  last: LastAllowCommand | undefined,
  request: AllowRequest,
): AllowDecision {
  const { action, target, byMaintainer, comment } = request;
  if (last?.id === comment.id && last.kind === comment.kind) {
    return { outcome: "repeat", changed: last.changed };
  }
  const decision = maintainerDecisionFor(list, target);
  if (decision?.blocked && action === "allow" && !byMaintainer) {
    return { outcome: "blocked", by: decision.by };
  }
  if (decision && isLater(decision.comment, comment)) return { outcome: "superseded" };
  // Only a maintainer overrules a maintainer's block, or a maintainer's lifting of a block.
  const setsOrLiftsBlock = byMaintainer && (action === "disallow" || decision?.blocked);
  if (last && isLater(last, comment) && !setsOrLiftsBlock) return { outcome: "superseded" };

  const next = withMaintainerDecision(withTargetChanged(list, request), request);
  return {
    outcome: "apply",
    list: next,
    changed: isAllowed(list, target) !== isAllowed(next, target),
  };
}

function withTargetChanged(list: AllowList, request: AllowRequest): AllowList {
  const { action, target, commenter, comment } = request;
  const isListed = !!findEntry(list, target);
  if (isListed === (action === "allow")) return list;
  const others = listEntries(list).filter((entry) => !isEntryFor(entry, target));
  const vouchedBy = { login: commenter.login, at: comment.createdAt };
  const added = { login: target.login, id: target.id, vouchedBy };
  return withEntries(list, isListed ? others : [...others, added]);
}

function withMaintainerDecision(list: AllowList, request: AllowRequest): AllowList {
  const { action, target, commenter, byMaintainer, comment } = request;
  // The ID is 0 for an old entry whose account no longer exists under that login.
  if (!byMaintainer || !target.id) return list;
  const previous = maintainerDecisionFor(list, target);
  const blocked = action === "disallow";
  const liftedBy = previous?.blocked && !blocked ? comment : previous?.liftedBy;
  const decision = { login: target.login, by: commenter.login, comment, blocked, liftedBy };
  const maintainerDecisions = { ...list.permissions.maintainerDecisions, [target.id]: decision };
  return { ...list, permissions: { ...list.permissions, maintainerDecisions } };
}

/** Returns the logins on the allow list that this user has added. */
export const vouchedFor = (list: AllowList, login: string): string[] =>
  listEntries(list)
    .filter(({ vouchedBy }) => vouchedBy && isSameLogin(vouchedBy.login, login))
    .map((entry) => entry.login);
