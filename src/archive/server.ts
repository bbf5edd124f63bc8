// The three questions that we ask of an archive's git server, in version 2 of git's protocol.
//
// `git fetch` can tell a server only of commits that it holds, and a run starts with none. Asking
// directly, we can say "all after this commit" by its ID alone. A shallow fetch is no substitute:
// the tree of each commit of a v1 inbox holds every mail, and public-inbox offers no filters.
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { basicCredential, type Remote } from "../git/transfer.ts";
import { Fault, messageOf } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { oneLine, truncate } from "../util/text.ts";
import { SECOND, sleep } from "../util/time.ts";

/** There is no repository at the URL, or none that we may read. */
export class NoRepository extends Fault {}
/** The repository lacks the commit that was asked for. */
export class NoCommit extends Fault {}

type Packets = AsyncGenerator<Buffer>;

/** How long the server may be silent, and how long one answer may take. */
const SILENCE = 45 * SECOND;
const TIME_LIMIT = 300 * SECOND;
const TRIES = 3;
const REDIRECTS = 5;
const BAND = { data: 1, error: 3 };
/** Hosts let git clients past their checks for browsers by this prefix. */
export const USER_AGENT = "git/2 (gitgitgadget)";

const packet = (line: string) => `${(line.length + 5).toString(16).padStart(4, "0")}${line}\n`;

export class GitServer {
  constructor(private remote: Remote) {}

  get url(): string {
    return this.remote.url;
  }

  /** The newest commit. Undefined if the repository is empty. */
  async tip(): Promise<string | undefined> {
    const names = ["refs/heads/master", "HEAD"];
    const prefixes = names.map((name) => `ref-prefix ${name}`);
    const refs = await this.#ask("ls-refs", prefixes, linesOf);
    const idOf = (name: string) => refs.find((line) => line.slice(41) === name)?.slice(0, 40);
    return names.map(idOf).find(Boolean);
  }

  /** The commit `count` steps below `top`, at the cost of no object. Undefined past the first. */
  async below(top: string, count: number): Promise<string | undefined> {
    const request = [`want ${top}`, `have ${top}`, `deepen ${count + 1}`, "no-progress", "done"];
    const lines = await this.#ask("fetch", request, linesOf);
    return lines.map((line) => /^shallow ([\da-f]{40})$/.exec(line)?.[1]).find(Boolean);
  }

  async has(commit: string): Promise<boolean> {
    try {
      await this.below(commit, 0);
      return true;
    } catch (error) {
      if (error instanceof NoCommit) return false;
      throw error;
    }
  }

  /** Writes a pack of what `top` adds to those of `known` that the server has. */
  async download(top: string, known: readonly string[], file: string): Promise<void> {
    const haves = known.map((id) => `have ${id}`);
    const request = [`want ${top}`, ...haves, "ofs-delta", "no-progress", "done"];
    await this.#ask("fetch", request, (packets) =>
      pipeline(this.#packOf(packets), createWriteStream(file)),
    );
  }

  async *#packOf(packets: Packets): Packets {
    let size = 0;
    for await (const data of packets) {
      if (data[0] === BAND.error) throw new Error(data.subarray(1).toString());
      if (data[0] !== BAND.data) continue;
      if ((size += data.length) > LIMITS.archivePackBytes) {
        throw new Fault(`${this.url} sent over ${LIMITS.archivePackBytes} bytes in one piece.`);
      }
      yield data.subarray(1);
    }
  }

  async #ask<T>(command: string, args: string[], read: (packets: Packets) => Promise<T>) {
    const body = `${packet(`command=${command}`)}0001${args.map(packet).join("")}0000`;
    for (let tries = 1; ; tries++) {
      const stalled = new AbortController();
      const stall = () => stalled.abort(new Fault(`${this.url} stalled. A later run tries again.`));
      const [silence, limit] = [setTimeout(stall, SILENCE), setTimeout(stall, TIME_LIMIT)];
      try {
        const answer = await this.#post(body, stalled.signal);
        return await read(this.#packets(answer, () => silence.refresh()));
      } catch (error) {
        if (error instanceof Fault) throw error;
        const reason = truncate(oneLine(messageOf((error as Error).cause ?? error)), 200);
        if (tries === TRIES) {
          throw new Fault(`${this.url} could not be read: ${reason}. A later run tries again.`);
        }
      } finally {
        clearTimeout(silence);
        clearTimeout(limit);
        stalled.abort();
      }
      await sleep((tries * SECOND) / 2);
    }
  }

  async #post(body: string, signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
    for (let hops = 0; hops <= REDIRECTS; hops++) {
      const { url, token } = this.remote;
      const headers = {
        "content-type": "application/x-git-upload-pack-request",
        "git-protocol": "version=2",
        "user-agent": USER_AGENT,
        ...(token && { authorization: `Basic ${basicCredential(token)}` }),
      };
      const target = `${url}/git-upload-pack`;
      const init = { method: "POST", headers, body, signal, redirect: "manual" } as const;
      const { status, headers: answered, body: answer } = await fetch(target, init);
      const location = answered.get("location");
      if (status >= 300 && status < 400 && location) {
        const moved = new URL(location, target).href.replace(/\/git-upload-pack$/, "");
        const sameHost = new URL(moved).origin === new URL(url).origin;
        this.remote = { url: moved, token: sameHost ? token : undefined };
        continue;
      }
      if (status === 429 || status >= 500) throw new Error(`it answered ${status}`);
      if (answer && answered.get("content-type")?.includes("x-git-upload-pack")) return answer;
      throw new NoRepository(`${url} is no git repository (it answered ${status}).`);
    }
    throw new NoRepository(`${this.url} redirects in a circle.`);
  }

  /** The payloads of an answer. One that is cut short is an error, and never a shorter list. */
  async *#packets(answer: AsyncIterable<Uint8Array>, onData: () => void): Packets {
    let rest = Buffer.alloc(0);
    for await (const chunk of answer) {
      onData();
      rest = Buffer.concat([rest, chunk]);
      while (rest.length >= 4) {
        const length = Number(`0x${rest.toString("latin1", 0, 4)}`);
        if (Number.isNaN(length)) throw new Error("its answer is not in git's protocol");
        if (length === 0) return;
        if (rest.length < length) break;
        const data = rest.subarray(4, length);
        rest = rest.subarray(Math.max(length, 4));
        if (data.toString("latin1", 0, 4) !== "ERR ") yield data;
        else if (data.includes("not our ref")) throw new NoCommit(`${this.url} lacks a commit.`);
        else throw new Error(data.toString());
      }
    }
    throw new Error("its answer broke off, or it lacks version 2 of git's protocol");
  }
}

/** The lines of an answer, up to its pack. */
async function linesOf(packets: Packets): Promise<string[]> {
  const lines: string[] = [];
  for await (const data of packets) {
    const line = data.toString().trimEnd();
    if (line === "packfile" || lines.push(line) > 1000) break;
  }
  return lines;
}
