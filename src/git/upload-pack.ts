// Reads the history of an archive's git repository without cloning it. A shallow `git fetch` would
// not do: every commit of a v1 public-inbox holds all mails, and public-inbox supports no filters.
import { OperationalError, messageOf } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { retry } from "../util/retry.ts";
import { oneLine, truncate } from "../util/text.ts";
import { MINUTE, SECOND, sleep } from "../util/time.ts";
import {
  type Advertisement,
  discover,
  downloadPack,
  listRefLines,
  PackTooLargeError,
  probeFetch,
} from "./fetch-pack.ts";
import { HttpError, HttpTimeoutError, SmartHttpTransport } from "./smart-http.ts";
import { isMissingRef, type Remote } from "./transfer.ts";

/** There is no repository at the URL, or we are not allowed to read it. */
export class RepositoryNotFoundError extends OperationalError {}
/** The repository does not have the requested commit. */
export class CommitNotFoundError extends OperationalError {}

export const TIME_LIMIT = 5 * MINUTE;
export const TRIES = 3;
/** The refs that may point to the newest commit, in order of preference. */
const TIP_NAMES = ["refs/heads/master", "HEAD"];

/**
 * Queries one remote repository, with retries. To save the discovery request, it assumes a server
 * with protocol version 2 and shallow fetches, and asks for the real capabilities after a failure.
 */
export class UploadPackClient {
  readonly #transport: SmartHttpTransport;
  /** Absent until a request has failed. */
  #advertisement: Advertisement | undefined;

  constructor(remote: Remote) {
    this.#transport = new SmartHttpTransport(remote, { timeLimit: TIME_LIMIT, keepAlive: true });
  }

  get url(): string {
    return this.#transport.url;
  }

  /** Returns the newest commit, or undefined if the repository is empty. */
  async tip(): Promise<string | undefined> {
    const lines = await this.#withRetries(async () =>
      this.#advertisement?.isV2 === false
        ? this.#advertisement.lines
        : listRefLines(this.#transport, TIP_NAMES),
    );
    const refs = lines.map((line) => line.split(/[ \0]/, 2));
    const idOf = (wanted: string) => refs.find(([, name]) => name === wanted)?.[0];
    return TIP_NAMES.map(idOf).find(Boolean);
  }

  /**
   * Returns the commit `count` steps before `top`, without downloading any object: the server names
   * it as the boundary of a shallow fetch. Returns undefined if the history is shorter than that,
   * or if the server does not support shallow fetches.
   */
  async nthAncestor(top: string, count: number): Promise<string | undefined> {
    const request = { wants: [top], haves: [top], depth: count + 1 };
    const lines = await this.#withRetries(async () =>
      this.#supportsShallow() ? probeFetch(this.#transport, request) : [],
    );
    return lines.map((line) => /^shallow ([\da-f]{40})$/.exec(line)?.[1]).find(Boolean);
  }

  /** Checks whether the repository has a commit, without downloading it. */
  async has(commit: string): Promise<boolean> {
    const request = { wants: [commit], haves: [commit] };
    try {
      await this.#withRetries(() => probeFetch(this.#transport, request));
      return true;
    } catch (error) {
      if (error instanceof CommitNotFoundError) return false;
      throw error;
    }
  }

  /**
   * Writes a pack to `file` with the history of `top`, minus the history of the `known` commits.
   * The server ignores known commits that it does not have.
   */
  async download(top: string, known: readonly string[], file: string): Promise<void> {
    const request = { wants: [top], haves: known };
    await this.#withRetries(() =>
      downloadPack(this.#transport, request, file, LIMITS.archivePackBytes),
    );
  }

  #supportsShallow(): boolean {
    return this.#advertisement?.features.includes("shallow") ?? true;
  }

  /** Calls `send` until it succeeds, and turns its last error into one that explains the failure. */
  async #withRetries<T>(send: () => Promise<T>): Promise<T> {
    const sendAttempt = async (attempt: number) => {
      if (attempt > 1) await this.#prepareRetry(attempt);
      return send();
    };
    try {
      return await retry(sendAttempt, {
        attempts: TRIES,
        shouldRetry: (error) => !this.#asFinalError(error),
      });
    } catch (error) {
      throw this.#asFinalError(error) ?? this.#unreadableError(error);
    }
  }

  /** Discovers the server's capabilities once. Waits unless they explain the failure. */
  async #prepareRetry(attempt: number): Promise<void> {
    if (!this.#advertisement) {
      this.#advertisement = await discover(this.#transport);
      const assumedTooMuch = !this.#advertisement.isV2 || !this.#supportsShallow();
      if (assumedTooMuch) return;
    }
    await sleep((attempt * SECOND) / 4);
  }

  /** Returns the error to throw if retrying is useless after this failure, or else undefined. */
  #asFinalError(error: unknown): OperationalError | undefined {
    if (error instanceof PackTooLargeError) return error;
    if (isMissingRef(error)) return new CommitNotFoundError(`${this.url} lacks a commit.`);
    if (error instanceof HttpTimeoutError) {
      return new OperationalError(`${this.url} stalled. A later run tries again.`);
    }
    if (!(error instanceof HttpError) || error.isTransient) return undefined;
    // An older server may answer 400 to a request in version 2. 408 is a request timeout.
    if (error.status === 400 || error.status === 408) return undefined;
    return new RepositoryNotFoundError(
      `${this.url} is not a git repository (it answered ${String(error.status)}).`,
    );
  }

  #unreadableError(error: unknown): OperationalError {
    const status = error instanceof HttpError && error.status;
    const cause = status ? `it answered ${status}` : messageOf(error);
    const reason = truncate(oneLine(cause), 200).replace(/\.$/, "");
    return new OperationalError(
      `${this.url} could not be read: ${reason}. A later run tries again.`,
    );
  }
}
