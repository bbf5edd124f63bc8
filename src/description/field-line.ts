// Splits a `Key: value` line of a description, however it was typed or formatted.

export interface FieldLine {
  /** In lower case, with a hyphen between its words. */
  key: string;
  value: string;
  /** Whether the key was typed with spaces or underscores, as in `Based on:`. */
  isLoose: boolean;
  isListItem: boolean;
}

export const LIST_MARKER = /^\s*(?:[-*+•]|\d{1,3}[.)])\s+/;
/** The colon, and the characters that other keyboards give for it. */
export const COLON = "[:：﹕︓︰꞉∶˸፥]";
const FIELD = new RegExp(
  `^([*_]{0,3})([a-z][a-z _-]{0,40}?)([*_]{0,3}) {0,9}${COLON}(?!//)(.*)$`,
  "i",
);

/** Matches the key `Cc` typed with the Cyrillic letter that looks like a C. */
const CYRILLIC_CC = new RegExp(`^([-*_+ ]*)[\\u0421\\u0441Cc]{2}(?=[*_ ]*${COLON})`);

/** Replaces full-width letters and signs, odd spaces and odd hyphens, and removes invisible marks. */
export const plainCharacters = (line: string): string =>
  line
    .replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069]/g, "")
    .replace(/[０-９Ａ-Ｚａ-ｚ＠＜＞＃／－．]/g, (character) => character.normalize("NFKC"))
    .replace(/[^\S ]|&nbsp;/g, " ")
    .replace(/[\u2010\u2011]/g, "-");

/** Removes bold or italic marks around a value. `open` is a mark that the key has left open. */
function withoutEmphasis(typed: string, open: string): string {
  let value = typed.replace(/\\$/, "").trim();
  if (open && value.startsWith(open)) value = value.slice(open.length);
  else if (open && value.endsWith(open)) value = value.slice(0, -open.length);
  return value.trim().replace(/^\*\*([^*]+)\*\*$/, "$1");
}

/** Returns undefined if the line does not start with a key and a colon. The value may be empty. */
export function splitField(line: string): FieldLine | undefined {
  const plain = plainCharacters(line).replace(CYRILLIC_CC, "$1Cc");
  const [, open = "", key, close, value = ""] =
    FIELD.exec(plain.replace(LIST_MARKER, "").trim()) ?? [];
  if (!key) return undefined;
  return {
    key: key.toLowerCase().replace(/[ _]+/g, "-"),
    value: withoutEmphasis(value, close ? "" : open),
    isLoose: /[ _]/.test(key),
    isListItem: LIST_MARKER.test(plain),
  };
}
