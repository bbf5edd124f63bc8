// Matches submitted patches with upstream commits. The steps are:
// 1. candidates.ts picks the commits that might be each patch, without reading diffs.
// 2. diffs.ts fetches their diffs, and compare.ts measures how similar they are.
// 3. decide.ts chooses the matches, and origin.ts the version that a commit was made from.
// 4. regroup.ts and squash.ts find patches that were squashed or split.
// ../scan.ts then asks superseded.ts whether an earlier version has left anything to apply.
// Results are cached. After any change to these rules, raise `SCAN_FORMAT` in ../scan-cache.ts.
import type { ScanCache } from "../scan-cache.ts";
import { type CommitIndex, dropRuledOutPairs } from "./candidates.ts";
import { type ComparedPair, compareDiffs, filesToRead, IDENTICAL } from "./compare.ts";
import { decideMatches, isExact } from "./decide.ts";
import type { DiffReader } from "./diffs.ts";
import { hasSameSubject } from "./evidence.ts";
import type { Matches, CandidatePair, PatchGroup, SeriesQuery } from "./model.ts";
import { applyGroups, findUnmatched, groupsThatAddUp, possibleGroups } from "./regroup.ts";
import { amendedSquashes, possibleSquashes } from "./squash.ts";

/** The matches of one pull request, with its query and all pairs that were compared. */
export interface SeriesMatches<T> extends Matches {
  query: T;
  pairs: ComparedPair[];
}

const keyOf = ({ patch, candidate }: CandidatePair) => `${patch.commit.id} ${candidate.commit.id}`;

/** Whether both commits make the same, non-empty change from the same tree. */
const hasSameTrees = ({ patch, candidate }: CandidatePair) =>
  patch.commit.tree === candidate.commit.tree &&
  patch.parent.tree === candidate.parent.tree &&
  patch.commit.tree !== patch.parent.tree;

/**
 * Compares the diffs of all pairs that are not in the cache. Returns a function that adds the
 * comparison to any of these pairs.
 */
async function compareAll(
  pairs: readonly CandidatePair[],
  diffs: DiffReader,
  { comparisons }: ScanCache,
) {
  const { filesOf, hunksOf } = diffs;
  const fresh = pairs.filter((pair) => !hasSameTrees(pair) && !comparisons.get(keyOf(pair)));
  await diffs.loadFiles(fresh.flatMap(({ patch, candidate }) => [patch, candidate]));
  await diffs.loadHunks(
    fresh.flatMap(({ patch, candidate }) => {
      const { ours, theirs } = filesToRead(filesOf(patch), filesOf(candidate));
      return [[patch, ours] as const, [candidate, theirs] as const];
    }),
  );
  for (const pair of fresh) {
    comparisons.set(
      keyOf(pair),
      compareDiffs(filesOf(pair.patch), filesOf(pair.candidate), hunksOf),
    );
  }
  return (pair: CandidatePair): ComparedPair => ({
    ...pair,
    diff: comparisons.get(keyOf(pair)) ?? IDENTICAL,
  });
}

/**
 * Matches many pull requests together, so that they share each fetch. The result for one pull
 * request does not depend on the others.
 */
export async function matchAll<T extends SeriesQuery>(
  all: readonly T[],
  commitIndex: CommitIndex,
  diffs: DiffReader,
  cache: ScanCache,
): Promise<SeriesMatches<T>[]> {
  const listed = all.map((query) => ({ query, pairs: commitIndex.pairs(query) }));
  // Most patches are applied with subject and diff unchanged. Comparing those pairs first rules out
  // most other candidates before their blobs are fetched.
  const likely = listed.flatMap(({ pairs }) => pairs.filter(hasSameSubject));
  const withLikelyDiff = await compareAll(likely, diffs, cache);
  const exact = new Set(likely.filter((pair) => isExact(withLikelyDiff(pair))));
  const candidates = listed.map(({ query, pairs }) => {
    const known = pairs.filter((pair) => exact.has(pair));
    return { query, pairs: dropRuledOutPairs(query, pairs, known) };
  });
  const withDiff = await compareAll(
    candidates.flatMap(({ pairs }) => pairs),
    diffs,
    cache,
  );
  const compared = candidates.map(({ query, pairs: bare }) => {
    const pairs = bare.map(withDiff);
    return { query, pairs, unmatched: findUnmatched(query, pairs) };
  });

  // Patches without an exact match may have been squashed or split. Fetch what is needed to check.
  const members = ({ patches, commits }: PatchGroup) => [...patches, ...commits];
  await diffs.loadFiles(compared.flatMap(({ unmatched }) => unmatched.flatMap(members)));
  const withGroups = compared.map(({ query, pairs, unmatched }) => ({
    query,
    pairs,
    possible: unmatched.flatMap((one) => possibleGroups(one, diffs, commitIndex.branches)),
    squashes: unmatched.flatMap((one) => possibleSquashes(query, pairs, one, diffs)),
  }));
  await diffs.loadAllHunks(
    withGroups.flatMap(({ possible, squashes }) => [...possible, ...squashes].flatMap(members)),
  );

  return withGroups.map(({ query, pairs, possible, squashes }) => {
    const { matches, earlier } = decideMatches(query, pairs);
    const exactGroups = groupsThatAddUp(possible, diffs);
    const groups = [...exactGroups, ...amendedSquashes(squashes, exactGroups, diffs)];
    return {
      query,
      pairs,
      matches: applyGroups(matches, groups),
      earlier: [...earlier, ...commitIndex.earlier(query)],
    };
  });
}
