import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { randomUUID } from "node:crypto";
import pLimit from "p-limit";
import { LIMITS } from "../util/limits.ts";
import { MINUTE } from "../util/time.ts";
import { asLines, type Git } from "./git.ts";
import { type GitObject, parseBatch, readObjects } from "./objects.ts";

/**
 * Reads objects like `readObjects`, but through one long-lived `git cat-file` process, which makes
 * many small reads faster. It also sees objects added after it started, because git looks for new
 * packs whenever an object is missing.
 */
export class ObjectReader {
  #child: ChildProcessWithoutNullStreams | undefined;
  readonly #queue = pLimit(1);
  /**
   * A name that no object has. It is sent last, so that git's "missing" line marks the end of a
   * batch.
   */
  readonly #endMarker = `end-${randomUUID()}-`;

  constructor(private readonly git: Git) {}

  async read(names: Iterable<string>): Promise<Map<string, GitObject>> {
    const wanted = new Set(names);
    if (!wanted.size) return new Map();
    const output = await this.#queue(() => this.#request(asLines([...wanted, this.#endMarker])));
    // If the shared process failed, a new process either succeeds or reports the error.
    return output ? parseBatch(output, wanted) : readObjects(this.git, wanted);
  }

  /**
   * Sends one batch to the process and returns its output. Returns undefined if git exits, hangs or
   * prints too much.
   */
  #request(input: string): Promise<Buffer | undefined> {
    const child = (this.#child ??= this.git.startIdle(["cat-file", "--batch"]));
    const ending = `${this.#endMarker} missing\n`;
    const chunks: Buffer[] = [];
    let size = 0;
    let tail = "";
    return new Promise((resolve) => {
      const finish = (output?: Buffer) => {
        clearTimeout(timer);
        child.off("close", fail).stdout.off("data", onData);
        resolve(output);
      };
      const fail = () => {
        child.kill();
        this.#child = undefined;
        finish();
      };
      const onData = (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        tail = (tail + chunk.subarray(-ending.length).toString("latin1")).slice(-ending.length);
        if (tail === ending) finish(Buffer.concat(chunks));
        else if (size > LIMITS.gitOutputBytes) fail();
      };
      // This timer also keeps Node alive while it waits, which the process itself does not.
      const timer = setTimeout(fail, MINUTE);
      child.on("close", fail).stdout.on("data", onData);
      if (child.stdout.destroyed) fail();
      else child.stdin.write(input);
    });
  }
}
