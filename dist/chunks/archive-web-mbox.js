import {
  LIMITS
} from "./util-limits.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  request
} from "./util-http.js";
import {
  MINUTE,
  SECOND
} from "./util-time.js";

// src/archive/web/client.ts
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
var TIME_LIMITS = { silence: 45 * SECOND, answer: 5 * MINUTE };
var unexpectedAnswer = (url, wanted) => new OperationalError(
  `${url} did not answer with ${wanted}. It may be a login page, an error page or a check for bots. Open it in a browser, and check \`archive\` and \`archive-type\` in the configuration.`
);
function cannotRead(url, error) {
  if (error instanceof OperationalError) return error;
  const reason = messageOf(error instanceof Error && error.cause ? error.cause : error);
  return new OperationalError(`${url} cannot be read: ${reason}. Try again later.`);
}
function badStatus(url, status) {
  const advice = status >= 500 || status === 429 ? "Try again later." : "Check that the archive is public, and that `archive` and `archive-type` are right.";
  return new OperationalError(`${url} answered with HTTP ${status}. ${advice}`);
}
function validatorsIn(header) {
  const modified = header("last-modified");
  const isSettled = Date.parse(header("date") ?? "") > Date.parse(modified ?? "");
  return { etag: header("etag")?.slice(0, 200), modified: isSettled ? modified : void 0 };
}
async function get(url, options = {}) {
  const { etag, modified, range, accept = [], silence = TIME_LIMITS.silence } = options;
  const controller = new AbortController();
  const abortAfter = (time, reason) => setTimeout(() => controller.abort(new Error(reason)), time).unref();
  const quiet = abortAfter(silence, `it sent nothing for ${silence / SECOND} seconds`);
  const total = abortAfter(TIME_LIMITS.answer, `it took ${TIME_LIMITS.answer / MINUTE} minutes`);
  const finish = () => {
    clearTimeout(quiet);
    clearTimeout(total);
    controller.abort();
  };
  const headers = {
    "user-agent": "GitGitGadget",
    ...etag ? { "if-none-match": etag } : modified && { "if-modified-since": modified },
    // A range must count the file's own bytes, and not those of a compressed form.
    ...range && { range, "accept-encoding": "identity" }
  };
  const response = await request(url, { headers, signal: controller.signal }).catch(
    (error) => {
      finish();
      throw cannotRead(url, error);
    }
  );
  const { status, ok } = response;
  if (!ok) finish();
  const isUnchanged = status === 304 && !!(etag ?? modified);
  if (!ok && !isUnchanged && !accept.includes(status)) throw badStatus(url, status);
  async function* body() {
    try {
      if (!ok || !response.body) return;
      for await (const chunk of response.body) {
        quiet.refresh();
        yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      }
    } catch (error) {
      throw cannotRead(url, error);
    } finally {
      finish();
    }
  }
  const header = (name) => response.headers.get(name) ?? void 0;
  return { url, status, header, validators: validatorsIn(header), body: body() };
}
async function* unzipped({ url, body }) {
  const chunks = body[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return;
  async function* all(start) {
    yield start;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  try {
    const isGzip = first.value[0] === 31;
    const data = all(first.value);
    const plain = isGzip ? pipeline(Readable.from(data), createGunzip(), () => void 0) : data;
    let size = 0;
    for await (const chunk of plain) {
      size += chunk.length;
      if (size > LIMITS.archivePackBytes) throw new Error("it is too large");
      yield chunk;
    }
  } catch (error) {
    throw cannotRead(url, error);
  } finally {
    await chunks.return?.();
  }
}
async function readStart({ body }, limit) {
  const chunks = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) break;
  }
  return Buffer.concat(chunks);
}
var readPage = async (answer) => (await readStart(answer, LIMITS.archivePageBytes)).toString("latin1");

// src/archive/web/mbox.ts
var SEPARATOR = /^From (?![\da-f]{40,64} )(?:(?:nobody|MAILER-DAEMON)\b.*|.*\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? [\w ]{5,12} \d\d?:\d\d.*)\r?\n[!-9;-~]+:/;
var LOOKAHEAD = 512;
var MailCollector = class {
  constructor(start) {
    this.start = start;
  }
  start;
  #chunks = [];
  #length = 0;
  add(bytes) {
    if (this.#length <= LIMITS.incomingMailBytes + LOOKAHEAD) this.#chunks.push(bytes);
    this.#length += bytes.length;
  }
  finish() {
    const all = Buffer.concat(this.#chunks);
    const skipped = all.indexOf("\n") + 1;
    const { start } = this;
    const size = this.#length - skipped;
    return { bytes: all.subarray(skipped), size, start, end: start + this.#length };
  }
};
async function* splitMbox(url, chunks, isPart = false) {
  let mail;
  let pending = Buffer.from("\n");
  let position = -1;
  function take(length) {
    const bytes = pending.subarray(0, length);
    if (mail) mail.add(bytes);
    else if (!isPart && bytes.toString("latin1").trim()) throw unexpectedAnswer(url, "mails");
    pending = pending.subarray(length);
    position += length;
  }
  function* split(kept) {
    let at = pending.indexOf("\nFrom ");
    while (at >= 0 && at < pending.length - kept) {
      const line = pending.toString("latin1", at + 1, at + LOOKAHEAD);
      if (SEPARATOR.test(line) || !mail && !isPart) {
        take(at + 1);
        if (mail) yield mail.finish();
        mail = new MailCollector(position);
        at = -1;
      }
      at = pending.indexOf("\nFrom ", at + 1);
    }
    take(Math.max(pending.length - kept, 0));
  }
  for await (const chunk of chunks) {
    pending = Buffer.concat([pending, chunk]);
    yield* split(LOOKAHEAD);
  }
  yield* split(0);
  if (mail) yield mail.finish();
}
var unescapeFromLines = (text) => text.replace(/^>(?=From )/gm, "");

export {
  unexpectedAnswer,
  get,
  unzipped,
  readStart,
  readPage,
  splitMbox,
  unescapeFromLines
};
