// Reads an incoming mail's headers from its bytes, without touching the body.
import libmime from "libmime";
import addressparser from "nodemailer/lib/addressparser";
import { oneLine, truncate } from "../../util/text.ts";
import { isAddress, type Mailbox, withAsciiDomain } from "../address.ts";
import { decodeText } from "./charset.ts";

/**
 * All values of each header, by lower-case name. They are unfolded, but encoded words are not
 * decoded.
 */
export type MailHeaders = ReadonlyMap<string, readonly string[]>;

/** A mail's position in its thread. The Message-IDs have no angle brackets. */
export interface ThreadHeaders {
  /** Empty if the mail has none. */
  messageId: string;
  /** The thread's first mail and the nearest ancestors, oldest first. */
  ancestors: string[];
  /**
   * How many entries at the end of `ancestors` may be the parent. There can be several if
   * In-Reply-To and References disagree.
   */
  parents: number;
}

/** How much of a mail is searched for headers. */
export const HEAD_BYTES = 256 * 1024;
const TEXT_LENGTH = 16 * 1024;
const SENDER_LENGTH = 2000;
const MAILBOXES = 100;
const ID_LENGTH = 998;
const ANCESTORS = 12;
const ENCODED_ID = /^=\?|\s=\?[\w-]{1,40}\?q\?(?:=3C|<)/i;
const UNLABELLED_WORD = /=\?unknown-8bit(\?[bq]\?[^?\s]{0,200}\?=)/gi;

/** Relabels an encoded word of unknown charset as Windows-1252, unless it is valid UTF-8. */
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

/** Returns the first header with this name, decoded and on one line, or "" if there is none. */
export const headerText = (headers: MailHeaders, name: string): string =>
  oneLine(decodeWords(headers.get(name)?.[0]?.slice(0, TEXT_LENGTH) ?? ""));

/** Returns the valid mailboxes in a header's value. Their names are not decoded. */
const parseAddresses = (value: string): Mailbox[] =>
  addressparser(value, { flatten: true })
    .map(({ name, address }) => ({ name, address: withAsciiDomain(address) }))
    .filter(({ address }) => isAddress(address));

/** Parses the headers with these names, and returns their valid mailboxes. */
export function mailboxesOf(headers: MailHeaders, ...names: string[]): Mailbox[] {
  const list = names.flatMap((name) => headers.get(name) ?? []).join(", ");
  return parseAddresses(list.slice(0, MAILBOXES * 160))
    .slice(0, MAILBOXES)
    .map(({ name, address }) => ({ name: truncate(oneLine(decodeWords(name)), 100), address }));
}

/**
 * Returns the mailbox in the From header. Its address is empty unless there is exactly one. The
 * header is parsed before it is decoded, so that a name or a comment cannot pose as the address.
 */
export function parseSender(headers: MailHeaders): Mailbox {
  const header = headers.get("from")?.join(", ") ?? "";
  const [sender, ...others] = header.length > SENDER_LENGTH ? [] : parseAddresses(header);
  if (!sender || others.length) return { name: "", address: "" };
  return { name: truncate(oneLine(decodeWords(sender.name)), 300), address: sender.address };
}

/**
 * Removes comments and quoted strings from a header. They may contain addresses that look like
 * Message-IDs.
 */
function withoutComments(value: string): string {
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

/** Extracts the Message-IDs from one header value, in any of the forms that mail programs write. */
export function readIds(header: string): string[] {
  // Some programs write a long ID as encoded words, and some fold the line inside an ID.
  const value = ENCODED_ID.test(header) ? decodeWords(header) : header;
  const bracketed = (text: string) =>
    [...text.matchAll(/<([^<>]+)>/g)].map(([, id = ""]) => id.replace(/[\s\p{Cc}]/gu, ""));
  const plain = withoutComments(value);
  const bare = plain.split(/[\s\p{Cc},;<>]+/u).filter((word) => word.includes("@"));
  // Use the first form that yields any ID.
  const ids = [bracketed(plain), bare, bracketed(value)].find(({ length }) => length) ?? [];
  return ids.filter((id) => id && id.length <= ID_LENGTH);
}

/** Reads Message-ID, In-Reply-To and References. Keeps at most `ANCESTORS` ancestors. */
export function parseThreadHeaders(headers: MailHeaders): ThreadHeaders {
  const ids = (name: string) => headers.get(name)?.flatMap(readIds) ?? [];
  const [messageId = ""] = ids("message-id");
  const others = (name: string) => ids(name).filter((id) => id !== messageId);
  const references = others("references");
  const parents = new Set([...references.slice(-1), ...others("in-reply-to").slice(-3)]);
  const chain = [...new Set(references.filter((id) => !parents.has(id))), ...parents];
  const ancestors = chain.filter((_, index) => index === 0 || index > chain.length - ANCESTORS);
  return { messageId, ancestors, parents: parents.size };
}
