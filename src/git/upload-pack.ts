// The few questions that we ask of an archive's git server, in git's own protocol.
//
// `git fetch` can tell a server only of commits that it holds, and a run starts with none. Asking
// directly, we can say "all after this commit" by its ID alone. A shallow fetch is no substitute:
// the tree of each commit of a v1 inbox holds every mail, and public-inbox offers no filters.
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { isDeepStrictEqual } from "node:util";
import {
  BAND,
  DELIMITER,
  FLUSH,
  FLUSHED,
  HttpError,
  packet,
  packets,
  USER_AGENT,
} from "./smart-http.ts";
import { basicCredential, type Remote } from "./transfer.ts";
import { OperationalError, messageOf } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { oneLine, truncate } from "../util/text.ts";
import { SECOND, sleep } from "../util/time.ts";
import { request } from "../util/http.ts";

/** There is no repository at the URL, or none that we may read. */
export class RepositoryNotFoundError extends OperationalError {}
/** The repository lacks the commit that was asked for. */
export class CommitNotFoundError extends OperationalError {}

type Packets = AsyncGenerator<Buffer>;

/** How long the server may be silent, and how long one answer may take. */
const IDLE_TIMEOUT = 45 * SECOND;
const TIME_LIMIT = 300 * SECOND;
const TRIES = 3;
const REDIRECTS = 5;

const TIP_NAMES = ["refs/heads/master", "HEAD"];

/** What a server can do. A modern one is assumed until a request fails, which saves asking. */
interface Capabilities {
  isV2: boolean;
  hasShallow: boolean;
}

const packed = (lines: readonly string[]) => lines.map(packet).join("");
const command = (name: string, args: readonly string[]) =>
  `${packet(`command=${name}`)}${DELIMITER}${packed(args)}${FLUSH}`;

function fetchRequest(
  { isV2 }: Capabilities,
  top: string,
  known: readonly string[],
  depth?: number,
) {
  const haves = known.map((id) => `have ${id}`);
  const deepen = depth ? [`deepen ${depth}`] : [];
  if (isV2) {
    return command("fetch", [
      `want ${top}`,
      ...haves,
      ...deepen,
      "ofs-delta",
      "no-progress",
      "done",
    ]);
  }
  const want = `want ${top} side-band-64k ofs-delta no-progress`;
  return `${packed([want, ...deepen])}${FLUSH}${packed([...haves, "done"])}`;
}

export class UploadPackClient {
  #dialect: Capabilities = { isV2: true, hasShallow: true };
  /** The server's greeting, once it had to be asked for. Before version 2, it lists the refs. */
  #greeting: string[] | undefined;

  constructor(private remote: Remote) {}

  get url(): string {
    return this.remote.url;
  }

  /** The newest commit. Undefined if the repository is empty. */
  async tip(): Promise<string | undefined> {
    const prefixes = TIP_NAMES.map((name) => `ref-prefix ${name}`);
    const listed = await this.#request(({ isV2 }) => isV2 && command("ls-refs", prefixes), linesOf);
    const refs = (listed ?? this.#greeting ?? []).map((line) => line.split(/[ \0]/, 2));
    return TIP_NAMES.map((name) => refs.find((ref) => ref[1] === name)?.[0]).find(Boolean);
  }

  /**
   * The commit `count` steps below `top`, at the cost of no object. Undefined past the first, and
   * from a server without shallow fetches.
   */
  async nthAncestor(top: string, count: number): Promise<string | undefined> {
    const lines = await this.#request(
      (dialect) => dialect.hasShallow && fetchRequest(dialect, top, [top], count + 1),
      linesOf,
    );
    return lines?.map((line) => /^shallow ([\da-f]{40})$/.exec(line)?.[1]).find(Boolean);
  }

  async has(commit: string): Promise<boolean> {
    try {
      await this.#request((dialect) => fetchRequest(dialect, commit, [commit]), linesOf);
      return true;
    } catch (error) {
      if (error instanceof CommitNotFoundError) return false;
      throw error;
    }
  }

  /** Writes a pack of what `top` adds to those of `known` that the server has. */
  async download(top: string, known: readonly string[], file: string): Promise<void> {
    await this.#request(
      (dialect) => fetchRequest(dialect, top, known),
      (answer) => pipeline(this.#packOf(answer), createWriteStream(file)),
    );
  }

  async *#packOf(answer: Packets): Packets {
    let size = 0;
    for await (const data of answer) {
      if (data[0] === BAND.error) throw new Error(data.subarray(1).toString());
      if (data[0] !== BAND.data) continue;
      if ((size += data.length) > LIMITS.archivePackBytes) {
        throw new OperationalError(
          `${this.url} sent over ${LIMITS.archivePackBytes} bytes in one piece.`,
        );
      }
      yield data.subarray(1);
    }
  }

  /** Gives undefined if `write` has no request for this kind of server. */
  async #request<T>(
    write: (dialect: Capabilities) => string | false,
    read: (answer: Packets) => Promise<T>,
  ) {
    for (let tries = 1; ; tries++) {
      try {
        const failed = this.#dialect;
        if (tries > 1 && !this.#greeting) await this.#discover();
        if (tries > 1 && isDeepStrictEqual(failed, this.#dialect))
          await sleep((tries * SECOND) / 4);
        const body = write(this.#dialect);
        return body ? await this.#exchange(body, read) : undefined;
      } catch (error) {
        if (error instanceof OperationalError && !(error instanceof HttpError)) throw error;
        if (tries < TRIES) continue;
        const reason = truncate(oneLine(messageOf((error as Error).cause ?? error)), 200).replace(
          /\.$/,
          "",
        );
        throw new OperationalError(
          `${this.url} could not be read: ${reason}. A later run tries again.`,
        );
      }
    }
  }

  async #discover(): Promise<void> {
    const lines = await this.#exchange(undefined, linesOf);
    const isV2 = lines.includes("version 2");
    const offer = isV2 ? /^fetch=(?:.* )?shallow(?: |$)/ : /\0(?:.* )?shallow(?: |$)/;
    this.#dialect = { isV2, hasShallow: lines.some((line) => offer.test(line)) };
    this.#greeting = lines;
  }

  /** With no body, it asks for the greeting. */
  async #exchange<T>(body: string | undefined, read: (answer: Packets) => Promise<T>) {
    const stalled = new AbortController();
    const stall = () =>
      stalled.abort(new OperationalError(`${this.url} stalled. A later run tries again.`));
    const [silence, limit] = [setTimeout(stall, IDLE_TIMEOUT), setTimeout(stall, TIME_LIMIT)];
    try {
      const answer = await this.#send(body, stalled.signal);
      return await read(this.#packets(answer, () => silence.refresh()));
    } catch (error) {
      throw stalled.signal.aborted ? (stalled.signal.reason as OperationalError) : error;
    } finally {
      clearTimeout(silence);
      clearTimeout(limit);
      stalled.abort();
    }
  }

  async #send(body: string | undefined, signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
    const path = body ? "/git-upload-pack" : "/info/refs?service=git-upload-pack";
    for (let hops = 0; hops <= REDIRECTS; hops++) {
      const { url, token } = this.remote;
      const headers = {
        "content-type": "application/x-git-upload-pack-request",
        ...(this.#dialect.isV2 && { "git-protocol": "version=2" }),
        "user-agent": USER_AGENT,
        ...(token && { authorization: `Basic ${basicCredential(token)}` }),
      };
      const target = url + path;
      const init = {
        method: body ? "POST" : "GET",
        headers,
        body,
        signal,
        redirect: "manual",
      } as const;
      const { status, headers: answered, body: answer } = await request(target, init);
      const location = answered.get("location");
      if (status >= 300 && status < 400 && location) {
        const moved = new URL(location, target).href.replace(path, "");
        const sameHost = new URL(moved).origin === new URL(url).origin;
        this.remote = { url: moved, token: sameHost ? token : undefined };
        continue;
      }
      if ([400, 408, 429].includes(status) || status >= 500)
        throw new Error(`it answered ${status}`);
      if (answer && answered.get("content-type")?.includes("x-git-upload-pack")) return answer;
      throw new RepositoryNotFoundError(`${url} is no git repository (it answered ${status}).`);
    }
    throw new RepositoryNotFoundError(`${this.url} redirects in a circle.`);
  }

  /** The payloads of an answer. One that is cut short is an error, and never a shorter list. */
  async *#packets(answer: AsyncIterable<Uint8Array>, onData: () => void): Packets {
    let isTitle = false;
    for await (const data of packets(answer)) {
      onData();
      if (data === FLUSHED && !isTitle) return;
      // A greeting's title is a section of its own.
      isTitle = data.toString("latin1", 0, 10) === "# service=";
      if (data.toString("latin1", 0, 4) !== "ERR ") yield data;
      else if (data.includes("not our ref"))
        throw new CommitNotFoundError(`${this.url} lacks a commit.`);
      else throw new Error(data.toString());
    }
    throw new Error("its answer broke off");
  }
}

/** The lines of an answer, up to its pack. */
async function linesOf(answer: Packets): Promise<string[]> {
  const lines: string[] = [];
  for await (const data of answer) {
    const line = data.toString().trimEnd();
    if (line === "packfile" || lines.push(line) > 1000) break;
  }
  return lines;
}
