import {
  isAddress
} from "./part-R4JOO4C5.js";
import {
  oneLine,
  truncate
} from "./part-PMHVKY62.js";

// src/mail/body.ts
import { isUtf8 } from "node:buffer";
var LONGEST_LINE = 998;
var ENCODED_LINE = 76;
var escapeByte = (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
var looksLikeSeparator = (line) => line.startsWith("From ") && /\d:\d\d:\d/.test(line);
var travelsBadly = (line) => line.length > LONGEST_LINE || /[\r\0]/.test(line) || looksLikeSeparator(line);
function quoteLine(line) {
  const encoded = line.replace(/[^\t -<>-~]|[\t ]$/g, escapeByte);
  const pieces = [];
  for (let start = 0; ; ) {
    const lead = encoded.startsWith("From ", start) ? escapeByte("F") : "";
    if (lead) start++;
    let end = start + ENCODED_LINE - lead.length;
    if (end >= encoded.length) return [...pieces, lead + encoded.slice(start)].join("=\n");
    end--;
    if (encoded[end - 1] === "=") end -= 1;
    else if (encoded[end - 2] === "=") end -= 2;
    pieces.push(lead + encoded.slice(start, end));
    start = end;
  }
}
function encodeBody(body) {
  const lines = body.toString("latin1").split("\n");
  if (isUtf8(body) && !lines.some(travelsBadly)) return { encoding: "8bit", bytes: body };
  return { encoding: "quoted-printable", bytes: Buffer.from(lines.map(quoteLine).join("\n")) };
}

// src/mail/headers.ts
import libmime from "./vendor/libmime.js";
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
    const [tag = ""] = /^(Re: )?\[[\w ./-]{1,60}\] /.exec(text) ?? [];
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

// src/mail/compose.ts
function wireSize({ bytes }) {
  let size = bytes.length;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) size++;
  return size;
}
var unseen = (mailboxes, seen) => mailboxes.filter(({ address }) => seen.size < seen.add(address.toLowerCase()).size);
function composeMail(fields) {
  const { sender, onBehalfOf, messageId, subject } = fields;
  if (!isMessageId(messageId)) throw new Error(`Not a Message-ID: ${JSON.stringify(messageId)}`);
  const seen = /* @__PURE__ */ new Set();
  const [to, cc] = [unseen(fields.to, seen), unseen(fields.cc, seen)];
  const references = [...new Set(fields.references.filter(isMessageId).reverse())].reverse();
  const body = Buffer.from(fields.body);
  const ended = body.at(-1) === 10 ? body : Buffer.concat([body, Buffer.from("\n")]);
  const { encoding, bytes } = encodeBody(ended);
  const via = `${onBehalfOf.name || onBehalfOf.address} via ${sender.name}`;
  const headers = Object.entries({
    From: mailboxHeader({ name: via, address: sender.address }, true),
    To: mailboxesHeader(to),
    Cc: mailboxesHeader(cc),
    "Reply-To": mailboxHeader(fields.replyTo ?? onBehalfOf),
    "X-Original-From": mailboxHeader(onBehalfOf),
    Subject: subjectHeader(subject),
    Date: dateHeader(fields.time),
    "Message-ID": messageIdsHeader([messageId]),
    "In-Reply-To": messageIdsHeader(references.slice(-1)),
    References: messageIdsHeader(references),
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": encoding
  }).flatMap(([name, value]) => value ? `${name}: ${value}
` : []);
  const first = fields.mustReach === void 0 ? [] : [{ name: "", address: fields.mustReach }];
  return {
    messageId,
    subject,
    from: sender.address,
    recipients: unseen([...first, ...to, ...cc], /* @__PURE__ */ new Set()).map(({ address }) => address),
    bytes: Buffer.concat([Buffer.from(`${headers.join("")}
`), bytes])
  };
}

export {
  quoteName,
  dateHeader,
  wireSize,
  composeMail
};
