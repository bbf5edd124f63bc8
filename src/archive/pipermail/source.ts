// The mail source for pipermail, the archive of Mailman 2.
import * as z from "zod";
import { OperationalError } from "../../util/errors.ts";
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
} from "../types.ts";
import { get, readPage, unexpectedAnswer } from "../web/client.ts";
import {
  type DatedSummary,
  inTurn,
  rewriteMail,
  shortHash,
  startFilter,
  summarizeDated,
  WebArchiveSource,
} from "../web/source.ts";
import { pipermailBase } from "./links.ts";
import { restoreHeaders, restoreMail } from "./mail.ts";
import {
  type EntryHandler,
  FILE_START,
  filePositionSchema,
  hasTextFile,
  readTextFile,
  searchTextFile,
} from "./text-file.ts";
import { charsetIn, isEmptyArchive, monthlyVolumes, type Volume, volumesIn } from "./volumes.ts";

const volumeCursorSchema = z.object({
  file: filePositionSchema,
  /** The hashes of the last Message-IDs. */
  recent: z.array(z.string()),
});
const cursorSchema = z.object({
  /** No mail before this time is wanted from a file that is read again. */
  since: z.string(),
  readAt: z.string(),
  /** A hash of the index page and its time of change. pipermail writes it again for each mail. */
  index: z.string().optional(),
  /** Set if the site has no index page that lists the volumes. They are then taken to be months. */
  isGuessed: z.literal(true).optional(),
  volumes: z.record(z.string(), volumeCursorSchema),
});
const locatorSchema = z.object({
  volume: z.string(),
  start: z.number(),
  end: z.number(),
  /** The hash of the Message-ID. */
  id: z.string(),
  charset: z.string().optional(),
});
type VolumeCursor = z.infer<typeof volumeCursorSchema>;
type PipermailCursor = z.infer<typeof cursorSchema>;
type PipermailLocator = z.infer<typeof locatorSchema>;

/** A mail is filed by its Date header, so a held mail is added to a volume that has ended. */
const WATCHED = { past: 28 * DAY, future: 45 * DAY };
const RECENT_MAILS = 10;

/** The volumes that may get new mail, newest first. The last two always count. */
function watchedVolumes(volumes: readonly Volume[], since: number): Volume[] {
  return volumes
    .filter(({ start }) => start < Date.now() + WATCHED.future)
    .filter(({ end }, index) => index < 2 || end > since - WATCHED.past);
}

/** The volumes that an idle run checks: the current one, and one of the others in turn. */
function idleVolumes(watched: readonly Volume[]): Volume[] {
  const current = watched.filter(({ end }, index) => !index || end > Date.now());
  return [...current, ...inTurn(watched.slice(current.length))].slice(
    0,
    Math.max(current.length, 2),
  );
}

export class PipermailSource
  extends WebArchiveSource
  implements MailSource<PipermailCursor, PipermailLocator>
{
  readonly fidelity = FIDELITY.rebuilt;
  readonly schemas = { cursor: cursorSchema, locator: locatorSchema };
  readonly remedy = "Use the URL of the page that lists the months, such as …/pipermail/LIST/.";
  readonly #base: string;

  constructor(
    private readonly context: SourceContext,
    list: ListLocation,
  ) {
    super("pipermail", context, list);
    this.#base = pipermailBase(list.archive ?? "");
  }

  async read(
    request: ReadRequest<PipermailCursor>,
  ): Promise<ReadResult<PipermailCursor, PipermailLocator>> {
    const { cursor } = request;
    const now = Date.now();
    const start = cursor ? undefined : await request.findStart(this.lists[0]);
    const since = cursor ? Date.parse(cursor.since) : (start?.time ?? now);
    const lastRead = cursor ? Date.parse(cursor.readAt) : since;
    const { volumes, charset, hash, isGuessed } = await this.#readIndex(lastRead, cursor);
    const watched = watchedVolumes(volumes, lastRead);
    const isAfterStart = startFilter(cursor ? { time: since - DAY } : start);

    const positions = { ...cursor?.volumes };
    const found = new Map<Volume, SourceMail<PipermailLocator>[]>();
    const readVolumes = async (some: readonly Volume[]) => {
      for (const volume of some.filter((one) => !found.has(one))) {
        const { name } = volume;
        const { mails, position } = await this.#readVolume(name, positions[name], {
          charset,
          hasPlainFiles: Object.values(positions).some(({ file }) => file.size && !file.gzip),
          isWanted: (mail, isRepeat) => (!!cursor && !isRepeat) || isAfterStart(mail),
        });
        found.set(volume, mails);
        positions[name] = position;
      }
    };
    const hasMoved = () => watched.some(({ name }) => positions[name] !== cursor?.volumes[name]);

    // With two volumes or fewer, each run checks all of them, and the index adds nothing.
    const index = watched.length > 2 ? hash : undefined;
    const hasNewIndex = index !== undefined && index !== cursor?.index;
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
        index: kept.size > 2 ? hash : undefined,
        isGuessed,
        volumes: Object.fromEntries(Object.entries(positions).filter(([name]) => kept.has(name))),
      },
      hasGap: false,
    };
  }

  async load(locator: PipermailLocator): Promise<RawMail | undefined> {
    const entry = (await this.downloads.get(locator.id)) ?? (await this.#download(locator));
    return rewriteMail(entry, (bytes) => restoreMail(bytes, locator.charset));
  }

  async check(): Promise<void> {
    const { volumes, isGuessed } = await this.#readIndex(Date.now());
    if (!isGuessed) return;
    for (const { name } of volumes) {
      if (await hasTextFile(this.#base + name)) return;
    }
    throw this.#noIndex();
  }

  #noIndex = () => unexpectedAnswer(this.#base, "pipermail's list of volumes");

  async #readIndex(since: number, cursor?: PipermailCursor) {
    const hadIndex = !cursor?.isGuessed && Object.keys(cursor?.volumes ?? {}).length > 0;
    const answer = await get(this.#base, { accept: hadIndex ? [] : [403, 404] });
    const page = await readPage(answer);
    const volumes = volumesIn(page, Date.now());
    if (!volumes.length && hadIndex) throw this.#noIndex();
    if (!volumes.length && (cursor?.isGuessed ?? !isEmptyArchive(page))) {
      const months = monthlyVolumes(since - WATCHED.past, Date.now());
      return { volumes: months, charset: charsetIn(page), isGuessed: true as const };
    }
    const rows = page.match(/\.txt[^<]{0,80}/g)?.join() ?? "";
    const hash = shortHash(rows + (answer.header("last-modified") ?? ""));
    return { volumes, charset: charsetIn(page), hash };
  }

  /** Reads one volume's new mails. The position is `from` itself if nothing has changed. */
  async #readVolume(
    volume: string,
    from: VolumeCursor | undefined,
    options: {
      charset?: string;
      hasPlainFiles: boolean;
      isWanted(mail: DatedSummary, isRepeat: boolean): boolean;
    },
  ) {
    const mails: SourceMail<PipermailLocator>[] = [];
    const ids = new Set(from?.recent);
    const handle: EntryHandler = async (entry, isRepeat) => {
      const mail = summarizeDated(restoreHeaders(entry.bytes));
      const id = shortHash(mail.messageId);
      if (ids.has(id)) return;
      ids.add(id);
      if (!options.isWanted(mail, isRepeat)) return;
      await this.downloads.add(id, entry);
      const locator = { volume, start: entry.start, end: entry.end, id, charset: options.charset };
      mails.push({ ...mail, list: this.lists[0], locator });
    };
    // A volume that had no file is asked for only in the form that the others have.
    const triesBoth = from?.file.size !== 0 || !options.hasPlainFiles;
    const file = await readTextFile(this.#base + volume, from?.file, handle, triesBoth);
    // A period without mail has no file.
    if (!file && !from?.file.size)
      return { mails, position: from ?? { file: FILE_START, recent: [] } };
    if (!file) {
      throw new OperationalError(
        `${this.#base} no longer has ${volume}.txt or ${volume}.txt.gz. Ask the list's owner.`,
      );
    }
    const keys = ["size", "tail", "gzip", "etag", "modified"] as const;
    const isSame = from && keys.every((key) => from.file[key] === file[key]);
    return { mails, position: isSame ? from : { file, recent: [...ids].slice(-RECENT_MAILS) } };
  }

  async #download({ volume, start, end, id }: PipermailLocator): Promise<RawMail | undefined> {
    for await (const entry of searchTextFile(this.#base + volume, start, end)) {
      if (shortHash(summarizeDated(restoreHeaders(entry.bytes)).messageId) === id) return entry;
    }
    return undefined;
  }
}
