import {
  parseMail
} from "./mail-incoming-parse.js";
import {
  serverReasons
} from "./replies-notices-reasons.js";
import {
  headerText,
  readHeaders,
  readIds
} from "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import "./mail-address.js";
import "./util-limits.js";
import "./util-text.js";
import "./util-errors.js";

// src/replies/notices/parse.ts
import { createHash } from "node:crypto";
var RETURNED_MAIL = /^(?:content-type:\s*(?:message\/(?:rfc822|global(?:-headers)?(?![\w-]))|text\/rfc822-headers)|-{3,20} ?(?:below this line|this is a copy of|original message))/im;
var STATUS_PART = /^content-type:\s*message\/(?:global-)?delivery-status/im;
var MESSAGE_ID = /^(?:x-[\w-]{1,40}-)?message-id:(.*(?:\n[ \t].*)?)/gim;
var MAX_TEXT_LENGTH = 16 * 1024;
function standardFailures(report, text) {
  const isAboutOne = report.match(/^action:/gim)?.length === 1;
  return report.split(/\n{2,}/).flatMap((paragraph) => {
    const fields = readHeaders(Buffer.from(paragraph));
    if (!/^failed/i.test(headerText(fields, "action"))) return [];
    const addresses = ["original-recipient", "final-recipient"].map((name) => headerText(fields, name).replace(/^[\w-]+ ?; ?|[<>]/g, "")).map((address) => address.toLowerCase());
    const diagnosis = headerText(fields, "diagnostic-code") || (isAboutOne ? text : "");
    const said = `${headerText(fields, "status")} ${diagnosis}`;
    return { addresses, reasons: serverReasons(said) };
  });
}
function proseFailures(headers, text) {
  const named = headerText(headers, "x-failed-recipients").match(/[^\s,<>]+/g);
  const addresses = named ?? text.match(/(?<=^<)[^\s<>]+(?=>:)/gm) ?? [];
  if (/delay|warning/i.test(headerText(headers, "subject"))) return [];
  const reasons = serverReasons(text);
  return addresses.map((address) => ({ addresses: [address.toLowerCase()], reasons }));
}
function returnedIds(text) {
  const idsIn = (block) => [...block.matchAll(MESSAGE_ID)].flatMap(([, value = ""]) => readIds(value));
  return text.split("\n\n").map(idsIn).find(({ length }) => length) ?? [];
}
async function parseNotice({ bytes, ...origin }) {
  const headers = readHeaders(bytes);
  const whole = bytes.toString("latin1").replaceAll("\r\n", "\n");
  const bodyStart = Math.max(whole.indexOf("\n\n"), 0);
  const offset = whole.slice(bodyStart).search(RETURNED_MAIL);
  const own = offset < 0 ? whole : whole.slice(0, bodyStart + offset);
  const text = (await parseMail(Buffer.from(own, "latin1"))).text.slice(0, MAX_TEXT_LENGTH);
  const returned = returnedIds(whole.slice(offset < 0 ? bodyStart : own.length));
  const parents = (headers.get("in-reply-to") ?? []).flatMap(readIds);
  const statusAt = own.search(STATUS_PART);
  let failures = [];
  if (!origin.list) {
    failures = statusAt < 0 ? proseFailures(headers, text) : standardFailures(own.slice(statusAt), text);
  }
  return {
    ...origin,
    // A mailbox that has moved to another server may give all its mails a new time of arrival.
    time: Math.min(origin.time, Date.parse(headerText(headers, "date")) || Infinity),
    hash: createHash("sha256").update(headerText(headers, "message-id") || whole).digest("hex").slice(0, 12),
    subject: headerText(headers, "subject"),
    text,
    messageIds: returned.length ? returned.slice(0, 4) : parents.slice(0, 1),
    returnsMail: offset >= 0,
    failures
  };
}
export {
  parseNotice
};
