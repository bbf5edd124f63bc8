// src/mail/incoming/decorations.ts
var RULE = /^(?:_{20,80}|--|(?:-=){5,40}-?)$/;
var OPENING = /^\S+(?: \S+){0,4} mailing list(?: -- \S+@\S+| +\S+@\S+)?$|^You received this message because|^(?:Groups\.io )?Links:|^To unsubscribe|^Mailing list info:/i;
var CONTACT = /unsubscribe|listinfo|-leave@|mailing list -- \S+@/i;
var FOOTER_LINES = 16;
var MAX_FOOTERS = 10;
function findFooter(lines) {
  const quoteOf = (line = "") => /^(?:> ?)*/.exec(line)?.[0] ?? "";
  const depthOf = (line = "") => quoteOf(line).replaceAll(" ", "").length;
  const footer = [];
  for (let at = lines.length - 1; at >= 0 && footer.length < FOOTER_LINES; at--) {
    const line = lines[at] ?? "";
    if (depthOf(line) !== depthOf(lines.at(-1))) break;
    const text = line.slice(quoteOf(line).length).trim();
    if (RULE.test(text) && OPENING.test(footer[0] ?? "")) {
      const lastParagraph = footer.slice(footer.lastIndexOf("") + 1).join("\n");
      return CONTACT.test(lastParagraph) ? at : -1;
    }
    footer.unshift(text);
  }
  return -1;
}
function withoutListFooter(text) {
  let kept = text;
  for (let count = 0; count < MAX_FOOTERS; count++) {
    const lines = kept.split("\n");
    lines.length = lines.findLastIndex((line) => /[^>\s]/.test(line)) + 1;
    const start = findFooter(lines);
    if (start < 0) break;
    kept = lines.slice(0, start).join("\n").trimEnd();
  }
  return kept;
}
var REPLY_MARK = /^(?:re|aw|sv|antw)(?:\[\d+\])? ?: */i;
var TAG = /^\[(?![^\]]*\b(?:PATCH|RFC)\b)([^\]]{1,60})\] */;
function plainSubject(subject, listNames = []) {
  const listTags = new Set(listNames.map((name) => name.toLowerCase()));
  let tags = [];
  let isReply = false;
  let rest = subject;
  for (; ; ) {
    const [text, name] = REPLY_MARK.exec(rest) ?? TAG.exec(rest) ?? [];
    if (!text) break;
    rest = rest.slice(text.length);
    if (name) {
      tags.push({ name: name.toLowerCase(), text });
    } else {
      for (const tag of tags) listTags.add(tag.name);
      [tags, isReply] = [[], true];
    }
  }
  const kept = tags.filter(({ name }) => !listTags.has(name)).map(({ text }) => text);
  return [isReply ? "Re: " : "", ...kept, rest].join("");
}

export {
  withoutListFooter,
  plainSubject
};
