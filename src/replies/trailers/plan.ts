// Decides which trailers go on which commits of the current branch, which may have been rebased or
// edited since the review.
import type { Commit } from "../../git/commits.ts";
import { trailerKey } from "./parse.ts";

/** A commit with its `git patch-id`. An empty commit has no patch ID. */
export interface PatchChange extends Pick<Commit, "id" | "subject" | "message"> {
  patchId?: string;
}

/** A trailer, and the commits that the reviewer gave it for. */
export interface ReviewTrailer {
  trailer: string;
  /** An entry is undefined if that commit can no longer be found. */
  reviewed: readonly (PatchChange | undefined)[];
}

export interface TrailerPlan {
  /** The trailers to add, by the ID of a commit on the branch. */
  added: Map<string, string[]>;
  /** The trailers that were given for a patch that has since been changed or removed. */
  outdated: { trailer: string; subject?: string }[];
}

/**
 * Finds a reviewed commit on the branch: the commit itself, or the only one with the same diff.
 * `reviewedIds` are all commits that the trailer was given for. None can stand in for another.
 */
function findOnBranch(
  reviewed: PatchChange,
  branch: readonly PatchChange[],
  reviewedIds: ReadonlySet<string>,
) {
  const same = branch.filter(
    ({ id, patchId }) => id === reviewed.id || (patchId && patchId === reviewed.patchId),
  );
  const itself = same.find(({ id }) => id === reviewed.id);
  if (itself) return itself;
  // A series can make the same change twice, with a revert in between. The subject then decides.
  const named = same.filter(({ subject }) => subject === reviewed.subject);
  const candidates = (same.length > 1 ? named : same).filter(({ id }) => !reviewedIds.has(id));
  return candidates.length === 1 ? candidates[0] : undefined;
}

/**
 * Assigns each trailer to the current form of the commits it was given for, unless they have it.
 */
export function planTrailers(
  reviews: readonly ReviewTrailer[],
  branch: readonly PatchChange[],
): TrailerPlan {
  const trailerKeys = new Map(
    branch.map(({ id, message }) => [id, new Set(message.split("\n").map(trailerKey))]),
  );
  const added = new Map<string, string[]>();
  const unplaced = new Map<string, TrailerPlan["outdated"][number]>();
  for (const { trailer, reviewed } of reviews) {
    const key = trailerKey(trailer);
    const reviewedIds = new Set(reviewed.flatMap((change) => change?.id ?? []));
    for (const change of reviewed) {
      const id = change && findOnBranch(change, branch, reviewedIds)?.id;
      if (!id) {
        unplaced.set(JSON.stringify([key, change?.subject]), { trailer, subject: change?.subject });
      } else if (!trailerKeys.get(id)?.has(key)) {
        trailerKeys.get(id)?.add(key);
        added.set(id, [...(added.get(id) ?? []), trailer]);
      }
    }
  }
  // A trailer is not outdated if the commit with that subject has it. The reviewer may have given
  // it again, or the author may have added it by hand.
  const isThere = ({ trailer, subject }: TrailerPlan["outdated"][number]) =>
    branch.some(
      (change) =>
        change.subject === subject && trailerKeys.get(change.id)?.has(trailerKey(trailer)),
    );
  return { added, outdated: [...unplaced.values()].filter((entry) => !isThere(entry)) };
}
