// Finds the git repositories of a public-inbox: one for v1, and for v2 one for each epoch.
import { gunzipSync } from "node:zlib";
import { USER_AGENT } from "../../git/smart-http.ts";
import type { Remote } from "../../git/transfer.ts";
import { OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { SECOND } from "../../util/time.ts";
import { download } from "../../util/http.ts";
import { UploadPackClient, RepositoryNotFoundError } from "../../git/upload-pack.ts";

/** The URL of the inbox, or a git copy of it. In a copy's URL, `{epoch}` stands for the number. */
export type InboxLocation = { inbox: string } | { copy: Remote };

/** One git repository of an inbox. */
export interface Epoch {
  /** The epoch's number. Absent if the inbox has only one repository. */
  number?: number;
  server: UploadPackClient;
  /** The newest commit. Absent while the repository is empty. */
  tip?: string;
}

/** A copy of an inbox may lack up to this many of the first epochs. */
const LEADING_GAP = 20;
const LAST_EPOCH = 999;

/** Returns the paths of the repositories in the inbox's manifest, or undefined if it has none. */
async function readManifest(inbox: string): Promise<string[] | undefined> {
  try {
    const signal = AbortSignal.timeout(15 * SECOND);
    const headers = { "user-agent": USER_AGENT };
    const maxBytes = LIMITS.manifestBytes;
    const { bytes } = await download(`${inbox}/manifest.js.gz`, { signal, headers, maxBytes });
    const json = gunzipSync(bytes, { maxOutputLength: maxBytes });
    return Object.keys(JSON.parse(json.toString()) as object);
  } catch {
    return undefined;
  }
}

/** The repositories of one inbox. Each is asked for its newest commit only once in a run. */
export class Epochs {
  readonly #opened = new Map<number | undefined, Promise<Epoch | undefined>>();
  readonly #url: string;
  #newest: Promise<Epoch | undefined> | undefined;

  constructor(private readonly location: InboxLocation) {
    this.#url = ("inbox" in location ? location.inbox : location.copy.url).replace(/\/$/, "");
  }

  /**
   * Yields the epochs, newest first. In this order an epoch's tip is read after the next epoch is
   * known to exist, so the tip is final. `lastRead` is the epoch of the cursor.
   */
  async *newestFirst(lastRead: number | undefined): AsyncGenerator<Epoch> {
    let epoch = await (this.#newest ??= this.#findNewest(lastRead));
    while (epoch) {
      yield epoch;
      const previous: number = (epoch.number ?? 0) - 1;
      if (previous < 0) return;
      // A copy may lack its first epochs. But skipping an epoch with unread mail would lose it.
      epoch = await (previous >= (lastRead ?? Infinity)
        ? this.require(previous)
        : this.#open(previous));
    }
  }

  /** Opens an epoch that holds unread mail, and throws if it does not exist. */
  async require(number: number | undefined): Promise<Epoch> {
    const epoch = await this.#open(number);
    if (epoch) return epoch;
    const name = number === undefined ? this.#url : `Epoch ${number} of ${this.#url}`;
    throw new OperationalError(
      `${name} holds mail that is not imported yet, and cannot be read. A later run tries again. ` +
        "If it is gone for good, remove it from the state's record `gitgitgadget:mirror`.",
    );
  }

  /** Opens an epoch. Returns undefined if it does not exist. */
  #open(number: number | undefined): Promise<Epoch | undefined> {
    const connect = async () => {
      const remote = this.#remoteOf(number);
      const server = remote && new UploadPackClient(remote);
      try {
        return server && { number, server, tip: await server.tip() };
      } catch (error) {
        if (error instanceof RepositoryNotFoundError) return undefined;
        throw error;
      }
    };
    const opened = this.#opened.get(number) ?? connect();
    this.#opened.set(number, opened);
    return opened;
  }

  /** The remote of an epoch. Undefined if the configured URL cannot refer to that epoch. */
  #remoteOf(number: number | undefined): Remote | undefined {
    const url = this.#url;
    if ("inbox" in this.location) return { url: number === undefined ? url : `${url}/${number}` };
    const isNumbered = number !== undefined;
    if (url.includes("{epoch}") !== isNumbered) return undefined;
    return { ...this.location.copy, url: url.replaceAll("{epoch}", String(number)) };
  }

  /** Finds the newest epoch from the manifest, or else by probing. */
  async #findNewest(lastRead: number | undefined): Promise<Epoch | undefined> {
    const paths = "inbox" in this.location ? await readManifest(this.#url) : undefined;
    const numbers = (paths ?? []).flatMap((path) => /\/git\/(\d{1,3})\.git$/.exec(path)?.[1] ?? []);
    const listed = numbers.map(Number).reduce((a, b) => Math.max(a, b), lastRead ?? 0);
    const epoch =
      (numbers.length ? await this.#open(listed) : undefined) ?? (await this.#probe(lastRead));
    // An inbox that has had no mail yet has a manifest, but no repository.
    if (epoch ?? paths?.length === 0) return epoch;
    throw new OperationalError(
      `There is no public-inbox that git can read at ${this.#url}. ` +
        "Check `archive` and `archive-mirror` in the configuration.",
    );
  }

  /** Tries likely numbers until an epoch exists, then counts up to the last one. */
  async #probe(lastRead: number | undefined): Promise<Epoch | undefined> {
    let epoch: Epoch | undefined;
    for (const number of [lastRead, ...Array(LEADING_GAP + 1).keys(), undefined]) {
      epoch = await this.#open(number);
      if (epoch) break;
    }
    while (epoch?.number !== undefined && epoch.number < LAST_EPOCH) {
      const next = await this.#open(epoch.number + 1);
      if (!next) break;
      epoch = next;
    }
    return epoch;
  }
}
