// Matches many pull requests together, so that they share each fetch.
import type { ScanCache } from "../scan-cache.ts";
import { type CommitIndex, hasSameSubject, undecided } from "./candidates.ts";
import { compare, filesToRead, IDENTICAL } from "./compare.ts";
import { type Compared, decide, isExact } from "./decide.ts";
import type { DiffReader } from "./diffs.ts";
import type { CommitChange, Matches, Pair, SeriesQuery } from "./model.ts";
import { addsUp, guess, leftoversOf, regroup } from "./regroup.ts";

export interface Matched<T> extends Matches {
  sought: T;
  pairs: Compared[];
}

const keyOf = ({ patch, applied }: Pair) => `${patch.commit.id} ${applied.commit.id}`;

const hasSameTrees = ({ patch, applied }: Pair) =>
  patch.commit.tree === applied.commit.tree &&
  patch.parent.tree === applied.parent.tree &&
  patch.commit.tree !== patch.parent.tree;

async function compareAll(pairs: readonly Pair[], diffs: DiffReader, { comparisons }: ScanCache) {
  const { filesOf, hunksOf } = diffs;
  const fresh = pairs.filter((pair) => !hasSameTrees(pair) && !comparisons.get(keyOf(pair)));
  await diffs.loadFiles(fresh.flatMap(({ patch, applied }) => [patch, applied]));
  await diffs.loadHunks(
    fresh.flatMap(({ patch, applied }) => {
      const { ours, theirs } = filesToRead(filesOf(patch), filesOf(applied));
      return [[patch, ours] as const, [applied, theirs] as const];
    }),
  );
  for (const pair of fresh) {
    comparisons.set(keyOf(pair), compare(filesOf(pair.patch), filesOf(pair.applied), hunksOf));
  }
  return (pair: Pair): Compared => ({ ...pair, diff: comparisons.get(keyOf(pair)) ?? IDENTICAL });
}

/** What one pull request gets does not depend on which others are matched with it. */
export async function matchAll<T extends SeriesQuery>(
  all: readonly T[],
  catalog: CommitIndex,
  diffs: DiffReader,
  memo: ScanCache,
): Promise<Matched<T>[]> {
  const { filesOf, hunksOf } = diffs;
  const listed = all.map((sought) => ({ sought, pairs: catalog.pairs(sought) }));
  // Most patches keep their subject and their diff, which spares the blobs of other candidates.
  const likely = listed.flatMap(({ pairs }) => pairs.filter(hasSameSubject));
  const withLikelyDiff = await compareAll(likely, diffs, memo);
  const exact = new Set(likely.filter((pair) => isExact(withLikelyDiff(pair))));
  const candidates = listed.map(({ sought, pairs }) => {
    const known = pairs.filter((pair) => exact.has(pair));
    return { sought, pairs: undecided(sought, pairs, known) };
  });
  const withDiff = await compareAll(
    candidates.flatMap(({ pairs }) => pairs),
    diffs,
    memo,
  );
  const compared = candidates.map(({ sought, pairs: bare }) => {
    const pairs = bare.map(withDiff);
    return { sought, pairs, leftovers: leftoversOf(sought, pairs) };
  });

  const members = ({ patches, commits }: { patches: CommitChange[]; commits: CommitChange[] }) => [
    ...patches,
    ...commits,
  ];
  await diffs.loadFiles(compared.flatMap(({ leftovers }) => members(leftovers)));
  const guessed = compared.map((one) => ({ ...one, guesses: guess(one.leftovers, filesOf) }));
  const involved = new Set(guessed.flatMap(({ guesses }) => guesses.flatMap(members)));
  await diffs.loadHunks([...involved].map((change) => [change, filesOf(change)]));

  return guessed.map(({ sought, pairs, guesses }) => {
    const { matches, earlier } = decide(sought, pairs);
    const groups = guesses.filter((one) => addsUp(one, filesOf, hunksOf));
    return {
      sought,
      pairs,
      matches: regroup(matches, groups),
      earlier: [...earlier, ...catalog.earlier(sought)],
    };
  });
}
