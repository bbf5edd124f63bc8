// The mail source for a list on sourcehut. Without a login, only single mails and whole threads can
// be downloaded, so it reads the threads of the open series.
import * as z from "zod";
import { readHeaders } from "../../mail/incoming/headers.ts";
import { OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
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
import { type ArchiveRequest, get, readPage, readStart, unexpectedAnswer } from "../web/client.ts";
import { splitMbox, unescapeFromLines } from "../web/mbox.ts";
import {
  type DatedSummary,
  inTurn,
  rewriteMail,
  shortHash,
  startFilter,
  summarizeDated,
  validatorsSchema,
  WebArchiveSource,
} from "../web/source.ts";
import { sourcehutBase, sourcehutMailUrl } from "./links.ts";

/** `seen` has the hashes of the thread's Message-IDs. It is empty until the first mail arrives. */
const threadSchema = validatorsSchema.extend({ seen: z.array(z.string()) });
const cursorSchema = z.object({
  /** The threads, by the Message-ID of their first mail. */
  threads: z.record(z.string(), threadSchema),
  /** A hash of the threads and times on the list's page. */
  page: z.string().optional(),
});
type ThreadCursor = z.infer<typeof threadSchema>;
type SourcehutCursor = z.infer<typeof cursorSchema>;

const IDLE_REQUESTS = 3;
/** How many mails are followed upwards to find a thread's first mail. */
const MAX_DEPTH = 20;

/** What one call of `read` has found so far. */
interface ThreadReading {
  threads: Map<string, ThreadCursor>;
  /** The Message-IDs whose threads were requested. */
  tried: Set<string>;
  /** A mail's locator is its Message-ID. */
  mails: SourceMail<string>[];
  isWanted(mail: DatedSummary): boolean;
}

/** The first mail of the thread that has this mail. It is the mail itself if none has. */
function firstMailOf(threads: ThreadReading["threads"], messageId: string): string {
  const hash = shortHash(messageId);
  return [...threads].find(([, { seen }]) => seen.includes(hash))?.[0] ?? messageId;
}

export class SourcehutSource
  extends WebArchiveSource
  implements MailSource<SourcehutCursor, string>
{
  readonly fidelity = FIDELITY.publicCopy;
  readonly schemas = { cursor: cursorSchema, locator: z.string() };
  readonly remedy = "Use the URL of the list's page, such as https://lists.sr.ht/~OWNER/LIST.";
  readonly #base: string;
  #requests = 0;

  constructor(context: SourceContext, list: ListLocation) {
    super("sourcehut", context, list);
    this.#base = sourcehutBase(list.archive ?? "");
  }

  async read(request: ReadRequest<SourcehutCursor>): Promise<ReadResult<SourcehutCursor, string>> {
    const { cursor } = request;
    const start = cursor ? undefined : await request.findStart(this.lists[0]);
    const ids = (await request.findThreads?.(this.lists[0])) ?? [start?.messageId ?? []].flat();
    const before = new Map(Object.entries(cursor?.threads ?? {}));
    const threads = new Map(before);
    const isWanted = cursor ? () => true : startFilter(start);
    const reading: ThreadReading = { threads, tried: new Set(), mails: [], isWanted };
    const wanted = () => [...new Set(ids.map((id) => firstMailOf(threads, id)))];

    // With many threads, the list's page tells whether any has changed. An idle run also reads some
    // in turn, so that a reply is found even if the page does not show it. If the page tells
    // nothing, all threads are read.
    const hasManyThreads = wanted().length > IDLE_REQUESTS;
    const page = hasManyThreads ? await this.#hashListPage() : undefined;
    const hasNews = () =>
      !cursor ||
      (page !== undefined && page !== cursor.page) ||
      wanted().some((id) => !before.has(id) || threads.get(id) !== before.get(id));
    const readsAll = hasManyThreads && page === undefined;
    const mayRequest = () => this.#requests < IDLE_REQUESTS || readsAll || hasNews();
    for (const id of hasNews() ? wanted() : inTurn(wanted())) {
      if (mayRequest() && firstMailOf(threads, id) === id) await this.#readThread(reading, id);
      const isMissing = !threads.get(firstMailOf(threads, id))?.seen.length;
      if (isMissing && mayRequest()) await this.#readEnclosingThread(reading, id);
    }

    const kept = wanted().map((id) => [id, threads.get(id) ?? { seen: [] }] as const);
    const hasMoved = hasNews() || kept.length !== before.size;
    return {
      mails: reading.mails,
      removed: [],
      cursor: hasMoved ? { threads: Object.fromEntries(kept), page } : undefined,
      hasGap: false,
    };
  }

  async load(messageId: string): Promise<RawMail | undefined> {
    const fromThread = await rewriteMail(await this.downloads.get(messageId), (bytes) =>
      Buffer.from(unescapeFromLines(bytes.toString("latin1")), "latin1"),
    );
    return fromThread ?? this.#download(messageId);
  }

  async check(): Promise<void> {
    const page = await readPage(await get(this.#base));
    // The page shows the list's address, which starts with "~owner/list".
    const name = this.#base.split("/").at(-1) ?? "";
    if (!page.includes(name)) throw unexpectedAnswer(this.#base, "the list's page");
  }

  #get(url: string, options?: ArchiveRequest) {
    this.#requests++;
    return get(url, { ...options, accept: [404] });
  }

  /**
   * Hashes the page's links to threads and its exact times, but not texts like "2 hours ago".
   * Undefined if the page has no exact time, because a reply may then leave it as it is.
   */
  async #hashListPage(): Promise<string | undefined> {
    const page = await this.#get(this.#base)
      .then(readPage)
      .catch((error: unknown) => {
        // A site may keep programs away from its pages, and still serve the threads.
        if (!(error instanceof OperationalError)) throw error;
      });
    const times = page?.match(/\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d/g);
    const links = page?.match(/\/(?:%3C[^"\s]{1,999}|patches\/\d+)/gi) ?? [];
    return times ? shortHash([...links, ...times].join()) : undefined;
  }

  /** Reads the thread that a mail starts. Returns false if the mail starts none. */
  async #readThread(reading: ThreadReading, firstId: string): Promise<boolean> {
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
  async #readEnclosingThread(reading: ThreadReading, messageId: string): Promise<void> {
    let id: string | undefined = messageId;
    for (let depth = 0; id && depth < MAX_DEPTH; depth++) {
      const mail = await this.#download(id);
      const ancestors: string[] = mail ? summarizeDated(readHeaders(mail.bytes)).ancestors : [];
      for (const first of new Set([...ancestors.slice(0, 1), ...ancestors.slice(-1)])) {
        if (await this.#readThread(reading, first)) return;
      }
      id = ancestors.at(-1);
    }
  }

  async #download(messageId: string): Promise<RawMail | undefined> {
    const answer = await this.#get(`${sourcehutMailUrl(this.#base, messageId)}/raw`);
    if (answer.status === 404) return undefined;
    const bytes = await readStart(answer, LIMITS.incomingMailBytes);
    if (!readHeaders(bytes).has("message-id")) throw unexpectedAnswer(answer.url, "a mail");
    return { bytes, size: bytes.length };
  }
}
