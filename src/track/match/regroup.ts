// Finds patches that were squashed or split. Such a group is recognised when the diffs on one side
// add up to exactly the diffs on the other side. squash.ts finds those that were also amended.
import { unique } from "../../util/collections.ts";
import type { Branch } from "../upstream/graph.ts";
import { type ComparedPair, netLineChanges } from "./compare.ts";
import type { LoadedDiffs } from "./diffs.ts";
import type { CommitChange, PatchGroup, PatchMatch, SeriesQuery } from "./model.ts";
import { haveSameAuthor, type Multiset } from "./text.ts";

/** Every subset is tried for up to this many pieces. With more, only the whole set is tried. */
const MAX_PIECES = 8;

/** Whether the commit adds and removes the same lines as the patch. */
export const hasSameLines = ({ diff }: ComparedPair): boolean => !diff.difference || diff.samePatch;

/**
 * Returns, for each version, the patches that have no exact match, and their candidates by the same
 * author that have none either. A version is left out if these are too few for a squash or a split.
 */
export function findUnmatched(query: SeriesQuery, pairs: readonly ComparedPair[]): PatchGroup[] {
  const exact = pairs.filter(hasSameLines);
  return query.versions.flatMap((version, index) => {
    const patches = version.patches.filter(
      (patch) =>
        !query.corrections?.patches[patch.commit.id] && !exact.some((pair) => pair.patch === patch),
    );
    // A patch of an earlier version is still free: the author may have squashed or split it since.
    const fromHere = query.versions.slice(index).flatMap((one) => one.patches);
    const taken = exact.filter(({ patch }) => fromHere.includes(patch));
    const related = pairs.filter(
      ({ patch, candidate, diff }) =>
        patches.some(({ commit }) => haveSameAuthor(commit, candidate.commit)) &&
        (patches.includes(patch) ? diff.files > 0 : !diff.difference) &&
        !taken.some((pair) => pair.candidate === candidate),
    );
    const commits = unique(related.map(({ candidate }) => candidate));
    return commits.length && patches.length + commits.length > 2 ? { patches, commits } : [];
  });
}

function allSubsets<T>(items: readonly T[]): T[][] {
  const subsets: T[][] = [[]];
  for (const item of items) subsets.push(...subsets.map((subset) => [...subset, item]));
  return subsets;
}

/**
 * Lists the possible squashes and splits: those in which both sides touch the same files. The
 * changes may also be divided in a new way, so all patches are tried against all commits in a branch.
 */
export function possibleGroups(
  { patches, commits }: PatchGroup,
  { filesOf }: LoadedDiffs,
  branches: readonly Branch[],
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
  const rearranged = branches
    .map((branch) => ({
      patches,
      commits: commits.filter(({ commit }) => branch.contains(commit.id)),
    }))
    .filter((group) => group.patches.length > 1 && group.commits.length > 1);
  return [
    ...commits.flatMap((one) =>
      choices(one, patches).map((set) => ({ patches: set, commits: [one] })),
    ),
    ...patches.flatMap((one) =>
      choices(one, commits).map((set) => ({ patches: [one], commits: set })),
    ),
    ...rearranged,
  ];
}

/**
 * Computes the lines that the patches change and the commits do not, and the other way round. Each
 * key is a path and a line, with a NUL between them. Its count is positive if only the patches add
 * the line or only the commits remove it.
 */
export function netDifference(
  { patches, commits }: PatchGroup,
  { filesOf, hunksOf }: LoadedDiffs,
): Multiset {
  const linesOf = (changes: CommitChange[]) =>
    changes
      .flatMap(filesOf)
      .flatMap((file) =>
        hunksOf(file).map((line) => `${line.charAt(0)}${file.path}\0${line.slice(1)}`),
      );
  return netLineChanges(linesOf(patches), linesOf(commits));
}

/**
 * Returns the groups in which the patches together add and remove the same lines as the commits. A
 * group with several of both is left out if a plain squash or split explains any of its commits.
 */
export function groupsThatAddUp(possible: readonly PatchGroup[], diffs: LoadedDiffs): PatchGroup[] {
  // A patch that only changes a file's mode has no lines, so it would add up with anything.
  const hasLines = (patch: PatchGroup["patches"][number]) =>
    netDifference({ patches: [patch], commits: [] }, diffs).size > 0;
  const all = possible.filter((group) => !netDifference(group, diffs).size);
  const plain = all.filter(({ patches, commits }) => patches.length === 1 || commits.length === 1);
  const explained = new Set(plain.flatMap(({ commits }) => commits));
  const isUnexplained = ({ patches, commits }: PatchGroup) =>
    patches.every(hasLines) && !commits.some((one) => explained.has(one));
  return [...plain, ...all.filter(isUnexplained)];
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
