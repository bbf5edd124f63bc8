// Extracts from a commit's message and author what matching compares: normalised subjects and
// names, trailers and Message-IDs. Also measures how similar two messages are.
import { unescape } from "node:querystring";
import type { Commit, Signature } from "../../git/commits.ts";
import { oneLine } from "../../util/text.ts";

export const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}_]+/gu) ?? [];

/** A set that counts how often each item occurs. */
export type Multiset = Map<string, number>;

export function multisetOf(items: Iterable<string>): Multiset {
  const multiset: Multiset = new Map();
  for (const item of items) multiset.set(item, (multiset.get(item) ?? 0) + 1);
  return multiset;
}

/** Counts the items of a multiset, including repeats. */
export function sizeOf(multiset: Multiset): number {
  let size = 0;
  for (const count of multiset.values()) size += count;
  return size;
}

/** Counts the items that two multisets share, including repeats. */
export function intersectionSize(a: Multiset, b: Multiset): number {
  let shared = 0;
  for (const [item, count] of a) shared += Math.min(count, b.get(item) ?? 0);
  return shared;
}

/** The Dice coefficient of two multisets: 0 if they share nothing, 1 if they are equal. */
const diceCoefficient = (a: Multiset, b: Multiset): number =>
  (2 * intersectionSize(a, b)) / (sizeOf(a) + sizeOf(b) || 1);

/**
 * Normalises a subject: drops case, punctuation and the "[PATCH]" prefixes that `git am` removes.
 */
export const subjectKey = ({ subject }: Commit): string =>
  wordsOf(subject.replace(/^(\[[^\]]{0,40}\] ?){1,5}/, "").toLowerCase()).join(" ") || subject;

/**
 * Returns an author's normalised address and name. Two authors are the same person if either is
 * equal. A name like "Ada via Some List" comes with the list's address, which is left out.
 */
export function authorKeys({ name, address }: Signature): string[] {
  const [own = "", relay] = name.split(" via ");
  const words = wordsOf(own.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()).join(" ");
  return [relay ? "" : address.toLowerCase(), words].filter(Boolean);
}

const TRAILER = /^([a-z][\w-]{0,40} ?:\s|\(cherry picked from commit )/i;
const KNOWN_TRAILER = /^([\w-]{1,40}-by|cc|link|message-id|fixes|closes|change-id):\s/i;

/**
 * Splits a commit message into its text and its trailers. A maintainer's note among the trailers,
 * such as "[mt: fixed a typo]", counts as a trailer.
 */
function splitTrailers({ message }: Commit): { text: string; trailers: string } {
  const lines = message.split("\n").map((line) => line.trimEnd());
  const paragraphs = lines
    .join("\n")
    .trim()
    .split(/\n{2,}/);
  const last = () => (paragraphs.length > 1 ? paragraphs.at(-1)?.split("\n") : undefined);
  const trailers = [];
  if (last()?.every((line) => TRAILER.test(line))) trailers.push(paragraphs.pop());
  while (last()?.some((line) => KNOWN_TRAILER.test(line))) trailers.push(paragraphs.pop());
  return { text: paragraphs.join("\n\n"), trailers: trailers.reverse().join("\n") };
}

export const withoutTrailers = (commit: Commit): string => splitTrailers(commit).text;

/**
 * Returns the commit message without trailers, on one line. Line breaks are ignored because `git
 * am` joins the lines of a subject, which is not an edit by the maintainer.
 */
export const normalizedMessage = (commit: Commit): string => oneLine(withoutTrailers(commit));

/** How many results `memoize` keeps. The words of one message take several kilobytes. */
const MAX_MEMOIZED = 2000;

/** Wraps a function so that it does not compute its result again for a recently used commit. */
function memoize<T>(compute: (commit: Commit) => T): (commit: Commit) => T {
  const known = new Map<Commit, T>();
  return (commit) => {
    const value = known.get(commit) ?? compute(commit);
    if (known.size >= MAX_MEMOIZED) known.clear();
    known.set(commit, value);
    return value;
  };
}

const subjectWords = memoize((commit) => multisetOf(subjectKey(commit).split(" ")));
const messageWords = memoize((commit) =>
  multisetOf(new Set(wordsOf(withoutTrailers(commit).toLowerCase()))),
);

/** The Dice coefficient of the words in two subjects. */
export const subjectSimilarity = (a: Commit, b: Commit): number =>
  diceCoefficient(subjectWords(a), subjectWords(b));

/** The Dice coefficient of the distinct words in two commit messages, without trailers. */
export const messageSimilarity = (a: Commit, b: Commit): number =>
  diceCoefficient(messageWords(a), messageWords(b));

/** The similarity of the subjects or of the whole messages, whichever is greater. */
export const textSimilarity = (a: Commit, b: Commit): number =>
  Math.max(subjectSimilarity(a, b), messageSimilarity(a, b));

const authorOf = memoize(({ author }) => authorKeys(author));

export const haveSameAuthor = (a: Commit, b: Commit): boolean =>
  authorOf(a).some((key) => authorOf(b).includes(key));

/** Finds the values of `Message-ID:` lines. A long value may be folded onto the next line. */
const messageIdsIn = (text: string): string[] =>
  [...text.matchAll(/^Message-ID:\s{0,20}<?([^\s<>]+)/gim)].map(([, id = ""]) => id);

/**
 * Returns the Message-IDs in a commit's note and trailers. One in the body of the message is
 * ignored, because it refers to some other mail.
 */
export function messageIdsOf(commit: Commit, note = ""): string[] {
  const trailers = /^Message-ID:/im.test(commit.message) ? splitTrailers(commit).trailers : "";
  return [note, trailers].flatMap(messageIdsIn);
}

/** Returns the Message-IDs in the URLs of a commit message's `Link:` trailers. */
export function linksIn(message: string): string[] {
  const parts = [...message.matchAll(/^Link: *(\S+)/gim)].flatMap(([, url = ""]) =>
    url.split(/[/#?=<>]/),
  );
  return parts.map((part) => unescape(part)).filter((part) => part.includes("@"));
}

/** Finds the lines with which a backport names its original, in git's and in Linux's wording. */
const ORIGINAL =
  /^\((?:cherry[ -]picked|backported) from commit ([\da-f]{7,40})\b|^commit ([\da-f]{7,40}) upstream\b|^\[ ?upstream commit ([\da-f]{7,40})\b/gim;

/** Returns the IDs, perhaps abbreviated, of the commits of which a commit says it is a backport. */
export const originalsOf = ({ message }: Commit): string[] =>
  [...message.matchAll(ORIGINAL)].map((groups) => groups.slice(1).join(""));

/** Returns the addresses in a commit's sign-offs and in its trailers that name authors. */
export const signersOf = ({ message }: Commit): string[] =>
  [
    ...message.matchAll(
      /^(?:Signed-off|Co-authored|[\w-]{0,20}patch)-by:[^<\n]{0,200}<([^<>\s]+)>/gim,
    ),
  ].map(([, address = ""]) => address.toLowerCase());

/** Returns the submitted commit's ID, which the Message-ID of a patch starts with. */
export const commitInMessageId = (messageId: string): string | undefined =>
  /^[\da-f]{40}(?=\.)/.exec(messageId)?.[0];

/** Returns the time of sending in a Message-ID, in Unix seconds. All mails of a send share it. */
export function timeInMessageId(messageId: string): number | undefined {
  const seconds = /\.(\d{10})(?:\d{3})?\./.exec(messageId)?.[1];
  return seconds ? Number(seconds) : undefined;
}
