import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/**
 * Charset labels to ignore: defaults that are often wrong, and names that iconv takes for encodings
 * that are not charsets.
 */
const UNTRUSTED = /^(?:(?:us-?)?ascii|ansi_x3\.4-1968|utf-?8|base64|hex|binary)?$/;
/** Mail programs use these labels for text that is really Windows-1252. */
const LATIN_1 = /^(?:iso[-_]?8859-1|latin-?1)$/;
/** Mail programs use these labels for text that is really GB18030, a superset of both. */
const CHINESE = /^(?:gb2312|gbk)$/;

/**
 * Decodes each line as UTF-8 or else as Windows-1252. It works by line because a UTF-8 mail may
 * quote a patch in another charset.
 */
function guess(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const decodeLine = (line: string) => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : iconv.decode(raw, "windows-1252");
  };
  return bytes.toString("latin1").replace(/[\x80-\xff][^\n]*/g, decodeLine);
}

/** Whether the text has the escape sequences with which ISO-2022-JP enters and leaves Japanese. */
const isJapanese = (bytes: Buffer) =>
  [
    ["$B", "$@"],
    ["(B", "(J"],
  ].every((codes) => codes.some((code) => bytes.includes(`\x1b${code}`))) && isAscii(bytes);

/** Returns the charset of an HTML part: that of its header if it is of use, else its meta tag's. */
export function charsetOfHtml(bytes: Buffer, declared = ""): string {
  if (!UNTRUSTED.test(declared.trim().toLowerCase()) || isUtf8(bytes)) return declared;
  const head = bytes.toString("latin1", 0, 8192);
  return /<meta\s[^<>]{0,200}?charset\s*=\s*["']?(?!utf-?16)([\w-]+)/i.exec(head)?.[1] ?? declared;
}

/**
 * Decodes text in its declared charset. Guesses if the charset is missing, unknown or unreliable.
 */
export function decodeText(bytes: Buffer, charset = ""): string {
  const label = isJapanese(bytes) ? "iso-2022-jp" : charset.trim().toLowerCase();
  if (UNTRUSTED.test(label)) return guess(bytes);
  try {
    const name: string = LATIN_1.test(label) ? "windows-1252" : label.replace(CHINESE, "gb18030");
    // iconv does not support stateful charsets such as ISO-2022-JP, but TextDecoder does.
    return iconv.encodingExists(name)
      ? iconv.decode(bytes, name)
      : new TextDecoder(label.replace(/^(iso-2022-jp)-\d$/, "$1")).decode(bytes);
  } catch {
    return guess(bytes);
  }
}
