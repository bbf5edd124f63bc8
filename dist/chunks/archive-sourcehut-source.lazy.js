import {
  WebArchiveSource,
  inTurn,
  rewriteMail,
  shortHash,
  startFilter,
  summarizeDated,
  validatorsSchema
} from "./archive-web-source.js";
import {
  get,
  readPage,
  readStart,
  splitMbox,
  unescapeFromLines,
  unexpectedAnswer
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
  sourcehutBase,
  sourcehutMailUrl
} from "./archive-sourcehut-links.js";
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
import "./util-time.js";

// src/archive/sourcehut/source.ts
import * as z from "../vendor/zod.js";
var threadSchema = validatorsSchema.extend({ seen: z.array(z.string()) });
var cursorSchema = z.object({
  /** The threads, by the Message-ID of their first mail. */
  threads: z.record(z.string(), threadSchema),
  /** A hash of the threads and times on the list's page. */
  page: z.string().optional()
});
var IDLE_REQUESTS = 3;
var MAX_DEPTH = 20;
function firstMailOf(threads, messageId) {
  const hash = shortHash(messageId);
  return [...threads].find(([, { seen }]) => seen.includes(hash))?.[0] ?? messageId;
}
var SourcehutSource = class extends WebArchiveSource {
  fidelity = FIDELITY.publicCopy;
  schemas = { cursor: cursorSchema, locator: z.string() };
  remedy = "Use the URL of the list's page, such as https://lists.sr.ht/~OWNER/LIST.";
  #base;
  #requests = 0;
  constructor(context, list) {
    super("sourcehut", context, list);
    this.#base = sourcehutBase(list.archive ?? "");
  }
  async read(request) {
    const { cursor } = request;
    const start = cursor ? void 0 : await request.findStart(this.lists[0]);
    const ids = await request.findThreads?.(this.lists[0]) ?? [start?.messageId ?? []].flat();
    const before = new Map(Object.entries(cursor?.threads ?? {}));
    const threads = new Map(before);
    const isWanted = cursor ? () => true : startFilter(start);
    const reading = { threads, tried: /* @__PURE__ */ new Set(), mails: [], isWanted };
    const wanted = () => [...new Set(ids.map((id) => firstMailOf(threads, id)))];
    const hasManyThreads = wanted().length > IDLE_REQUESTS;
    const page = hasManyThreads ? await this.#hashListPage() : void 0;
    const hasNews = () => !cursor || page !== void 0 && page !== cursor.page || wanted().some((id) => !before.has(id) || threads.get(id) !== before.get(id));
    const readsAll = hasManyThreads && page === void 0;
    const mayRequest = () => this.#requests < IDLE_REQUESTS || readsAll || hasNews();
    for (const id of hasNews() ? wanted() : inTurn(wanted())) {
      if (mayRequest() && firstMailOf(threads, id) === id) await this.#readThread(reading, id);
      const isMissing = !threads.get(firstMailOf(threads, id))?.seen.length;
      if (isMissing && mayRequest()) await this.#readEnclosingThread(reading, id);
    }
    const kept = wanted().map((id) => [id, threads.get(id) ?? { seen: [] }]);
    const hasMoved = hasNews() || kept.length !== before.size;
    return {
      mails: reading.mails,
      removed: [],
      cursor: hasMoved ? { threads: Object.fromEntries(kept), page } : void 0,
      hasGap: false
    };
  }
  async load(messageId) {
    const fromThread = await rewriteMail(
      await this.downloads.get(messageId),
      (bytes) => Buffer.from(unescapeFromLines(bytes.toString("latin1")), "latin1")
    );
    return fromThread ?? this.#download(messageId);
  }
  async check() {
    const page = await readPage(await get(this.#base));
    const name = this.#base.split("/").at(-1) ?? "";
    if (!page.includes(name)) throw unexpectedAnswer(this.#base, "the list's page");
  }
  #get(url, options) {
    this.#requests++;
    return get(url, { ...options, accept: [404] });
  }
  /**
   * Hashes the page's links to threads and its exact times, but not texts like "2 hours ago".
   * Undefined if the page has no exact time, because a reply may then leave it as it is.
   */
  async #hashListPage() {
    const page = await this.#get(this.#base).then(readPage).catch((error) => {
      if (!(error instanceof OperationalError)) throw error;
    });
    const times = page?.match(/\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d/g);
    const links = page?.match(/\/(?:%3C[^"\s]{1,999}|patches\/\d+)/gi) ?? [];
    return times ? shortHash([...links, ...times].join()) : void 0;
  }
  /** Reads the thread that a mail starts. Returns false if the mail starts none. */
  async #readThread(reading, firstId) {
    const known = reading.threads.get(firstId);
    if (reading.tried.has(firstId)) return !!known?.seen.length;
    reading.tried.add(firstId);
    const url = `${sourcehutMailUrl(this.#base, firstId)}/mbox`;
    const answer = await this.#get(url, { etag: known?.etag, modified: known?.modified });
    const seen = new Set(known?.seen);
    for await (const raw of splitMbox(url, answer.body)) {
      const mail = summarizeDated(readHeaders(raw.bytes));
      const hash = shortHash(mail.messageId);
      if (seen.has(hash)) continue;
      seen.add(hash);
      if (!reading.isWanted(mail)) continue;
      await this.downloads.add(mail.messageId, raw);
      reading.mails.push({ ...mail, list: this.lists[0], locator: mail.messageId });
    }
    if (seen.size > (known?.seen.length ?? 0)) {
      reading.threads.set(firstId, { seen: [...seen], ...answer.validators });
    }
    return answer.status !== 404;
  }
  /** Reads the thread of a mail that answers another one, as a series with In-Reply-To does. */
  async #readEnclosingThread(reading, messageId) {
    let id = messageId;
    for (let depth = 0; id && depth < MAX_DEPTH; depth++) {
      const mail = await this.#download(id);
      const ancestors = mail ? summarizeDated(readHeaders(mail.bytes)).ancestors : [];
      for (const first of /* @__PURE__ */ new Set([...ancestors.slice(0, 1), ...ancestors.slice(-1)])) {
        if (await this.#readThread(reading, first)) return;
      }
      id = ancestors.at(-1);
    }
  }
  async #download(messageId) {
    const answer = await this.#get(`${sourcehutMailUrl(this.#base, messageId)}/raw`);
    if (answer.status === 404) return void 0;
    const bytes = await readStart(answer, LIMITS.incomingMailBytes);
    if (!readHeaders(bytes).has("message-id")) throw unexpectedAnswer(answer.url, "a mail");
    return { bytes, size: bytes.length };
  }
};
export {
  SourcehutSource
};
