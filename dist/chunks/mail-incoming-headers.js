import {
  decodeText
} from "./mail-incoming-charset.js";
import {
  isAddress,
  withAsciiDomain
} from "./mail-address.js";
import {
  oneLine,
  truncate
} from "./util-text.js";

// src/mail/incoming/headers.ts
import libmime from "../vendor/libmime.js";
import addressparser from "../vendor/nodemailer-lib-addressparser.js";
var HEAD_BYTES = 256 * 1024;
var TEXT_LENGTH = 16 * 1024;
var SENDER_LENGTH = 2e3;
var MAILBOXES = 100;
var ID_LENGTH = 998;
var ANCESTORS = 12;
var ENCODED_ID = /^=\?|\s=\?[\w-]{1,40}\?q\?(?:=3C|<)/i;
var UNLABELLED_WORD = /=\?unknown-8bit(\?[bq]\?[^?\s]{0,200}\?=)/gi;
var labelWord = (word, rest) => libmime.decodeWords(word).includes("�") ? `=?windows-1252${rest}` : word;
function readHeaders(mail) {
  const start = mail.subarray(0, HEAD_BYTES);
  const ends = ["\n\n", "\n\r\n"].map((blank) => start.indexOf(blank)).filter((at) => at >= 0);
  const head = decodeText(start.subarray(0, Math.min(start.length, ...ends)));
  const headers = /* @__PURE__ */ new Map();
  for (const line of head.replace(/\r?\n(?=[ \t])/g, "").split("\n")) {
    const [field, name] = /^([!-9;-~]{1,100})[ \t]{0,10}:/.exec(line) ?? [];
    if (!field || !name) continue;
    const values = headers.get(name.toLowerCase()) ?? [];
    headers.set(name.toLowerCase(), values);
    values.push(line.slice(field.length).trim().replace(UNLABELLED_WORD, labelWord));
  }
  return headers;
}
var decodeWords = (text) => text.includes("=?") ? libmime.decodeWords(text.slice(0, TEXT_LENGTH)) : text;
var headerText = (headers, name) => oneLine(decodeWords(headers.get(name)?.[0]?.slice(0, TEXT_LENGTH) ?? ""));
var parseAddresses = (value) => addressparser(value, { flatten: true }).map(({ name, address }) => ({ name, address: withAsciiDomain(address) })).filter(({ address }) => isAddress(address));
function mailboxesOf(headers, ...names) {
  const list = names.flatMap((name) => headers.get(name) ?? []).join(", ");
  return parseAddresses(list.slice(0, MAILBOXES * 160)).slice(0, MAILBOXES).map(({ name, address }) => ({ name: truncate(oneLine(decodeWords(name)), 100), address }));
}
function parseSender(headers) {
  const header = headers.get("from")?.join(", ") ?? "";
  const [sender, ...others] = header.length > SENDER_LENGTH ? [] : parseAddresses(header);
  if (!sender || others.length) return { name: "", address: "" };
  return { name: truncate(oneLine(decodeWords(sender.name)), 300), address: sender.address };
}
function withoutComments(value) {
  let kept = "";
  let depth = 0;
  let quoted = false;
  for (const [token] of value.matchAll(/<[^<>]*>|\\.|[()"]|[^<\\()"]+/gs)) {
    if (token === '"' && !depth) quoted = !quoted;
    else if (quoted) continue;
    else if (token === "(") depth++;
    else if (token === ")") depth = Math.max(depth - 1, 0);
    else if (!depth) kept += ` ${token}`;
  }
  return kept;
}
function readIds(header) {
  const value = ENCODED_ID.test(header) ? decodeWords(header) : header;
  const bracketed = (text) => [...text.matchAll(/<([^<>]+)>/g)].map(([, id = ""]) => id.replace(/[\s\p{Cc}]/gu, ""));
  const plain = withoutComments(value);
  const bare = plain.split(/[\s\p{Cc},;<>]+/u).filter((word) => word.includes("@"));
  const ids = [bracketed(plain), bare, bracketed(value)].find(({ length }) => length) ?? [];
  return ids.filter((id) => id && id.length <= ID_LENGTH);
}
function parseThreadHeaders(headers) {
  const ids = (name) => headers.get(name)?.flatMap(readIds) ?? [];
  const [messageId = ""] = ids("message-id");
  const others = (name) => ids(name).filter((id) => id !== messageId);
  const references = others("references");
  const parents = /* @__PURE__ */ new Set([...references.slice(-1), ...others("in-reply-to").slice(-3)]);
  const chain = [...new Set(references.filter((id) => !parents.has(id))), ...parents];
  const ancestors = chain.filter((_, index) => index === 0 || index > chain.length - ANCESTORS);
  return { messageId, ancestors, parents: parents.size };
}

export {
  HEAD_BYTES,
  readHeaders,
  headerText,
  mailboxesOf,
  parseSender,
  readIds,
  parseThreadHeaders
};
