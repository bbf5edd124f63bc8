// Downloads the part of a volume's text file that earlier runs have not read.
import * as z from "zod";
import { type ArchiveAnswer, type ArchiveRequest, get, unzipped } from "../web/client.ts";
import { type MboxMail, splitMbox } from "../web/mbox.ts";
import { shortHash, validatorsSchema } from "../web/source.ts";

export const filePositionSchema = validatorsSchema.extend({
  /** How many bytes were read. */
  size: z.number(),
  /** A hash of the last of those bytes. If they change, the file was generated again. */
  tail: z.string(),
  /** Set if the volume exists only as `.txt.gz`. */
  gzip: z.boolean().optional(),
});
export type FilePosition = z.infer<typeof filePositionSchema>;

const TAIL_BYTES = 256;

/** The position in a file that has no mail, or does not exist yet. */
export const FILE_START: FilePosition = { size: 0, tail: shortHash("") };

/** Requests `.txt`, or else `.txt.gz`, which most sites update only once a night. */
async function getFile(
  url: string,
  gzip: boolean | undefined,
  options: ArchiveRequest,
  triesBoth = true,
) {
  const accept = [404, 416];
  const { range, ...validators } = options;
  const first = await get(`${url}.txt${gzip ? ".gz" : ""}`, {
    ...validators,
    range: gzip ? undefined : range,
    accept,
  });
  return first.status === 404 && triesBoth
    ? get(`${url}.txt${gzip ? "" : ".gz"}`, { accept })
    : first;
}

/** Remembers the bytes just before a position while a file passes through it. */
class TailRecorder {
  bytes = Buffer.alloc(0);

  constructor(private readonly end = Infinity) {}

  add(chunk: Buffer, position: number): void {
    const before = chunk.subarray(0, Math.max(Math.min(this.end - position, chunk.length), 0));
    this.bytes = Buffer.concat([this.bytes, before.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  }
}

/** Gets each new mail. `isRepeat` is true if an earlier run may have seen the mail. */
export type EntryHandler = (mail: MboxMail, isRepeat: boolean) => Promise<void>;

/** Returns the new position, or undefined if a part of the file does not continue the old one. */
async function readAnswer(
  answer: ArchiveAnswer,
  offset: number,
  from: FilePosition | undefined,
  handle: EntryHandler,
): Promise<FilePosition | undefined> {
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
  const isContinued = () => !from || (size >= known && shortHash(oldTail.bytes) === from.tail);

  const gzip = answer.url.endsWith(".gz") || undefined;
  let position = { ...FILE_START, ...from, gzip };
  for await (const mail of splitMbox(answer.url, chunks(), isPart)) {
    const [start, end] = [offset + mail.start, offset + mail.end];
    if (start < known) continue;
    if (!isContinued()) return undefined;
    // The server is still writing this mail. The next run reads it.
    if (end === size && newTail.bytes.at(-1) !== 0x0a) return position;
    await handle({ ...mail, start, end }, false);
    if (mail.bytes.length >= TAIL_BYTES && mail.bytes.length === mail.size) {
      position = { size: end, tail: shortHash(mail.bytes.subarray(-TAIL_BYTES)), gzip };
    }
  }
  if (!isContinued()) return undefined;
  // New validators alone are worth storing only if they save the download of a whole file.
  if (isPart && size === known) return from;
  return { size, tail: shortHash(newTail.bytes), gzip, ...answer.validators };
}

/**
 * Passes the mails after `from` to `handle`, and returns the new position. `url` has no extension.
 * If the file was generated again, all its mails are passed. Undefined if the file does not exist.
 * Unless `triesBoth` is false, a missing `.txt` is looked for as `.txt.gz`, and the reverse.
 */
export async function readTextFile(
  url: string,
  from: FilePosition | undefined,
  handle: EntryHandler,
  triesBoth = true,
): Promise<FilePosition | undefined> {
  const offset = Math.max((from?.size ?? 0) - TAIL_BYTES, 0);
  const range = offset ? `bytes=${offset}-` : undefined;
  const options = { etag: from?.etag, modified: from?.modified, range };
  const answer = await getFile(url, from?.gzip, options, triesBoth);
  if (answer.status === 304) return from;
  if (answer.status === 404) return undefined;
  const position =
    answer.status === 416
      ? undefined
      : await readAnswer(answer, answer.status === 206 ? offset : 0, from, handle);
  if (position || !from) return position;
  return readTextFile(url, undefined, (mail) => handle(mail, true));
}

/** Yields the mail at a known place if the server can send just that, and then all mails. */
export async function* searchTextFile(url: string, start: number, end: number) {
  for (const range of [`bytes=${start}-${end - 1}`, undefined]) {
    const answer = await getFile(url, false, { range });
    const isPart = answer.status === 206;
    for await (const mail of splitMbox(
      answer.url,
      isPart ? answer.body : unzipped(answer),
      isPart,
    )) {
      // A mail that starts elsewhere in the range has moved, and is probably cut off.
      if (!isPart || mail.start === 0) yield mail;
    }
    if (!isPart && answer.status !== 416) return;
  }
}

/** Whether a volume has a file with mail. Throws if the server sends something else. */
export async function hasTextFile(url: string): Promise<boolean> {
  const answer = await getFile(url, false, {});
  const mails = splitMbox(answer.url, unzipped(answer));
  const { done } = await mails.next();
  await mails.return(undefined);
  return !done;
}
