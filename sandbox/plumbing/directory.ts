import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { devNull } from "node:os";
import { dirname, join } from "node:path";
import type { Clock } from "../clock.ts";
import { type CommitSpec, importStream, MAINTAINER } from "./import.ts";

/** The environment for git. It keeps the user's git configuration from affecting the sandbox. */
export const gitEnvironment = {
  PATH: process.env.PATH,
  LC_ALL: "C",
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: "1",
};

const CONFIG = `[core]
repositoryformatversion = 0
fsync = none
[gc]
auto = 0
[maintenance]
auto = false
[fastimport]
unpackLimit = 0
`;

const FULL_ID = /^[0-9a-f]{40}$/;
const VERIFY = ["rev-parse", "--verify", "--quiet", "--end-of-options"];

export interface CommitInfo {
  id: string;
  tree: string;
  parents: string[];
  author: Signature;
  committer: Signature;
  message: string;
}

export interface Signature {
  name: string;
  email: string;
  date: string;
}

/**
 * A repository on disk. Every call blocks the event loop, so none may connect to the sandbox's
 * servers.
 */
export class GitDirectory {
  readonly #remembered = new Map<string, string>();

  constructor(
    readonly path: string,
    readonly clock: Clock,
  ) {}

  /** What `git init` does, without the cost of a process. */
  static create(path: string, clock: Clock, { branch = "master", bare = true } = {}): GitDirectory {
    const gitDir = bare ? path : join(path, ".git");
    for (const folder of ["objects/info", "objects/pack", "refs"]) {
      mkdirSync(join(gitDir, folder), { recursive: true });
    }
    writeFileSync(join(gitDir, "HEAD"), `ref: refs/heads/${branch}\n`);
    writeFileSync(join(gitDir, "config"), `${CONFIG}[core]\nbare = ${String(bare)}\n`);
    return new GitDirectory(path, clock);
  }

  /** Runs git as the maintainer, and throws if it fails. */
  bytes(args: string[], input?: Buffer | string): Buffer {
    const { status, stdout, stderr } = this.#spawn(args, input);
    if (status !== 0)
      throw new Error(`git ${args.join(" ")} failed: ${stderr.toString() || stdout.toString()}`);
    return stdout;
  }

  run(args: string[], input?: Buffer | string): string {
    return this.bytes(args, input).toString().trimEnd();
  }

  lines(args: string[], input?: Buffer | string): string[] {
    return this.run(args, input).split("\n").filter(Boolean);
  }

  /** The output, or undefined if git fails. */
  attempt(args: string[]): string | undefined {
    const { status, stdout } = this.#spawn(args);
    return status === 0 ? stdout.toString().trimEnd() : undefined;
  }

  /** Like `attempt`, but caches the output. Use it only for commands that name objects by ID. */
  remember(args: string[]): string | undefined {
    const key = args.join("\0");
    const output = this.#remembered.get(key) ?? this.attempt(args);
    if (output !== undefined) this.#remembered.set(key, output);
    return output;
  }

  /** The object that `revision` names, if it is there. */
  resolve(revision: string): string | undefined {
    const exact = FULL_ID.test(revision) ? `${revision}^{object}` : revision;
    return this.#readRef(revision) ?? this.attempt([...VERIFY, exact]);
  }

  /** The commit that `revision` names, if it is there. */
  findCommit(revision: string): string | undefined {
    const args = [...VERIFY, `${revision}^{commit}`];
    if (FULL_ID.test(revision)) return this.remember(args);
    return this.#readRef(revision) ?? this.attempt(args);
  }

  /** The commit that `revision` names; throws if there is none. */
  tip(revision: string): string {
    const commit = this.findCommit(revision);
    if (!commit) throw new Error(`${this.path} has no commit ${revision}.`);
    return commit;
  }

  /** Full ref names and their objects. */
  refs(...patterns: string[]): Record<string, string> {
    const lines = this.lines(["for-each-ref", "--format=%(refname) %(objectname)", ...patterns]);
    return Object.fromEntries(lines.map((line) => line.split(" ") as [string, string]));
  }

  /** `ref` is a full name or a branch; `id` is a full object ID. */
  setRef(ref: string, id: string): void {
    const file = join(this.path, fullRef(ref));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${id}\n`);
  }

  deleteRef(ref: string): void {
    this.run(["update-ref", "-d", fullRef(ref)]);
  }

  /**
   * Writes a chain of commits and points `ref` at the last. The chain starts on `parent`: by
   * default the ref's tip, if it has one; with null, nothing.
   */
  commit(ref: string, commits: CommitSpec[], parent?: string | null): string[] {
    const name = fullRef(ref);
    const from = parent === undefined ? this.resolve(name) : (parent ?? undefined);
    const stream = importStream(name, from, commits, this.clock.unix());
    return this.lines(["fast-import", "--quiet", "--force"], stream);
  }

  /** Makes an annotated tag. */
  tag(name: string, revision: string, message = name): void {
    this.run(["tag", "--force", "--annotate", "--file=-", name, revision], message);
  }

  /** Reads commits, newest first unless the arguments of `git log` say otherwise. */
  log(...args: string[]): CommitInfo[] {
    const format = "--format=%H%n%T%n%P%n%an%n%ae%n%at%n%cn%n%ce%n%ct%n%B";
    const command = ["log", "-z", "--no-notes", format, ...args];
    const constant =
      args.some((arg) => !arg.startsWith("-")) &&
      args.every((arg) => /^(-1|--reverse|([0-9a-f]{40}\.*)+)$/.test(arg));
    const entries = ((constant ? this.remember(command) : undefined) ?? this.run(command)).split(
      "\0",
    );
    return entries.filter(Boolean).map((entry) => {
      const fields = entry.split("\n");
      const [id = "", tree = "", parents = ""] = fields;
      return {
        id,
        tree,
        parents: parents.split(" ").filter(Boolean),
        author: signature(fields.slice(3, 6)),
        committer: signature(fields.slice(6, 9)),
        message: fields.slice(9).join("\n"),
      };
    });
  }

  /** Makes all objects of `other`, present and future, visible here. */
  borrowObjects(other: GitDirectory): void {
    appendFileSync(join(this.objects, "info/alternates"), `${other.objects}\n`);
  }

  /** Copies refs, and just the objects that they need. */
  fetch(other: GitDirectory, ...refspecs: string[]): void {
    this.run(["fetch", "--quiet", "--force", "--no-tags", other.path, ...refspecs]);
  }

  get objects(): string {
    const nested = join(this.path, ".git/objects");
    return existsSync(nested) ? nested : join(this.path, "objects");
  }

  /**
   * Reads a ref from disk, which saves starting git. Tags are left to git, because they may need
   * peeling.
   */
  #readRef(name: string): string | undefined {
    if (!/^[\w/-]+$/.test(name) || name.startsWith("refs/tags/")) return undefined;
    const file = join(this.path, fullRef(name));
    const isFile = existsSync(file) && statSync(file).isFile();
    if (isFile) return FULL_ID.exec(readFileSync(file, "latin1").trim())?.[0];
    const packed = join(this.path, "packed-refs");
    const all = existsSync(packed) ? readFileSync(packed, "latin1") : "";
    const end = all.indexOf(` ${fullRef(name)}\n`);
    return end < 0 ? undefined : all.slice(end - 40, end);
  }

  #spawn(args: string[], input?: Buffer | string) {
    const date = `${this.clock.unix()} +0000`;
    const env = {
      ...gitEnvironment,
      GIT_AUTHOR_NAME: MAINTAINER.name,
      GIT_AUTHOR_EMAIL: MAINTAINER.email,
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_NAME: MAINTAINER.name,
      GIT_COMMITTER_EMAIL: MAINTAINER.email,
      GIT_COMMITTER_DATE: date,
    };
    const result = spawnSync("git", args, { cwd: this.path, env, input, maxBuffer: Infinity });
    // EPIPE only means that git gave up before reading its input; its own message says why.
    if (result.error && result.status === null) throw result.error;
    return result;
  }
}

export function fullRef(ref: string): string {
  return ref.startsWith("refs/") ? ref : `refs/heads/${ref}`;
}

function signature([name = "", email = "", time = "0"]: string[]): Signature {
  return { name, email, date: new Date(Number(time) * 1000).toISOString().replace(".000", "") };
}
