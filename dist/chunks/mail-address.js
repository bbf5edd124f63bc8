import {
  equalsIgnoringCase,
  oneLine,
  truncate
} from "./util-text.js";

// src/mail/address.ts
import { domainToASCII } from "node:url";
import libmime from "../vendor/libmime.js";
var isAddress = (text) => text.length <= 254 && /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[a-z\d-]+(\.[a-z\d-]+)+$/i.test(text);
var isNoreply = (address) => /@(users\.)?noreply\.|^no-?reply@/i.test(address);
var TOKEN = /"(?:[^"\\\n]|\\.){0,400}"|“[^“”\n]{0,400}”|<[^<>\n]{0,400}>|\([^()\n]{0,400}\)|\[[^[\]\n]{0,400}\]|#[ \t].*|[<([]?[^\s,;，、；،؛﹐﹔､<([]+|\S|\n/g;
var COMMA = /^[,，、،﹐､]$/;
var SEMICOLON = /^[;；؛﹔]$/;
var MAILTO_LINK = /\[([^[\]\n]{0,400})\]\(mailto:([^\s()?]{1,254})[^\s()]{0,400}\)/gi;
var ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"', nbsp: " " };
var removePasteArtifacts = (text) => text.replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/g, "").replace(/&(lt|gt|amp|quot|nbsp);/g, (_, name) => ENTITIES[name] ?? "").replace(/\\\\|\\([<>_*[\]@])/g, (escaped, character) => character ?? escaped).replace(
  MAILTO_LINK,
  (_, label, address) => label.includes("@") ? label : `${label} <${address}>`
).replace(/(@[\w.-]{1,254})<mailto:[^\s<>]{1,254}>/gi, "$1").replace(/(?<=^|[\s,;])`([^`\n"]{1,400})`(?=$|[\s,;.])/g, "$1");
function withAsciiDomain(address) {
  const at = address.lastIndexOf("@") + 1;
  const domain = address.slice(at);
  const isInternational = at > 0 && at < 254 && /^[\p{L}\p{M}\d.。-]{1,254}$/u.test(domain) && /[^ -~]/.test(domain);
  return isInternational ? address.slice(0, at) + domainToASCII(domain) : address;
}
function addressIn(token) {
  const inner = /^(<.*>|\[.*\]|\(.*\))$/.test(token) ? token.slice(1, -1).trim() : token.replace(/[.。]$/, "");
  const bare = inner.replace(/^(["']|\*{1,2})(.*)\1$/, "$2").replace(/^mailto:/i, "");
  const address = withAsciiDomain(bare);
  return isAddress(address) ? address : void 0;
}
function nameFrom(tokens) {
  const unquote = (token) => /^(".*"|“.*”)$/.test(token) ? token.slice(1, -1).replace(/\\(.)/g, "$1") : token;
  const name = tokens.length === 1 ? unquote(tokens[0] ?? "") : tokens.join(" ");
  return oneLine(name.length < 1e3 && name.includes("=?") ? libmime.decodeWords(name) : name);
}
var isFiller = (token) => /^(\(.*\)|\[.*\]|#\s.*|[.。]|and|&)$/.test(token);
function parseEntry(tokens, list) {
  const lastAngle = tokens.findLastIndex((token) => /^<.*>$/.test(token));
  let words = [];
  let previous;
  for (const [index, token] of tokens.entries()) {
    const precedesAngle = tokens[index + 1]?.startsWith("<") === true;
    const isPhraseBeforeAngle = /^["(]/.test(token) && index < lastAngle;
    const isName = !token.startsWith("<") && (precedesAngle || isPhraseBeforeAngle);
    const address = isName ? void 0 : addressIn(token);
    if (address) {
      previous = { name: nameFrom(words), address };
      list.mailboxes.push(previous);
      words = [];
    } else if (/^<|^[^"“([#].*@|^@/.test(token) && !isName) {
      list.unreadable.push([...words, token].join(" "));
      words = [];
    } else if (words.length || !isFiller(token) || !previous && token.startsWith("(")) {
      words.push(token);
    } else if (previous && token.startsWith("(")) {
      previous.name ||= nameFrom([token.slice(1, -1)]);
    }
  }
  if (words.length) list.unreadable.push(words.join(" "));
}
function isOneName(before, after, hasSemicolons) {
  if (!before.length || before.length > 4 || before.some((word) => /[@<]/.test(word))) return false;
  const end = after.findIndex((token) => token.startsWith("<"));
  const rest = after.slice(0, Math.max(end, 0)).join(" ");
  if (/^(Jr|Sr|II|III|IV|Ph\.?D|Inc)\.?$/.test(rest)) return true;
  if (hasSemicolons) return !!rest && !rest.includes("@");
  const isSurname = new RegExp("^(?:(?:van|von|de[rnl]?|d[aiu]|dos|l[ae]) )*\\p{Lu}\\S*$", "u").test(
    before.join(" ")
  );
  return isSurname && new RegExp("^\\p{Lu}[\\p{L}\\p{M}.'’-]*( \\p{Lu}[\\p{L}\\p{M}.'’-]*){0,2}( \\(.*\\))?$", "u").test(rest);
}
function parseMailboxes(text) {
  const pieces = [[]];
  const separators = [];
  for (const [token] of removePasteArtifacts(text).matchAll(TOKEN)) {
    if (token === "\n" || COMMA.test(token) || SEMICOLON.test(token)) {
      separators.push(token);
      pieces.push([]);
    } else {
      pieces.at(-1)?.push(token);
    }
  }
  const hasSemicolons = separators.some((separator) => SEMICOLON.test(separator));
  const list = { mailboxes: [], unreadable: [] };
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index] ?? [];
    const next = pieces[index + 1] ?? [];
    const joined = COMMA.test(separators[index] ?? "") && isOneName(piece, next, hasSemicolons);
    parseEntry(joined ? [`${piece.join(" ")},`, ...next] : piece, list);
    if (joined) index++;
  }
  return list;
}
function showMailbox({ name, address }) {
  const line = truncate(oneLine(name), 150);
  if (!line || equalsIgnoringCase(line, address)) return address;
  const isPlain = /^[\p{L}\p{M}\d][\p{L}\p{M}\d .'’-]*$/u.test(line) && !/^and\b/.test(line);
  return `${isPlain ? line : `"${line.replace(/["\\]/g, "\\$&")}"`} <${address}>`;
}
function uniqueMailboxes(mailboxes) {
  const unique = /* @__PURE__ */ new Map();
  for (const { name, address } of mailboxes) {
    const known = unique.get(address.toLowerCase());
    if (known) known.name ||= name;
    else unique.set(address.toLowerCase(), { name, address });
  }
  return [...unique.values()];
}

export {
  isAddress,
  isNoreply,
  withAsciiDomain,
  parseMailboxes,
  showMailbox,
  uniqueMailboxes
};
