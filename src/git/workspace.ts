import { mkdirSync, writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { exec } from "@actions/exec";
import { OperationalError } from "../util/errors.ts";
import { Git, gitEnvironment } from "./git.ts";

/** The first with `fetch --negotiate-only`, `patch-id --verbatim` and `--force-in-body-from`. */
const MINIMUM_GIT = { major: 2, minor: 39 };
/** A scratch repository need not survive a power cut. */
const CONFIG = "[core]\nrepositoryFormatVersion = 0\nbare = true\nfsync = none\n";

async function checkGitVersion(): Promise<void> {
  const need = `GitGitGadget needs git ${MINIMUM_GIT.major}.${MINIMUM_GIT.minor} or later`;
  let output = "";
  const listeners = { stdout: (chunk: Buffer) => (output += chunk.toString()) };
  await exec("git", ["version"], { silent: true, env: gitEnvironment(), listeners }).catch(() => {
    throw new OperationalError(`${need}, and found none on the PATH. Install git.`);
  });
  const [version = "", major = 0, minor = 0] = /(\d+)\.(\d+)\S*/.exec(output) ?? [];
  if ((Number(major) - MINIMUM_GIT.major || Number(minor) - MINIMUM_GIT.minor) < 0) {
    throw new OperationalError(`${need}, and found ${version}. Install a newer git.`);
  }
}

/** A run's scratch space: empty bare repositories, made on first use and removed at the end. */
export class Workspace {
  #root: Promise<string> | undefined;
  readonly #repositories = new Map<string, Promise<Git>>();

  constructor(private readonly parent: string) {}

  /** Two fetches must not overlap in one repository, so each purpose has a name of its own. */
  repository(name: string): Promise<Git> {
    const git = this.#repositories.get(name) ?? this.#create(name);
    this.#repositories.set(name, git);
    return git;
  }

  async dispose(): Promise<void> {
    const root = await this.#root?.catch(() => undefined);
    for (const git of this.#repositories.values()) (await git.catch(() => undefined))?.stopIdle();
    if (root) await rm(root, { recursive: true, force: true, maxRetries: 3 });
  }

  async #create(name: string): Promise<Git> {
    this.#root ??= checkGitVersion().then(() => mkdtemp(join(this.parent, "gitgitgadget-")));
    const dir = join(await this.#root, `${encodeURIComponent(name)}.git`);
    // This is all that a repository needs. `git init` costs a process, and its defaults may change.
    for (const folder of ["objects/pack", "objects/info", "refs"]) {
      mkdirSync(join(dir, folder), { recursive: true });
    }
    writeFileSync(join(dir, "HEAD"), "ref: refs/heads/main\n");
    writeFileSync(join(dir, "config"), CONFIG);
    return new Git(dir, { GIT_DIR: "." });
  }
}
