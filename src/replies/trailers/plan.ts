// Decides which trailers go on which commits of the branch as it is now.
import type { Commit } from "../../git/commits.ts";
import { trailerKey } from "./parse.ts";

/** A commit with the ID of its diff. An empty commit has none. */
export interface PatchChange extends Pick<Commit, "id" | "subject" | "message"> {
  patchId?: string;
}

/** A trailer, and the commits that its giver saw. */
export interface Credit {
  trailer: string;
  /** Absent where they are not known any more. */
  reviewed: readonly (PatchChange | undefined)[];
}

export interface TrailerPlan {
  /** By the ID of a commit of the branch. */
  added: Map<string, string[]>;
  /** Given for a patch that has changed since, or is gone. */
  outdated: { trailer: string; subject?: string }[];
}

/** The commit itself, or the one that makes exactly the same change. */
function successorOf(
  reviewed: PatchChange,
  branch: readonly PatchChange[],
  seen: ReadonlySet<string>,
) {
  const same = branch.filter(
    ({ id, patchId }) => id === reviewed.id || (patchId && patchId === reviewed.patchId),
  );
  const itself = same.find(({ id }) => id === reviewed.id);
  if (itself) return itself;
  // A series can make one change twice, with a revert between. Then only the subject tells.
  const named = same.filter(({ subject }) => subject === reviewed.subject);
  const candidates = (same.length > 1 ? named : same).filter(({ id }) => !seen.has(id));
  return candidates.length === 1 ? candidates[0] : undefined;
}

export function planTrailers(
  credits: readonly Credit[],
  branch: readonly PatchChange[],
): TrailerPlan {
  const has = new Map(
    branch.map(({ id, message }) => [id, new Set(message.split("\n").map(trailerKey))]),
  );
  const added = new Map<string, string[]>();
  const unplaced = new Map<string, TrailerPlan["outdated"][number]>();
  for (const { trailer, reviewed } of credits) {
    const key = trailerKey(trailer);
    const seen = new Set(reviewed.flatMap((change) => change?.id ?? []));
    for (const change of reviewed) {
      const id = change && successorOf(change, branch, seen)?.id;
      if (!id) {
        unplaced.set(JSON.stringify([key, change?.subject]), { trailer, subject: change?.subject });
      } else if (!has.get(id)?.has(key)) {
        has.get(id)?.add(key);
        added.set(id, [...(added.get(id) ?? []), trailer]);
      }
    }
  }
  // It may have been given again for the new patch, or its author may have kept it by hand.
  const isThere = ({ trailer, subject }: TrailerPlan["outdated"][number]) =>
    branch.some(
      (change) => change.subject === subject && has.get(change.id)?.has(trailerKey(trailer)),
    );
  return { added, outdated: [...unplaced.values()].filter((credit) => !isThere(credit)) };
}
