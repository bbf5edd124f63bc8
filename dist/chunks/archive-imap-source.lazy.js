import {
  InboxConnection,
  download,
  fetchHeaders,
  search
} from "./archive-imap-commands.js";
import "./util-time-limit.js";
import {
  summarizeMail
} from "./archive-summary.js";
import {
  readHeaders
} from "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./mail-address.js";
import {
  FIDELITY
} from "./archive-types.js";
import {
  LIMITS
} from "./util-limits.js";
import "./util-text.js";
import "./util-errors.js";
import {
  DAY,
  MINUTE,
  isoTime
} from "./util-time.js";

// src/archive/imap/source.ts
import { createHash } from "node:crypto";
import * as z from "../vendor/zod.js";

// src/archive/imap/audience.ts
import addressparser from "../vendor/nodemailer-lib-addressparser.js";
var MAX_HEADER_LENGTH = 32 * 1024;
var ROBOT_SUFFIX = /^[-+](?:bounces?|owner|request|admin|help|noreply)(?:[-+][^@]*)?$/;
var ENVELOPE_SUFFIX = /^[-+](?:bounces?|owner|request|admin|return|bnc\w*)(?:[-+=@]|$)/;
var allAddressesOf = ({ address, aliases = [] }) => [address, ...aliases].map((one) => one.toLowerCase());
var firstValue = (headers, name) => (headers.get(name)?.[0] ?? "").slice(0, MAX_HEADER_LENGTH).toLowerCase();
function addressesIn(headers, ...names) {
  return names.flatMap((name) => headers.get(name) ?? []).flatMap((value) => addressparser(value.slice(0, MAX_HEADER_LENGTH), { flatten: true })).map(({ address }) => address.toLowerCase());
}
function isRobotOf(list, address) {
  const at = list.indexOf("@");
  const [name, domain] = [list.slice(0, at), list.slice(at)];
  const suffix = address.slice(name.length, -domain.length);
  return address.startsWith(name) && address.endsWith(domain) && ROBOT_SUFFIX.test(suffix);
}
var postAddressIn = (headers) => /<mailto:([^>?]+)/.exec(firstValue(headers, "list-post"))?.[1];
function hasHeadersOf(headers, list) {
  const hasId = firstValue(headers, "list-id").endsWith(`<${list.replace("@", ".")}>`);
  return headers.has("list-post") && (hasId || postAddressIn(headers) === list);
}
function isEnvelopeOf(list, envelope) {
  const [name = "", domain = ""] = list.split("@");
  const parts = envelope.replace(/[<>]/g, "").split(/[=@]/);
  const isListName = (part) => part === `owner-${name}` || part.startsWith("bounce+") || part.startsWith(name) && ENVELOPE_SUFFIX.test(part.slice(name.length));
  return parts.includes(domain) && parts.some(isListName);
}
function isDeliveryReport(headers, from) {
  return /^multipart\/report\b.*delivery-status/.test(firstValue(headers, "content-type")) || /^(?:mailer-daemon|postmaster)(?:@|$)/.test(from) || headers.has("x-failed-recipients");
}
function audienceOf(headers, { lists, sender = "" }) {
  const listsWith = (test) => lists.filter((list2) => allAddressesOf(list2).some(test)).map((list2) => list2.address.toLowerCase());
  const [from = ""] = addressesIn(headers, "from");
  const recipients = addressesIn(headers, "to", "cc");
  const addressed = listsWith((address) => recipients.includes(address));
  const [postedBy] = listsWith((address) => hasHeadersOf(headers, address));
  const [noticeFrom] = listsWith((address) => isRobotOf(address, from));
  if (!(postedBy && addressed.includes(postedBy))) {
    if (isDeliveryReport(headers, from)) return { kind: "notice" };
    if (noticeFrom) return { kind: "notice", list: noticeFrom };
  }
  if (headers.has("x-list-administrivia")) return { kind: "private" };
  if (postedBy) {
    const envelope = firstValue(headers, "return-path");
    const cameThroughList = envelope ? listsWith((address) => isEnvelopeOf(address, envelope)).includes(postedBy) : recipients.length > 0 && !recipients.includes(sender.toLowerCase());
    const isAddressed = addressed.includes(postedBy) || recipients.some((one) => one === postAddressIn(headers));
    if (isAddressed || cameThroughList) return { kind: "public", list: postedBy, isDirect: false };
  }
  const [list] = addressed;
  return list ? { kind: "public", list, isDirect: !headers.has("list-id") } : { kind: "private" };
}
function isSentByList(headers, list) {
  const [envelope = ""] = addressesIn(headers, "return-path");
  const address = list && allAddressesOf(list).find((one) => isRobotOf(one, envelope));
  if (!address) return false;
  const results = firstValue(headers, "authentication-results");
  if (!results) return true;
  const domain = address.slice(address.indexOf("@") + 1);
  return results.replace(/\([^()]*\)|"[^"]*"/g, "").split(";").filter((result) => /^\s*(?:spf|dkim|dmarc)=pass\s/.test(result)).some((result) => result.split(/\s/).some((word) => word.split(/[=@]/).at(-1) === domain));
}

// src/archive/imap/source.ts
var positionSchema = z.object({
  /** A hash of the account and its UIDVALIDITY. UIDs with different hashes are unrelated. */
  numbering: z.string(),
  uid: z.number()
});
var cursorSchema = positionSchema.extend({ readAt: z.string() });
var locatorSchema = positionSchema.extend({ messageId: z.string() });
var BATCH = 250;
var SCAN_LIMIT = { time: 3 * MINUTE, notices: 250 };
var NOTICE_BYTES = 192 * 1024;
var arrivalOf = ({ internalDate }) => new Date(internalDate ?? NaN).getTime() || Date.now();
var MailboxSource = class {
  constructor(inputs, owner, loadTokens) {
    this.inputs = inputs;
    this.owner = owner;
    this.lists = owner.lists.map(({ address }) => address.toLowerCase());
    this.#connection = new InboxConnection(inputs, loadTokens);
  }
  inputs;
  owner;
  // The state is public, so the ID does not name the account.
  id = "imap:inbox";
  title = "The bot's mailbox";
  fidelity = FIDELITY.subscriberCopy;
  // Gmail hides the list's copy of an account's own mail, and lists have an option to do the same.
  showsOwnMail = false;
  schemas = { cursor: cursorSchema, locator: locatorSchema };
  remedy = "Correct the IMAP_* variables here, then store the same values in the mirror.";
  lists;
  #connection;
  async read(request) {
    const startedAt = Date.now();
    const inbox = await this.#connection.use((_, opened) => opened);
    const numbering = this.#numberingOf(inbox);
    const newest = Math.max((inbox.uidNext || 0) - 1, 0);
    const { cursor } = request;
    const isValid = cursor?.numbering === numbering && (!inbox.uidNext || cursor.uid <= newest);
    const after = isValid ? cursor.uid : void 0;
    const uids = after === void 0 ? await this.#uidsFromStart(request) : await this.#uidsAfter(after, inbox);
    const found = { mails: [], notices: [], lastTime: startedAt };
    const hasRoom = () => found.mails.length < LIMITS.mailboxMailsARun && found.notices.length < SCAN_LIMIT.notices && Date.now() - startedAt < SCAN_LIMIT.time;
    let count = 0;
    while (count < uids.length && (!count || hasRoom())) {
      await this.#scan(uids.slice(count, count + BATCH), numbering, found);
      count += BATCH;
    }
    const hasGap = count < uids.length;
    const uid = hasGap ? uids[count - 1] ?? 0 : Math.max(newest, uids.at(-1) ?? 0, after ?? 0);
    const readAt = isoTime(hasGap ? Math.min(found.lastTime, startedAt) : startedAt);
    const next = uid === after ? void 0 : { numbering, uid, readAt };
    return { mails: found.mails, notices: found.notices, removed: [], cursor: next, hasGap };
  }
  load({ numbering, uid, messageId }) {
    return this.#connection.use(async (client, inbox) => {
      const loadIfSame = async (candidate) => {
        const mail2 = await download(client, candidate, LIMITS.incomingMailBytes);
        if (!mail2) return void 0;
        const headers = readHeaders(mail2.bytes);
        const isSame = summarizeMail(headers, uniqueNameOf(mail2.bytes)).messageId === messageId;
        return isSame && audienceOf(headers, this.owner).kind === "public" ? mail2 : void 0;
      };
      const mail = numbering === this.#numberingOf(inbox) ? await loadIfSame(uid) : void 0;
      if (mail) return mail;
      for (const other of await search(client, { header: { "message-id": messageId } })) {
        const copy = await loadIfSame(other);
        if (copy) return copy;
      }
      return void 0;
    });
  }
  async check() {
    await this.#connection.use(() => void 0);
  }
  close() {
    return this.#connection.close();
  }
  #numberingOf({ uidValidity }) {
    return hash([this.inputs.host, this.inputs.user, uidValidity].join("\n"));
  }
  async #uidsAfter(after, { uidNext }) {
    if (uidNext === after + 1) return [];
    const uids = await this.#connection.use((client) => search(client, { uid: `${after + 1}:*` }));
    return uids.filter((uid) => uid > after);
  }
  /** The mails to read if there is no valid cursor. */
  async #uidsFromStart(request) {
    const starts = request.cursor ? [{ time: Date.parse(request.cursor.readAt) }] : await Promise.all(this.lists.map((list) => request.findStart(list)));
    const times = starts.flatMap((start) => start?.time ?? []);
    if (!times.length) return [];
    const since = new Date(Math.min(...times) - DAY);
    return this.#connection.use((client) => search(client, { since }));
  }
  /** Reads the headers of these mails, and adds the public mails and the notices to `found`. */
  async #scan(uids, numbering, found) {
    const rows = await this.#connection.use((client) => fetchHeaders(client, uids));
    for (const row of rows) {
      const { uid, flags, headers: head = Buffer.alloc(0) } = row;
      const time = found.lastTime = arrivalOf(row);
      if (flags?.has("\\Deleted") || flags?.has("\\Draft")) continue;
      const headers = readHeaders(head);
      const audience = audienceOf(headers, this.owner);
      if (audience.kind === "public") {
        const { list, isDirect } = audience;
        const summary = summarizeMail(headers, uniqueNameOf(head));
        const locator = { numbering, uid, messageId: summary.messageId };
        found.mails.push({ ...summary, list, isDirect, time, locator });
      } else if (audience.kind === "notice") {
        const mail = await this.#connection.use((client) => download(client, uid, NOTICE_BYTES));
        const list = this.owner.lists[this.lists.indexOf(audience.list ?? "")];
        const isVerified = isSentByList(headers, list);
        if (mail) found.notices.push({ bytes: mail.bytes, list: audience.list, isVerified, time });
      }
    }
  }
};
var hash = (data) => createHash("sha256").update(data).digest("hex").slice(0, 20);
function uniqueNameOf(mail) {
  const end = mail.indexOf("\r\n\r\n");
  return hash(end < 0 ? mail : mail.subarray(0, end));
}
export {
  MailboxSource
};
