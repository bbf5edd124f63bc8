// src/archive/web/addresses.ts
var FIELD = /^[>\s]{0,40}(?:[a-z][a-z-]{0,40}-(?:by|to|with)|from|to|b?cc|author|message-id): */i;
var ATTRIBUTION = /\b(?:wrote|writes):\s*$/;
var MAX_LINE_LENGTH = 1e3;
function restoreAddresses(text, disguise) {
  const escaped = disguise.replace(
    /[^\p{L}\d ]/gu,
    (sign) => `[${sign.replace(/[\\\]^]/, "\\$&")}]`
  );
  const address = String.raw`([\w.+=%'/-]+)${escaped}([\w-]+(?:\.[\w-]+)+)`;
  const bracketed = new RegExp(`<(mailto:)?${address}(?=>| ?<mailto:)`, "g");
  const bare = new RegExp(String.raw`(^|, *)${address}(?=\s*(?:$|[,#([]))`, "g");
  let isAfterField = false;
  const restoreLine = (line) => {
    const [field] = FIELD.exec(line) ?? [];
    const isWrapped = isAfterField && /^[>\s]*</.test(line);
    isAfterField = field !== void 0;
    if (line.length > MAX_LINE_LENGTH || !line.includes(disguise)) return line;
    if (!field && !isWrapped && !ATTRIBUTION.test(line)) return line;
    const restored = line.replace(bracketed, "<$1$2@$3");
    return field ? field + restored.slice(field.length).replace(bare, "$1$2@$3") : restored;
  };
  return text.split("\n").map(restoreLine).join("\n");
}

export {
  restoreAddresses
};
