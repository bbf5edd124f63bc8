// Finds patches that were squashed or split: several diffs that add up to exactly one other.
import type { FileChange } from "../../git/commits.ts";
import { unique } from "../collections.ts";
import { type HunksOf, netOf } from "./compare.ts";
import type { Compared } from "./decide.ts";
import {
  type UpstreamCommit,
  type CommitChange,
  lastPatches,
  type PatchMatch,
  type SubmittedPatch,
  type SeriesQuery,
} from "./model.ts";
import { haveSameAuthor } from "./text.ts";

/** Up to this many pieces, every choice of them is tried. Beyond it, only all together. */
const MAX_PIECES = 8;

interface Leftovers {
  patches: SubmittedPatch[];
  commits: UpstreamCommit[];
}

/** One way in which some patches may have become some commits. One side has a single member. */
type Guess = Leftovers;

/** The patches of the last version and their candidates that have no exact counterpart. */
export function leftoversOf(sought: SeriesQuery, pairs: readonly Compared[]): Leftovers {
  const exact = pairs.filter(({ diff }) => !diff.difference || diff.samePatch);
  const patches = lastPatches(sought).filter(
    (patch) =>
      !sought.corrections?.patches[patch.commit.id] && !exact.some((pair) => pair.patch === patch),
  );
  const related = pairs.filter(
    ({ patch, applied, diff }) =>
      patches.includes(patch) &&
      diff.files > 0 &&
      haveSameAuthor(patch.commit, applied.commit) &&
      !exact.some((pair) => pair.applied === applied),
  );
  const commits = unique(related.map(({ applied }) => applied));
  return commits.length && patches.length + commits.length > 2
    ? { patches, commits }
    : { patches: [], commits: [] };
}

/** The groupings in which both sides touch the same files. The smallest come first. */
export function guess(
  { patches, commits }: Leftovers,
  filesOf: (change: CommitChange) => FileChange[],
): Guess[] {
  const pathsOf = (change: CommitChange) => filesOf(change).map(({ path }) => path);
  const choices = <T extends CommitChange>(whole: CommitChange, all: T[]): T[][] => {
    const paths = new Set(pathsOf(whole));
    const fits = (piece: T) =>
      pathsOf(piece).length > 0 && pathsOf(piece).every((path) => paths.has(path));
    const pieces = all.filter(fits);
    const subsets =
      pieces.length > MAX_PIECES
        ? [pieces]
        : pieces.reduce<T[][]>(
            (sets, piece) => [...sets, ...sets.map((set) => [...set, piece])],
            [[]],
          );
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

export function addsUp(
  { patches, commits }: Guess,
  filesOf: (change: CommitChange) => FileChange[],
  hunksOf: HunksOf,
): boolean {
  const linesOf = (changes: CommitChange[]) =>
    changes
      .flatMap(filesOf)
      .flatMap((file) =>
        hunksOf(file).map((line) => `${line.charAt(0)}${file.path}\0${line.slice(1)}`),
      );
  return netOf(linesOf(patches), linesOf(commits)).size === 0;
}

/** Puts the groupings in place of what was matched of their members one by one. */
export function regroup(matches: readonly PatchMatch[], groups: readonly Guess[]): PatchMatch[] {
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
