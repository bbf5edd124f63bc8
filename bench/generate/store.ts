// Generated repositories are kept between runs, and never change once they are complete.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { note } from "../../src/cli/terminal.ts";
import { Clock } from "../../sandbox/clock.ts";
import { GitDirectory, gitEnvironment } from "../../sandbox/plumbing/directory.ts";
import { fannedOut } from "../../sandbox/state.ts";
import { NOW } from "../sizes.ts";

export interface Stored<Facts> {
  git: GitDirectory;
  /** What the generator returned. */
  facts: Facts;
}

export class Store {
  readonly #generator: string;

  /** When the generators' source in `benchFolder` changes, new repositories are generated. */
  constructor(
    private readonly folder: string,
    benchFolder: string,
  ) {
    const names = fs.readdirSync(join(benchFolder, "generate")).map((name) => `generate/${name}`);
    const read = (name: string) => fs.readFileSync(join(benchFolder, name), "utf8");
    this.#generator = [...names.sort(), "sizes.ts"].map(read).join("");
  }

  async get<Size, Facts>(
    name: string,
    size: Size,
    generate: (git: GitDirectory, size: Size) => Promise<Facts>,
  ): Promise<Stored<Facts>> {
    const hash = createHash("sha256").update(JSON.stringify([this.#generator, size]));
    const path = join(this.folder, `${name}-${hash.digest("hex").slice(0, 12)}.git`);
    if (!fs.existsSync(path)) {
      note(`Generating the ${name}, to be kept in ${path}`);
      const draft = `${path}.${process.pid}`;
      const discard = () => fs.rmSync(draft, { recursive: true, force: true, maxRetries: 5 });
      process.once("exit", discard);
      const git = GitDirectory.create(draft, new Clock());
      const facts = await generate(git, size);
      fs.writeFileSync(join(draft, "facts.json"), JSON.stringify({ facts }));
      git.run(["pack-refs", "--all"]);
      addReverseIndexes(git);
      if (!fs.existsSync(path)) fs.renameSync(draft, path);
    }
    const { facts } = JSON.parse(
      fs.readFileSync(join(path, "facts.json"), "utf8"),
    ) as Stored<Facts>;
    return { git: new GitDirectory(path, new Clock()), facts };
  }
}

/**
 * Writes the reverse index of each pack, as git does by itself from 2.41 on. Without it, git sorts
 * the pack again for every request.
 */
function addReverseIndexes(git: GitDirectory): void {
  const folder = join(git.objects, "pack");
  for (const pack of fs.readdirSync(folder).filter((name) => name.endsWith(".pack"))) {
    const path = join(folder, pack);
    if (!fs.existsSync(path.replace(/pack$/, "rev"))) git.run(["index-pack", "--rev-index", path]);
  }
}

/** Optimizes a repository as a forge would, so that it is served quickly. */
export function maintain(git: GitDirectory): void {
  const repack = ["repack", "-a", "-d", "-q", "--write-bitmap-index", "--window=0"];
  git.run(["-c", "pack.writeReverseIndex=true", ...repack]);
  git.run(["commit-graph", "write", "--reachable", "--no-progress"]);
}

/** Texts must be ASCII. */
export const data = (text: string): string => `data ${text.length}\n${text}\n`;

export async function fastImport(
  git: GitDirectory,
  stream: Iterable<string>,
  options: string[] = [],
) {
  const child = spawn("git", ["fast-import", "--quiet", ...options], {
    cwd: git.path,
    // Without this setting, glibc frees and allocates memory again for each object that git
    // compresses.
    env: { ...gitEnvironment, MALLOC_TOP_PAD_: String(64 << 20) },
    stdio: ["pipe", "ignore", "inherit"],
  });
  const ended = once(child, "close");
  await pipeline(stream, child.stdin);
  const [code] = (await ended) as [number | null];
  if (code !== 0) throw new Error(`git fast-import failed in ${git.path}.`);
}

/** How many levels of folders fast-import itself would give so many notes. */
export const fanOutFor = (count: number): number => Math.floor(Math.log2(count) / 8);

/** Writes notes, each given as its object and its text, in ten commits. */
export function* notesStream(ref: string, notes: (readonly [string, string])[]): Generator<string> {
  const depth = fanOutFor(notes.length);
  for (const [index, [object, text]] of notes.entries()) {
    if (index % Math.ceil(notes.length / 10) === 0) {
      yield `commit ${ref}\ncommitter Notes <notes@example.org> ${NOW - 3600} +0000\n${data("Add notes\n")}`;
    }
    yield `M 100644 inline ${fannedOut(object, depth)}\n${data(text)}`;
  }
}
