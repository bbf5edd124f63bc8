import type { Mailbox } from "./address.ts";
import { encodeBody } from "./body.ts";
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
  /** Default: that person. */
  replyTo?: Mailbox;
  to: readonly Mailbox[];
  cc: readonly Mailbox[];
  /** The address without which no one is to get the mail. Default: the first of `to`. */
  mustReach?: string;
  subject: string;
  /** Unix time in milliseconds. */
  time: number;
  /** Without brackets, as are `references`. */
  messageId: string;
  /** The thread, oldest first. The mail answers the last. */
  references: readonly string[];
  body: Buffer | string;
}

/** A mail as it goes to the server. */
export interface OutgoingMail {
  messageId: string;
  subject: string;
  from: string;
  /** If the server refuses the first, no one gets the mail. */
  recipients: string[];
  /** Lines end in LF. */
  bytes: Buffer;
}

/** The size on the wire, where lines end in CRLF. */
export function wireSize({ bytes }: OutgoingMail): number {
  let size = bytes.length;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) size++;
  return size;
}

/** Leaves out the mailboxes whose address is in `seen`, and adds the others to it. */
const unseen = (mailboxes: readonly Mailbox[], seen: Set<string>) =>
  mailboxes.filter(({ address }) => seen.size < seen.add(address.toLowerCase()).size);

/** Writes a plain-text mail. The same fields give the same bytes. */
export function composeMail(fields: MailFields): OutgoingMail {
  const { sender, onBehalfOf, messageId, subject } = fields;
  if (!isMessageId(messageId)) throw new Error(`Not a Message-ID: ${JSON.stringify(messageId)}`);
  const seen = new Set<string>();
  const [to, cc] = [unseen(fields.to, seen), unseen(fields.cc, seen)];
  const references = [...new Set(fields.references.filter(isMessageId).reverse())].reverse();
  const body = Buffer.from(fields.body);
  const ended = body.at(-1) === 0x0a ? body : Buffer.concat([body, Buffer.from("\n")]);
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
    "Content-Transfer-Encoding": encoding,
  }).flatMap(([name, value]) => (value ? `${name}: ${value}\n` : []));
  const first = fields.mustReach === undefined ? [] : [{ name: "", address: fields.mustReach }];
  return {
    messageId,
    subject,
    from: sender.address,
    recipients: unseen([...first, ...to, ...cc], new Set()).map(({ address }) => address),
    bytes: Buffer.concat([Buffer.from(`${headers.join("")}\n`), bytes]),
  };
}
