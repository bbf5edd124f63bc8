import {
  dateHeader,
  isMessageId,
  mailboxHeader,
  mailboxesHeader,
  messageIdsHeader,
  subjectHeader
} from "./mail-headers.js";

// src/mail/body.ts
import { isAscii, isUtf8 } from "node:buffer";
var LONGEST_LINE = 998;
var ENCODED_LINE = 76;
var escapeByte = (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
var looksLikeSeparator = (line) => line.startsWith("From ") && /\d:\d\d:\d/.test(line);
var needsQuotedPrintable = (line) => line.length > LONGEST_LINE || /[\r\0]/.test(line) || looksLikeSeparator(line);
function encodeLine(line) {
  const encoded = line.replace(/[^\t -<>-~]|[\t ]$/g, escapeByte);
  const pieces = [];
  for (let start = 0; ; ) {
    const escapedF = encoded.startsWith("From ", start) ? escapeByte("F") : "";
    if (escapedF) start++;
    let end = start + ENCODED_LINE - escapedF.length;
    if (end >= encoded.length) return [...pieces, escapedF + encoded.slice(start)].join("=\n");
    end--;
    if (encoded[end - 1] === "=") end -= 1;
    else if (encoded[end - 2] === "=") end -= 2;
    pieces.push(escapedF + encoded.slice(start, end));
    start = end;
  }
}
function encodeBody(body, preferred = "auto") {
  if (preferred === "base64" && !isAscii(body)) {
    const lines2 = body.toString("base64").replace(/.{1,76}/g, "$&\n");
    return { encoding: "base64", bytes: Buffer.from(lines2) };
  }
  const lines = body.toString("latin1").split("\n");
  if (isUtf8(body) && !lines.some(needsQuotedPrintable)) return { encoding: "8bit", bytes: body };
  return { encoding: "quoted-printable", bytes: Buffer.from(lines.map(encodeLine).join("\n")) };
}

// src/mail/compose.ts
function wireSize({ bytes }) {
  let size = bytes.length;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) size++;
  return size;
}
function withoutDuplicates(mailboxes, excluded = []) {
  const seen = new Set(excluded.map(({ address }) => address.toLowerCase()));
  const kept = [];
  for (const mailbox of mailboxes) {
    const address = mailbox.address.toLowerCase();
    if (!seen.has(address)) kept.push(mailbox);
    seen.add(address);
  }
  return kept;
}
function composeMail(fields) {
  const { sender, onBehalfOf, messageId, subject } = fields;
  if (!isMessageId(messageId)) throw new Error(`Not a Message-ID: ${JSON.stringify(messageId)}`);
  const to = withoutDuplicates(fields.to);
  const cc = withoutDuplicates(fields.cc, to);
  const references = [...new Set(fields.references.filter(isMessageId).reverse())].reverse();
  const body = Buffer.from(fields.body);
  const withFinalNewline = body.at(-1) === 10 ? body : Buffer.concat([body, Buffer.from("\n")]);
  const { encoding, bytes } = encodeBody(withFinalNewline, fields.transferEncoding);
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
    recipients: withoutDuplicates([...first, ...to, ...cc]).map(({ address }) => address),
    bytes: Buffer.concat([Buffer.from(`${headers.join("")}
`), bytes])
  };
}

export {
  wireSize,
  composeMail
};
