// Decides from its headers whether a mail in the bot's mailbox is public. It does no I/O.
//
// The mailbox also gets private mail, often as a reply in one of our threads. So the thread, the
// subject and the sender prove nothing. A mail is private unless a rule here says otherwise.
import addressparser from "nodemailer/lib/addressparser";
import type { MailHeaders } from "../../mail/incoming/headers.ts";
import type { ListAddresses } from "../../mail/incoming/writer.ts";

export type MailAudience =
  /** A mail for everyone. `isDirect` is set if this copy did not pass through the list. */
  | { kind: "public"; list: string; isDirect: boolean }
  /** A report on a mail, from a list's software, or from a mail server if `list` is absent. */
  | { kind: "notice"; list?: string }
  | { kind: "private" };

/** What the mailbox is used for. */
export interface MailboxOwner {
  lists: readonly ListAddresses[];
  /** The bot's own address. */
  sender?: string;
}

const MAX_HEADER_LENGTH = 32 * 1024;
/** What list software adds to the list's name, in the addresses that its notices come from. */
const ROBOT_SUFFIX = /^[-+](?:bounces?|owner|request|admin|help|noreply)(?:[-+][^@]*)?$/;

/** What list software adds to the list's name, in the envelope sender of the mails that it posts. */
const ENVELOPE_SUFFIX = /^[-+](?:bounces?|owner|request|admin|return|bnc\w*)(?:[-+=@]|$)/;

const allAddressesOf = ({ address, aliases = [] }: ListAddresses) =>
  [address, ...aliases].map((one) => one.toLowerCase());

const firstValue = (headers: MailHeaders, name: string) =>
  (headers.get(name)?.[0] ?? "").slice(0, MAX_HEADER_LENGTH).toLowerCase();

/** The addresses in these headers, in lower case. An address in a name or a comment is not one. */
function addressesIn(headers: MailHeaders, ...names: string[]): string[] {
  return names
    .flatMap((name) => headers.get(name) ?? [])
    .flatMap((value) => addressparser(value.slice(0, MAX_HEADER_LENGTH), { flatten: true }))
    .map(({ address }) => address.toLowerCase());
}

/** Whether an address is one of the list's own, such as dev-bounces@ for dev@. */
function isRobotOf(list: string, address: string): boolean {
  const at = list.indexOf("@");
  const [name, domain] = [list.slice(0, at), list.slice(at)];
  const suffix = address.slice(name.length, -domain.length);
  return address.startsWith(name) && address.endsWith(domain) && ROBOT_SUFFIX.test(suffix);
}

const postAddressIn = (headers: MailHeaders) =>
  /<mailto:([^>?]+)/.exec(firstValue(headers, "list-post"))?.[1];

/** Whether the headers that lists add name this list. Notices have `List-Id`, but no `List-Post`. */
function hasHeadersOf(headers: MailHeaders, list: string): boolean {
  const hasId = firstValue(headers, "list-id").endsWith(`<${list.replace("@", ".")}>`);
  return headers.has("list-post") && (hasId || postAddressIn(headers) === list);
}

/** Whether an envelope sender is the one with which a list posts its mails. */
function isEnvelopeOf(list: string, envelope: string): boolean {
  const [name = "", domain = ""] = list.split("@");
  // A forwarding server puts the original address into its own, between "=" signs.
  const parts = envelope.replace(/[<>]/g, "").split(/[=@]/);
  const isListName = (part: string) =>
    part === `owner-${name}` ||
    part.startsWith("bounce+") ||
    (part.startsWith(name) && ENVELOPE_SUFFIX.test(part.slice(name.length)));
  return parts.includes(domain) && parts.some(isListName);
}

function isDeliveryReport(headers: MailHeaders, from: string): boolean {
  return (
    /^multipart\/report\b.*delivery-status/.test(firstValue(headers, "content-type")) ||
    /^(?:mailer-daemon|postmaster)(?:@|$)/.test(from) ||
    headers.has("x-failed-recipients")
  );
}

/** Decides from its headers whether a mail is public mail of a list, a notice, or private. */
export function audienceOf(
  headers: MailHeaders,
  { lists, sender = "" }: MailboxOwner,
): MailAudience {
  const listsWith = (test: (address: string) => boolean) =>
    lists
      .filter((list) => allAddressesOf(list).some(test))
      .map((list) => list.address.toLowerCase());
  const [from = ""] = addressesIn(headers, "from");
  const recipients = addressesIn(headers, "to", "cc");
  const addressed = listsWith((address) => recipients.includes(address));
  const [postedBy] = listsWith((address) => hasHeadersOf(headers, address));
  const [noticeFrom] = listsWith((address) => isRobotOf(address, from));

  // A report can contain a mail that the list has refused. It is public only if the list posted it.
  if (!(postedBy && addressed.includes(postedBy))) {
    if (isDeliveryReport(headers, from)) return { kind: "notice" };
    if (noticeFrom) return { kind: "notice", list: noticeFrom };
  }
  if (headers.has("x-list-administrivia")) return { kind: "private" };
  if (postedBy) {
    // A private mail may carry list headers that a program has copied from the mail that it answers.
    // Then only the envelope sender tells. Without one, a mail to the bot may be such a mail.
    const envelope = firstValue(headers, "return-path");
    const cameThroughList = envelope
      ? listsWith((address) => isEnvelopeOf(address, envelope)).includes(postedBy)
      : recipients.length > 0 && !recipients.includes(sender.toLowerCase());
    const isAddressed =
      addressed.includes(postedBy) || recipients.some((one) => one === postAddressIn(headers));
    if (isAddressed || cameThroughList) return { kind: "public", list: postedBy, isDirect: false };
  }
  const [list] = addressed;
  // A list with two addresses may name only the other one in its headers.
  return list ? { kind: "public", list, isDirect: !headers.has("list-id") } : { kind: "private" };
}

/**
 * Whether the bot's mail server takes a notice to be from the list: the envelope sender is the
 * list's, and the server's own check of the list's domain has passed, if the server makes one.
 */
export function isSentByList(headers: MailHeaders, list: ListAddresses | undefined): boolean {
  const [envelope = ""] = addressesIn(headers, "return-path");
  const address = list && allAddressesOf(list).find((one) => isRobotOf(one, envelope));
  if (!address) return false;
  // Only the first of these headers is from our server. The sender may have written the others.
  const results = firstValue(headers, "authentication-results");
  if (!results) return true;
  const domain = address.slice(address.indexOf("@") + 1);
  return results
    .replace(/\([^()]*\)|"[^"]*"/g, "")
    .split(";")
    .filter((result) => /^\s*(?:spf|dkim|dmarc)=pass\s/.test(result))
    .some((result) => result.split(/\s/).some((word) => word.split(/[=@]/).at(-1) === domain));
}
