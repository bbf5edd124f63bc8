// Header values, from text that anyone may have written: ASCII only, folded, never a second header.
import libmime from "libmime";
import { oneLine, truncate } from "../util/text.ts";
import { isAddress, type Mailbox } from "./address.ts";

const LINE = 78;
/** Leaves room for the header's name in front of the first encoded word. */
const ENCODED_WORD = 58;
const LONGEST_NAME = 200;

/** A reader would decode what looks like an encoded word, and a very long word cannot be folded. */
const needsEncoding = (text: string) => /[^ -~]|=\?/.test(text) || /(^| )[^ ]{800}/.test(text);

const encodeWords = (text: string) =>
  libmime.encodeWord(text, "Q", ENCODED_WORD).replaceAll(" ", "\n ");

export const quoteName = (name: string): string => `"${name.replace(/["\\]/g, "\\$&")}"`;

/** Without brackets. */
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

export function subjectHeader(subject: string): string {
  const text = subject.replace(/[ \p{Cc}]+/gu, " ").replace(/^ | $/g, "");
  if (needsEncoding(text)) {
    // The tag stays readable for filters that decode nothing.
    const [tag = ""] = /^(Re: )?\[[\w ./-]{1,60}\] /.exec(text) ?? [];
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
