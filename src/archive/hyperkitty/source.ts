// The mail source for HyperKitty, the archive of Mailman 3. Its API says which mails are new, and
// its mbox export gives them. Either one is enough if a site has turned the other off.
import * as z from "zod";
import { readHeaders } from "../../mail/incoming/headers.ts";
import { OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { DAY, isoTime } from "../../util/time.ts";
import {
  FIDELITY,
  type ListLocation,
  type MailSource,
  type RawMail,
  type ReadRequest,
  type ReadResult,
  type SourceContext,
  type SourceMail,
  type StartPoint,
} from "../types.ts";
import { get, unzipped } from "../web/client.ts";
import { splitMbox } from "../web/mbox.ts";
import { rewriteMail, startFilter, summarizeDated, WebArchiveSource } from "../web/source.ts";
import { type ListedMail, listMails, rebuildMail } from "./api.ts";
import { hyperKittyUrls, messageIdHash } from "./links.ts";

const cursorSchema = z.object({
  /** When the source was first read, or the start point of that run. */
  since: z.string(),
  readAt: z.string(),
  /** The starts of the hashes of the last mails, or of all that the export has given. */
  seen: z.array(z.string()),
  /** Why `seen` is from the export. Absent if it is from the API. */
  api: z.enum(["closed", "too large"]).optional(),
});
type HyperKittyCursor = z.infer<typeof cursorSchema>;
/** A mail's locator is the hash of its Message-ID. */
type HyperKittyMail = SourceMail<string>;

/** The export selects by the Date header, so it must go back as far as a mail may be held. */
const LONGEST_HOLD = 28 * DAY;
const SEEN_MAILS = 20;
/** Up to this many mails are downloaded one by one. More are downloaded by date. */
const SINGLE_DOWNLOADS = 50;

const shorten = (hash: string) => hash.slice(0, 10);
const day = (time: number) => isoTime(time).slice(0, 10);
const datesFrom = (time: number) => `start=${day(time)}&end=${day(Date.now() + LONGEST_HOLD)}`;

/** The listed mails that are new: those among the known ones, or those back to the start point. */
function newMailsIn(listed: readonly ListedMail[], seen: ReadonlySet<string>, start?: StartPoint) {
  const isNew = ({ hash }: ListedMail) => !seen.has(shorten(hash));
  const lastKnown = listed.findLastIndex((mail) => !isNew(mail));
  // If a site sorts by date, a held mail comes after known ones. In a short list it can be the last.
  const isShort = seen.size < SEEN_MAILS && listed.length <= SEEN_MAILS;
  if (lastKnown >= 0) return listed.slice(0, isShort ? undefined : lastKnown).filter(isNew);
  if (!start) return [];
  const first = start.messageId && messageIdHash(start.messageId);
  const oldest = listed.findLastIndex(({ hash, time }) => hash === first || time >= start.time);
  return listed.slice(0, oldest + 1);
}

export class HyperKittySource
  extends WebArchiveSource
  implements MailSource<HyperKittyCursor, string>
{
  readonly fidelity = FIDELITY.rebuilt;
  readonly schemas = { cursor: cursorSchema, locator: z.string().regex(/^[A-Z2-7]{32}$/) };
  readonly remedy = "Use the URL of the list's page in HyperKitty, which ends in /list/ADDRESS/.";
  readonly #urls: { pages: string; api: string };
  #hasExport = true;

  constructor(context: SourceContext, list: ListLocation) {
    super("hyperkitty", context, list);
    this.#urls = hyperKittyUrls(list.archive ?? "", list.address);
  }

  async read(
    request: ReadRequest<HyperKittyCursor>,
  ): Promise<ReadResult<HyperKittyCursor, string>> {
    const { cursor } = request;
    const now = Date.now();
    const seen = new Set(cursor?.seen);
    const start = cursor
      ? { time: Math.max(Date.parse(cursor.readAt), Date.parse(cursor.since)) - LONGEST_HOLD }
      : await request.findStart(this.lists[0]);
    const isEnough = (page: readonly ListedMail[]) =>
      page.some(({ hash }) => seen.has(shorten(hash))) ||
      page.every(({ time }) => !start || time < start.time);
    const listed =
      cursor?.api === "too large" ? cursor.api : await listMails(this.#urls.api, isEnough);

    const isListed = typeof listed !== "string";
    const { mails, hashes } = isListed
      ? {
          mails: await this.#downloadAll(newMailsIn(listed, seen, start).toReversed()),
          hashes: listed.slice(0, SEEN_MAILS).map(({ hash }) => hash),
        }
      : await this.#readExport(cursor, start);
    const api = isListed ? undefined : listed;
    const hasMoved = !cursor || api !== cursor.api || mails.length > 0;
    const since = cursor?.since ?? isoTime(start?.time ?? now);
    return {
      mails,
      removed: [],
      cursor: hasMoved
        ? { since, readAt: isoTime(now), seen: hashes.map(shorten), api }
        : undefined,
      hasGap: isListed && listed.length >= LIMITS.mailsARun,
    };
  }

  async load(hash: string): Promise<RawMail | undefined> {
    const mail = (await this.downloads.get(hash)) ?? (await this.#download(hash));
    return rewriteMail(mail, async (bytes) =>
      (await import("./mail.ts")).restoreExportedMail(bytes),
    );
  }

  async check(): Promise<void> {
    if (typeof (await listMails(this.#urls.api, () => true)) !== "string") return;
    // No mail has this hash, so the export is empty.
    await this.#export(`message=${messageIdHash("")}`).next();
    this.#requireExport();
  }

  async *#export(query: string): AsyncGenerator<RawMail> {
    if (!this.#hasExport) return;
    const answer = await get(`${this.#urls.pages}/export/mails.mbox.gz?${query}`, {
      accept: [400, 403],
    });
    this.#hasExport = answer.status === 200;
    yield* splitMbox(answer.url, unzipped(answer));
  }

  #requireExport(): void {
    if (this.#hasExport) return;
    throw new OperationalError(
      `${this.#urls.pages}/ offers neither its API nor its export. Ask the list's owner to turn one on, or read the list from the bot's mailbox.`,
    );
  }

  #summarize({ bytes }: RawMail): HyperKittyMail {
    const mail = summarizeDated(readHeaders(bytes));
    return { ...mail, list: this.lists[0], locator: messageIdHash(mail.messageId) };
  }

  async #download(hash: string): Promise<RawMail | undefined> {
    for await (const mail of this.#export(`message=${hash}`)) return mail;
    return this.#hasExport ? undefined : rebuildMail(this.#urls.api, hash);
  }

  /** Downloads the listed mails, and returns those that still exist, in the same order. */
  async #downloadAll(listed: readonly ListedMail[]): Promise<HyperKittyMail[]> {
    const mails = new Map<string, HyperKittyMail | undefined>(
      listed.map(({ hash }) => [hash, undefined]),
    );
    const keep = async (raw: RawMail, mail: HyperKittyMail) => {
      mails.set(mail.locator, mail);
      await this.downloads.add(mail.locator, raw);
    };
    if (listed.length > SINGLE_DOWNLOADS) {
      // The few oldest dates are left out, because one wrong date would select the whole archive.
      const times = listed.map(({ time }) => time || 0).sort((a, b) => a - b);
      for await (const raw of this.#export(datesFrom(times[SINGLE_DOWNLOADS / 5] ?? 0))) {
        const mail = this.#summarize(raw);
        if (mails.has(mail.locator)) await keep(raw, mail);
      }
    }
    for (const [hash, known] of mails) {
      const raw = known ? undefined : await this.#download(hash);
      if (raw) await keep(raw, { ...this.#summarize(raw), locator: hash });
    }
    return [...mails.values()].flatMap((mail) => mail ?? []);
  }

  /** Finds the new mails without the API, by reading all mails of the last weeks. */
  async #readExport(cursor: HyperKittyCursor | undefined, start: StartPoint | undefined) {
    const seen = new Set(cursor?.seen);
    const isAfterStart = startFilter(cursor ? { time: Date.parse(cursor.since) } : start);
    const from = Math.min(start?.time ?? Infinity, Date.now() - LONGEST_HOLD);
    const mails: HyperKittyMail[] = [];
    const hashes: string[] = [];
    for await (const raw of this.#export(datesFrom(from))) {
      const mail = this.#summarize(raw);
      hashes.push(mail.locator);
      // A cursor from the API knows only the last few mails.
      const isWanted = !!cursor?.api || isAfterStart(mail);
      if (!isWanted || seen.has(shorten(mail.locator))) continue;
      await this.downloads.add(mail.locator, raw);
      mails.push(mail);
    }
    this.#requireExport();
    return { mails, hashes };
  }
}
