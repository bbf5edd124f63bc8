import type { Mailbox } from "./address.ts";
import { encodeBody, type TransferEncoding } from "./body.ts";
import {
  dateHeader,
  isMessageId,
  mailboxesHeader,
  mailboxHeader,
  messageIdsHeader,
  subjectHeader,
} from "./headers.ts";

export interface MailFields {
  /** The bot's mailbox. */
  sender: Mailbox;
  /** The person in whose name the mail goes out. */
  onBehalfOf: Mailbox;
  /** Defaults to `onBehalfOf`. */
  replyTo?: Mailbox;
  to: readonly Mailbox[];
  cc: readonly Mailbox[];
  /**
   * If the server rejects this address, nobody gets the mail. Defaults to the first address in
   * `to`.
   */
  mustReach?: string;
  subject: string;
  /** Unix time in milliseconds. */
  time: number;
  /** The Message-ID without angle brackets. The IDs in `references` have none either. */
  messageId: string;
  /** The earlier mails of the thread, oldest first. This mail replies to the last one. */
  references: readonly string[];
  body: Buffer | string;
  transferEncoding?: TransferEncoding;
}

/** A complete mail with its SMTP envelope, ready to send. */
export interface OutgoingMail {
  messageId: string;
  subject: string;
  from: string;
  /** If the server rejects the first recipient, nobody gets the mail. */
  recipients: string[];
  /** The headers and the body, with LF line ends. */
  bytes: Buffer;
}

/** Returns the mail's size in SMTP, where lines end in CRLF. */
export function wireSize({ bytes }: OutgoingMail): number {
  let size = bytes.length;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) size++;
  return size;
}

/**
 * Keeps the first mailbox for each address, ignoring case, and drops the addresses in `excluded`.
 */
function withoutDuplicates(
  mailboxes: readonly Mailbox[],
  excluded: readonly Mailbox[] = [],
): Mailbox[] {
  const seen = new Set(excluded.map(({ address }) => address.toLowerCase()));
  const kept: Mailbox[] = [];
  for (const mailbox of mailboxes) {
    const address = mailbox.address.toLowerCase();
    if (!seen.has(address)) kept.push(mailbox);
    seen.add(address);
  }
  return kept;
}

/** Builds a plain-text mail. It is deterministic: the same fields give the same bytes. */
export function composeMail(fields: MailFields): OutgoingMail {
  const { sender, onBehalfOf, messageId, subject } = fields;
  if (!isMessageId(messageId)) throw new Error(`Not a Message-ID: ${JSON.stringify(messageId)}`);
  const to = withoutDuplicates(fields.to);
  const cc = withoutDuplicates(fields.cc, to);
  // A repeated ID keeps its last position, so that the parent stays at the end.
  const references = [...new Set(fields.references.filter(isMessageId).reverse())].reverse();
  const body = Buffer.from(fields.body);
  const withFinalNewline = body.at(-1) === 0x0a ? body : Buffer.concat([body, Buffer.from("\n")]);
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
    "Content-Transfer-Encoding": encoding,
  }).flatMap(([name, value]) => (value ? `${name}: ${value}\n` : []));
  const first = fields.mustReach === undefined ? [] : [{ name: "", address: fields.mustReach }];
  return {
    messageId,
    subject,
    from: sender.address,
    recipients: withoutDuplicates([...first, ...to, ...cc]).map(({ address }) => address),
    bytes: Buffer.concat([Buffer.from(`${headers.join("")}\n`), bytes]),
  };
}
