import {
  charsetIn,
  isEmptyArchive,
  monthlyVolumes,
  volumesIn
} from "./archive-pipermail-volumes.js";
import {
  restoreAddresses
} from "./archive-web-addresses.js";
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
  splitMbox,
  unescapeFromLines,
  unexpectedAnswer,
  unzipped
} from "./archive-web-mbox.js";
import "./archive-summary.js";
import {
  readHeaders
} from "./mail-incoming-headers.js";
import {
  decodeText
} from "./mail-incoming-charset.js";
import "./util-heap.js";
import "./mail-providers.js";
import "./mail-headers.js";
import {
  pipermailBase
} from "./archive-pipermail-links.js";
import "./mail-address.js";
import {
  FIDELITY
} from "./archive-types.js";
import "./util-limits.js";
import "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import {
  DAY,
  isoTime
} from "./util-time.js";

// src/archive/pipermail/source.ts
import * as z2 from "../vendor/zod.js";

// src/archive/pipermail/mail.ts
import { isUtf8 } from "node:buffer";
var SENDER = /^([^\s<>]+)(@| \S{1,20} )([\w.-]+)(?: \((.*)\))?$/;
var KEPT_HEADERS = ["From", "Date", "Subject", "In-Reply-To", "References", "Message-ID"];
var NEXT_PART = /^-{14} .{1,40} -{14}\n/m;
var SCRUBBED = /^An? .{1,60} was scrubbed\.\.\.\n/;
var decode = (bytes, charset) => isUtf8(bytes) ? bytes.toString() : decodeText(bytes, charset);
function restoreSender(header) {
  const [, user, at = "", host = "", name = ""] = SENDER.exec(header) ?? [];
  if (!user) return restoreAddresses(`From: ${header}`, " at ").slice("From: ".length);
  const address = `${user}@${host}`;
  if (!name || name === user + at + host) return address;
  return `"${name.replace(/\\(.)/g, "$1").replace(/["\\]/g, "\\$&")}" <${address}>`;
}
function restoreHeaders(entry) {
  const headers = readHeaders(entry);
  return new Map(headers).set("from", headers.get("from")?.map(restoreSender) ?? []);
}
function describeScrubbed(note, hasText) {
  const field = (name2) => new RegExp(`^${name2} ?: <?(.*?)>?$`, "im").exec(note)?.[1] ?? "";
  const isHtml = note.startsWith("An HTML");
  if (field("Type").endsWith("-signature") || isHtml && hasText) return "";
  const name = isHtml ? "the text as HTML" : field("Name") || field("Subject");
  const rest = /^URL ?: .*\n([^]*)/im.exec(note)?.[1] ?? "";
  return `[Attachment in the archive: ${`${name} ${field("URL")}`.trim()}]
${rest}`;
}
function restoreMail(entry, charset) {
  const text = decode(entry, charset).replaceAll("\r\n", "\n");
  const [head = ""] = text.split("\n\n", 1);
  const headers = restoreHeaders(Buffer.from(head));
  const [, , at = "@"] = SENDER.exec(readHeaders(entry).get("from")?.[0] ?? "") ?? [];
  const parts = unescapeFromLines(text.slice(head.length + 2)).split(NEXT_PART);
  const hasText = parts.some((part) => part.trim() && !SCRUBBED.test(part));
  const body = parts.map((part) => (SCRUBBED.test(part) ? describeScrubbed(part, hasText) : part).trimEnd()).filter(Boolean).join("\n\n");
  const lines = KEPT_HEADERS.flatMap(
    (name) => headers.get(name.toLowerCase())?.map((value) => `${name}: ${value}`) ?? []
  );
  const restored = restoreAddresses(body, at === "@" ? " at " : at);
  return Buffer.from(
    `${lines.join("\n")}
Content-Type: text/plain; charset=utf-8

${restored}
`
  );
}

// src/archive/pipermail/text-file.ts
import * as z from "../vendor/zod.js";
var filePositionSchema = validatorsSchema.extend({
  /** How many bytes were read. */
  size: z.number(),
  /** A hash of the last of those bytes. If they change, the file was generated again. */
  tail: z.string(),
  /** Set if the volume exists only as `.txt.gz`. */
  gzip: z.boolean().optional()
});
var TAIL_BYTES = 256;
var FILE_START = { size: 0, tail: shortHash("") };
async function getFile(url, gzip, options, triesBoth = true) {
  const accept = [404, 416];
  const { range, ...validators } = options;
  const first = await get(`${url}.txt${gzip ? ".gz" : ""}`, {
    ...validators,
    range: gzip ? void 0 : range,
    accept
  });
  return first.status === 404 && triesBoth ? get(`${url}.txt${gzip ? "" : ".gz"}`, { accept }) : first;
}
var TailRecorder = class {
  constructor(end = Infinity) {
    this.end = end;
  }
  end;
  bytes = Buffer.alloc(0);
  add(chunk, position) {
    const before = chunk.subarray(0, Math.max(Math.min(this.end - position, chunk.length), 0));
    this.bytes = Buffer.concat([this.bytes, before.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  }
};
async function readAnswer(answer, offset, from, handle) {
  const isPart = answer.status === 206;
  const known = from?.size ?? 0;
  const [oldTail, newTail] = [new TailRecorder(known), new TailRecorder()];
  let size = offset;
  async function* chunks() {
    for await (const chunk of isPart ? answer.body : unzipped(answer)) {
      oldTail.add(chunk, size);
      newTail.add(chunk, size);
      size += chunk.length;
      yield chunk;
    }
  }
  const isContinued = () => !from || size >= known && shortHash(oldTail.bytes) === from.tail;
  const gzip = answer.url.endsWith(".gz") || void 0;
  let position = { ...FILE_START, ...from, gzip };
  for await (const mail of splitMbox(answer.url, chunks(), isPart)) {
    const [start, end] = [offset + mail.start, offset + mail.end];
    if (start < known) continue;
    if (!isContinued()) return void 0;
    if (end === size && newTail.bytes.at(-1) !== 10) return position;
    await handle({ ...mail, start, end }, false);
    if (mail.bytes.length >= TAIL_BYTES && mail.bytes.length === mail.size) {
      position = { size: end, tail: shortHash(mail.bytes.subarray(-TAIL_BYTES)), gzip };
    }
  }
  if (!isContinued()) return void 0;
  if (isPart && size === known) return from;
  return { size, tail: shortHash(newTail.bytes), gzip, ...answer.validators };
}
async function readTextFile(url, from, handle, triesBoth = true) {
  const offset = Math.max((from?.size ?? 0) - TAIL_BYTES, 0);
  const range = offset ? `bytes=${offset}-` : void 0;
  const options = { etag: from?.etag, modified: from?.modified, range };
  const answer = await getFile(url, from?.gzip, options, triesBoth);
  if (answer.status === 304) return from;
  if (answer.status === 404) return void 0;
  const position = answer.status === 416 ? void 0 : await readAnswer(answer, answer.status === 206 ? offset : 0, from, handle);
  if (position || !from) return position;
  return readTextFile(url, void 0, (mail) => handle(mail, true));
}
async function* searchTextFile(url, start, end) {
  for (const range of [`bytes=${start}-${end - 1}`, void 0]) {
    const answer = await getFile(url, false, { range });
    const isPart = answer.status === 206;
    for await (const mail of splitMbox(
      answer.url,
      isPart ? answer.body : unzipped(answer),
      isPart
    )) {
      if (!isPart || mail.start === 0) yield mail;
    }
    if (!isPart && answer.status !== 416) return;
  }
}
async function hasTextFile(url) {
  const answer = await getFile(url, false, {});
  const mails = splitMbox(answer.url, unzipped(answer));
  const { done } = await mails.next();
  await mails.return(void 0);
  return !done;
}

// src/archive/pipermail/source.ts
var volumeCursorSchema = z2.object({
  file: filePositionSchema,
  /** The hashes of the last Message-IDs. */
  recent: z2.array(z2.string())
});
var cursorSchema = z2.object({
  /** No mail before this time is wanted from a file that is read again. */
  since: z2.string(),
  readAt: z2.string(),
  /** A hash of the index page and its time of change. pipermail writes it again for each mail. */
  index: z2.string().optional(),
  /** Set if the site has no index page that lists the volumes. They are then taken to be months. */
  isGuessed: z2.literal(true).optional(),
  volumes: z2.record(z2.string(), volumeCursorSchema)
});
var locatorSchema = z2.object({
  volume: z2.string(),
  start: z2.number(),
  end: z2.number(),
  /** The hash of the Message-ID. */
  id: z2.string(),
  charset: z2.string().optional()
});
var WATCHED = { past: 28 * DAY, future: 45 * DAY };
var RECENT_MAILS = 10;
function watchedVolumes(volumes, since) {
  return volumes.filter(({ start }) => start < Date.now() + WATCHED.future).filter(({ end }, index) => index < 2 || end > since - WATCHED.past);
}
function idleVolumes(watched) {
  const current = watched.filter(({ end }, index) => !index || end > Date.now());
  return [...current, ...inTurn(watched.slice(current.length))].slice(
    0,
    Math.max(current.length, 2)
  );
}
var PipermailSource = class extends WebArchiveSource {
  constructor(context, list) {
    super("pipermail", context, list);
    this.context = context;
    this.#base = pipermailBase(list.archive ?? "");
  }
  context;
  fidelity = FIDELITY.rebuilt;
  schemas = { cursor: cursorSchema, locator: locatorSchema };
  remedy = "Use the URL of the page that lists the months, such as …/pipermail/LIST/.";
  #base;
  async read(request) {
    const { cursor } = request;
    const now = Date.now();
    const start = cursor ? void 0 : await request.findStart(this.lists[0]);
    const since = cursor ? Date.parse(cursor.since) : start?.time ?? now;
    const lastRead = cursor ? Date.parse(cursor.readAt) : since;
    const { volumes, charset, hash, isGuessed } = await this.#readIndex(lastRead, cursor);
    const watched = watchedVolumes(volumes, lastRead);
    const isAfterStart = startFilter(cursor ? { time: since - DAY } : start);
    const positions = { ...cursor?.volumes };
    const found = /* @__PURE__ */ new Map();
    const readVolumes = async (some) => {
      for (const volume of some.filter((one) => !found.has(one))) {
        const { name } = volume;
        const { mails, position } = await this.#readVolume(name, positions[name], {
          charset,
          hasPlainFiles: Object.values(positions).some(({ file }) => file.size && !file.gzip),
          isWanted: (mail, isRepeat) => !!cursor && !isRepeat || isAfterStart(mail)
        });
        found.set(volume, mails);
        positions[name] = position;
      }
    };
    const hasMoved = () => watched.some(({ name }) => positions[name] !== cursor?.volumes[name]);
    const index = watched.length > 2 ? hash : void 0;
    const hasNewIndex = index !== void 0 && index !== cursor?.index;
    const isUnread = watched.some(({ name }) => !(name in positions));
    if (!hasNewIndex && !isUnread) await readVolumes(idleVolumes(watched));
    if (cursor && !hasNewIndex && !isUnread && !hasMoved()) {
      return { mails: [], removed: [], hasGap: false };
    }
    await readVolumes(watched);
    if (watched.length && Object.values(positions).every(({ file }) => file === FILE_START)) {
      if (isGuessed) throw this.#noIndex();
      this.context.report.warn(`${this.#base} lists volumes, but has no .txt file for them yet.`);
    }
    const kept = new Set(watchedVolumes(volumes, now).map(({ name }) => name));
    return {
      mails: watched.toReversed().flatMap((volume) => found.get(volume) ?? []),
      removed: [],
      cursor: {
        since: isoTime(Math.max(since, now - 3 * WATCHED.past)),
        readAt: isoTime(now),
        index: kept.size > 2 ? hash : void 0,
        isGuessed,
        volumes: Object.fromEntries(Object.entries(positions).filter(([name]) => kept.has(name)))
      },
      hasGap: false
    };
  }
  async load(locator) {
    const entry = await this.downloads.get(locator.id) ?? await this.#download(locator);
    return rewriteMail(entry, (bytes) => restoreMail(bytes, locator.charset));
  }
  async check() {
    const { volumes, isGuessed } = await this.#readIndex(Date.now());
    if (!isGuessed) return;
    for (const { name } of volumes) {
      if (await hasTextFile(this.#base + name)) return;
    }
    throw this.#noIndex();
  }
  #noIndex = () => unexpectedAnswer(this.#base, "pipermail's list of volumes");
  async #readIndex(since, cursor) {
    const hadIndex = !cursor?.isGuessed && Object.keys(cursor?.volumes ?? {}).length > 0;
    const answer = await get(this.#base, { accept: hadIndex ? [] : [403, 404] });
    const page = await readPage(answer);
    const volumes = volumesIn(page, Date.now());
    if (!volumes.length && hadIndex) throw this.#noIndex();
    if (!volumes.length && (cursor?.isGuessed ?? !isEmptyArchive(page))) {
      const months = monthlyVolumes(since - WATCHED.past, Date.now());
      return { volumes: months, charset: charsetIn(page), isGuessed: true };
    }
    const rows = page.match(/\.txt[^<]{0,80}/g)?.join() ?? "";
    const hash = shortHash(rows + (answer.header("last-modified") ?? ""));
    return { volumes, charset: charsetIn(page), hash };
  }
  /** Reads one volume's new mails. The position is `from` itself if nothing has changed. */
  async #readVolume(volume, from, options) {
    const mails = [];
    const ids = new Set(from?.recent);
    const handle = async (entry, isRepeat) => {
      const mail = summarizeDated(restoreHeaders(entry.bytes));
      const id = shortHash(mail.messageId);
      if (ids.has(id)) return;
      ids.add(id);
      if (!options.isWanted(mail, isRepeat)) return;
      await this.downloads.add(id, entry);
      const locator = { volume, start: entry.start, end: entry.end, id, charset: options.charset };
      mails.push({ ...mail, list: this.lists[0], locator });
    };
    const triesBoth = from?.file.size !== 0 || !options.hasPlainFiles;
    const file = await readTextFile(this.#base + volume, from?.file, handle, triesBoth);
    if (!file && !from?.file.size)
      return { mails, position: from ?? { file: FILE_START, recent: [] } };
    if (!file) {
      throw new OperationalError(
        `${this.#base} no longer has ${volume}.txt or ${volume}.txt.gz. Ask the list's owner.`
      );
    }
    const keys = ["size", "tail", "gzip", "etag", "modified"];
    const isSame = from && keys.every((key) => from.file[key] === file[key]);
    return { mails, position: isSame ? from : { file, recent: [...ids].slice(-RECENT_MAILS) } };
  }
  async #download({ volume, start, end, id }) {
    for await (const entry of searchTextFile(this.#base + volume, start, end)) {
      if (shortHash(summarizeDated(restoreHeaders(entry.bytes)).messageId) === id) return entry;
    }
    return void 0;
  }
};
export {
  PipermailSource
};
