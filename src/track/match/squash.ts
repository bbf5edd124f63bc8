// Finds patches that the maintainer squashed into one commit and then amended. Their diffs no longer
// add up exactly, so each patch must be seen to bring the sum closer to the commit.
import { type ComparedPair, stripSpace, wordPairs } from "./compare.ts";
import type { LoadedDiffs } from "./diffs.ts";
import { type PatchGroup, type SeriesQuery, type UpstreamCommit, versionOf } from "./model.ts";
import { originOf } from "./origin.ts";
import { hasSameLines, netDifference } from "./regroup.ts";

/** The minimum similarity (0 to 1) of the sum of the patches and the commit. */
const MIN_SQUASH_SIMILARITY = 0.75;
/** The minimum share (0 to 1) of each patch that must be found in the commit. */
const MIN_SHARE_OF_PATCH = 0.7;

/**
 * Measures how much the two sides of a group differ, in lines and pairs of words. A small edit
 * within a line thus counts less than a new line.
 */
function distanceOf(group: PatchGroup, diffs: LoadedDiffs): number {
  const net = new Map<string, number>();
  for (const [key, count] of netDifference(group, diffs)) {
    const [path = "", text = ""] = key.split("\0");
    for (const token of [stripSpace(`=${text}`), ...wordPairs(`+${text}`)]) {
      net.set(path + token, (net.get(path + token) ?? 0) + count);
    }
  }
  return [...net.values()].reduce((sum, count) => sum + Math.abs(count), 0);
}

/** Returns those of the patches that a commit holds, if it holds little else. */
function patchesIn(
  commit: UpstreamCommit,
  all: PatchGroup["patches"],
  diffs: LoadedDiffs,
): { patches: PatchGroup["patches"]; distance: number } {
  const commits = [commit];
  const distance = distanceOf({ patches: all, commits }, diffs);
  // How much a patch lowers the distance, relative to its size: 1 if all of it is in the commit, and
  // -1 if nothing is. A patch without changed lines cannot be seen, and gets -1.
  const gains = all.map((patch) => {
    const size = distanceOf({ patches: [patch], commits: [] }, diffs);
    const without = distanceOf({ patches: all.filter((one) => one !== patch), commits }, diffs);
    return size ? (without - distance) / size : -1;
  });
  const worst = Math.min(...gains);
  if ((worst + 1) / 2 < MIN_SHARE_OF_PATCH) {
    return patchesIn(commit, all.toSpliced(gains.indexOf(worst), 1), diffs);
  }
  const total =
    distanceOf({ patches: all, commits: [] }, diffs) + distanceOf({ patches: [], commits }, diffs);
  return { patches: 1 - distance / total >= MIN_SQUASH_SIMILARITY ? all : [], distance };
}

/**
 * Lists, for each commit that may be an amended squash, the patches of one version that share a file
 * with it. A commit that is exactly one patch, or that comes from another mail, is left out.
 */
export function possibleSquashes(
  query: SeriesQuery,
  pairs: readonly ComparedPair[],
  unmatched: PatchGroup,
  { filesOf }: LoadedDiffs,
): PatchGroup[] {
  return unmatched.commits.flatMap((commit) => {
    const rivals = pairs.filter(({ candidate }) => candidate === commit);
    const isFromThisVersion = (pair: ComparedPair) =>
      unmatched.patches.includes(pair.patch) &&
      originOf(query, pair, rivals) === versionOf(query, pair);
    if (rivals.some(hasSameLines) || !rivals.some(isFromThisVersion)) return [];
    const paths = new Set(filesOf(commit).map(({ path }) => path));
    const patches = unmatched.patches.filter((patch) =>
      filesOf(patch).some(({ path }) => paths.has(path)),
    );
    return patches.length > 1 ? { patches, commits: [commit] } : [];
  });
}

/**
 * Returns the amended squashes among the `possible` ones. If
 * a commit fits several versions, the closest ones win. `exact` are the groups that add up exactly.
 */
export function amendedSquashes(
  possible: readonly PatchGroup[],
  exact: readonly PatchGroup[],
  diffs: LoadedDiffs,
): PatchGroup[] {
  const explained = new Set(exact.flatMap(({ commits }) => commits));
  const found = possible.flatMap(({ patches, commits: [commit] }) =>
    commit && !explained.has(commit) ? { commit, ...patchesIn(commit, patches, diffs) } : [],
  );
  const fitting = found.filter(({ patches }) => patches.length > 1);
  return fitting
    .filter(
      (one) =>
        !fitting.some(({ commit, distance }) => commit === one.commit && distance < one.distance),
    )
    .map(({ patches, commit }) => ({ patches, commits: [commit] }));
}
