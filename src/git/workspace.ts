import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { exec } from "@actions/exec";
import { OperationalError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { Git, gitEnvironment } from "./git.ts";

/**
 * The first version with all of `fetch --negotiate-only`, `patch-id --verbatim` and
 * `--force-in-body-from`.
 */
const MINIMUM_GIT = { major: 2, minor: 39 };
/**
 * The configuration of a temporary repository. It skips fsync, since nothing has to survive a
 * crash. git streams a file over `bigFileThreshold` when it fetches it, and diffs it as binary, so
 * that no job needs much memory for a huge file.
 */
const CONFIG = `[core]
repositoryFormatVersion = 0
bare = true
fsync = none
bigFileThreshold = ${LIMITS.fileBytes}
`;

async function checkGitVersion(): Promise<void> {
  const need = `GitGitGadget needs git ${MINIMUM_GIT.major}.${MINIMUM_GIT.minor} or later`;
  let output = "";
  const listeners = { stdout: (chunk: Buffer) => (output += chunk.toString()) };
  await exec("git", ["version"], { silent: true, env: gitEnvironment(), listeners }).catch(() => {
    throw new OperationalError(`${need}, and found none on the PATH. Install git.`);
  });
  const [version = "", major = 0, minor = 0] = /(\d+)\.(\d+)\S*/.exec(output) ?? [];
  const isTooOld =
    Number(major) < MINIMUM_GIT.major ||
    (Number(major) === MINIMUM_GIT.major && Number(minor) < MINIMUM_GIT.minor);
  if (isTooOld) {
    throw new OperationalError(`${need}, and found ${version}. Install a newer git.`);
  }
}

/**
 * The temporary bare repositories of one run. Each is created on first use and removed at the end.
 */
export class Workspace {
  #root: Promise<string> | undefined;
  readonly #repositories = new Map<string, Promise<Git>>();

  constructor(private readonly parent: string) {}

  /**
   * Returns the repository with this name. Use one name for each purpose, because two fetches must
   * not overlap in one repository.
   */
  repository(name: string): Promise<Git> {
    const git = this.#repositories.get(name) ?? this.#create(name);
    this.#repositories.set(name, git);
    return git;
  }

  /** Stops the remaining git processes and deletes all repositories. */
  async dispose(): Promise<void> {
    const root = await this.#root?.catch(() => undefined);
    for (const repository of this.#repositories.values()) {
      const git = await repository.catch(() => undefined);
      git?.stopIdle();
    }
    if (root) rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  }

  async #create(name: string): Promise<Git> {
    this.#root ??= checkGitVersion().then(() => mkdtemp(join(this.parent, "gitgitgadget-")));
    const dir = join(await this.#root, `${encodeURIComponent(name)}.git`);
    // Create the repository by hand: `git init` costs a process, and its defaults may change.
    for (const folder of ["objects/pack", "objects/info", "refs"]) {
      mkdirSync(join(dir, folder), { recursive: true });
    }
    writeFileSync(join(dir, "HEAD"), "ref: refs/heads/main\n");
    writeFileSync(join(dir, "config"), CONFIG);
    return new Git(dir, { GIT_DIR: "." });
  }
}
