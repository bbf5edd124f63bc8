// How alike two diffs are.
import * as z from "zod";
import type { FileChange } from "../../git/commits.ts";
import { digest } from "../collections.ts";
import { type Multiset, bagOf, sharedBy, sizeOf, wordsOf } from "./text.ts";

export const comparisonSchema = z.object({
  /** The same lines in the same context, but for white space: what `git patch-id` tests. */
  samePatch: z.boolean(),
  /** How the changed lines differ, as a digest that a rebase keeps. Empty if they do not. */
  difference: z.string(),
  /** A digest of the patch's own hunks, context included, in the files that differ. */
  shape: z.string(),
  /** The share of changed lines that both have, from 0 to 1. */
  lines: z.number(),
  /** The same for pairs of words, which an edit within a line leaves mostly alone. */
  words: z.number(),
  /** The share of the patch's files that the other changes too. */
  files: z.number(),
});

export type Comparison = z.infer<typeof comparisonSchema>;

/** The lines of a file's hunks, each with its sign or space in front. */
export type HunksOf = (file: FileChange) => readonly string[];

export const IDENTICAL: Comparison = {
  samePatch: true,
  difference: "",
  shape: "",
  lines: 1,
  words: 1,
  files: 1,
};

/** What a file counts for, in lines, where its blobs are not fetched. */
const UNREAD_LINES = 6;
const WORDS_A_LINE = 5;

/** A project that is merged as a subtree has the same files at the top of its own history. */
const isSamePath = (a: string, b: string) => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);
const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);
/** `git am -3` follows a file that has another extension on the maintainer's base. */
const stemOf = (path: string) => path.replace(/(?<=\w)\.\w+$/, "");
const isSameChange = (a: FileChange, b: FileChange) => a.before === b.before && a.after === b.after;

function align(ours: readonly FileChange[], theirs: readonly FileChange[]) {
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
  // With little in common, no line could make them alike.
  const isWorthReading = both.length * 4 >= alone.length;
  const unequal = both.filter(([a, b]) => !isSameChange(a, b));
  return { both, alone, unequal, read: isWorthReading ? unequal : [] };
}

/** The files whose hunks `compare` will ask for: those of the patch, and those of the other. */
export function filesToRead(ours: readonly FileChange[], theirs: readonly FileChange[]) {
  const { read } = align(ours, theirs);
  return { ours: read.map(([file]) => file), theirs: read.map(([, file]) => file) };
}

const changedIn = (hunks: readonly string[]) => hunks.filter((line) => !line.startsWith(" "));
const squeeze = (line: string) => line.charAt(0) + line.slice(1).replace(/\s+/g, "");

function wordPairs(line: string): string[] {
  const words = [...wordsOf(line), ""];
  return words.map((word, index) => `${line.charAt(0)}${words[index - 1] ?? ""} ${word}`);
}

export function compare(
  ours: readonly FileChange[],
  theirs: readonly FileChange[],
  hunksOf: HunksOf,
): Comparison {
  const { both, alone, unequal, read } = align(ours, theirs);
  const hunks = read.map(([a, b]) => [hunksOf(a), hunksOf(b)] as const);
  const changed = hunks.map(([a, b]) => [changedIn(a), changedIn(b)] as const);
  const unread = unequal.length - read.length;
  const share = (split: (line: string) => string | string[], weight: number) => {
    let shared = 2 * weight * (both.length - unequal.length);
    let total = shared + weight * (alone.length + 2 * unread);
    for (const [a, b] of changed) {
      const [x, y] = [bagOf(a.flatMap(split)), bagOf(b.flatMap(split))];
      shared += 2 * sharedBy(x, y);
      total += sizeOf(x) + sizeOf(y);
    }
    return Math.round((100 * shared) / (total || 1)) / 100;
  };
  // The same change can come out as other hunks on another base, but it adds up to the same.
  const edits = changed.map(([a, b]) => [...netOf(b, a)].sort()).filter(({ length }) => length);
  const isWhole = !alone.length && !unread;
  const flat = (lines: readonly string[]) => lines.map(squeeze).join("\n");
  return {
    samePatch: isWhole && both.length > 0 && hunks.every(([a, b]) => flat(a) === flat(b)),
    difference: isWhole && !edits.length ? "" : digest([alone.map(({ path }) => path), edits]),
    shape: digest(hunks.map(([own]) => flat(own))),
    lines: share(squeeze, UNREAD_LINES),
    words: share(wordPairs, UNREAD_LINES * WORDS_A_LINE),
    files: ours.length ? both.length / ours.length : Number(!theirs.length),
  };
}

/** How many times each line is added, less those it is removed, by `lines` beyond `less`. */
export function netOf(lines: readonly string[], less: readonly string[]): Multiset {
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
