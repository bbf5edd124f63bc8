// Finds the real writer of a mail whose From header the list has rewritten. It does no I/O.
//
// Lists rewrite From if the writer's domain has a strict DMARC policy. Any sender can write
// Reply-To, Cc and X-Original-From, so they name the writer only if From is the list's own address.
import { isAddress, type Mailbox } from "../address.ts";
import { type MailHeaders, mailboxesOf } from "./headers.ts";

export interface MailPeople {
  /** The writer. If a rewritten mail names none, the address is the list's, or is empty. */
  from: Mailbox;
  /** Where the writer wants answers. It has no address of the list. */
  replyTo: Mailbox[];
  /** The mailboxes in To and Cc. The list has only its configured address here. */
  recipients: Mailbox[];
}

/** The addresses of one list, as configured. */
export interface ListAddresses {
  address: string;
  aliases?: readonly string[];
}

const lower = (text: string) => text.toLowerCase();
const domainOf = (address: string) => lower(address.slice(address.lastIndexOf("@") + 1));
/** The domain that an organization has registered, such as example.org or example.co.uk. */
const siteOf = (address: string) =>
  /[^.]+\.(?:(?:ac|co|com|edu|gov|net|or|org)\.[a-z]{2}|[^.]+)$/.exec(domainOf(address))?.[0];
const plainName = (name: string) => lower(name.replace(/["'()]/g, "")).trim();
const hasVia = ({ name }: Mailbox) => /[ (]via /.test(name);

/** The addresses that the list gives as its own, in the headers that it adds. */
function announcedAddresses(headers: MailHeaders): string[] {
  const post = /<mailto:([^>?]*)/i.exec(headers.get("list-post")?.at(-1) ?? "")?.[1];
  const group = /^list ([^\s;]+)/i.exec(headers.get("mailing-list")?.at(-1) ?? "")?.[1];
  return [post, group].flatMap((address) => (address ? lower(address) : []));
}

/** Decodes the address `user=domain@HOST` that groups.io gives a writer. */
function decodeStandIn(address: string, list: ListAddresses): string | undefined {
  const host = domainOf(address);
  const isListHost = host === domainOf(list.address) || host === "groups.io";
  const decoded = address.slice(0, address.lastIndexOf("@")).replace(/=(?=[^=]*$)/, "@");
  return isListHost && isAddress(decoded) ? decoded : undefined;
}

/** Whether the name in a rewritten From header was made from this mailbox. */
export function isNamedIn(from: Mailbox, { name, address }: Mailbox): boolean {
  const shown = `${plainName(from.name)} `;
  const user = lower(address.slice(0, address.lastIndexOf("@")));
  // For a writer without a name, Mailman shows "user---". Sympa can show the whole address.
  const forms = name && !name.includes("@") ? [plainName(name)] : [user, `${user}---`];
  return (
    forms.some((form) => shown === `${form} ` || shown.startsWith(`${form} via `)) ||
    shown.split(/[\s<>]/).includes(lower(address))
  );
}

/** Chooses the writer among the headers to which lists move the original From. */
function findMovedWriter(
  headers: MailHeaders,
  from: Mailbox,
  isList: (mailbox: Mailbox) => boolean,
): Mailbox | undefined {
  // A list appends the writer, so the last mailbox of each header comes first.
  const people = (name: string) =>
    mailboxesOf(headers, name)
      .filter((mailbox) => !isList(mailbox))
      .reverse();
  const [replyTo, cc] = [people("reply-to"), people("cc")];
  // Google Groups and Sympa write X-Original-From. Mailman only passes on what the sender wrote.
  const original = headers.has("x-mailman-version") ? [] : people("x-original-from").slice(0, 1);
  // Mailman uses Cc if the list has a Reply-To of its own.
  const isReplyToList = mailboxesOf(headers, "reply-to").slice(-1).some(isList);
  const moved = isReplyToList ? [...cc, ...replyTo] : [...replyTo, ...cc];
  const named = [...original, ...moved].find((mailbox) => isNamedIn(from, mailbox));
  if (named) return named;

  // Mailman takes the name from its member list if the writer's From had none.
  const outside = replyTo.filter(({ address }) => domainOf(address) !== domainOf(from.address));
  const lastCc = headers.has("reply-to") ? cc.slice(0, 1) : [];
  const last = [...(isReplyToList ? [] : outside.slice(0, 1)), ...lastCc];
  return last.find(({ name }) => !name) ?? original[0] ?? outside[0];
}

/** Whether the list has replaced the From header. */
export function isRewritten(headers: MailHeaders, list: ListAddresses): boolean {
  const [from, ...others] = mailboxesOf(headers, "from");
  if (!from || others.length) return false;
  const address = lower(from.address);
  if ([list.address, ...(list.aliases ?? [])].map(lower).includes(address)) return true;
  if (hasVia(from) && decodeStandIn(from.address, list)) return true;
  // A sender can write List-Post too, so it counts only for an address at the list's own site.
  return announcedAddresses(headers).includes(address) && siteOf(address) === siteOf(list.address);
}

/** Corrects the people that a mail's headers name, for what `list` has done to them. */
export function restorePeople(
  headers: MailHeaders,
  { from, replyTo, recipients }: MailPeople,
  list: ListAddresses,
): MailPeople {
  const own = [list.address, ...(list.aliases ?? []), ...announcedAddresses(headers)].map(lower);
  const isList = ({ address }: Mailbox) => own.includes(lower(address));
  const people = {
    from,
    replyTo: replyTo.filter((mailbox) => !isList(mailbox)),
    recipients: recipients.map((mailbox) => ({
      name: mailbox.name,
      address: isList(mailbox)
        ? list.address
        : (decodeStandIn(mailbox.address, list) ?? mailbox.address),
    })),
  };
  if (!isRewritten(headers, list)) {
    // This may be an address of the list that we cannot confirm. It is shown, but never mailed.
    const isDoubtful =
      hasVia(from) && (isList(from) || domainOf(from.address) === domainOf(list.address));
    const unmailable = { name: `${from.name} <${from.address}>`, address: "" };
    return isDoubtful ? { ...people, from: unmailable } : people;
  }

  const decoded = decodeStandIn(from.address, list);
  const writer = decoded ? { name: "", address: decoded } : findMovedWriter(headers, from, isList);
  if (!writer) return { ...people, from: { name: from.name, address: list.address } };
  const shownName = /^["']?(.*?)["']? \(?via /.exec(from.name)?.[1] ?? "";
  const isWriter = ({ address }: Mailbox) => lower(address) === lower(writer.address);
  return {
    from: { ...writer, name: writer.name || (/---$|@/.test(shownName) ? "" : shownName) },
    // A Reply-To without the writer is the list's choice, and not the writer's.
    replyTo: people.replyTo.some(isWriter) ? people.replyTo : [],
    recipients: people.recipients,
  };
}
