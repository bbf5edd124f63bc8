// Formats header values from untrusted text. Each value is ASCII and folded, and cannot inject
// another header.
import libmime from "libmime";
import { oneLine, truncate } from "../util/text.ts";
import { isAddress, type Mailbox } from "./address.ts";

const LINE = 78;
/**
 * The maximum length of an encoded word. It leaves room for the header's name on the first line.
 */
const ENCODED_WORD = 58;
const LONGEST_NAME = 200;

/**
 * Whether text needs MIME encoded words: it is not ASCII, it looks like an encoded word itself, or
 * it has a word that is too long to fold.
 */
const needsEncoding = (text: string) => /[^ -~]|=\?/.test(text) || /(^| )[^ ]{800}/.test(text);

const encodeWords = (text: string) =>
  libmime.encodeWord(text, "Q", ENCODED_WORD).replaceAll(" ", "\n ");

export const quoteName = (name: string): string => `"${name.replace(/["\\]/g, "\\$&")}"`;

/** Whether the text is a Message-ID, without angle brackets, that is safe in a header. */
export const isMessageId = (text: string): boolean => /^[!-;=?-~]{1,900}$/.test(text);

export function mailboxHeader({ name, address }: Mailbox, alwaysQuote = false): string {
  if (!isAddress(address)) throw new Error(`Not an address: ${JSON.stringify(address)}`);
  const shown = truncate(oneLine(name), LONGEST_NAME);
  if (!shown) return address;
  if (needsEncoding(shown)) return `${encodeWords(shown)}\n <${address}>`;
  const plain = !alwaysQuote && /^[\w !#$%&'*+/=?^`{|}~-]+$/.test(shown);
  return `${plain ? shown : quoteName(shown)} <${address}>`;
}

export const mailboxesHeader = (mailboxes: readonly Mailbox[]): string =>
  mailboxes.map((mailbox) => mailboxHeader(mailbox)).join(",\n ");

export const messageIdsHeader = (ids: readonly string[]): string =>
  ids.map((id) => `<${id}>`).join("\n ");

/** Formats a subject: encoded if necessary, and folded at spaces. */
export function subjectHeader(subject: string): string {
  const text = subject.replace(/[ \p{Cc}]+/gu, " ").replace(/^ | $/g, "");
  if (needsEncoding(text)) {
    // Leave a prefix such as "[PATCH 1/2]" unencoded, for mail filters that do not decode headers.
    const [tag = ""] =
      /^(Re: )?(?:\[[\w ./+-]{1,60}\] ?){0,4}\[[\w ./+-]{1,60}\] /.exec(text) ?? [];
    return (tag && `${tag.trimEnd()}\n `) + encodeWords(text.slice(tag.length));
  }
  const [first = "", ...words] = text.split(" ");
  let folded = first;
  let column = `Subject: ${first}`.length;
  for (const word of words) {
    const fits = column + word.length < LINE;
    folded += `${fits ? "" : "\n"} ${word}`;
    column = (fits ? column : 0) + word.length + 1;
  }
  return folded;
}

export const dateHeader = (time: number): string =>
  new Date(time).toUTCString().replace("GMT", "+0000");
