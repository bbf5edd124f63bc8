// src/mail/incoming/charset.ts
import { isAscii, isUtf8 } from "node:buffer";
import iconv from "../vendor/iconv-lite.js";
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
var isJapanese = (bytes) => [
  ["$B", "$@"],
  ["(B", "(J"]
].every((codes) => codes.some((code) => bytes.includes(`\x1B${code}`))) && isAscii(bytes);
function charsetOfHtml(bytes, declared = "") {
  if (!UNTRUSTED.test(declared.trim().toLowerCase()) || isUtf8(bytes)) return declared;
  const head = bytes.toString("latin1", 0, 8192);
  return /<meta\s[^<>]{0,200}?charset\s*=\s*["']?(?!utf-?16)([\w-]+)/i.exec(head)?.[1] ?? declared;
}
function decodeText(bytes, charset = "") {
  const label = isJapanese(bytes) ? "iso-2022-jp" : charset.trim().toLowerCase();
  if (UNTRUSTED.test(label)) return guess(bytes);
  try {
    const name = LATIN_1.test(label) ? "windows-1252" : label.replace(CHINESE, "gb18030");
    return iconv.encodingExists(name) ? iconv.decode(bytes, name) : new TextDecoder(label.replace(/^(iso-2022-jp)-\d$/, "$1")).decode(bytes);
  } catch {
    return guess(bytes);
  }
}

export {
  charsetOfHtml,
  decodeText
};
