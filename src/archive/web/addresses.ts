// Undoes an archive's disguise of mail addresses in a mail's text. "look at this.c" has the same
// form as a disguised address, so only the lines that are known to hold an address are changed.

/** A trailer, or a header in the text such as the "From:" line that names a patch's author. */
const FIELD = /^[>\s]{0,40}(?:[a-z][a-z-]{0,40}-(?:by|to|with)|from|to|b?cc|author|message-id): */i;
const ATTRIBUTION = /\b(?:wrote|writes):\s*$/;
const MAX_LINE_LENGTH = 1000;

/** Puts "@" back in place of `disguise`, which is " at " or "(a)" for example. */
export function restoreAddresses(text: string, disguise: string): string {
  const escaped = disguise.replace(
    /[^\p{L}\d ]/gu,
    (sign) => `[${sign.replace(/[\\\]^]/, "\\$&")}]`,
  );
  const address = String.raw`([\w.+=%'/-]+)${escaped}([\w-]+(?:\.[\w-]+)+)`;
  const bracketed = new RegExp(`<(mailto:)?${address}(?=>| ?<mailto:)`, "g");
  // Without brackets, an address must be a whole item of the field's value.
  const bare = new RegExp(String.raw`(^|, *)${address}(?=\s*(?:$|[,#([]))`, "g");

  let isAfterField = false;
  const restoreLine = (line: string) => {
    const [field] = FIELD.exec(line) ?? [];
    // A mail program may have wrapped a long trailer before its address.
    const isWrapped = isAfterField && /^[>\s]*</.test(line);
    isAfterField = field !== undefined;
    if (line.length > MAX_LINE_LENGTH || !line.includes(disguise)) return line;
    if (!field && !isWrapped && !ATTRIBUTION.test(line)) return line;
    const restored = line.replace(bracketed, "<$1$2@$3");
    return field ? field + restored.slice(field.length).replace(bare, "$1$2@$3") : restored;
  };
  return text.split("\n").map(restoreLine).join("\n");
}
