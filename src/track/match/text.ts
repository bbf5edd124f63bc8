// What commits' messages and authors say about whether they are the same patch.
import type { Commit, Signature } from "../../git/commits.ts";
import { oneLine } from "../../util/text.ts";

export const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}_]+/gu) ?? [];

export type Multiset = Map<string, number>;

export function bagOf(items: Iterable<string>): Multiset {
  const bag: Multiset = new Map();
  for (const item of items) bag.set(item, (bag.get(item) ?? 0) + 1);
  return bag;
}

export function sizeOf(bag: Multiset): number {
  let size = 0;
  for (const count of bag.values()) size += count;
  return size;
}

export function sharedBy(a: Multiset, b: Multiset): number {
  let shared = 0;
  for (const [item, count] of a) shared += Math.min(count, b.get(item) ?? 0);
  return shared;
}

/** From 0 for nothing in common to 1 for the same. */
const likeness = (a: Multiset, b: Multiset): number =>
  (2 * sharedBy(a, b)) / (sizeOf(a) + sizeOf(b) || 1);

/** Without case and punctuation, and without the bracketed prefixes that `git am` takes off. */
export const subjectKey = ({ subject }: Commit): string =>
  wordsOf(subject.replace(/^(\[[^\]]{0,40}\] ?){1,5}/, "").toLowerCase()).join(" ") || subject;

/** The address and the name, of which one has to agree. A list may add "via" to the name. */
export function authorKeys({ name, address }: Signature): string[] {
  const [own = "", relay] = name.split(" via ");
  const words = wordsOf(own.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()).join(" ");
  return [relay ? "" : address.toLowerCase(), words].filter(Boolean);
}

const TRAILER = /^([a-z][\w-]{0,40} ?:\s|\(cherry picked from commit )/i;
const KNOWN_TRAILER = /^([\w-]{1,40}-by|cc|link|message-id|fixes|closes|change-id):\s/i;

/** A maintainer's "[mt: fixed a typo]" among the trailers counts as one. */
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

/** `git am` joins the lines of a subject, and that is not the maintainer's doing. */
export const wordingOf = (commit: Commit): string => oneLine(withoutTrailers(commit));

function remembered<T>(compute: (commit: Commit) => T): (commit: Commit) => T {
  const known = new WeakMap<Commit, T>();
  return (commit) => {
    const value = known.get(commit) ?? compute(commit);
    known.set(commit, value);
    return value;
  };
}

const subjectBag = remembered((commit) => bagOf(subjectKey(commit).split(" ")));
const wordingBag = remembered((commit) =>
  bagOf(new Set(wordsOf(withoutTrailers(commit).toLowerCase()))),
);

export const subjectLikeness = (a: Commit, b: Commit): number =>
  likeness(subjectBag(a), subjectBag(b));

export const wordingLikeness = (a: Commit, b: Commit): number =>
  likeness(wordingBag(a), wordingBag(b));

/** That of the subjects or that of the whole messages, whichever is greater. */
export const textLikeness = (a: Commit, b: Commit): number =>
  Math.max(subjectLikeness(a, b), wordingLikeness(a, b));

const authorOf = remembered(({ author }) => authorKeys(author));

export const haveSameAuthor = (a: Commit, b: Commit): boolean =>
  authorOf(a).some((key) => authorOf(b).includes(key));

/** A long one may be folded onto the next line. */
const messageIdsIn = (text: string): string[] =>
  [...text.matchAll(/^Message-ID:\s{0,20}<?([^\s<>]+)/gim)].map(([, id = ""]) => id);

/** Those in a commit's note and trailers. One that its text quotes is of some other mail. */
export function messageIdsOf(commit: Commit, note = ""): string[] {
  const trailers = /^Message-ID:/im.test(commit.message) ? splitTrailers(commit).trailers : "";
  return [note, trailers].flatMap(messageIdsIn);
}

export function linksIn(message: string): string[] {
  const parts = [...message.matchAll(/^Link: *(\S+)/gim)].flatMap(([, url = ""]) =>
    url.split(/[/#?=<>]/),
  );
  return parts.map((part) => part.replaceAll("%40", "@")).filter((part) => part.includes("@"));
}

/** The addresses of those who signed a commit off or are named as its authors. */
export const signersOf = ({ message }: Commit): string[] =>
  [
    ...message.matchAll(
      /^(?:Signed-off|Co-authored|[\w-]{0,20}patch)-by:[^<\n]{0,200}<([^<>\s]+)>/gim,
    ),
  ].map(([, address = ""]) => address.toLowerCase());

/** The commit that a patch's Message-ID starts with. */
export const commitIn = (messageId: string): string | undefined =>
  /^[\da-f]{40}(?=\.)/.exec(messageId)?.[0];

/** The Unix time, in seconds, that all Message-IDs of one sending hold. */
export function stampOf(messageId: string): number | undefined {
  const seconds = /\.(\d{10})(?:\d{3})?\./.exec(messageId)?.[1];
  return seconds ? Number(seconds) : undefined;
}
