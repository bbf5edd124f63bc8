// src/util/text.ts
import { distance } from "../vendor/fastest-levenshtein.js";
var plural = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;
function formatList(items, word = "and") {
  const last = items.at(-1) ?? "";
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${word} ${last}` : last;
}
var formatShortList = (most, items) => formatList(
  items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items
);
var shortId = (id) => id.slice(0, 10);
var equalsIgnoringCase = (a, b) => a.toLowerCase() === b.toLowerCase();
var oneLine = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim();
function truncate(text, length) {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}
function nearest(word, candidates) {
  const plain = (text) => text.toLowerCase().replace(/[-_ ]/g, "");
  const sorted = (text) => plain(text).split("").sort().join("");
  const edits = (candidate) => distance(plain(word), plain(candidate));
  const isNear = (candidate) => edits(candidate) <= Math.min(3, Math.max(plain(word).length, plain(candidate).length) / 3) || // Two swapped letters count as two edits, which is too many for a short word.
  edits(candidate) === 2 && sorted(word) === sorted(candidate);
  return candidates.filter(isNear).sort((a, b) => edits(a) - edits(b))[0];
}
function decodeFile(bytes) {
  const [first, second] = bytes;
  let encoding = "utf-8";
  if (first === 255 && second === 254 || first && second === 0) encoding = "utf-16le";
  if (first === 254 && second === 255 || first === 0 && second) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

export {
  plural,
  formatList,
  formatShortList,
  shortId,
  equalsIgnoringCase,
  oneLine,
  truncate,
  nearest,
  decodeFile
};
