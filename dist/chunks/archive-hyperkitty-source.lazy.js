import {
  listMails,
  rebuildMail
} from "./archive-hyperkitty-api.js";
import {
  WebArchiveSource,
  rewriteMail,
  startFilter,
  summarizeDated
} from "./archive-web-source.js";
import {
  get,
  splitMbox,
  unzipped
} from "./archive-web-mbox.js";
import "./archive-summary.js";
import {
  readHeaders
} from "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import "./util-heap.js";
import "./mail-providers.js";
import "./mail-headers.js";
import {
  hyperKittyUrls,
  messageIdHash
} from "./archive-hyperkitty-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import {
  FIDELITY
} from "./archive-types.js";
import {
  LIMITS
} from "./util-limits.js";
import "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import {
  DAY,
  isoTime
} from "./util-time.js";

// src/archive/hyperkitty/source.ts
import * as z from "../vendor/zod.js";
var cursorSchema = z.object({
  /** When the source was first read, or the start point of that run. */
  since: z.string(),
  readAt: z.string(),
  /** The starts of the hashes of the last mails, or of all that the export has given. */
  seen: z.array(z.string()),
  /** Why `seen` is from the export. Absent if it is from the API. */
  api: z.enum(["closed", "too large"]).optional()
});
var LONGEST_HOLD = 28 * DAY;
var SEEN_MAILS = 20;
var SINGLE_DOWNLOADS = 50;
var shorten = (hash) => hash.slice(0, 10);
var day = (time) => isoTime(time).slice(0, 10);
var datesFrom = (time) => `start=${day(time)}&end=${day(Date.now() + LONGEST_HOLD)}`;
function newMailsIn(listed, seen, start) {
  const isNew = ({ hash }) => !seen.has(shorten(hash));
  const lastKnown = listed.findLastIndex((mail) => !isNew(mail));
  const isShort = seen.size < SEEN_MAILS && listed.length <= SEEN_MAILS;
  if (lastKnown >= 0) return listed.slice(0, isShort ? void 0 : lastKnown).filter(isNew);
  if (!start) return [];
  const first = start.messageId && messageIdHash(start.messageId);
  const oldest = listed.findLastIndex(({ hash, time }) => hash === first || time >= start.time);
  return listed.slice(0, oldest + 1);
}
var HyperKittySource = class extends WebArchiveSource {
  fidelity = FIDELITY.rebuilt;
  schemas = { cursor: cursorSchema, locator: z.string().regex(/^[A-Z2-7]{32}$/) };
  remedy = "Use the URL of the list's page in HyperKitty, which ends in /list/ADDRESS/.";
  #urls;
  #hasExport = true;
  constructor(context, list) {
    super("hyperkitty", context, list);
    this.#urls = hyperKittyUrls(list.archive ?? "", list.address);
  }
  async read(request) {
    const { cursor } = request;
    const now = Date.now();
    const seen = new Set(cursor?.seen);
    const start = cursor ? { time: Math.max(Date.parse(cursor.readAt), Date.parse(cursor.since)) - LONGEST_HOLD } : await request.findStart(this.lists[0]);
    const isEnough = (page) => page.some(({ hash }) => seen.has(shorten(hash))) || page.every(({ time }) => !start || time < start.time);
    const listed = cursor?.api === "too large" ? cursor.api : await listMails(this.#urls.api, isEnough);
    const isListed = typeof listed !== "string";
    const { mails, hashes } = isListed ? {
      mails: await this.#downloadAll(newMailsIn(listed, seen, start).toReversed()),
      hashes: listed.slice(0, SEEN_MAILS).map(({ hash }) => hash)
    } : await this.#readExport(cursor, start);
    const api = isListed ? void 0 : listed;
    const hasMoved = !cursor || api !== cursor.api || mails.length > 0;
    const since = cursor?.since ?? isoTime(start?.time ?? now);
    return {
      mails,
      removed: [],
      cursor: hasMoved ? { since, readAt: isoTime(now), seen: hashes.map(shorten), api } : void 0,
      hasGap: isListed && listed.length >= LIMITS.mailsARun
    };
  }
  async load(hash) {
    const mail = await this.downloads.get(hash) ?? await this.#download(hash);
    return rewriteMail(
      mail,
      async (bytes) => (await import("./archive-hyperkitty-mail.lazy.js")).restoreExportedMail(bytes)
    );
  }
  async check() {
    if (typeof await listMails(this.#urls.api, () => true) !== "string") return;
    await this.#export(`message=${messageIdHash("")}`).next();
    this.#requireExport();
  }
  async *#export(query) {
    if (!this.#hasExport) return;
    const answer = await get(`${this.#urls.pages}/export/mails.mbox.gz?${query}`, {
      accept: [400, 403]
    });
    this.#hasExport = answer.status === 200;
    yield* splitMbox(answer.url, unzipped(answer));
  }
  #requireExport() {
    if (this.#hasExport) return;
    throw new OperationalError(
      `${this.#urls.pages}/ offers neither its API nor its export. Ask the list's owner to turn one on, or read the list from the bot's mailbox.`
    );
  }
  #summarize({ bytes }) {
    const mail = summarizeDated(readHeaders(bytes));
    return { ...mail, list: this.lists[0], locator: messageIdHash(mail.messageId) };
  }
  async #download(hash) {
    for await (const mail of this.#export(`message=${hash}`)) return mail;
    return this.#hasExport ? void 0 : rebuildMail(this.#urls.api, hash);
  }
  /** Downloads the listed mails, and returns those that still exist, in the same order. */
  async #downloadAll(listed) {
    const mails = new Map(
      listed.map(({ hash }) => [hash, void 0])
    );
    const keep = async (raw, mail) => {
      mails.set(mail.locator, mail);
      await this.downloads.add(mail.locator, raw);
    };
    if (listed.length > SINGLE_DOWNLOADS) {
      const times = listed.map(({ time }) => time || 0).sort((a, b) => a - b);
      for await (const raw of this.#export(datesFrom(times[SINGLE_DOWNLOADS / 5] ?? 0))) {
        const mail = this.#summarize(raw);
        if (mails.has(mail.locator)) await keep(raw, mail);
      }
    }
    for (const [hash, known] of mails) {
      const raw = known ? void 0 : await this.#download(hash);
      if (raw) await keep(raw, { ...this.#summarize(raw), locator: hash });
    }
    return [...mails.values()].flatMap((mail) => mail ?? []);
  }
  /** Finds the new mails without the API, by reading all mails of the last weeks. */
  async #readExport(cursor, start) {
    const seen = new Set(cursor?.seen);
    const isAfterStart = startFilter(cursor ? { time: Date.parse(cursor.since) } : start);
    const from = Math.min(start?.time ?? Infinity, Date.now() - LONGEST_HOLD);
    const mails = [];
    const hashes = [];
    for await (const raw of this.#export(datesFrom(from))) {
      const mail = this.#summarize(raw);
      hashes.push(mail.locator);
      const isWanted = !!cursor?.api || isAfterStart(mail);
      if (!isWanted || seen.has(shorten(mail.locator))) continue;
      await this.downloads.add(mail.locator, raw);
      mails.push(mail);
    }
    this.#requireExport();
    return { mails, hashes };
  }
};
export {
  HyperKittySource
};
