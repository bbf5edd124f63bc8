// Parses a notice from a list's software, or a mail server's report of a failed delivery (a DSN).
import { createHash } from "node:crypto";
import type { RawNotice } from "../../archive/types.ts";
import { headerText, type MailHeaders, readHeaders, readIds } from "../../mail/incoming/headers.ts";
import { parseMail } from "../../mail/incoming/parse.ts";
import { serverReasons } from "./reasons.ts";

export interface DeliveryFailure {
  /** The recipient in lower case, and any address that it was forwarded to. */
  addresses: string[];
  reasons: string[];
}

export interface Notice extends Omit<RawNotice, "bytes"> {
  /** The same for every copy of the notice. */
  hash: string;
  subject: string;
  /** The notice's own text, without the mail that it returns. It must not be published. */
  text: string;
  /** The Message-IDs of the reported mail. It has several if a provider has replaced the first. */
  messageIds: string[];
  /** Whether the notice contains the reported mail, or its headers. */
  returnsMail: boolean;
  /** Empty for a list's notice, and for a report of a delay or a success. */
  failures: DeliveryFailure[];
}

/** The line at which the returned mail starts: in a MIME part, or in the text of qmail and Exim. */
const RETURNED_MAIL =
  /^(?:content-type:\s*(?:message\/(?:rfc822|global(?:-headers)?(?![\w-]))|text\/rfc822-headers)|-{3,20} ?(?:below this line|this is a copy of|original message))/im;
const STATUS_PART = /^content-type:\s*message\/(?:global-)?delivery-status/im;
const MESSAGE_ID = /^(?:x-[\w-]{1,40}-)?message-id:(.*(?:\n[ \t].*)?)/gim;
const MAX_TEXT_LENGTH = 16 * 1024;

/** Reads a standard report (RFC 3464), which has one paragraph of fields for each recipient. */
function standardFailures(report: string, text: string): DeliveryFailure[] {
  const isAboutOne = report.match(/^action:/gim)?.length === 1;
  return report.split(/\n{2,}/).flatMap((paragraph) => {
    const fields = readHeaders(Buffer.from(paragraph));
    if (!/^failed/i.test(headerText(fields, "action"))) return [];
    const addresses = ["original-recipient", "final-recipient"]
      .map((name) => headerText(fields, name).replace(/^[\w-]+ ?; ?|[<>]/g, ""))
      .map((address) => address.toLowerCase());
    // Exim gives the reason for a failure of its own only in the text.
    const diagnosis = headerText(fields, "diagnostic-code") || (isAboutOne ? text : "");
    const said = `${headerText(fields, "status")} ${diagnosis}`;
    return { addresses, reasons: serverReasons(said) };
  });
}

/** Reads the reports that have only prose: Exim names the recipients in a header, qmail in lines. */
function proseFailures(headers: MailHeaders, text: string): DeliveryFailure[] {
  const named = headerText(headers, "x-failed-recipients").match(/[^\s,<>]+/g);
  const addresses = named ?? text.match(/(?<=^<)[^\s<>]+(?=>:)/gm) ?? [];
  if (/delay|warning/i.test(headerText(headers, "subject"))) return [];
  const reasons = serverReasons(text);
  return addresses.map((address) => ({ addresses: [address.toLowerCase()], reasons }));
}

/** Reads the Message-IDs in the first block of headers that has any. Later ones are in its text. */
function returnedIds(text: string): string[] {
  const idsIn = (block: string) =>
    [...block.matchAll(MESSAGE_ID)].flatMap(([, value = ""]) => readIds(value));
  return (
    text
      .split("\n\n")
      .map(idsIn)
      .find(({ length }) => length) ?? []
  );
}

/** Reads a notice's own text, the mails that it is about, and the addresses that it could not reach. */
export async function parseNotice({ bytes, ...origin }: RawNotice): Promise<Notice> {
  const headers = readHeaders(bytes);
  const whole = bytes.toString("latin1").replaceAll("\r\n", "\n");
  const bodyStart = Math.max(whole.indexOf("\n\n"), 0);
  const offset = whole.slice(bodyStart).search(RETURNED_MAIL);
  const own = offset < 0 ? whole : whole.slice(0, bodyStart + offset);
  const text = (await parseMail(Buffer.from(own, "latin1"))).text.slice(0, MAX_TEXT_LENGTH);

  const returned = returnedIds(whole.slice(offset < 0 ? bodyStart : own.length));
  const parents = (headers.get("in-reply-to") ?? []).flatMap(readIds);
  const statusAt = own.search(STATUS_PART);
  let failures: DeliveryFailure[] = [];
  if (!origin.list) {
    failures =
      statusAt < 0 ? proseFailures(headers, text) : standardFailures(own.slice(statusAt), text);
  }
  return {
    ...origin,
    // A mailbox that has moved to another server may give all its mails a new time of arrival.
    time: Math.min(origin.time, Date.parse(headerText(headers, "date")) || Infinity),
    hash: createHash("sha256")
      .update(headerText(headers, "message-id") || whole)
      .digest("hex")
      .slice(0, 12),
    subject: headerText(headers, "subject"),
    text,
    messageIds: returned.length ? returned.slice(0, 4) : parents.slice(0, 1),
    returnsMail: offset >= 0,
    failures,
  };
}
