// Measures how similar two diffs are. Throughout this file, `ours` is the diff of a submitted patch
// and `theirs` is the diff of an upstream commit.
import * as z from "zod";
import type { FileChange } from "../../git/commits.ts";
import { digest } from "../../state/digest.ts";
import type { CandidatePair } from "./model.ts";
import { type Multiset, multisetOf, intersectionSize, sizeOf, wordsOf } from "./text.ts";

/** The result of comparing two diffs. It is cached, so a change needs a new `SCAN_FORMAT`. */
export const comparisonSchema = z.object({
  /** True if changed lines and context are equal, ignoring white space, as for `git patch-id`. */
  samePatch: z.boolean(),
  /** A hash of how the changed lines differ, or "" if they do not. A rebase does not change it. */
  difference: z.string(),
  /** A hash of the submitted patch's hunks, with context, in the files where the diffs differ. */
  shape: z.string(),
  /** The Dice coefficient of the changed lines: 0 if none is shared, 1 if all are. */
  lines: z.number(),
  /** The Dice coefficient of word pairs (bigrams). It stays high after small edits within lines. */
  words: z.number(),
  /** How many changed lines are in only one of the two diffs. */
  distance: z.number(),
  /** The fraction of the patch's files that the upstream commit also changes. */
  files: z.number(),
});

export type Comparison = z.infer<typeof comparisonSchema>;

/** A patch and a candidate commit, with the comparison of their diffs. */
export interface ComparedPair extends CandidatePair {
  diff: Comparison;
}

/** Returns the lines of a file's hunks. Each line starts with "+", "-" or a space. */
export type HunksOf = (file: FileChange) => readonly string[];

/** The result for two commits that have the same trees, and so need no comparison. */
export const IDENTICAL: Comparison = {
  samePatch: true,
  difference: "",
  shape: "",
  lines: 1,
  words: 1,
  distance: 0,
  files: 1,
};

/** The weight, in changed lines, of a file whose contents are not fetched. */
const UNREAD_LINES = 6;
const WORDS_PER_LINE = 5;

/**
 * Whether two paths are equal, or one is the other inside a folder. A project that is merged as a
 * subtree has its files in a folder upstream, but at the top level in its own history.
 */
const isSamePath = (a: string, b: string) => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);
const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);
/** The path without its extension. `git am -3` follows a file whose extension was changed. */
const stemOf = (path: string) => path.replace(/(?<=\w)\.\w+$/, "");
const isSameChange = (a: FileChange, b: FileChange) => a.before === b.before && a.after === b.after;

/**
 * Pairs the files of two diffs: by equal path, then as a subtree path, then by path without
 * extension. The result has:
 * - `both`: the pairs
 * - `alone`: the files that only one diff changes
 * - `unequal`: the pairs whose blobs differ
 * - `read`: the unequal pairs, if their hunks are worth fetching
 */
function pairFiles(ours: readonly FileChange[], theirs: readonly FileChange[]) {
  const left = new Map(theirs.map((file) => [file.path, file]));
  const take = (file: FileChange | undefined) =>
    file && left.delete(file.path) ? file : undefined;
  const exact = ours.map((file) => take(left.get(file.path)));
  const byName = new Map([...left.values()].map((file) => [nameOf(file.path), file]));
  const byStem = new Map([...left.values()].map((file) => [stemOf(file.path), file]));
  const pairs = ours.map((file, index) => {
    const moved = byName.get(nameOf(file.path));
    const fits = moved && isSamePath(file.path, moved.path);
    return { file, other: exact[index] ?? take(fits ? moved : byStem.get(stemOf(file.path))) };
  });
  const both = pairs.flatMap(({ file, other }) => (other ? [[file, other] as const] : []));
  const alone = [...pairs.flatMap(({ file, other }) => (other ? [] : file)), ...left.values()];
  // If the diffs share few files, they cannot be similar, so no contents are fetched.
  const isWorthReading = both.length * 4 >= alone.length;
  const unequal = both.filter(([a, b]) => !isSameChange(a, b));
  return { both, alone, unequal, read: isWorthReading ? unequal : [] };
}

/** Lists the files whose hunks `compareDiffs` will read, so that they can be fetched first. */
export function filesToRead(ours: readonly FileChange[], theirs: readonly FileChange[]) {
  const { read } = pairFiles(ours, theirs);
  return { ours: read.map(([file]) => file), theirs: read.map(([, file]) => file) };
}

const changedIn = (hunks: readonly string[]) => hunks.filter((line) => !line.startsWith(" "));
export const stripSpace = (line: string): string =>
  line.charAt(0) + line.slice(1).replace(/\s+/g, "");

/** Splits a diff line into pairs of adjacent words, each prefixed with the line's sign. */
export function wordPairs(line: string): string[] {
  const words = [...wordsOf(line), ""];
  return words.map((word, index) => `${line.charAt(0)}${words[index - 1] ?? ""} ${word}`);
}

/** Compares the diff of a submitted patch with the diff of an upstream commit. */
export function compareDiffs(
  ours: readonly FileChange[],
  theirs: readonly FileChange[],
  hunksOf: HunksOf,
): Comparison {
  const { both, alone, unequal, read } = pairFiles(ours, theirs);
  const hunks = read.map(([a, b]) => [hunksOf(a), hunksOf(b)] as const);
  const changed = hunks.map(([a, b]) => [changedIn(a), changedIn(b)] as const);
  const unread = unequal.length - read.length;
  /**
   * Compares the tokens that `split` makes of the changed lines. A file that is
   * not read counts as `weight` tokens: shared if its blobs are equal, and otherwise not shared.
   */
  const compareTokens = (split: (line: string) => string | string[], weight: number) => {
    let shared = 2 * weight * (both.length - unequal.length);
    let total = shared + weight * (alone.length + 2 * unread);
    for (const [a, b] of changed) {
      const [x, y] = [multisetOf(a.flatMap(split)), multisetOf(b.flatMap(split))];
      shared += 2 * intersectionSize(x, y);
      total += sizeOf(x) + sizeOf(y);
    }
    return { dice: Math.round((100 * shared) / (total || 1)) / 100, distance: total - shared };
  };
  const byLine = compareTokens(stripSpace, UNREAD_LINES);
  // On another base, one change can produce different hunks. So compare the net effect on lines.
  const edits = changed
    .map(([a, b]) => [...netLineChanges(b, a)].sort())
    .filter(({ length }) => length);
  const isFullyCompared = !alone.length && !unread;
  const normalize = (lines: readonly string[]) => lines.map(stripSpace).join("\n");
  return {
    samePatch:
      isFullyCompared && both.length > 0 && hunks.every(([a, b]) => normalize(a) === normalize(b)),
    difference:
      isFullyCompared && !edits.length ? "" : digest([alone.map(({ path }) => path), edits]),
    shape: digest(hunks.map(([own]) => normalize(own))),
    lines: byLine.dice,
    distance: byLine.distance,
    words: compareTokens(wordPairs, UNREAD_LINES * WORDS_PER_LINE).dice,
    files: ours.length ? both.length / ours.length : Number(!theirs.length),
  };
}

/**
 * Computes the net effect of `lines` minus that of `less`: for each line's text, additions minus
 * removals. The result is empty if both diffs add and remove the same lines.
 */
export function netLineChanges(lines: readonly string[], less: readonly string[]): Multiset {
  const net: Multiset = new Map();
  const count = (line: string, by: number) => {
    const text = line.slice(1);
    const sum = (net.get(text) ?? 0) + (line.startsWith("+") ? by : -by);
    if (sum) net.set(text, sum);
    else net.delete(text);
  };
  for (const line of changedIn(lines)) count(line, 1);
  for (const line of changedIn(less)) count(line, -1);
  return net;
}
