import {
  isAddress
} from "./mail-address.js";
import {
  oneLine,
  truncate
} from "./util-text.js";

// src/mail/headers.ts
import libmime from "../vendor/libmime.js";
var LINE = 78;
var ENCODED_WORD = 58;
var LONGEST_NAME = 200;
var needsEncoding = (text) => /[^ -~]|=\?/.test(text) || /(^| )[^ ]{800}/.test(text);
var encodeWords = (text) => libmime.encodeWord(text, "Q", ENCODED_WORD).replaceAll(" ", "\n ");
var quoteName = (name) => `"${name.replace(/["\\]/g, "\\$&")}"`;
var isMessageId = (text) => /^[!-;=?-~]{1,900}$/.test(text);
function mailboxHeader({ name, address }, alwaysQuote = false) {
  if (!isAddress(address)) throw new Error(`Not an address: ${JSON.stringify(address)}`);
  const shown = truncate(oneLine(name), LONGEST_NAME);
  if (!shown) return address;
  if (needsEncoding(shown)) return `${encodeWords(shown)}
 <${address}>`;
  const plain = !alwaysQuote && /^[\w !#$%&'*+/=?^`{|}~-]+$/.test(shown);
  return `${plain ? shown : quoteName(shown)} <${address}>`;
}
var mailboxesHeader = (mailboxes) => mailboxes.map((mailbox) => mailboxHeader(mailbox)).join(",\n ");
var messageIdsHeader = (ids) => ids.map((id) => `<${id}>`).join("\n ");
function subjectHeader(subject) {
  const text = subject.replace(/[ \p{Cc}]+/gu, " ").replace(/^ | $/g, "");
  if (needsEncoding(text)) {
    const [tag = ""] = /^(Re: )?(?:\[[\w ./+-]{1,60}\] ?){0,4}\[[\w ./+-]{1,60}\] /.exec(text) ?? [];
    return (tag && `${tag.trimEnd()}
 `) + encodeWords(text.slice(tag.length));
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
var dateHeader = (time) => new Date(time).toUTCString().replace("GMT", "+0000");

export {
  quoteName,
  isMessageId,
  mailboxHeader,
  mailboxesHeader,
  messageIdsHeader,
  subjectHeader,
  dateHeader
};
