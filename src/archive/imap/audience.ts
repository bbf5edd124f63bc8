// Decides from its headers whether a mail in the bot's mailbox is public. It does no I/O.
//
// The mailbox also gets private mail, often as a reply in one of our threads. So the thread, the
// subject and the sender prove nothing. A mail is private unless a rule here says otherwise.
import addressparser from "nodemailer/lib/addressparser";
import type { MailHeaders } from "../../mail/incoming/headers.ts";

export type MailAudience =
  /** A mail for everyone. `isDirect` is set if this copy did not pass through the list. */
  | { kind: "public"; list: string; isDirect: boolean }
  /** A report on a mail, from a list's software, or from a mail server if `list` is absent. */
  | { kind: "notice"; list?: string }
  | { kind: "private" };

const MAX_HEADER_LENGTH = 32 * 1024;
/** What list software adds to the list's name, in the addresses that its notices come from. */
const ROBOT_SUFFIX = /^[-+](?:bounces?|owner|request|admin|help|noreply)(?:[-+][^@]*)?$/;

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

/** Whether the headers that lists add name this list. Notices have `List-Id`, but no `List-Post`. */
function hasHeadersOf(headers: MailHeaders, list: string): boolean {
  const post = firstValue(headers, "list-post");
  if (!post) return false;
  const postedTo = /<mailto:([^>?]*)/.exec(post)?.[1];
  return (
    postedTo === list || firstValue(headers, "list-id").endsWith(`<${list.replace("@", ".")}>`)
  );
}

/**
 * Whether the list can have sent this copy, judged by the envelope sender. A private mail may carry
 * list headers that a program has copied from the mail that it answers.
 */
function hasEnvelopeOf(headers: MailHeaders, list: string): boolean {
  if (!headers.has("return-path")) return true;
  const envelope = firstValue(headers, "return-path");
  const [name = "", domain = ""] = list.split("@");
  // A forwarding server puts the original address into its own, so any position counts.
  return (
    envelope.includes(domain) &&
    [`${name}-`, `${name}+`, "bounce"].some((part) => envelope.includes(part))
  );
}

function isDeliveryReport(headers: MailHeaders, from: string): boolean {
  return (
    /^multipart\/report\b.*delivery-status/.test(firstValue(headers, "content-type")) ||
    /^(?:mailer-daemon|postmaster)(?:@|$)/.test(from) ||
    headers.has("x-failed-recipients")
  );
}

/** `lists` are the addresses of the configured lists, in lower case. */
export function audienceOf(headers: MailHeaders, lists: readonly string[]): MailAudience {
  const [from = ""] = addressesIn(headers, "from");
  const recipients = addressesIn(headers, "to", "cc");
  const addressed = lists.filter((list) => recipients.includes(list));
  const carrier = lists.find((list) => hasHeadersOf(headers, list));
  const robot = lists.find((list) => isRobotOf(list, from));
  const isReport = isDeliveryReport(headers, from);

  // A report can contain a mail that the list has refused. It is public only if the list posted it.
  if (!(carrier && addressed.includes(carrier))) {
    if (isReport) return { kind: "notice" };
    if (robot) return { kind: "notice", list: robot };
  }
  if (headers.has("x-list-administrivia")) return { kind: "private" };
  if (carrier && (addressed.includes(carrier) || hasEnvelopeOf(headers, carrier))) {
    return { kind: "public", list: carrier, isDirect: false };
  }
  const [list] = addressed;
  // A list with two addresses may name only the other one in its headers.
  return list ? { kind: "public", list, isDirect: !headers.has("list-id") } : { kind: "private" };
}

/**
 * Whether the bot's mail server takes a notice to be from the list: the envelope sender is the
 * list's, and the server's own check of the list's domain has passed, if the server makes one.
 */
export function isSentByList(headers: MailHeaders, list: string | undefined): boolean {
  const [envelope = ""] = addressesIn(headers, "return-path");
  if (!list || !isRobotOf(list, envelope)) return false;
  // Only the first of these headers is from our server. The sender may have written the others.
  const results = firstValue(headers, "authentication-results");
  if (!results) return true;
  const domain = list.slice(list.indexOf("@") + 1);
  return results
    .replace(/\([^()]*\)|"[^"]*"/g, "")
    .split(";")
    .filter((result) => /^\s*(?:spf|dkim|dmarc)=pass\s/.test(result))
    .some((result) => result.split(/\s/).some((word) => word.split(/[=@]/).at(-1) === domain));
}
