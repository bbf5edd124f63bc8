// Reads an incoming mail's headers from its bytes, without touching the body.
import libmime from "libmime";
import { oneLine } from "../../util/text.ts";
import { decodeText } from "./charset.ts";

/** Every value, unfolded but with its encoded words, by the header's name in lower case. */
export type MailHeaders = ReadonlyMap<string, readonly string[]>;

/** Where a mail stands in its thread. IDs have no brackets. */
export interface ThreadHeaders {
  /** Empty if the mail has none. */
  messageId: string;
  /** The thread's first mail and the nearest ancestors, oldest first. */
  ancestors: string[];
  /** How many of the last ancestors may be the parent. Headers can disagree on that. */
  parents: number;
}

const HEAD_BYTES = 256 * 1024;
const TEXT_LENGTH = 16 * 1024;
const ID_LENGTH = 998;
const ANCESTORS = 12;
const ENCODED_ID = /^=\?|\s=\?[\w-]{1,40}\?q\?(?:=3C|<)/i;
const UNLABELLED_WORD = /=\?unknown-8bit(\?[bq]\?[^?\s]{0,200}\?=)/gi;

/** As with a body, what is not UTF-8 is Windows-1252. */
const labelWord = (word: string, rest: string) =>
  libmime.decodeWords(word).includes("\uFFFD") ? `=?windows-1252${rest}` : word;

export function readHeaders(mail: Buffer): MailHeaders {
  const start = mail.subarray(0, HEAD_BYTES);
  const ends = ["\n\n", "\n\r\n"].map((blank) => start.indexOf(blank)).filter((at) => at >= 0);
  const head = decodeText(start.subarray(0, Math.min(start.length, ...ends)));
  const headers = new Map<string, string[]>();
  for (const line of head.replace(/\r?\n(?=[ \t])/g, "").split("\n")) {
    const [field, name] = /^([!-9;-~]{1,100})[ \t]{0,10}:/.exec(line) ?? [];
    if (!field || !name) continue;
    const values = headers.get(name.toLowerCase()) ?? [];
    headers.set(name.toLowerCase(), values);
    values.push(line.slice(field.length).trim().replace(UNLABELLED_WORD, labelWord));
  }
  return headers;
}

const decodeWords = (text: string): string =>
  text.includes("=?") ? libmime.decodeWords(text.slice(0, TEXT_LENGTH)) : text;

/** The first header of a name, decoded and on one line. Empty if there is none. */
export const headerText = (headers: MailHeaders, name: string): string =>
  oneLine(decodeWords(headers.get(name)?.[0]?.slice(0, TEXT_LENGTH) ?? ""));

/** A header without its comments and quoted phrases, which may hold addresses in brackets. */
function withoutAsides(value: string): string {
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

/** The Message-IDs in one header, in any of the layouts that mail programs write. */
export function readIds(header: string): string[] {
  // Some programs encode a long ID like a subject, and some fold in the middle of one.
  const value = ENCODED_ID.test(header) ? decodeWords(header) : header;
  const bracketed = (text: string) =>
    [...text.matchAll(/<([^<>]+)>/g)].map(([, id = ""]) => id.replace(/[\s\p{Cc}]/gu, ""));
  const plain = withoutAsides(value);
  const bare = plain.split(/[\s\p{Cc},;<>]+/u).filter((word) => word.includes("@"));
  const ids = [bracketed(plain), bare, bracketed(value)].find(({ length }) => length) ?? [];
  return ids.filter((id) => id && id.length <= ID_LENGTH);
}

export function parseThreadHeaders(headers: MailHeaders): ThreadHeaders {
  const ids = (name: string) => headers.get(name)?.flatMap(readIds) ?? [];
  const [messageId = ""] = ids("message-id");
  const others = (name: string) => ids(name).filter((id) => id !== messageId);
  const references = others("references");
  const parents = new Set([...references.slice(-1), ...others("in-reply-to").slice(-3)]);
  const chain = [...new Set(references.filter((id) => !parents.has(id))), ...parents];
  const ancestors = chain.filter((_, index) => !index || index > chain.length - ANCESTORS);
  return { messageId, ancestors, parents: parents.size };
}
