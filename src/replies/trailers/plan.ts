// Decides which trailers go on which commits of the current branch, which may have been rebased or
// edited since the review.
import type { PatchChange } from "../../series/patch-ids.ts";
import type { GivenTrailer } from "../records.ts";
import { overrules } from "./effective.ts";
import { isNak, trailerKey } from "./trailer.ts";

/** A trailer, and the commits that the reviewer gave it for. */
export interface ReviewTrailer extends GivenTrailer {
  /** An entry is undefined if that commit can no longer be found. */
  reviewed: readonly (PatchChange | undefined)[];
}

/** A trailer for one patch. */
export interface PatchTrailer {
  given: GivenTrailer;
  /** The patch's subject. Absent if the patch can no longer be found. */
  subject?: string;
  /** The commit on the branch that has the reviewed diff, or else the reviewed subject. */
  commit?: PatchChange;
  isUnchanged: boolean;
}

export interface TrailerPlan {
  /** The trailers to add, by the ID of a commit on the branch. */
  added: Map<string, GivenTrailer[]>;
  /** The trailers that were given for a patch that has since been changed or removed. */
  outdated: PatchTrailer[];
  /** The Nacked-by trailers that were not withdrawn. */
  naks: PatchTrailer[];
  /** The trailers that a later Nacked-by has withdrawn. `isInCommit` if the commit has it. */
  withdrawn: (PatchTrailer & { isInCommit: boolean })[];
  /** The trailers whose mail answers one patch and speaks of the series, while others lack them. */
  forOnePatchOnly: PatchTrailer[];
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

/** Returns one entry for each patch that a trailer was given for. */
function placeOnBranch(given: ReviewTrailer, branch: readonly PatchChange[]): PatchTrailer[] {
  const reviewedIds = new Set(given.reviewed.flatMap((change) => change?.id ?? []));
  return given.reviewed.map((change) => {
    const unchanged = change && findOnBranch(change, branch, reviewedIds);
    const subject = unchanged?.subject ?? change?.subject ?? given.subject;
    const commit = unchanged ?? branch.find((one) => one.subject === subject);
    return { given, subject, commit, isUnchanged: !!unchanged };
  });
}

const patchOf = ({ commit, subject }: PatchTrailer) => commit?.id ?? subject;
const keyOf = (entry: PatchTrailer) => `${trailerKey(entry.given.trailer)} ${patchOf(entry)}`;

/** Keeps the first entry for each trailer and patch. */
function withoutRepeats(entries: readonly PatchTrailer[]): PatchTrailer[] {
  const seen = new Set<string>();
  return entries.filter((entry) => !seen.has(keyOf(entry)) && seen.add(keyOf(entry)));
}

/**
 * Assigns each trailer to the current form of the commits it was given for, unless they have it, or
 * its writer has withdrawn it.
 */
export function planTrailers(
  reviews: readonly ReviewTrailer[],
  branch: readonly PatchChange[],
): TrailerPlan {
  const trailerKeys = new Map(
    branch.map((commit) => [commit, new Set(commit.message.split("\n").map(trailerKey))]),
  );
  const has = (commit: PatchChange | undefined, { trailer }: GivenTrailer) =>
    !!commit && !!trailerKeys.get(commit)?.has(trailerKey(trailer));
  const all = reviews.flatMap((review) => placeOnBranch(review, branch));
  const naks = all.filter(({ given }) => isNak(given.trailer));
  const approvals = all.filter(({ given }) => !isNak(given.trailer));
  const isOverruled = (entry: PatchTrailer, by: readonly PatchTrailer[]) =>
    by.some((other) => patchOf(other) === patchOf(entry) && overrules(other.given, entry.given));

  // A Nacked-by on a cover letter is for the whole series, even if its patches have all changed.
  const isWithdrawn = (entry: PatchTrailer) =>
    isOverruled(entry, naks) ||
    naks.some(({ given }) => !given.commit && overrules(given, entry.given));
  const standing = approvals.filter((entry) => !isWithdrawn(entry));
  const standingKeys = new Set(standing.map(keyOf));
  const missing = standing.filter(({ commit, given }) => !has(commit, given));
  const toAdd = withoutRepeats(missing.filter(({ isUnchanged }) => isUnchanged));
  const addedKeys = new Set(toAdd.map(keyOf));
  const added = new Map<string, GivenTrailer[]>();
  for (const { commit, given } of toAdd) {
    if (commit) added.set(commit.id, [...(added.get(commit.id) ?? []), given]);
  }
  const lacksElsewhere = (entry: PatchTrailer) =>
    branch.some(
      (commit) => !has(commit, entry.given) && !standingKeys.has(keyOf({ ...entry, commit })),
    );
  return {
    added,
    outdated: withoutRepeats(missing.filter((entry) => !addedKeys.has(keyOf(entry)))),
    naks: withoutRepeats(naks.filter((entry) => !isOverruled(entry, approvals))),
    withdrawn: withoutRepeats(approvals.filter((entry) => !standingKeys.has(keyOf(entry)))).map(
      (entry) => ({ ...entry, isInCommit: has(entry.commit, entry.given) }),
    ),
    forOnePatchOnly: standing.filter(
      (entry) => entry.given.mentionsSeries && lacksElsewhere(entry),
    ),
  };
}
