// Finds the git repositories of a public-inbox: one for v1, and for v2 one for each epoch.
import { gunzipSync } from "node:zlib";
import { USER_AGENT } from "../../git/smart-http.ts";
import type { Remote } from "../../git/transfer.ts";
import { OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { SECOND } from "../../util/time.ts";
import { request } from "../../util/http.ts";
import { UploadPackClient, RepositoryNotFoundError } from "../../git/upload-pack.ts";

/** The inbox itself, or a git mirror of it in whose URL `{epoch}` stands for the number. */
export type InboxLocation = { inbox: string } | { mirror: Remote };

export interface Epoch {
  /** Absent where there is only one repository. */
  number?: number;
  server: UploadPackClient;
  /** Absent while it is empty. */
  tip?: string;
}

/** A mirror may leave out this many of the first epochs. */
const LEADING_GAP = 20;
const LAST_EPOCH = 999;

/** Undefined if the inbox has no manifest that can be read. */
async function readManifest(inbox: string): Promise<string[] | undefined> {
  try {
    const signal = AbortSignal.timeout(15 * SECOND);
    const headers = { "user-agent": USER_AGENT };
    const response = await request(`${inbox}/manifest.js.gz`, { signal, headers });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > LIMITS.manifestBytes) return undefined;
      chunks.push(chunk);
    }
    const json = gunzipSync(Buffer.concat(chunks), { maxOutputLength: LIMITS.manifestBytes });
    return Object.keys(JSON.parse(json.toString()) as object);
  } catch {
    return undefined;
  }
}

/** Each repository is asked for its tip once a run. */
export class Epochs {
  readonly #opened = new Map<number | undefined, Promise<Epoch | undefined>>();
  readonly #url: string;
  #newest: Promise<Epoch | undefined> | undefined;

  constructor(private readonly source: InboxLocation) {
    this.#url = ("inbox" in source ? source.inbox : source.mirror.url).replace(/\/$/, "");
  }

  /**
   * Newest first, so that an epoch's tip is read after its successor is known to exist, and is
   * final. `hint` is the epoch that the last run read.
   */
  async *newestFirst(hint: number | undefined): AsyncGenerator<Epoch> {
    let epoch = await (this.#newest ??= this.#findNewest(hint));
    while (epoch) {
      yield epoch;
      const older: number = (epoch.number ?? 0) - 1;
      if (older < 0) return;
      // A mirror may lack the first epochs, but passing over one that is not drained loses mail.
      epoch = await (older >= (hint ?? Infinity) ? this.require(older) : this.#open(older));
    }
  }

  async require(number: number | undefined): Promise<Epoch> {
    const epoch = await this.#open(number);
    if (epoch) return epoch;
    const name = number === undefined ? this.#url : `Epoch ${number} of ${this.#url}`;
    throw new OperationalError(
      `${name} holds mail that is not mirrored yet, and cannot be read. A later run tries again. ` +
        "If it is gone for good, take it out of the state's record `gitgitgadget:mirror`.",
    );
  }

  /** Undefined if it does not exist. */
  #open(number: number | undefined): Promise<Epoch | undefined> {
    const ask = async () => {
      const remote = this.#remoteOf(number);
      const server = remote && new UploadPackClient(remote);
      try {
        return server && { number, server, tip: await server.tip() };
      } catch (error) {
        if (error instanceof RepositoryNotFoundError) return undefined;
        throw error;
      }
    };
    const opened = this.#opened.get(number) ?? ask();
    this.#opened.set(number, opened);
    return opened;
  }

  #remoteOf(number: number | undefined): Remote | undefined {
    const url = this.#url;
    if ("inbox" in this.source) return { url: number === undefined ? url : `${url}/${number}` };
    if (url.includes("{epoch}") === (number === undefined)) return undefined;
    return { ...this.source.mirror, url: url.replaceAll("{epoch}", String(number)) };
  }

  async #findNewest(hint: number | undefined): Promise<Epoch | undefined> {
    const paths = "inbox" in this.source ? await readManifest(this.#url) : undefined;
    const numbers = (paths ?? []).flatMap((path) => /\/git\/(\d{1,3})\.git$/.exec(path)?.[1] ?? []);
    const listed = numbers.map(Number).reduce((a, b) => Math.max(a, b), hint ?? 0);
    const epoch =
      (numbers.length ? await this.#open(listed) : undefined) ?? (await this.#probe(hint));
    // An inbox that has had no mail yet has a manifest, but no repository.
    if (epoch ?? paths?.length === 0) return epoch;
    throw new OperationalError(
      `There is no public-inbox that git can read at ${this.#url}. ` +
        "Check `archive` and `archive-mirror` in the configuration.",
    );
  }

  async #probe(hint: number | undefined): Promise<Epoch | undefined> {
    let epoch: Epoch | undefined;
    for (const number of [hint, ...Array(LEADING_GAP + 1).keys(), undefined]) {
      if ((epoch = await this.#open(number))) break;
    }
    while (epoch?.number !== undefined && epoch.number < LAST_EPOCH) {
      const next = await this.#open(epoch.number + 1);
      if (!next) break;
      epoch = next;
    }
    return epoch;
  }
}
