import {
  oneLine
} from "./part-PMHVKY62.js";

// src/mail/incoming/headers.ts
import libmime from "./vendor/libmime.js";

// src/mail/incoming/charset.ts
import { isUtf8 } from "node:buffer";
import iconv from "./vendor/iconv-lite.js";
var UNTRUSTED = /^(?:(?:us-?)?ascii|ansi_x3\.4-1968|utf-?8|base64|hex|binary)?$/;
var LATIN_1 = /^(?:iso[-_]?8859-1|latin-?1)$/;
var CHINESE = /^(?:gb2312|gbk)$/;
function guess(bytes) {
  if (isUtf8(bytes)) return bytes.toString();
  const decodeLine = (line) => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : iconv.decode(raw, "windows-1252");
  };
  return bytes.toString("latin1").replace(/[\x80-\xff][^\n]*/g, decodeLine);
}
function decodeText(bytes, charset = "") {
  const label = charset.trim().toLowerCase();
  if (UNTRUSTED.test(label)) return guess(bytes);
  try {
    const name = LATIN_1.test(label) ? "windows-1252" : label.replace(CHINESE, "gb18030");
    return iconv.encodingExists(name) ? iconv.decode(bytes, name) : new TextDecoder(label.replace(/^(iso-2022-jp)-\d$/, "$1")).decode(bytes);
  } catch {
    return guess(bytes);
  }
}

// src/mail/incoming/headers.ts
var HEAD_BYTES = 256 * 1024;
var TEXT_LENGTH = 16 * 1024;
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
function withoutAsides(value) {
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
  const plain = withoutAsides(value);
  const bare = plain.split(/[\s\p{Cc},;<>]+/u).filter((word) => word.includes("@"));
  const ids = [bracketed(plain), bare, bracketed(value)].find(({ length }) => length) ?? [];
  return ids.filter((id) => id && id.length <= ID_LENGTH);
}
function lineageOf(headers) {
  const ids = (name) => headers.get(name)?.flatMap(readIds) ?? [];
  const [messageId = ""] = ids("message-id");
  const others = (name) => ids(name).filter((id) => id !== messageId);
  const references = others("references");
  const parents = /* @__PURE__ */ new Set([...references.slice(-1), ...others("in-reply-to").slice(-3)]);
  const chain = [...new Set(references.filter((id) => !parents.has(id))), ...parents];
  const ancestors = chain.filter((_, index) => !index || index > chain.length - ANCESTORS);
  return { messageId, ancestors, parents: parents.size };
}

export {
  decodeText,
  readHeaders,
  headerText,
  lineageOf
};
