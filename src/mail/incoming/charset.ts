import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** Labels that say nothing, or that iconv takes for something other than a charset. */
const UNTRUSTED = /^(?:(?:us-?)?ascii|ansi_x3\.4-1968|utf-?8|base64|hex|binary)?$/;
/** Mail programs write Windows-1252 under these names. */
const LATIN_1 = /^(?:iso[-_]?8859-1|latin-?1)$/;
/** And GB18030 under the names of its subsets. */
const CHINESE = /^(?:gb2312|gbk)$/;

/** Line by line, because a mail in UTF-8 may quote a patch that is not. */
function guess(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const decodeLine = (line: string) => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : iconv.decode(raw, "windows-1252");
  };
  return bytes.toString("latin1").replace(/[\x80-\xff][^\n]*/g, decodeLine);
}

/** Text in its declared charset. With none that is known, what is not UTF-8 is Windows-1252. */
export function decodeText(bytes: Buffer, charset = ""): string {
  const label = charset.trim().toLowerCase();
  if (UNTRUSTED.test(label)) return guess(bytes);
  try {
    const name: string = LATIN_1.test(label) ? "windows-1252" : label.replace(CHINESE, "gb18030");
    // iconv lacks the charsets that switch modes, such as ISO-2022-JP.
    return iconv.encodingExists(name)
      ? iconv.decode(bytes, name)
      : new TextDecoder(label.replace(/^(iso-2022-jp)-\d$/, "$1")).decode(bytes);
  } catch {
    return guess(bytes);
  }
}
