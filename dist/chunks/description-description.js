import {
  columns
} from "./util-columns.js";
import {
  hidesMessageId,
  messageIdFromUrl
} from "./archive-links.js";
import {
  code
} from "./github-bot.js";
import {
  parseMailboxes,
  uniqueMailboxes
} from "./mail-address.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  nearest,
  oneLine,
  truncate
} from "./util-text.js";
import {
  UserError
} from "./util-errors.js";

// src/description/description.ts
import { createHash } from "node:crypto";

// src/description/field-line.ts
var LIST_MARKER = /^\s*(?:[-*+•]|\d{1,3}[.)])\s+/;
var COLON = "[:：﹕︓︰꞉∶˸፥]";
var FIELD = new RegExp(
  `^([*_]{0,3})([a-z][a-z _-]{0,40}?)([*_]{0,3}) {0,9}${COLON}(?!//)(.*)$`,
  "i"
);
var CYRILLIC_CC = new RegExp(`^([-*_+ ]*)[\\u0421\\u0441Cc]{2}(?=[*_ ]*${COLON})`);
var plainCharacters = (line) => line.replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069]/g, "").replace(/[０-９Ａ-Ｚａ-ｚ＠＜＞＃／－．]/g, (character) => character.normalize("NFKC")).replace(/[^\S ]|&nbsp;/g, " ").replace(/[\u2010\u2011]/g, "-");
function withoutEmphasis(typed, open) {
  let value = typed.replace(/\\$/, "").trim();
  if (open && value.startsWith(open)) value = value.slice(open.length);
  else if (open && value.endsWith(open)) value = value.slice(0, -open.length);
  return value.trim().replace(/^\*\*([^*]+)\*\*$/, "$1");
}
function splitField(line) {
  const plain = plainCharacters(line).replace(CYRILLIC_CC, "$1Cc");
  const [, open = "", key, close, value = ""] = FIELD.exec(plain.replace(LIST_MARKER, "").trim()) ?? [];
  if (!key) return void 0;
  return {
    key: key.toLowerCase().replace(/[ _]+/g, "-"),
    value: withoutEmphasis(value, close ? "" : open),
    isLoose: /[ _]/.test(key),
    isListItem: LIST_MARKER.test(plain)
  };
}

// src/description/messages.ts
var quoted = (text) => code(truncate(text, 200));
var PLEASE_SHORTEN = "Please shorten it, or link to the long parts.";
var tooMany = (what, limit) => `This text has more than ${limit} ${what}, which is more than I can turn into a mail. ${PLEASE_SHORTEN}`;
var tooDeep = (line, limit) => `Line ${line} of this text is nested more than ${limit} levels deep. Please flatten it.`;
var unreadableAddress = (text) => `I cannot read ${quoted(text)} as a mail address. In the description's \`Cc:\` line, write \`Name <name@example.org>\`, with commas between people.`;
var noBcc = (recipients) => `I cannot send a blind copy (Bcc) to ${quoted(oneLine(recipients))}: the description and the mails are public. Please remove the \`Bcc:\` line, or change it to \`Cc:\`.`;
var misspelledFooter = (line, key) => `${quoted(line)} in the description looks like the footer ${code(`${key.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}:`)}. Please correct its name, or put the line in backticks if it is text.`;
var badFooter = (line, form) => `I cannot use ${quoted(line)} in the description. Give ${form}, or remove the line.`;
var twoFooters = (first, second) => `The description says both ${quoted(first)} and ${quoted(second)}. Please remove one.`;
var unclosedComment = () => "The description has a `<!--` with no `-->`, which hides everything after it. Please close or remove it.";
var noRoomForCc = () => "The description is too long for more `cc:` lines. Please shorten it.";
var inDescription = (problem) => problem.replace(/\bthis text\b/, "the description").replace(/^This text\b/, "The description");

// src/description/cc.ts
var ADDRESS_LIKE = /[^\s,;(]@|\s@\s\S*\.|<[^<>]{0,254}(\.| at )[^<>]{0,254}>/i;
var PERSON = /^([^<@:]{0,80}?)(?:<[^<>]{1,254}>|[^\s<@]{1,64}@\S{1,254})(?:\s?[(,;，、；،].*|\.)?$/;
var SENTENCE = /(?:^|\s)(?:thanks|please|see|ask|contact|mail|by|from|with|for|at|is|the)\s| to /i;
var ONLY_NAME = new RegExp("^\\p{Lu}\\p{Ll}+(?: \\p{Lu}[\\p{L}.-]*){1,3}(?:,|$)", "u");
var WITHOUT_COLON = /^(?:#{1,6} )?\*{0,2}(\/?)(b?cc)\*{0,2}(?::? +(.*))?:?$/i;
var ENDS_IN_SEPARATOR = /(?:^|[,;，、；،؛])$/;
var INNER_CC = new RegExp(`\\s(?:cc|to) ?${COLON}`, "gi");
var INNER_BCC = new RegExp(`(?<![\\w.-])bcc[*_ ]{0,4}${COLON}`, "i");
var itemOf = (line = "") => plainCharacters(line).replace(LIST_MARKER, "").replace(/\\$/, "").trim();
function isPerson(line = "") {
  const name = PERSON.exec(itemOf(line).replace(/\]\(mailto:[^()]*\)/g, "]"))?.[1];
  if (name === void 0 || !ADDRESS_LIKE.test(itemOf(line))) return false;
  return !SENTENCE.test(name) && name.split(" ").length <= 7;
}
function parseRecipientLine(line) {
  const field = splitField(line.replace(/^#{1,6} /, ""));
  if (field && /^(?:to|b?cc)$/.test(field.key)) return field;
  const [, slash, key, value = ""] = WITHOUT_COLON.exec(itemOf(line)) ?? [];
  const isMeant = key && (slash || !value || isPerson(value) && !value.startsWith("-"));
  return isMeant ? { key: key.toLowerCase(), value } : void 0;
}
function continuesList(last, next) {
  if (!ADDRESS_LIKE.test(itemOf(next))) return false;
  if (isPerson(next) || LIST_MARKER.test(last) && LIST_MARKER.test(next)) return true;
  return ENDS_IN_SEPARATOR.test(itemOf(last)) || /^\s/.test(next) || endsInsideName(last, next);
}
function endsInsideName(last, next) {
  const entries = itemOf(last).split(/[,;]/);
  if (ADDRESS_LIKE.test(entries.at(-1) ?? "") || LIST_MARKER.test(next)) return false;
  return entries.length > 1 || /^<[^\s<>]{1,254}@/.test(itemOf(next));
}
function readList(lines, own, start, value) {
  const isCandidate = (index) => {
    const line = lines[index] ?? "";
    const isField = !!splitField(line) && !/^[^:]*mailto:/i.test(line);
    return own.has(index) && !isField && !parseRecipientLine(line);
  };
  const isHeaded = !value;
  let [text, last, end] = [value, value, start];
  for (; ; ) {
    const skipsBlank = isHeaded && !lines[end + 1]?.trim() && isPerson(lines[end + 2]);
    const index = end + (skipsBlank ? 2 : 1);
    const next = lines[index] ?? "";
    const lacksAddress = isHeaded && (ONLY_NAME.test(itemOf(next)) || itemOf(next).startsWith("@")) && (end > start || isPerson(lines[index + 1]));
    if (!isCandidate(index) || !(lacksAddress || continuesList(last, next))) return { text, end };
    text += (endsInsideName(last, next) ? " " : "\n") + itemOf(next);
    [last, end] = [next, index];
  }
}
function namesPeople(key, text) {
  if (key === "to") return text.split("\n").some(isPerson);
  if (key === "bcc" && /@|\Wat\W+\w+(?:\.|\W+dot\W+)\w/.test(text)) return true;
  return ADDRESS_LIKE.test(text) || ONLY_NAME.test(text.trim());
}
var isPastedHeader = (lines, index) => lines.slice(Math.max(index - 3, 0), index + 3).some((line) => splitField(line)?.key === "from");
function readCc({ lines }, own) {
  const found = { value: [], lines: [], problems: [] };
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? "";
    const field = own.has(index) ? parseRecipientLine(line) : void 0;
    if (!field || field.key === "to" && isPastedHeader(lines, index)) continue;
    const { text, end } = readList(lines, own, index, field.value);
    const isText = !namesPeople(field.key, text);
    if (isText && (text || field.key === "to" || !splitField(line))) continue;
    for (; index <= end; index++) found.lines.push(index);
    index = end;
    const hiddenFrom = field.key === "bcc" ? 0 : text.search(INNER_BCC);
    if (hiddenFrom >= 0 && text) found.problems.push(noBcc(text.slice(hiddenFrom)));
    const open = (hiddenFrom < 0 ? text : text.slice(0, hiddenFrom)).replace(INNER_CC, ",");
    const { mailboxes, unreadable } = parseMailboxes(open);
    found.value.push(...mailboxes);
    found.problems.push(...unreadable.map(unreadableAddress));
  }
  return found;
}

// src/description/tree.ts
import { fromMarkdown } from "../vendor/mdast-util-from-markdown.js";
import { gfmTableFromMarkdown } from "../vendor/mdast-util-gfm-table.js";
import { gfmTable } from "../vendor/micromark-extension-gfm-table.js";
var COUNT_LIMITS = [
  { what: "lines", pattern: /\n/g, limit: LIMITS.markdownLines },
  { what: "square brackets", pattern: /[[\]]/g, limit: LIMITS.markdownBrackets },
  { what: "vertical bars", pattern: /\|/g, limit: LIMITS.markdownBars },
  { what: "links", pattern: /\]\(/g, limit: LIMITS.markdownLinks },
  { what: "HTML comments", pattern: /<[!?]/g, limit: LIMITS.markdownComments }
];
var MARKER = /[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)])(?=[ \t]))/gy;
function checkBrackets(source) {
  const inside = [];
  for (const { 0: bracket, index } of source.matchAll(/[[\]]/g)) {
    if (bracket === "[") inside.push(0);
    else if (inside.length) {
      const depth = (inside.pop() ?? 0) + 1;
      if (depth > LIMITS.markdownNesting) {
        const line = source.slice(0, index).split("\n").length;
        throw new UserError(tooDeep(line, LIMITS.markdownNesting));
      }
      if (inside.length) inside.push(Math.max(inside.pop() ?? 0, depth));
    }
  }
}
function checkLimits(source, lines) {
  if (source.length > LIMITS.commentLength && Array.from(source).length > LIMITS.commentLength) {
    throw new UserError(tooMany("characters", LIMITS.commentLength));
  }
  for (const { what, pattern, limit } of COUNT_LIMITS) {
    if ((source.match(pattern)?.length ?? 0) > limit)
      throw new UserError(tooMany(what, limit));
  }
  let markers = 0;
  for (const [index, line] of lines.entries()) {
    const depth = /^[ \t]*([-*])(\1|[ \t])*$/.test(line) ? 0 : line.match(MARKER)?.length ?? 0;
    if (depth > LIMITS.markdownNesting) {
      throw new UserError(tooDeep(index + 1, LIMITS.markdownNesting));
    }
    markers += depth;
  }
  if (markers > LIMITS.markdownMarkers) {
    throw new UserError(tooMany("quote and list marks", LIMITS.markdownMarkers));
  }
  checkBrackets(source);
}
var normalize = (text) => text.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t](?:\[[\d;]{0,20}m)?|\uFEFF/gu, "");
function parseMarkdown(text, { html = false } = {}) {
  const source = normalize(text);
  const lines = source.split("\n");
  checkLimits(source, lines);
  const disabled = ["attention", ...html ? [] : ["htmlFlow", "htmlText"]];
  const root = fromMarkdown(source, {
    extensions: [gfmTable(), { disable: { null: disabled } }],
    mdastExtensions: [gfmTableFromMarkdown()]
  });
  return { source, lines, root, leaves: leavesOf(root) };
}
var startOf = (node) => node.position?.start.offset ?? 0;
var endOf = (node) => node.position?.end.offset ?? 0;
function leavesOf(root) {
  const below = (node, isQuoted, isNested) => {
    if (node.type === "blockquote" || node.type === "list" || node.type === "listItem") {
      const quotes = isQuoted || node.type === "blockquote";
      return node.children.flatMap((child) => below(child, quotes, true));
    }
    const { start = { line: 1 }, end = { line: 1, column: 1 } } = node.position ?? {};
    const last = Math.max(start.line, end.line - (end.column === 1 ? 1 : 0)) - 1;
    return [{ node, first: start.line - 1, last, isQuoted, isNested }];
  };
  return root.children.flatMap((node) => below(node, false, false));
}
function ownLines(document) {
  const own = /* @__PURE__ */ new Set();
  for (const { node, first, last, isQuoted } of document.leaves) {
    if (node.type === "code" || node.type === "html") continue;
    for (let index = first; index <= last; index++) {
      if (!isQuoted || index > first && !/^\s*>/.test(document.lines[index] ?? ""))
        own.add(index);
    }
    for (const child of "children" in node ? node.children : []) {
      if (child.type !== "inlineCode" && child.type !== "html") continue;
      const { start = { line: 0 }, end = { line: 0 } } = child.position ?? {};
      for (let index = start.line; index < end.line; index++) own.delete(index);
    }
  }
  return own;
}

// src/description/fields.ts
var isMessageId = (id) => id.length < 900 && /^[!-;=?A-~]+@[!-;=?-~]+$/.test(id);
var withoutLinkSyntax = (value) => value.replace(/^\[.*\]\((.*)\)$/, "$1").replace(/^\\?<(.*?)\\?>$/, "$1");
function readMessageId(value) {
  const bare = withoutLinkSyntax(value);
  const id = /^https?:\/\//i.test(bare) ? messageIdFromUrl(bare) : bare.replace(/^mailto:/, "");
  return id && isMessageId(id) ? id : void 0;
}
var MEANT_AS_MAIL = /^(?:\\?<|https?:\/\/|\[)|@.*\.[a-z]{2,}$/i;
function readBasedOn(value) {
  const name = value.replace(/ \(.*\)$/, "").replace(/\.$/, "");
  if (!MEANT_AS_MAIL.test(name)) return /^\S+$/.test(value) ? { basedOn: name } : void 0;
  const id = readMessageId(name);
  return id ? { basedOnMails: [id] } : void 0;
}
function readSubjectPrefix(value) {
  const prefix = value.replace(/\\([[\]])/g, "$1").replace(/^\[([^[\]]*)\]$/, "$1");
  const isValid = prefix.length <= 80 && !/[[\]]/.test(prefix.replace(/\[[^[\]]*\]/g, ""));
  return isValid ? { subjectPrefix: prefix || void 0 } : void 0;
}
var FOOTERS = {
  "based-on": {
    form: "one branch of this repository, a pull request as `#123`, or a Message-ID",
    read: readBasedOn
  },
  "range-diff": {
    form: "`true` or `false`",
    prose: /^(?!false\b).*(\s|:\/\/)/i,
    read: (value) => /^(true|yes|on|false|no|off)$/i.test(value) ? { rangeDiff: /^(true|yes|on)$/i.test(value) } : void 0
  },
  "in-reply-to": {
    form: "a Message-ID, or the mail's URL in the archive",
    read(value) {
      const url = withoutLinkSyntax(value);
      const inReplyTo = hidesMessageId(url) ? url : readMessageId(value);
      return inReplyTo ? { inReplyTo } : void 0;
    }
  },
  version: {
    form: "a number from 1 to 999",
    prose: /\d\.\d|\s/,
    read: (value) => /^v?[1-9]\d{0,2}$/i.test(value) ? { version: Number(value.replace(/v/i, "")) } : void 0
  },
  "skip-maintainers": {
    form: "mail addresses with commas between them, or `all`",
    repeatable: true,
    read(value, { skipMaintainers = [] }) {
      if (/^all$/i.test(value)) return { skipMaintainers: [...skipMaintainers, "all"] };
      const { mailboxes, unreadable } = parseMailboxes(value);
      if (unreadable.length || !mailboxes.length) return void 0;
      const addresses = mailboxes.map(({ address }) => address.toLowerCase());
      return { skipMaintainers: [...skipMaintainers, ...addresses] };
    }
  },
  "subject-prefix": {
    form: "a few words, such as `GSoC`, `PATCH net-next` or `[meta-oe][PATCH]`",
    read: readSubjectPrefix
  }
};
function parseFooterLine(line) {
  const field = splitField(line);
  if (!field?.value) return void 0;
  const keys = Object.keys(FOOTERS).filter((known) => known[0] === field.key[0]);
  const key = nearest(field.key, keys) ?? "";
  const footer = FOOTERS[key];
  const value = field.value.replace(/^`(.*)`$/, "$1");
  if (!footer || footer.prose?.test(value) || field.isListItem && key === "version")
    return void 0;
  const isMisspelled = key.replaceAll("-", "") !== field.key.replaceAll("-", "");
  const isDoubtful = isMisspelled || field.isLoose || field.isListItem;
  if (isDoubtful && !footer.read(value, { rangeDiff: true })) return void 0;
  return { key, value, footer, isMisspelled };
}
function isFieldLine(line) {
  const recipients = parseRecipientLine(line);
  if (recipients) return recipients.key !== "to" || recipients.value.includes("@");
  return !!parseFooterLine(line);
}
function isKeyValueLine(line) {
  const field = splitField(line);
  return !!field?.value && (!(field.isLoose || field.isListItem) || !!parseFooterLine(line));
}
function footerLines({ lines }, own, removed, ends) {
  const counted = /* @__PURE__ */ new Set();
  const isEmpty = (index) => removed.has(index) || !lines[index]?.trim();
  for (const end of ends) {
    for (let index = end - 1; index >= 0; index--) {
      if (isEmpty(index)) continue;
      if (!own.has(index) || !isKeyValueLine(lines[index] ?? "")) break;
      counted.add(index);
    }
  }
  let paragraph = [];
  for (let index = 0; index <= lines.length; index++) {
    if (lines[index]?.trim()) {
      if (!removed.has(index)) paragraph.push(index);
      continue;
    }
    const keys = paragraph.map((at) => own.has(at) && parseFooterLine(lines[at] ?? "")?.key);
    if (keys.every(Boolean) && keys.some((key) => key !== "version")) {
      for (const at of paragraph) counted.add(at);
    }
    paragraph = [];
  }
  return counted;
}
function readFooters({ lines }, indexes) {
  const found = { value: { rangeDiff: true }, lines: [], problems: [] };
  const seen = /* @__PURE__ */ new Map();
  for (const index of [...indexes].sort((a, b) => a - b)) {
    const line = lines[index] ?? "";
    const { key = "", value = "", footer, isMisspelled } = parseFooterLine(line) ?? {};
    if (!footer) continue;
    if (isMisspelled) {
      found.problems.push(misspelledFooter(line, key));
      continue;
    }
    const setting = footer.read(value, found.value);
    if (setting?.basedOnMails) {
      const { basedOnMails = [] } = found.value;
      found.value.basedOnMails = [.../* @__PURE__ */ new Set([...basedOnMails, ...setting.basedOnMails])];
      found.lines.push(index);
      continue;
    }
    const earlier = seen.get(key);
    if (!setting) found.problems.push(badFooter(line, footer.form));
    else if (earlier && earlier.value !== value && !footer.repeatable)
      found.problems.push(twoFooters(earlier.line, line));
    Object.assign(found.value, setting);
    seen.set(key, { line, value });
    found.lines.push(index);
  }
  return found;
}
function readFields(document, { dropped = [], ends = [] } = {}) {
  const own = ownLines(document);
  const cc = readCc(document, own);
  const boilerplate = dropped.filter((index) => !parseFooterLine(document.lines[index] ?? ""));
  const removed = /* @__PURE__ */ new Set([...boilerplate, ...cc.lines]);
  const footers = readFooters(
    document,
    footerLines(document, own, removed, [...ends, document.lines.length])
  );
  const problems = [.../* @__PURE__ */ new Set([...cc.problems, ...footers.problems])].slice(0, 20);
  return {
    fields: { ...footers.value, cc: uniqueMailboxes(cc.value), problems },
    lines: [...cc.lines, ...footers.lines]
  };
}

// src/description/boilerplate.ts
var comparisonKey = (lines) => oneLine(lines.filter((line) => !isFieldLine(line)).join(" ")).replace(/\[x\] /gi, "[ ] ");
var paragraphsOf = (text) => normalize(text).split(/\n[ \t]*\n/).map((paragraph) => comparisonKey(paragraph.split("\n"))).filter(Boolean);
function adjacentBlocks({ leaves }) {
  const chunks = [];
  for (const { first, last } of leaves) {
    const open = chunks.at(-1);
    if (open && open.last + 1 >= first) open.last = last;
    else chunks.push({ first, last });
  }
  return chunks;
}
var indexesOf = ({ first, last }) => Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
function repeatedLines(document, texts) {
  const known = new Set(texts.flatMap(paragraphsOf));
  const isRestOfTitle = (key, { first }) => first === 0 && key.startsWith("…") && [...known].some((text) => text.endsWith(key.slice(1)));
  const isRepeated = (chunk) => {
    const keys = paragraphsOf(document.lines.slice(chunk.first, chunk.last + 1).join("\n"));
    return keys.length > 0 && keys.every((key) => known.has(key) || isRestOfTitle(key, chunk));
  };
  return adjacentBlocks(document).filter(isRepeated).flatMap(indexesOf);
}
function findMatchingRanges({ lines }, { first, last }, keys) {
  const own = lines.slice(first, last + 1).map((line) => comparisonKey([line]));
  const text = ` ${own.join(" ")} `;
  const starts = /* @__PURE__ */ new Map();
  const ends = /* @__PURE__ */ new Map();
  let offset = 0;
  for (const [index, line] of own.entries()) {
    starts.set(offset, first + index);
    offset += line.length + 1;
    ends.set(offset, first + index);
  }
  return keys.flatMap((key) => {
    const at = text.indexOf(` ${key} `);
    const [from, to] = [starts.get(at), ends.get(at + key.length + 1)];
    return from === void 0 || to === void 0 ? [] : [{ first: from, last: to }];
  });
}
function templateLines(document, template) {
  const key = ({ lines }, { first, last }) => comparisonKey(lines.slice(first, last + 1));
  const known = new Set(template.leaves.map((leaf) => key(template, leaf)).filter(Boolean));
  const keys = [...known];
  const spansIn = (leaf) => {
    if (known.has(key(document, leaf))) return [leaf];
    const isText = leaf.node.type === "paragraph" || leaf.node.type === "heading";
    return isText ? findMatchingRanges(document, leaf, keys) : [];
  };
  return document.leaves.flatMap(spansIn).flatMap(indexesOf);
}

// src/description/html.ts
var MARKUP = /<!--|<(details|summary|img|br|pre|a href)\b/i;
var COMMENT = /<!--(?:-?>|[^]*?-->)/g;
function htmlNodes(node) {
  if (node.type === "html") return [node];
  return "children" in node ? node.children.flatMap(htmlNodes) : [];
}
var attribute = (tag, name) => new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, "i").exec(tag)?.slice(1).join("");
function imageToMarkdown(tag) {
  const url = attribute(tag, "src");
  return url ? `![${attribute(tag, "alt")?.replace(/[[\]]/g, "") ?? ""}](<${url}>)` : tag;
}
function tagsToMarkdown(html, isClosed) {
  const pre = /^<pre>\n?([^]*)<\/pre>\s*$/i.exec(html)?.[1];
  if (pre !== void 0) {
    const text = pre.replace(/<\/?code>/g, "").replaceAll("&lt;", "<").replaceAll("&gt;", ">");
    return `~~~~~~~~
${text.replaceAll("&amp;", "&").trimEnd()}
~~~~~~~~`;
  }
  const isFolded = isClosed("details");
  return html.replace(/^<\/?p>$/gim, (tag) => isFolded ? "" : tag).replace(/<summary>.*/gi, (line) => line.replace(/<code>([^<`]*)<\/code>/gi, "`$1`")).replace(/<img\s[^<>]*>/gi, imageToMarkdown).replace(/<summary>(?:<(b|strong)>([^<]*)<\/\1>(?=<\/summary>))/gi, "<summary>$2").replace(/<(\/?)(details|summary)(?: open)?> ?/gi, (tag, closes, name) => {
    if (!isClosed(name)) return tag;
    return closes && /^s/i.test(name) ? "\n" : "";
  });
}
var LINK = /^<a\s[^<>]*>([^<>[\]\n]*)<\/a>/i;
function removeHtml(markdown) {
  if (!MARKUP.test(markdown)) return { markdown: normalize(markdown), hasUnclosedComment: false };
  const { source, lines, root } = parseMarkdown(markdown, { html: true });
  const closed = new Set(source.toLowerCase().match(/(?<=<\/)(details|summary)(?=>)/g));
  const firstBarColumns = lines.map((line) => line.indexOf("|") + 1 || Infinity);
  const isInTable = ({ position: at }) => !!at && (firstBarColumns[at.start.line - 1] ?? Infinity) < at.start.column;
  let result = "";
  let position = 0;
  let hasUnclosedComment = false;
  for (const node of htmlNodes(root)) {
    if (startOf(node) < position) continue;
    result += source.slice(position, startOf(node));
    const html = source.slice(startOf(node), endOf(node));
    position = endOf(node);
    const url = /^<a\s[^<>]*>$/i.test(html) && attribute(html, "href");
    const link = url && LINK.exec(source.slice(startOf(node), position + 400));
    if (link) {
      result += `[${link[1] ?? ""}](<${url}>)`;
      position = startOf(node) + link[0].length;
    } else if (/^<br ?\/?>$/i.test(html)) {
      const endsLine = /^ ?(\n|$)/.test(source.slice(position, position + 2));
      const keepsTag = source[startOf(node) - 1] === " " || isInTable(node);
      if (!endsLine) result += keepsTag ? html : "  \n";
    } else {
      const visible = html.replace(COMMENT, "");
      hasUnclosedComment ||= visible.includes("<!--");
      if (!visible && result.endsWith(" ") && source[position] === " ") position++;
      const rest = html.startsWith("<!--") ? visible.replace(/^ +/, "") : visible;
      result += tagsToMarkdown(rest, (tag) => closed.has(tag.toLowerCase()));
    }
  }
  return { markdown: result + source.slice(position), hasUnclosedComment };
}

// src/description/text.ts
import { decodeString } from "../vendor/micromark-util-decode-string.js";

// src/description/wrap.ts
var NO_BREAK = "\0";
var EDITOR_WIDTH = { from: 55, to: 100 };
var WIDE = "\\p{Script=Han}\\p{Script=Hiragana}\\p{Script=Katakana}";
var WIDE_OR_STOP = new RegExp(`[${WIDE}、。，！？）」』]`, "u");
var WIDE_BREAK = new RegExp(`(?<=${WIDE_OR_STOP.source})(?=[${WIDE}（「『])`, "u");
var TRAILER = /^\s*([a-z-]{1,40}-by: |cc: [^@]*@|fixes: ([\da-f]{7}|\S*#\d)|[a-z-]{1,40}: \S+$)/i;
var DIAGRAM = /\S\t|[^\s.!?] {3}|\S {4}|[\u2500-\u259F]|[-=+|]{4}|^\s*[|$] /;
var LABEL = /^\s*(\[\^?\w{1,20}\]:?|\*\d{1,2}\*|\(\w{1,3}\)|\w[.)]|\d{1,3}[.)]|[•–*+-]) +(?=\S)/;
var FRESH_START = /^\s*(([A-Z][\w-]{0,20}( \d{1,3})?|v?\d{1,3}): |-[A-Z][a-z])/;
var MISLEADING = /^(>|[-+*]+$)/;
var isUnwrappable = (line) => TRAILER.test(line) || DIAGRAM.test(line);
function continues(line, next) {
  const width = columns(line);
  const [word = ""] = next.trimStart().split(" ", 1);
  const wasFull = width + columns(word) >= EDITOR_WIDTH.from + 10 && width >= EDITOR_WIDTH.from;
  if (!wasFull || width > EDITOR_WIDTH.to || /(:| {2})$/.test(line)) return false;
  if (LABEL.test(next) || FRESH_START.test(next)) return false;
  return !isUnwrappable(next) && !/^\s*\w+:\/\/\S+$/.test(next);
}
function piecesOf(text, width) {
  const words = [];
  for (const [word] of text.matchAll(/ *[^ ]+/g)) {
    const glued = MISLEADING.test(word.trimStart()) ? words.pop() : "";
    words.push((glued ?? "") + word);
  }
  return words.flatMap((word) => columns(word) > width ? word.split(/(?=\0)/) : word).flatMap((word) => word.includes("://") ? word : word.split(WIDE_BREAK)).map((piece) => piece.replaceAll(NO_BREAK, " "));
}
function fill(text, width) {
  const lead = LABEL.exec(text)?.[0] ?? /^\s*/.exec(text)?.[0] ?? "";
  const indent = lead.slice(0, width / 2).replace(/[^\t]/g, " ");
  const lines = [];
  let line = lead;
  let used = lead.length;
  for (const [index, piece] of piecesOf(text.slice(lead.length).trimEnd(), width).entries()) {
    if (index && used + columns(piece) > width) {
      lines.push(line);
      line = indent + piece.trimStart();
      used = columns(line);
    } else {
      line += piece;
      used += columns(piece);
    }
  }
  return [...lines, line];
}
function join(line, next) {
  const [left, right] = [line.trimEnd(), next.trimStart()];
  const isWide = WIDE_OR_STOP.test(left.slice(-1)) && WIDE_OR_STOP.test(right.slice(0, 1));
  return isWide ? left + right : `${left} ${right}`;
}
function wrap(lines, width) {
  const result = [];
  for (let index = 0; index < lines.length; index++) {
    let text = lines[index] ?? "";
    const isProse = !TRAILER.test(text) && (!DIAGRAM.test(text.trimEnd()) || text.length > 160);
    if (columns(text.trimEnd()) <= width || !isProse) {
      result.push(text.trimEnd().replaceAll(NO_BREAK, " "));
      continue;
    }
    while (index + 1 < lines.length && continues(lines[index] ?? "", lines[index + 1] ?? "")) {
      index++;
      text = join(text, lines[index] ?? "");
    }
    result.push(...fill(text, width));
  }
  return result;
}

// src/description/text.ts
var WIDTH = 76;
var MIN_WIDTH = 30;
var ESCAPE = /\\\\|\\([*_`<>[\]#|~&!+-])|(?<=^\d{1,9})\\(\.)|&(#?\w{1,32});/gm;
function decodeEntity(entity) {
  const decoded = decodeString(entity);
  return new RegExp("\\p{Cc}", "u").test(decoded) ? entity : decoded;
}
var unescape = (text) => text.replace(
  ESCAPE,
  (typed, mark, dot, name) => name ? decodeEntity(typed) : mark ?? dot ?? typed
);
function linkToText(node, source) {
  const typed = source.slice(startOf(node), endOf(node));
  if (typed.startsWith("<") || !/^(\w+:\/\/|mailto:)/i.test(node.url)) return typed;
  const url = node.url.replace(/^mailto:/i, "").replace(/[\s\p{Cc}]/gu, encodeURIComponent);
  if (node.type === "image") return `[image${node.alt ? `: ${node.alt}` : ""}] <${url}>`;
  const label = renderInline(node.children, source);
  return !label || label === url || label === node.url ? url : `${label} <${url}>`;
}
var isLiteralBackslash = (node, source) => /^[\s|/]\\/.test(source.slice(startOf(node) - 1, startOf(node) + 1));
function renderInline(nodes, source, expand) {
  const convert = (node) => {
    const typed = source.slice(startOf(node), endOf(node));
    if (node.type === "link" || node.type === "image") return linkToText(node, source);
    if (node.type === "inlineCode")
      return typed.includes("\n") ? typed : typed.replaceAll(" ", NO_BREAK);
    if (node.type === "break")
      return isLiteralBackslash(node, source) ? typed : typed.replace(/^[\\ ]+/, "  ");
    return unescape(expand && node.type === "text" ? expand(typed) : typed);
  };
  const gapBefore = (node, previous) => previous ? source.slice(endOf(previous), startOf(node)) : "";
  return nodes.map((node, index) => gapBefore(node, nodes[index - 1]) + convert(node)).join("");
}
function marginOf({ source }, node) {
  const start = startOf(node);
  const first = source.slice(start && source.lastIndexOf("\n", start - 1) + 1, start);
  return { first, rest: first.replace(/[^>\t]/g, " ") };
}
function renderProse(document, leaf, node, width) {
  const { first, rest } = marginOf(document, node);
  const text = renderInline(
    node.children,
    document.source,
    leaf.isQuoted ? void 0 : document.expand
  );
  if (!leaf.isNested) return wrap((first + text).split("\n"), width);
  const typed = (first + text).split("\n");
  if (typed.every((line) => columns(line) <= width)) return wrap(typed, width);
  const margin = new RegExp(`^[ \\t>]{0,${rest.length}}`);
  const lines = text.split("\n").map((line, index) => index ? line.replace(margin, "") : line);
  const wrapped = wrap(lines, Math.max(width - first.length, MIN_WIDTH));
  return wrapped.map((line, index) => (index ? rest : first) + line);
}
function renderHeading(document, leaf, node, width) {
  const { first, rest } = marginOf(document, node);
  const lines = renderProse(document, leaf, node, width);
  if (leaf.last > leaf.first) return [...lines, document.lines[leaf.last] ?? ""];
  if (!node.children.length) return [document.lines[leaf.first] ?? ""];
  const length = Math.max(...lines.map(columns)) - first.length;
  return [...lines, rest + (node.depth <= 2 ? "=" : "~").repeat(Math.min(length, width))];
}
function renderCodeBlock(document, leaf, node) {
  const lines = document.lines.slice(leaf.first, leaf.last + 1);
  const opening = document.source.slice(startOf(node), startOf(node) + 3);
  if (opening !== "```" && opening !== "~~~") return lines;
  const { first, rest } = marginOf(document, node);
  const inside = lines.slice(1, 1 + (node.value ? node.value.split("\n").length : 0));
  return [first.trimEnd(), ...inside, rest.trimEnd()];
}
function render(document, leaf, width) {
  const { node } = leaf;
  if (node.type === "paragraph") return renderProse(document, leaf, node, width);
  if (node.type === "heading") return renderHeading(document, leaf, node, width);
  if (node.type === "code") return renderCodeBlock(document, leaf, node);
  if (node.type === "definition" && node.url === "#") return [];
  return document.lines.slice(leaf.first, leaf.last + 1);
}
var isBlank = (line) => /^[\s>]*$/.test(line);
function renderLines(document, { from = 0, to = document.lines.length, width = WIDTH } = {}) {
  const output = [];
  const addSpacing = (line) => {
    const previous = output.at(-1) ?? "";
    if (!isBlank(line) || !isBlank(previous)) output.push(line.trimEnd());
    else if (output.length && line.trim().length < previous.length)
      output.splice(-1, 1, line.trimEnd());
  };
  const starting = new Map(document.leaves.map((leaf) => [leaf.first, leaf]));
  for (let index = from; index < to; index++) {
    const leaf = starting.get(index);
    const lines = leaf ? render(document, leaf, width) : [document.lines[index] ?? ""];
    for (const [at, line] of lines.entries()) {
      if (isBlank(line) && (at === 0 || at === lines.length - 1)) addSpacing(line);
      else output.push(line);
    }
    index = leaf?.last ?? index;
  }
  return output.join("\n").trimEnd();
}
function markdownToText(markdown, width = WIDTH, expand) {
  return renderLines({ ...parseMarkdown(removeHtml(markdown).markdown), expand }, { width });
}

// src/description/description.ts
var PATCH_HEADING = /^[#\s*]*patch +#?(\d{1,4})(?:\/\d+)?(?:[\s*#:.]*$|(?::| [-–—](?! \d+(?::|\s*$))) (.*))/i;
var comparable = (text) => oneLine(
  text.replace(/^[#\s*`]*(?:\[[^\]]{0,40}PATCH[^\]]{0,40}\]|patch:)/i, "").toLowerCase().replace(/[#*_`"“”\\]/g, "")
).replace(/[.:]$/, "");
function patchOfHeading(line, subjects) {
  const [, number, title] = PATCH_HEADING.exec(line) ?? [];
  if (number) return { patch: Number(number), title };
  const heading = comparable(line);
  const index = subjects.indexOf(heading);
  return index >= 0 && index === subjects.lastIndexOf(heading) ? { patch: index + 1 } : void 0;
}
function sectionsOf({ leaves, lines }, subjects) {
  const sections = [];
  let open = { from: 0 };
  let depth = 0;
  for (const { node, first, last, isNested } of leaves) {
    if (node.type !== "heading" || isNested) continue;
    const named = last - first < 2 ? patchOfHeading(lines[first] ?? "", subjects) : void 0;
    if (!named && node.depth > depth) continue;
    sections.push({ ...open, to: first });
    open = named ? { ...named, from: last + 1 } : { from: first };
    depth = named ? node.depth : 0;
  }
  return [...sections, { ...open, to: lines.length }];
}
function parseTemplate(template) {
  try {
    return parseMarkdown(removeHtml(template).markdown);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return parseMarkdown("");
  }
}
function parseOrThrow(markdown, options) {
  const { template, omit = [], width = WIDTH, expand } = options;
  const subjects = (options.subjects ?? []).map(comparable);
  const visible = removeHtml(markdown);
  const whole = parseMarkdown(visible.markdown);
  const dropped = [
    ...repeatedLines(whole, omit),
    ...template ? templateLines(whole, parseTemplate(template)) : []
  ];
  const { fields, lines } = readFields(whole, {
    dropped,
    ends: sectionsOf(whole, subjects).map((s) => s.to)
  });
  if (visible.hasUnclosedComment) fields.problems.push(unclosedComment());
  const removed = /* @__PURE__ */ new Set([...dropped, ...lines]);
  const rest = whole.lines.filter((_, index) => !removed.has(index));
  const document = removed.size ? parseMarkdown(rest.join("\n")) : whole;
  const texts = /* @__PURE__ */ new Map();
  for (const { patch, title, from, to } of sectionsOf(document, subjects)) {
    const lead = title && renderLines({ ...parseMarkdown(title), expand }, { width });
    const parts = [
      texts.get(patch),
      lead,
      renderLines({ ...document, expand }, { from, to, width })
    ];
    texts.set(patch, parts.filter(Boolean).join("\n\n"));
  }
  const notes = [...texts].flatMap(
    ([patch, text]) => patch !== void 0 && text ? [[patch, text]] : []
  );
  return { ...fields, text: texts.get(void 0) ?? "", patchNotes: new Map(notes) };
}
function parseDescription(markdown, options = {}) {
  try {
    return parseOrThrow(markdown, options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const problems = [inDescription(error.message)];
    return { text: "", patchNotes: /* @__PURE__ */ new Map(), cc: [], rangeDiff: true, problems };
  }
}
var lastCcList;
function parseCcList(markdown) {
  if (lastCcList?.markdown === markdown) return lastCcList.cc;
  try {
    const { cc } = readFields(parseMarkdown(removeHtml(markdown).markdown)).fields;
    lastCcList = { markdown, cc };
    return cc;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [];
  }
}
function descriptionHash(markdown) {
  const { text, patchNotes } = parseDescription(markdown);
  const prose = oneLine([text, ...[...patchNotes].flat()].join(" "));
  return createHash("sha256").update(prose).digest("hex");
}

export {
  noRoomForCc,
  normalize,
  parseMarkdown,
  ownLines,
  isMessageId,
  markdownToText,
  parseDescription,
  parseCcList,
  descriptionHash
};
