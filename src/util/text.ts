import { distance } from "fastest-levenshtein";

/** Formats a count with its noun: "1 patch", "2 patches". */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

/** Joins items as in a sentence: "a", "a and b", "a, b and c". */
export function formatList(items: readonly string[], word = "and"): string {
  const last = items.at(-1) ?? "";
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${word} ${last}` : last;
}

/** Joins at most `most` items as in a sentence, and counts the rest: "a, b, c and 4 more". */
export const formatShortList = (most: number, items: readonly string[]): string =>
  formatList(
    items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items,
  );

export const shortId = (id: string): string => id.slice(0, 10);

export const equalsIgnoringCase = (a: string, b: string): boolean =>
  a.toLowerCase() === b.toLowerCase();

/** Turns each run of white space and control characters into one space. */
export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ").trim();

/** Shortens text to at most `length` UTF-16 units, ending in an ellipsis if anything was cut. */
export function truncate(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/**
 * Returns the candidate that `word` is probably a misspelling of, or undefined if none is near. One
 * edit is allowed for every three letters. Case, and the separators between words, are ignored.
 */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string) => text.toLowerCase().replace(/[-_ ]/g, "");
  const sorted = (text: string) => plain(text).split("").sort().join("");
  const edits = (candidate: string) => distance(plain(word), plain(candidate));
  const isNear = (candidate: string) =>
    edits(candidate) <= Math.min(3, Math.max(plain(word).length, plain(candidate).length) / 3) ||
    // Two swapped letters count as two edits, which is too many for a short word.
    (edits(candidate) === 2 && sorted(word) === sorted(candidate));
  return candidates.filter(isNear).sort((a, b) => edits(a) - edits(b))[0];
}

/**
 * Decodes a text file in UTF-8 or UTF-16, with or without a byte order mark. All line ends become
 * LF.
 */
export function decodeFile(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a byte order mark, UTF-16 shows in the zero byte of the first ASCII character.
  let encoding = "utf-8";
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) encoding = "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}
