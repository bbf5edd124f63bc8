// HTTP requests to a web archive. Every failure becomes an `OperationalError` that names the URL.
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { messageOf, OperationalError } from "../../util/errors.ts";
import { request } from "../../util/http.ts";
import { LIMITS } from "../../util/limits.ts";
import { MINUTE, SECOND } from "../../util/time.ts";

/** The longest wait for the next bytes, and for a whole answer. */
const TIME_LIMITS = { silence: 45 * SECOND, answer: 5 * MINUTE };

/** What identifies one version of a file in a conditional request. */
export interface Validators {
  etag?: string;
  modified?: string;
}

export interface ArchiveRequest extends Validators {
  /** The value of the Range header. */
  range?: string;
  /** The statuses that the caller handles, besides those of success. Any other is an error. */
  accept?: readonly number[];
  /** The longest wait for the next bytes, in milliseconds. */
  silence?: number;
}

export interface ArchiveAnswer {
  url: string;
  status: number;
  header(name: string): string | undefined;
  validators: Validators;
  /** It is empty unless the status is 200 or 206. Otherwise the caller must read it. */
  body: AsyncIterable<Buffer>;
}

export const unexpectedAnswer = (url: string, wanted: string): OperationalError =>
  new OperationalError(
    `${url} did not answer with ${wanted}. It may be a login page, an error page or a check for bots. Open it in a browser, and check \`archive\` and \`archive-type\` in the configuration.`,
  );

function cannotRead(url: string, error: unknown): OperationalError {
  if (error instanceof OperationalError) return error;
  const reason = messageOf(error instanceof Error && error.cause ? error.cause : error);
  return new OperationalError(`${url} cannot be read: ${reason}. Try again later.`);
}

function badStatus(url: string, status: number): OperationalError {
  const advice =
    status >= 500 || status === 429
      ? "Try again later."
      : "Check that the archive is public, and that `archive` and `archive-type` are right.";
  return new OperationalError(`${url} answered with HTTP ${status}. ${advice}`);
}

function validatorsIn(header: ArchiveAnswer["header"]): Validators {
  const modified = header("last-modified");
  // Last-Modified has whole seconds. A file that changed in this second may change in it again.
  const isSettled = Date.parse(header("date") ?? "") > Date.parse(modified ?? "");
  return { etag: header("etag")?.slice(0, 200), modified: isSettled ? modified : undefined };
}

/** Sends a GET request. It carries no credentials. */
export async function get(url: string, options: ArchiveRequest = {}): Promise<ArchiveAnswer> {
  const { etag, modified, range, accept = [], silence = TIME_LIMITS.silence } = options;
  const controller = new AbortController();
  const abortAfter = (time: number, reason: string) =>
    setTimeout(() => controller.abort(new Error(reason)), time).unref();
  const quiet = abortAfter(silence, `it sent nothing for ${silence / SECOND} seconds`);
  const total = abortAfter(TIME_LIMITS.answer, `it took ${TIME_LIMITS.answer / MINUTE} minutes`);
  const finish = () => {
    clearTimeout(quiet);
    clearTimeout(total);
    controller.abort();
  };
  const headers = {
    "user-agent": "GitGitGadget",
    ...(etag ? { "if-none-match": etag } : modified && { "if-modified-since": modified }),
    // A range must count the file's own bytes, and not those of a compressed form.
    ...(range && { range, "accept-encoding": "identity" }),
  };
  const response = await request(url, { headers, signal: controller.signal }).catch(
    (error: unknown) => {
      finish();
      throw cannotRead(url, error);
    },
  );
  const { status, ok } = response;
  if (!ok) finish();
  const isUnchanged = status === 304 && !!(etag ?? modified);
  if (!ok && !isUnchanged && !accept.includes(status)) throw badStatus(url, status);

  async function* body() {
    try {
      if (!ok || !response.body) return;
      for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
        quiet.refresh();
        yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      }
    } catch (error) {
      throw cannotRead(url, error);
    } finally {
      finish();
    }
  }
  const header = (name: string) => response.headers.get(name) ?? undefined;
  return { url, status, header, validators: validatorsIn(header), body: body() };
}

/** Yields a body, decompressed if it is gzip data. A server may have done that already. */
export async function* unzipped({ url, body }: ArchiveAnswer): AsyncGenerator<Buffer> {
  const chunks = body[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return;
  async function* all(start: Buffer) {
    yield start;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  try {
    const isGzip = first.value[0] === 0x1f;
    // An error of the pipeline reaches this function through the stream that it returns.
    const data = all(first.value);
    const plain = isGzip ? pipeline(Readable.from(data), createGunzip(), () => undefined) : data;
    let size = 0;
    for await (const chunk of plain as AsyncIterable<Buffer>) {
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

/** Reads a body into memory. It stops after the chunk that passes `limit` bytes. */
export async function readStart({ body }: ArchiveAnswer, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) break;
  }
  return Buffer.concat(chunks);
}

/** Reads a web page. Only its ASCII parts are of use, so its charset is ignored. */
export const readPage = async (answer: ArchiveAnswer): Promise<string> =>
  (await readStart(answer, LIMITS.archivePageBytes)).toString("latin1");
