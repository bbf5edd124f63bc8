import {
  messageIdFromUrl
} from "./part-AA2JGJGX.js";
import {
  code
} from "./part-FKBFPS4A.js";
import {
  parseMailboxes,
  uniqueMailboxes
} from "./part-R4JOO4C5.js";
import {
  oneLine,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Refusal
} from "./part-RF7WSTNF.js";

// src/description/description.ts
import { createHash } from "node:crypto";

// src/description/messages.ts
var quoted = (text) => code(truncate(text, 200));
var ELSEWHERE = "Please shorten it, or link to the long parts.";
var tooMany = (what, limit) => `This text has more than ${limit} ${what}, which is more than I can turn into a mail. ${ELSEWHERE}`;
var tooDeep = (line, limit) => `Line ${line} of this text is nested more than ${limit} levels deep. Please flatten it.`;
var unreadableAddress = (text) => `I cannot read ${quoted(text)} as a mail address. In the description's \`Cc:\` line, write \`Name <name@example.org>\`, with commas between people.`;
var badFooter = (line, form) => `I cannot use ${quoted(line)} in the description. Give ${form}, or remove the line.`;
var twoFooters = (first, second) => `The description says both ${quoted(first)} and ${quoted(second)}. Please remove one.`;
var unclosedComment = () => "The description has a `<!--` with no `-->`, which hides all that follows it. Please close or remove it.";
var noRoomForCc = () => "The description is too long to take more `cc:` lines. Please shorten it.";
var inDescription = (problem) => problem.replace(/\bthis text\b/, "the description").replace(/^This text\b/, "The description");

// src/description/tree.ts
import { fromMarkdown } from "./vendor/mdast-util-from-markdown.js";
import { gfmTableFromMarkdown } from "./vendor/mdast-util-gfm-table.js";
import { gfmTable } from "./vendor/micromark-extension-gfm-table.js";
var REPEATS = [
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
        throw new Refusal(tooDeep(line, LIMITS.markdownNesting));
      }
      if (inside.length) inside.push(Math.max(inside.pop() ?? 0, depth));
    }
  }
}
function checkLimits(source, lines) {
  if (source.length > LIMITS.commentLength && Array.from(source).length > LIMITS.commentLength) {
    throw new Refusal(tooMany("characters", LIMITS.commentLength));
  }
  for (const { what, pattern, limit } of REPEATS) {
    if ((source.match(pattern)?.length ?? 0) > limit) throw new Refusal(tooMany(what, limit));
  }
  let markers = 0;
  for (const [index, line] of lines.entries()) {
    const depth = /^[ \t]*([-*])(\1|[ \t])*$/.test(line) ? 0 : line.match(MARKER)?.length ?? 0;
    if (depth > LIMITS.markdownNesting) {
      throw new Refusal(tooDeep(index + 1, LIMITS.markdownNesting));
    }
    markers += depth;
  }
  if (markers > LIMITS.markdownMarkers) {
    throw new Refusal(tooMany("quote and list marks", LIMITS.markdownMarkers));
  }
  checkBrackets(source);
}
var normalize = (text) => text.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t]|\uFEFF/gu, "");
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
var CC = /^\s*(?:[-*+] +)?(?:\*\*)?cc ?(?:\*\*)?:(?:\*\*)?(.*)$/i;
var BULLET = /^\s*[-*+] /;
var KEY_VALUE = /^\s*([a-z][a-z-]{0,40}):\s*(?!\/\/)(\S.*)$/i;
var ATTEMPT = /[^\s,;(]@|\s@\s\S*\.|<[^<>]{0,254}(\.| at )[^<>]{0,254}>/i;
function readMessageId(value) {
  const bare = value.replace(/^\[.*\]\((.*)\)$/, "$1").replace(/^\\?<(.*?)\\?>$/, "$1");
  const id = /^https?:\/\//i.test(bare) ? messageIdFromUrl(bare) : bare.replace(/^mailto:/, "");
  return id && id.length < 900 && /^[!-;=?A-~]+@[!-;=?-~]+$/.test(id) ? id : void 0;
}
var FOOTERS = {
  "based-on": {
    form: "one branch of this repository, or a pull request as `#123`",
    read: (value) => /^\S+$/.test(value) ? { basedOn: value.replace(/\.$/, "") } : void 0
  },
  "range-diff": {
    form: "`true` or `false`",
    prose: /^(?!false\b).*(\s|:\/\/)/i,
    read: (value) => /^(true|yes|on|false|no|off)$/i.test(value) ? { rangeDiff: /^(true|yes|on)$/i.test(value) } : void 0
  },
  "in-reply-to": {
    form: "a Message-ID, or the mail's address in the archive",
    read(value) {
      const inReplyTo = readMessageId(value);
      return inReplyTo ? { inReplyTo } : void 0;
    }
  },
  version: {
    form: "a number from 1 to 999",
    prose: /\d\.\d|\s/,
    read: (value) => /^v?[1-9]\d{0,2}$/i.test(value) ? { version: Number(value.replace(/v/i, "")) } : void 0
  },
  "subject-prefix": {
    form: "a few words without brackets, such as `GSoC`",
    read(value) {
      const prefix = value.replace(/^\[(.*)\]$/, "$1").replace(/(^| )PATCH$/, "");
      return /^[^[\]]{0,60}$/.test(prefix) ? { subjectPrefix: prefix || void 0 } : void 0;
    }
  }
};
function footerOn(line) {
  const [, name = "", typed = ""] = KEY_VALUE.exec(line) ?? [];
  const key = name.toLowerCase();
  const value = typed.trim().replace(/^`(.*)`$/, "$1");
  const footer = Object.hasOwn(FOOTERS, key) ? FOOTERS[key] : void 0;
  return footer && !footer.prose?.test(value) ? { key, value, footer } : void 0;
}
var isFieldLine = (line) => CC.test(line) || !!footerOn(line);
function carriesOn(list, next) {
  if (KEY_VALUE.test(next) || CC.test(next) || !ATTEMPT.test(next)) return false;
  if (BULLET.test(list) && BULLET.test(next)) return true;
  const endsInName = !ATTEMPT.test(list.split(",").at(-1) ?? "");
  return /(^|[,;])$/.test(list.trim()) || /^\s/.test(next) || endsInName && (list.includes(",") || /^<[^\s<>]{1,254}@/.test(next));
}
function readCc({ lines }, own) {
  const found = { value: [], lines: [], problems: [] };
  for (let index = 0; index < lines.length; index++) {
    const start = own.has(index) ? CC.exec(lines[index] ?? "")?.[1] : void 0;
    if (start === void 0) continue;
    const [parts, indexes] = [[start], [index]];
    const below = lines[index + 2] ?? "";
    const headsList = !start.trim() && BULLET.test(below) && /\w@\w/.test(below);
    if (headsList && !lines[index + 1]?.trim()) index++;
    while (own.has(index + 1) && carriesOn(parts.at(-1) ?? "", lines[index + 1] ?? "")) {
      indexes.push(++index);
      parts.push(lines[index] ?? "");
    }
    const list = parts.map((part) => part.replace(BULLET, ",").replace(/\scc:/gi, ",").replace(/\\$/, "")).join(" ");
    if (list.trim() && !ATTEMPT.test(list)) continue;
    const { mailboxes, unreadable } = parseMailboxes(list);
    found.value.push(...mailboxes);
    found.lines.push(...indexes);
    found.problems.push(...unreadable.map(unreadableAddress));
  }
  return found;
}
function footerLines({ lines }, own, gone, ends) {
  const counted = /* @__PURE__ */ new Set();
  const isEmpty = (index) => gone.has(index) || !lines[index]?.trim();
  for (const end of ends) {
    for (let index = end - 1; index >= 0; index--) {
      if (isEmpty(index)) continue;
      if (!own.has(index) || !KEY_VALUE.test(lines[index] ?? "")) break;
      counted.add(index);
    }
  }
  let paragraph = [];
  for (let index = 0; index <= lines.length; index++) {
    if (lines[index]?.trim()) {
      if (!gone.has(index)) paragraph.push(index);
      continue;
    }
    const keys = paragraph.map((at) => own.has(at) && footerOn(lines[at] ?? "")?.key);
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
    const { key = "", value = "", footer } = footerOn(line) ?? {};
    if (!footer) continue;
    const [setting, earlier] = [footer.read(value), seen.get(key)];
    if (!setting) found.problems.push(badFooter(line, footer.form));
    else if (earlier && earlier.value !== value)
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
  const boilerplate = dropped.filter((index) => !footerOn(document.lines[index] ?? ""));
  const gone = /* @__PURE__ */ new Set([...boilerplate, ...cc.lines]);
  const footers = readFooters(
    document,
    footerLines(document, own, gone, [...ends, document.lines.length])
  );
  const problems = [.../* @__PURE__ */ new Set([...cc.problems, ...footers.problems])].slice(0, 20);
  return {
    fields: { ...footers.value, cc: uniqueMailboxes(cc.value), problems },
    lines: [...cc.lines, ...footers.lines]
  };
}

// src/description/boilerplate.ts
var keyOf = (lines) => oneLine(lines.filter((line) => !isFieldLine(line)).join(" ")).replace(/\[x\] /gi, "[ ] ");
var paragraphsOf = (text) => normalize(text).split(/\n[ \t]*\n/).map((paragraph) => keyOf(paragraph.split("\n"))).filter(Boolean);
function chunksOf({ leaves }) {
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
  const isSpill = (key, { first }) => first === 0 && key.startsWith("…") && [...known].some((text) => text.endsWith(key.slice(1)));
  const isRepeated = (chunk) => {
    const keys = paragraphsOf(document.lines.slice(chunk.first, chunk.last + 1).join("\n"));
    return keys.length > 0 && keys.every((key) => known.has(key) || isSpill(key, chunk));
  };
  return chunksOf(document).filter(isRepeated).flatMap(indexesOf);
}
function runsIn({ lines }, { first, last }, keys) {
  const own = lines.slice(first, last + 1).map((line) => keyOf([line]));
  const text = ` ${own.join(" ")} `;
  const [starts, ends] = [/* @__PURE__ */ new Map(), /* @__PURE__ */ new Map()];
  let offset = 0;
  for (const [index, line] of own.entries()) {
    starts.set(offset, first + index);
    ends.set(offset += line.length + 1, first + index);
  }
  return keys.flatMap((key) => {
    const at = text.indexOf(` ${key} `);
    const [from, to] = [starts.get(at), ends.get(at + key.length + 1)];
    return from === void 0 || to === void 0 ? [] : [{ first: from, last: to }];
  });
}
function templateLines(document, template) {
  const key = ({ lines }, { first, last }) => keyOf(lines.slice(first, last + 1));
  const known = new Set(template.leaves.map((leaf) => key(template, leaf)).filter(Boolean));
  const keys = [...known];
  const spansIn = (leaf) => {
    if (known.has(key(document, leaf))) return [leaf];
    const isText = leaf.node.type === "paragraph" || leaf.node.type === "heading";
    return isText ? runsIn(document, leaf, keys) : [];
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
  const bars = lines.map((line) => line.indexOf("|") + 1 || Infinity);
  const isInTable = ({ position: at }) => !!at && (bars[at.start.line - 1] ?? Infinity) < at.start.column;
  let [result, position, hasUnclosedComment] = ["", 0, false];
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
      const isTyped = source[startOf(node) - 1] === " " || isInTable(node);
      if (!endsLine) result += isTyped ? html : "  \n";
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
import { decodeString } from "./vendor/micromark-util-decode-string.js";

// src/util/columns.ts
import { eastAsianWidth } from "./vendor/get-east-asian-width.js";
var INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/u;
function columns(text) {
  if (/^[\0-~]*$/.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!INVISIBLE.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

// src/description/wrap.ts
var GLUE = "\0";
var FILLED = { from: 55, to: 100 };
var WIDE = "\\p{Script=Han}\\p{Script=Hiragana}\\p{Script=Katakana}";
var WIDE_OR_STOP = new RegExp(`[${WIDE}、。，！？）」』]`, "u");
var WIDE_BREAK = new RegExp(`(?<=${WIDE_OR_STOP.source})(?=[${WIDE}（「『])`, "u");
var TRAILER = /^\s*([a-z-]{1,40}-by: |cc: [^@]*@|fixes: ([\da-f]{7}|\S*#\d)|[a-z-]{1,40}: \S+$)/i;
var DRAWING = /\S\t|[^\s.!?] {3}|\S {4}|[\u2500-\u259F]|[-=+|]{4}|^\s*[|$] /;
var LABEL = /^\s*(\[\^?\w{1,20}\]:?|\*\d{1,2}\*|\(\w{1,3}\)|\w[.)]|\d{1,3}[.)]|[•–*+-]) +(?=\S)/;
var FRESH_START = /^\s*(([A-Z][\w-]{0,20}( \d{1,3})?|v?\d{1,3}): |-[A-Z][a-z])/;
var MISLEADING = /^(>|[-+*]+$)/;
var isFixed = (line) => TRAILER.test(line) || DRAWING.test(line);
function continues(line, next) {
  const width = columns(line);
  const [word = ""] = next.trimStart().split(" ", 1);
  const wasFull = width + columns(word) >= FILLED.from + 10 && width >= FILLED.from;
  if (!wasFull || width > FILLED.to || /(:| {2})$/.test(line)) return false;
  if (LABEL.test(next) || FRESH_START.test(next)) return false;
  return !isFixed(next) && !/^\s*\w+:\/\/\S+$/.test(next);
}
function piecesOf(text, width) {
  const words = [];
  for (const [word] of text.matchAll(/ *[^ ]+/g)) {
    const glued = MISLEADING.test(word.trimStart()) ? words.pop() : "";
    words.push((glued ?? "") + word);
  }
  return words.flatMap((word) => columns(word) > width ? word.split(/(?=\0)/) : word).flatMap((word) => word.includes("://") ? word : word.split(WIDE_BREAK)).map((piece) => piece.replaceAll(GLUE, " "));
}
function fill(text, width) {
  const lead = LABEL.exec(text)?.[0] ?? /^\s*/.exec(text)?.[0] ?? "";
  const indent = lead.slice(0, width / 2).replace(/[^\t]/g, " ");
  const lines = [];
  let [line, used] = [lead, lead.length];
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
    const isProse = !TRAILER.test(text) && (!DRAWING.test(text.trimEnd()) || text.length > 160);
    if (columns(text.trimEnd()) <= width || !isProse) {
      result.push(text.trimEnd().replaceAll(GLUE, " "));
      continue;
    }
    while (index + 1 < lines.length && continues(lines[index] ?? "", lines[index + 1] ?? "")) {
      text = join(text, lines[++index] ?? "");
    }
    result.push(...fill(text, width));
  }
  return result;
}

// src/description/text.ts
var WIDTH = 76;
var NARROWEST = 30;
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
  const label = inline(node.children, source);
  return !label || label === url || label === node.url ? url : `${label} <${url}>`;
}
var isDrawn = (node, source) => /^[\s|/]\\/.test(source.slice(startOf(node) - 1, startOf(node) + 1));
function inline(nodes, source) {
  const convert = (node) => {
    const typed = source.slice(startOf(node), endOf(node));
    if (node.type === "link" || node.type === "image") return linkToText(node, source);
    if (node.type === "inlineCode")
      return typed.includes("\n") ? typed : typed.replaceAll(" ", GLUE);
    if (node.type === "break")
      return isDrawn(node, source) ? typed : typed.replace(/^[\\ ]+/, "  ");
    return unescape(typed);
  };
  const gapBefore = (node, previous) => previous ? source.slice(endOf(previous), startOf(node)) : "";
  return nodes.map((node, index) => gapBefore(node, nodes[index - 1]) + convert(node)).join("");
}
function marginOf({ source }, node) {
  const start = startOf(node);
  const first = source.slice(start && source.lastIndexOf("\n", start - 1) + 1, start);
  return { first, rest: first.replace(/[^>\t]/g, " ") };
}
function prose(document, leaf, node, width) {
  const { first, rest } = marginOf(document, node);
  const text = inline(node.children, document.source);
  if (!leaf.isNested) return wrap((first + text).split("\n"), width);
  const typed = (first + text).split("\n");
  if (typed.every((line) => columns(line) <= width)) return wrap(typed, width);
  const margin = new RegExp(`^[ \\t>]{0,${rest.length}}`);
  const lines = text.split("\n").map((line, index) => index ? line.replace(margin, "") : line);
  const wrapped = wrap(lines, Math.max(width - first.length, NARROWEST));
  return wrapped.map((line, index) => (index ? rest : first) + line);
}
function heading(document, leaf, node, width) {
  const { first, rest } = marginOf(document, node);
  const lines = prose(document, leaf, node, width);
  if (leaf.last > leaf.first) return [...lines, document.lines[leaf.last] ?? ""];
  if (!node.children.length) return [document.lines[leaf.first] ?? ""];
  const length = Math.max(...lines.map(columns)) - first.length;
  return [...lines, rest + (node.depth <= 2 ? "=" : "~").repeat(Math.min(length, width))];
}
function codeBlock(document, leaf, node) {
  const lines = document.lines.slice(leaf.first, leaf.last + 1);
  const opening = document.source.slice(startOf(node), startOf(node) + 3);
  if (opening !== "```" && opening !== "~~~") return lines;
  const { first, rest } = marginOf(document, node);
  const inside = lines.slice(1, 1 + (node.value ? node.value.split("\n").length : 0));
  return [first.trimEnd(), ...inside, rest.trimEnd()];
}
function render(document, leaf, width) {
  const { node } = leaf;
  if (node.type === "paragraph") return prose(document, leaf, node, width);
  if (node.type === "heading") return heading(document, leaf, node, width);
  if (node.type === "code") return codeBlock(document, leaf, node);
  if (node.type === "definition" && node.url === "#") return [];
  return document.lines.slice(leaf.first, leaf.last + 1);
}
var isBlank = (line) => /^[\s>]*$/.test(line);
function renderLines(document, { from = 0, to = document.lines.length, width = WIDTH } = {}) {
  const output = [];
  const space = (line) => {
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
      if (isBlank(line) && (at === 0 || at === lines.length - 1)) space(line);
      else output.push(line);
    }
    index = leaf?.last ?? index;
  }
  return output.join("\n").trimEnd();
}
function markdownToText(markdown, width = WIDTH) {
  return renderLines(parseMarkdown(removeHtml(markdown).markdown), { width });
}

// src/description/description.ts
var PATCH_HEADING = /^[#\s*]*patch +#?(\d{1,4})(?:\/\d+)?(?:[\s*#:.]*$|(?::| [-–—](?! \d+(?::|\s*$))) (.*))/i;
function sectionsOf({ leaves, lines }) {
  const sections = [];
  let [open, depth] = [{ from: 0 }, 0];
  for (const { node, first, last, isNested } of leaves) {
    if (node.type !== "heading" || isNested) continue;
    const [, number, title] = last - first < 2 && PATCH_HEADING.exec(lines[first] ?? "") || [];
    if (!number && node.depth > depth) continue;
    sections.push({ ...open, to: first });
    open = number ? { patch: Number(number), title, from: last + 1 } : { from: first };
    depth = number ? node.depth : 0;
  }
  return [...sections, { ...open, to: lines.length }];
}
function parseTemplate(template) {
  try {
    return parseMarkdown(removeHtml(template).markdown);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return parseMarkdown("");
  }
}
function takeApart(markdown, options) {
  const { template, omit = [], width = WIDTH } = options;
  const visible = removeHtml(markdown);
  const whole = parseMarkdown(visible.markdown);
  const dropped = [
    ...repeatedLines(whole, omit),
    ...template ? templateLines(whole, parseTemplate(template)) : []
  ];
  const { fields, lines } = readFields(whole, {
    dropped,
    ends: sectionsOf(whole).map((s) => s.to)
  });
  if (visible.hasUnclosedComment) fields.problems.push(unclosedComment());
  const gone = /* @__PURE__ */ new Set([...dropped, ...lines]);
  const rest = whole.lines.filter((_, index) => !gone.has(index));
  const document = gone.size ? parseMarkdown(rest.join("\n")) : whole;
  const texts = /* @__PURE__ */ new Map();
  for (const { patch, title, from, to } of sectionsOf(document)) {
    const lead = title && renderLines(parseMarkdown(title), { width });
    const parts = [texts.get(patch), lead, renderLines(document, { from, to, width })];
    texts.set(patch, parts.filter(Boolean).join("\n\n"));
  }
  const notes = [...texts].flatMap(
    ([patch, text]) => patch !== void 0 && text ? [[patch, text]] : []
  );
  return { ...fields, text: texts.get(void 0) ?? "", patchNotes: new Map(notes) };
}
function parseDescription(markdown, options = {}) {
  try {
    return takeApart(markdown, options);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const problems = [inDescription(error.message)];
    return { text: "", patchNotes: /* @__PURE__ */ new Map(), cc: [], rangeDiff: true, problems };
  }
}
function descriptionHash(markdown) {
  const { text, patchNotes } = parseDescription(markdown);
  const prose2 = oneLine([text, ...[...patchNotes].flat()].join(" "));
  return createHash("sha256").update(prose2).digest("hex");
}

export {
  noRoomForCc,
  normalize,
  parseMarkdown,
  ownLines,
  columns,
  markdownToText,
  parseDescription,
  descriptionHash
};
