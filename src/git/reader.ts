import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { randomUUID } from "node:crypto";
import pLimit from "p-limit";
import { LIMITS } from "../util/limits.ts";
import { MINUTE } from "../util/time.ts";
import { asLines, type Git } from "./git.ts";
import { type GitObject, parseBatch, readObjects } from "./objects.ts";

/**
 * `readObjects` for many small reads, which share one process. git looks for new packs whenever an
 * object is missing, so it sees what has been fetched or written since it started.
 */
export class ObjectReader {
  #child: ChildProcessWithoutNullStreams | undefined;
  readonly #oneRead = pLimit(1);
  /** The name of no object. git's answer to it marks the end of a batch. */
  readonly #end = `end-${randomUUID()}-`;

  constructor(private readonly git: Git) {}

  async read(names: Iterable<string>): Promise<Map<string, GitObject>> {
    const wanted = new Set(names);
    if (!wanted.size) return new Map();
    const output = await this.#oneRead(() => this.#ask(asLines([...wanted, this.#end])));
    // A process of its own either does better or says what is wrong.
    return output ? parseBatch(output, wanted) : readObjects(this.git, wanted);
  }

  /** Gives undefined if git ends, hangs or prints too much. */
  #ask(input: string): Promise<Buffer | undefined> {
    const child = (this.#child ??= this.git.startIdle(["cat-file", "--batch"]));
    const ending = `${this.#end} missing\n`;
    const chunks: Buffer[] = [];
    let [size, tail] = [0, ""];
    return new Promise((resolve) => {
      const finish = (output?: Buffer) => {
        clearTimeout(timer);
        child.off("close", fail).stdout.off("data", take);
        resolve(output);
      };
      const fail = () => {
        child.kill();
        this.#child = undefined;
        finish();
      };
      const take = (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        tail = (tail + chunk.subarray(-ending.length).toString("latin1")).slice(-ending.length);
        if (tail === ending) finish(Buffer.concat(chunks));
        else if (size > LIMITS.gitOutputBytes) fail();
      };
      // This timer is also what keeps Node running meanwhile.
      const timer = setTimeout(fail, MINUTE);
      child.on("close", fail).stdout.on("data", take);
      if (child.stdout.destroyed) fail();
      else child.stdin.write(input);
    });
  }
}
