// The mail source for the bot's mailbox, which is read with IMAP.
//
// IMAP gives each mail a rising number, its UID. If the server renumbers the mails, it announces
// that with a new UIDVALIDITY. A UID is then worthless, and may even belong to a private mail.
import { createHash } from "node:crypto";
import type { FetchMessageObject, MailboxObject } from "imapflow";
import * as z from "zod";
import { readHeaders } from "../../mail/incoming/headers.ts";
import type { LoadAccessTokens } from "../../mail/oauth/index.ts";
import { LIMITS } from "../../util/limits.ts";
import { DAY, isoTime, MINUTE } from "../../util/time.ts";
import { summarizeMail } from "../summary.ts";
import {
  FIDELITY,
  type ImapInputs,
  type MailSource,
  type RawMail,
  type RawNotice,
  type ReadRequest,
  type ReadResult,
  type SourceMail,
} from "../types.ts";
import { audienceOf, isSentByList, type MailboxOwner } from "./audience.ts";
import { download, fetchHeaders, search } from "./commands.ts";
import { InboxConnection } from "./connection.ts";

const positionSchema = z.object({
  /** A hash of the account and its UIDVALIDITY. UIDs with different hashes are unrelated. */
  numbering: z.string(),
  uid: z.number(),
});
/** The last UID that was read, and the time up to which mail was read. */
const cursorSchema = positionSchema.extend({ readAt: z.string() });
/** The Message-ID finds the mail again after the mails were renumbered. */
const locatorSchema = positionSchema.extend({ messageId: z.string() });

type MailboxCursor = z.infer<typeof cursorSchema>;
type MailboxLocator = z.infer<typeof locatorSchema>;
type MailboxRequest = ReadRequest<MailboxCursor, MailboxLocator>;

interface FoundMails {
  mails: SourceMail<MailboxLocator>[];
  notices: RawNotice[];
  /** When the last mail that was looked at arrived. */
  lastTime: number;
}

/** The headers of this many mails are fetched with one command. */
const BATCH = 250;
/** After this time, or this many notices, the rest of a backlog is left for the next run. */
const SCAN_LIMIT = { time: 3 * MINUTE, notices: 250 };
/** How much of a notice is fetched. Its text, which may be a long web page, comes first. */
const NOTICE_BYTES = 192 * 1024;

const arrivalOf = ({ internalDate }: FetchMessageObject) =>
  new Date(internalDate ?? NaN).getTime() || Date.now();

export class MailboxSource implements MailSource<MailboxCursor, MailboxLocator> {
  // The state is public, so the ID does not name the account.
  readonly id = "imap:inbox";
  readonly title = "The bot's mailbox";
  readonly fidelity = FIDELITY.subscriberCopy;
  // Gmail hides the list's copy of an account's own mail, and lists have an option to do the same.
  readonly showsOwnMail = false;
  readonly schemas = { cursor: cursorSchema, locator: locatorSchema };
  readonly remedy = "Correct the IMAP_* variables here, then store the same values in the mirror.";
  readonly lists: readonly string[];
  readonly #connection: InboxConnection;

  constructor(
    private readonly inputs: ImapInputs,
    private readonly owner: MailboxOwner,
    loadTokens?: LoadAccessTokens,
  ) {
    this.lists = owner.lists.map(({ address }) => address.toLowerCase());
    this.#connection = new InboxConnection(inputs, loadTokens);
  }

  async read(request: MailboxRequest): Promise<ReadResult<MailboxCursor, MailboxLocator>> {
    const startedAt = Date.now();
    const inbox = await this.#connection.use((_, opened) => opened);
    const numbering = this.#numberingOf(inbox);
    // Zero if the server does not say which UID comes next.
    const newest = Math.max((inbox.uidNext || 0) - 1, 0);
    // UIDs go backwards under the same UIDVALIDITY if the mailbox was restored from a backup.
    const { cursor } = request;
    const isValid = cursor?.numbering === numbering && (!inbox.uidNext || cursor.uid <= newest);
    const after = isValid ? cursor.uid : undefined;

    const uids =
      after === undefined
        ? await this.#uidsFromStart(request)
        : await this.#uidsAfter(after, inbox);
    const found: FoundMails = { mails: [], notices: [], lastTime: startedAt };
    const hasRoom = () =>
      found.mails.length < LIMITS.mailboxMailsARun &&
      found.notices.length < SCAN_LIMIT.notices &&
      Date.now() - startedAt < SCAN_LIMIT.time;
    let count = 0;
    while (count < uids.length && (!count || hasRoom())) {
      await this.#scan(uids.slice(count, count + BATCH), numbering, found);
      count += BATCH;
    }

    const hasGap = count < uids.length;
    const uid = hasGap ? (uids[count - 1] ?? 0) : Math.max(newest, uids.at(-1) ?? 0, after ?? 0);
    const readAt = isoTime(hasGap ? Math.min(found.lastTime, startedAt) : startedAt);
    const next = uid === after ? undefined : { numbering, uid, readAt };
    // A deleted mail is not reported as removed: people tidy mailboxes, and the list still has it.
    return { mails: found.mails, notices: found.notices, removed: [], cursor: next, hasGap };
  }

  load({ numbering, uid, messageId }: MailboxLocator): Promise<RawMail | undefined> {
    return this.#connection.use(async (client, inbox) => {
      const loadIfSame = async (candidate: number) => {
        const mail = await download(client, candidate, LIMITS.incomingMailBytes);
        if (!mail) return undefined;
        // A private mail can have the same UID or Message-ID, so the rules are applied again.
        const headers = readHeaders(mail.bytes);
        const isSame = summarizeMail(headers, uniqueNameOf(mail.bytes)).messageId === messageId;
        return isSame && audienceOf(headers, this.owner).kind === "public" ? mail : undefined;
      };
      const mail = numbering === this.#numberingOf(inbox) ? await loadIfSame(uid) : undefined;
      if (mail) return mail;
      for (const other of await search(client, { header: { "message-id": messageId } })) {
        const copy = await loadIfSame(other);
        if (copy) return copy;
      }
      return undefined;
    });
  }

  async check(): Promise<void> {
    await this.#connection.use(() => undefined);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  #numberingOf({ uidValidity }: MailboxObject): string {
    return hash([this.inputs.host, this.inputs.user, uidValidity].join("\n"));
  }

  async #uidsAfter(after: number, { uidNext }: MailboxObject): Promise<number[]> {
    if (uidNext === after + 1) return [];
    const uids = await this.#connection.use((client) => search(client, { uid: `${after + 1}:*` }));
    // A range that ends in "*" always includes the last mail.
    return uids.filter((uid) => uid > after);
  }

  /** The mails to read if there is no valid cursor. */
  async #uidsFromStart(request: MailboxRequest): Promise<number[]> {
    const starts = request.cursor
      ? [{ time: Date.parse(request.cursor.readAt) }]
      : await Promise.all(this.lists.map((list) => request.findStart(list)));
    const times = starts.flatMap((start) => start?.time ?? []);
    if (!times.length) return [];
    // Servers compare only the day, in a time zone of their choice.
    const since = new Date(Math.min(...times) - DAY);
    return this.#connection.use((client) => search(client, { since }));
  }

  /** Reads the headers of these mails, and adds the public mails and the notices to `found`. */
  async #scan(uids: readonly number[], numbering: string, found: FoundMails): Promise<void> {
    const rows = await this.#connection.use((client) => fetchHeaders(client, uids));
    for (const row of rows) {
      const { uid, flags, headers: head = Buffer.alloc(0) } = row;
      const time = (found.lastTime = arrivalOf(row));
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
}

const hash = (data: string | Buffer) =>
  createHash("sha256").update(data).digest("hex").slice(0, 20);

/** A name for a mail without a Message-ID. It is a hash of the headers, so it outlasts the UID. */
function uniqueNameOf(mail: Buffer): string {
  const end = mail.indexOf("\r\n\r\n");
  return hash(end < 0 ? mail : mail.subarray(0, end));
}
