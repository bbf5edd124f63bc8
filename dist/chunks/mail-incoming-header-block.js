// src/mail/incoming/header-block.ts
var HEADER = new RegExp("^\\s{0,8}\\*{0,2}(\\p{L}[\\p{L}\\p{M}\\s.-]{0,24}?)\\*{0,2}\\s{0,2}[:：]\\*{0,2}(?!\\/\\/)(.*)$", "u");
var GIT_LABEL = /-by$|^(?:fixes|link|closes|author|authordate|commit|commitdate)$/i;
var TITLED_RULE = new RegExp("^\\s*-{2,20} ?\\p{L}[\\p{L}\\p{M} '’-]{1,40}? ?-{2,20}\\s*$", "u");
var PLAIN_RULE = /^\s*(?:_{10,200}|[-—]{10,200})\s*$/;
var YEAR = /(?<!\d)(?:19|20|25|14)\d\d(?!\d)|\d[./-]\d\d?[./-]\d/;
var TIME = /\d ?[:.h時时] ?\d\d/;
var MAX_LINES = 30;
function endOfBlock(lines, start, hasTitle, namesSender) {
  const values = /* @__PURE__ */ new Map();
  let end = start;
  for (; end < start + MAX_LINES && lines[end]?.trim(); end++) {
    const line = (lines[end] ?? "").replace(new RegExp("\\p{Cf}", "gu"), "");
    const [, label, value = ""] = HEADER.exec(line) ?? [];
    if (line.startsWith(">") || label && GIT_LABEL.test(label)) break;
    if (label) values.set(label, value);
    else if (!values.size || values.size < 2 && end > start + 1) break;
  }
  const texts = [...values.values()];
  if (namesSender) return texts.length >= 3 && texts.some(namesSender) ? end : void 0;
  const hasDate = texts.some((text) => YEAR.test(text) && (hasTitle || TIME.test(text)));
  const isAboutMail = texts.some((text) => /\w@\w|\[.{0,40}PATCH/.test(text));
  const isBlock = hasTitle ? texts.length >= 2 && (isAboutMail || hasDate && texts.length >= 3) : texts.length >= 4 && hasDate && isAboutMail;
  return isBlock ? end : void 0;
}
function findHeaderBlock(lines, namesSender) {
  for (const [start, line] of lines.entries()) {
    if (!/[:：]/.test(line) || line.startsWith(">")) continue;
    const above = start - (lines[start - 1]?.trim() ? 1 : 2);
    const hasTitle = TITLED_RULE.test(lines[above] ?? "");
    const hasRule = hasTitle || PLAIN_RULE.test(lines[above] ?? "");
    const to = endOfBlock(lines, start, hasTitle, namesSender);
    if (to === void 0) continue;
    return { from: hasRule ? above : start, to };
  }
  return void 0;
}

export {
  findHeaderBlock
};
