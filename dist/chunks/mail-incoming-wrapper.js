import {
  embeddedMails
} from "./mail-incoming-parse.js";
import {
  mailboxesOf,
  parseSender,
  parseThreadHeaders,
  readHeaders
} from "./mail-incoming-headers.js";
import {
  isAddress
} from "./mail-address.js";
import {
  equalsIgnoringCase
} from "./util-text.js";

// src/mail/incoming/writer.ts
var lower = (text) => text.toLowerCase();
var domainOf = (address) => lower(address.slice(address.lastIndexOf("@") + 1));
var siteOf = (address) => /[^.]+\.(?:(?:ac|co|com|edu|gov|net|or|org)\.[a-z]{2}|[^.]+)$/.exec(domainOf(address))?.[0];
var plainName = (name) => lower(name.replace(/["'()]/g, "")).trim();
var hasVia = ({ name }) => /[ (]via /.test(name);
function announcedAddresses(headers) {
  const post = /<mailto:([^>?]*)/i.exec(headers.get("list-post")?.at(-1) ?? "")?.[1];
  const group = /^list ([^\s;]+)/i.exec(headers.get("mailing-list")?.at(-1) ?? "")?.[1];
  return [post, group].flatMap((address) => address ? lower(address) : []);
}
function decodeStandIn(address, list) {
  const host = domainOf(address);
  const isListHost = host === domainOf(list.address) || host === "groups.io";
  const decoded = address.slice(0, address.lastIndexOf("@")).replace(/=(?=[^=]*$)/, "@");
  return isListHost && isAddress(decoded) ? decoded : void 0;
}
function isNamedIn(from, { name, address }) {
  const shown = `${plainName(from.name)} `;
  const user = lower(address.slice(0, address.lastIndexOf("@")));
  const forms = name && !name.includes("@") ? [plainName(name)] : [user, `${user}---`];
  return forms.some((form) => shown === `${form} ` || shown.startsWith(`${form} via `)) || shown.split(/[\s<>]/).includes(lower(address));
}
function findMovedWriter(headers, from, isList) {
  const people = (name) => mailboxesOf(headers, name).filter((mailbox) => !isList(mailbox)).reverse();
  const [replyTo, cc] = [people("reply-to"), people("cc")];
  const original = headers.has("x-mailman-version") ? [] : people("x-original-from").slice(0, 1);
  const isReplyToList = mailboxesOf(headers, "reply-to").slice(-1).some(isList);
  const moved = isReplyToList ? [...cc, ...replyTo] : [...replyTo, ...cc];
  const named = [...original, ...moved].find((mailbox) => isNamedIn(from, mailbox));
  if (named) return named;
  const outside = replyTo.filter(({ address }) => domainOf(address) !== domainOf(from.address));
  const lastCc = headers.has("reply-to") ? cc.slice(0, 1) : [];
  const last = [...isReplyToList ? [] : outside.slice(0, 1), ...lastCc];
  return last.find(({ name }) => !name) ?? original[0] ?? outside[0];
}
function isRewritten(headers, list) {
  const [from, ...others] = mailboxesOf(headers, "from");
  if (!from || others.length) return false;
  const address = lower(from.address);
  if ([list.address, ...list.aliases ?? []].map(lower).includes(address)) return true;
  if (hasVia(from) && decodeStandIn(from.address, list)) return true;
  return announcedAddresses(headers).includes(address) && siteOf(address) === siteOf(list.address);
}
function restorePeople(headers, { from, replyTo, recipients }, list) {
  const own = [list.address, ...list.aliases ?? [], ...announcedAddresses(headers)].map(lower);
  const isList = ({ address }) => own.includes(lower(address));
  const people = {
    from,
    replyTo: replyTo.filter((mailbox) => !isList(mailbox)),
    recipients: recipients.map((mailbox) => ({
      name: mailbox.name,
      address: isList(mailbox) ? list.address : decodeStandIn(mailbox.address, list) ?? mailbox.address
    }))
  };
  if (!isRewritten(headers, list)) {
    const isDoubtful = hasVia(from) && (isList(from) || domainOf(from.address) === domainOf(list.address));
    const unmailable = { name: `${from.name} <${from.address}>`, address: "" };
    return isDoubtful ? { ...people, from: unmailable } : people;
  }
  const decoded = decodeStandIn(from.address, list);
  const writer = decoded ? { name: "", address: decoded } : findMovedWriter(headers, from, isList);
  if (!writer) return { ...people, from: { name: from.name, address: list.address } };
  const shownName = /^["']?(.*?)["']? \(?via /.exec(from.name)?.[1] ?? "";
  const isWriter = ({ address }) => lower(address) === lower(writer.address);
  return {
    from: { ...writer, name: writer.name || (/---$|@/.test(shownName) ? "" : shownName) },
    // A Reply-To without the writer is the list's choice, and not the writer's.
    replyTo: people.replyTo.some(isWriter) ? people.replyTo : [],
    recipients: people.recipients
  };
}

// src/mail/incoming/wrapper.ts
async function unwrap(raw, list) {
  const outer = readHeaders(raw);
  if (!isRewritten(outer, list)) return void 0;
  const [original, ...others] = await embeddedMails(raw);
  if (!original || others.length) return void 0;
  const inner = readHeaders(original);
  const writer = parseSender(inner);
  const isSameWriter = isNamedIn(parseSender(outer), writer) || mailboxesOf(outer, "reply-to", "cc").some(
    ({ address }) => equalsIgnoringCase(address, writer.address)
  );
  const [outerParent, innerParent] = [outer, inner].map(
    (headers) => parseThreadHeaders(headers).ancestors.at(-1)
  );
  return isSameWriter && outerParent === innerParent ? original : void 0;
}

export {
  restorePeople,
  unwrap
};
