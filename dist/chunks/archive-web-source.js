import {
  summarizeMail
} from "./archive-summary.js";
import {
  headerText
} from "./mail-incoming-headers.js";
import {
  collectGarbageEarly
} from "./util-heap.js";
import {
  MINUTE
} from "./util-time.js";

// src/archive/web/source.ts
import { createHash } from "node:crypto";
import * as z from "../vendor/zod.js";

// src/archive/web/downloads.ts
import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
var DownloadedMails = class {
  constructor(tempDir = tmpdir()) {
    this.tempDir = tempDir;
  }
  tempDir;
  #places = /* @__PURE__ */ new Map();
  #file;
  #length = 0;
  async add(key, { bytes, size }) {
    if (this.#places.has(key)) return;
    const position = this.#length;
    this.#length += bytes.length;
    const { handle } = await (this.#file ??= this.createFile());
    await handle.write(bytes, 0, bytes.length, position);
    this.#places.set(key, { position, length: bytes.length, size });
  }
  async get(key) {
    const place = this.#places.get(key);
    if (!place || !this.#file) return void 0;
    const bytes = Buffer.alloc(place.length);
    await (await this.#file).handle.read(bytes, 0, place.length, place.position);
    return { bytes, size: place.size };
  }
  async close() {
    if (!this.#file) return;
    const { folder, handle } = await this.#file;
    await handle.close();
    await rm(folder, { recursive: true, force: true });
  }
  async createFile() {
    const folder = await mkdtemp(join(this.tempDir, "gitgitgadget-mails-"));
    return { folder, handle: await open(join(folder, "mails"), "w+") };
  }
};

// src/archive/web/source.ts
collectGarbageEarly();
var validatorsSchema = z.object({
  etag: z.string().optional(),
  modified: z.string().optional()
});
var shortHash = (data) => createHash("sha256").update(data).digest("base64url").slice(0, 10);
function summarizeDated(headers) {
  const uniqueName = shortHash(["from", "date", "subject"].map((n) => headers.get(n)).join());
  const time = Date.parse(headerText(headers, "date")) || Date.now();
  return { ...summarizeMail(headers, uniqueName), time };
}
function startFilter(start) {
  const wanted = /* @__PURE__ */ new Set([start?.messageId]);
  return ({ messageId, ancestors, time }) => {
    if (!start) return false;
    const passes = time >= start.time || [messageId, ...ancestors].some((id) => wanted.has(id));
    if (passes) wanted.add(messageId);
    return passes;
  };
}
function inTurn(items) {
  const first = Math.floor(Date.now() / MINUTE * 0.6180339887 % 1 * items.length);
  return [...items.slice(first), ...items.slice(0, first)];
}
var WebArchiveSource = class {
  id;
  title;
  lists;
  showsOwnMail = true;
  downloads;
  constructor(kind, { settings }, { address }) {
    this.lists = [address.toLowerCase()];
    this.id = `${kind}:${this.lists[0]}`;
    this.title = `The archive of ${address}`;
    this.downloads = new DownloadedMails(settings.tempDir);
  }
  close() {
    return this.downloads.close();
  }
};
async function rewriteMail(mail, rewrite) {
  if (!mail || mail.size > mail.bytes.length) return mail;
  const bytes = await rewrite(mail.bytes);
  return { bytes, size: bytes.length };
}

export {
  validatorsSchema,
  shortHash,
  summarizeDated,
  startFilter,
  inTurn,
  WebArchiveSource,
  rewriteMail
};
