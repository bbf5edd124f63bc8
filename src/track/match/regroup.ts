// Finds patches that the maintainer squashed or split. Such a group is recognised when several
// diffs on one side add up to exactly one diff on the other side.
import type { FileChange } from "../../git/commits.ts";
import { unique } from "../collections.ts";
import { type HunksOf, netLineChanges } from "./compare.ts";
import type { ComparedPair } from "./decide.ts";
import {
  type UpstreamCommit,
  type CommitChange,
  lastPatches,
  type PatchMatch,
  type SubmittedPatch,
  type SeriesQuery,
} from "./model.ts";
import { haveSameAuthor } from "./text.ts";

/** Every subset is tried for up to this many pieces. With more, only the whole set is tried. */
const MAX_PIECES = 8;

/** Some submitted patches and some upstream commits. */
interface PatchesAndCommits {
  patches: SubmittedPatch[];
  commits: UpstreamCommit[];
}

/** A possible squash (several patches, one commit) or split (one patch, several commits). */
type PatchGroup = PatchesAndCommits;

/**
 * Returns the last version's patches that have no exact match, and their candidates by the same
 * author that have none either. Returns nothing if these are too few for a squash or a split.
 */
export function findUnmatched(
  query: SeriesQuery,
  pairs: readonly ComparedPair[],
): PatchesAndCommits {
  const exact = pairs.filter(({ diff }) => !diff.difference || diff.samePatch);
  const patches = lastPatches(query).filter(
    (patch) =>
      !query.corrections?.patches[patch.commit.id] && !exact.some((pair) => pair.patch === patch),
  );
  const related = pairs.filter(
    ({ patch, candidate, diff }) =>
      patches.includes(patch) &&
      diff.files > 0 &&
      haveSameAuthor(patch.commit, candidate.commit) &&
      !exact.some((pair) => pair.candidate === candidate),
  );
  const commits = unique(related.map(({ candidate }) => candidate));
  return commits.length && patches.length + commits.length > 2
    ? { patches, commits }
    : { patches: [], commits: [] };
}

function allSubsets<T>(items: readonly T[]): T[][] {
  const subsets: T[][] = [[]];
  for (const item of items) subsets.push(...subsets.map((subset) => [...subset, item]));
  return subsets;
}

/** Lists the possible squashes and splits: those in which both sides touch the same files. */
export function possibleGroups(
  { patches, commits }: PatchesAndCommits,
  filesOf: (change: CommitChange) => FileChange[],
): PatchGroup[] {
  const pathsOf = (change: CommitChange) => filesOf(change).map(({ path }) => path);
  /**
   * Lists the subsets of `all` that together touch exactly the files of `whole`, smallest first.
   */
  const choices = <T extends CommitChange>(whole: CommitChange, all: T[]): T[][] => {
    const paths = new Set(pathsOf(whole));
    const fits = (piece: T) =>
      pathsOf(piece).length > 0 && pathsOf(piece).every((path) => paths.has(path));
    const pieces = all.filter(fits);
    const subsets = pieces.length > MAX_PIECES ? [pieces] : allSubsets(pieces);
    return subsets
      .filter((set) => set.length > 1 && new Set(set.flatMap(pathsOf)).size === paths.size)
      .sort((a, b) => a.length - b.length);
  };
  return [
    ...commits.flatMap((one) =>
      choices(one, patches).map((set) => ({ patches: set, commits: [one] })),
    ),
    ...patches.flatMap((one) =>
      choices(one, commits).map((set) => ({ patches: [one], commits: set })),
    ),
  ];
}

/** Whether the patches together add and remove the same lines as the commits together. */
export function addsUp(
  { patches, commits }: PatchGroup,
  filesOf: (change: CommitChange) => FileChange[],
  hunksOf: HunksOf,
): boolean {
  const linesOf = (changes: CommitChange[]) =>
    changes
      .flatMap(filesOf)
      .flatMap((file) =>
        hunksOf(file).map((line) => `${line.charAt(0)}${file.path}\0${line.slice(1)}`),
      );
  return netLineChanges(linesOf(patches), linesOf(commits)).size === 0;
}

/** Adds a match for each patch of a squash or split, in place of the partial matches it covers. */
export function applyGroups(
  matches: readonly PatchMatch[],
  groups: readonly PatchGroup[],
): PatchMatch[] {
  const grouped = groups.flatMap(({ patches, commits }) =>
    patches.map(({ commit }) => ({
      patch: commit.id,
      commits: commits.map((one) => one.commit.id),
    })),
  );
  const isPartOf = (match: PatchMatch, group: PatchMatch) =>
    match.patch === group.patch && match.commits.every((id) => group.commits.includes(id));
  return [
    ...matches.filter((match) => !grouped.some((group) => isPartOf(match, group))),
    ...grouped,
  ];
}
