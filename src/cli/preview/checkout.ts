// The user's repository. Nothing here writes to it.
import { copyFile, readFile, writeFile } from "node:fs/promises";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { CONFIG_PATH } from "../../config/parse.ts";
import { Git } from "../../git/git.ts";
import { isObjectId } from "../../git/objects.ts";
import type { Workspace } from "../../git/workspace.ts";
import type { CommitRange } from "../../series/range.ts";
import { OperationalError } from "../../util/errors.ts";

/** The branch that a series starts from, with the range of commits on top of it. */
export interface Base extends CommitRange {
  name: string;
  /** The commit that `name` points to. It may be newer than the merge base. */
  tip: string;
}

const USUAL_BRANCHES = ["HEAD", "main", "master", "trunk", "develop"];

/**
 * Returns the path of the user's global git configuration. The `Git` class ignores that file unless
 * it is named, and only one file can be named.
 */
function globalConfig(): string {
  const { GIT_CONFIG_GLOBAL: named, XDG_CONFIG_HOME: folder } = process.env;
  const classic = join(homedir(), ".gitconfig");
  const modern = join(folder ?? join(homedir(), ".config"), "git/config");
  return named ?? (existsSync(classic) ? classic : modern);
}

/** The user's repository that holds the folder `dir`. It is only read, never changed. */
export class Checkout {
  readonly #git: Git;

  constructor(readonly dir = process.cwd()) {
    this.#git = new Git(dir);
  }

  /** Runs git and returns its trimmed output, or undefined if git fails. */
  async output(...args: string[]): Promise<string | undefined> {
    const { code, stdout } = await this.#run(args);
    return code ? undefined : stdout.toString().trim();
  }

  /** Returns the ID of HEAD. Throws if this is not a repository that can be previewed. */
  async head(): Promise<string> {
    const { code, stderr } = await this.#run(["rev-parse", "--git-dir"]);
    if (code) {
      const reason = stderr.replace(/^fatal: /, "").trim();
      throw new OperationalError(
        `Run this in the repository that has your branch. git says: ${reason}`,
      );
    }
    const head = await this.commit("HEAD");
    if (!head)
      throw new OperationalError("This branch has no commits yet. Commit your change first.");
    if (!isObjectId(head))
      throw new OperationalError(
        "This repository does not use SHA-1, and GitHub hosts only SHA-1 repositories.",
      );
    return head;
  }

  /** Returns the current branch's name, or undefined if HEAD is detached. */
  branch(): Promise<string | undefined> {
    return this.output("symbolic-ref", "--quiet", "--short", "HEAD");
  }

  /** Lists the local branches and those of all remotes, without the remotes' names. */
  async branches(): Promise<string[]> {
    const list = async (folder: string, strip: number) =>
      (await this.output("for-each-ref", `--format=%(refname:lstrip=${strip})`, folder)) ?? "";
    const names = `${await list("refs/heads", 2)}\n${await list("refs/remotes", 3)}`.split("\n");
    return [...new Set(names)].filter((name) => name && name !== "HEAD");
  }

  /** Returns the first usual name of a main branch that is here. Local branches come first. */
  async guessMainBranch(): Promise<string | undefined> {
    const names = await this.branches();
    return (
      names.find((name) => name === "main" || name === "master") ??
      names.find((name) => USUAL_BRANCHES.includes(name))
    );
  }

  /**
   * Finds the commits that `head` has on top of the revision `name`. Returns undefined if there is
   * no such revision, or if the two share no history.
   */
  async resolveBase(name: string, head: string): Promise<Base | undefined> {
    const tip = await this.commit(name);
    const base = tip && (await this.output("merge-base", tip, head));
    if (!base) return undefined;
    const count = Number(await this.output("rev-list", "--count", head, `^${tip}`, "--"));
    return { name, tip, base, head, count };
  }

  /** Guesses the base: of the usual main branches, the one that gives the shortest series. */
  async guessBase(head: string, mainBranch: string | undefined): Promise<Base | undefined> {
    const branch = await this.branch();
    const names = [...(mainBranch ? [mainBranch] : []), ...USUAL_BRANCHES];
    const patterns = names.flatMap((name) => [`refs/remotes/*/${name}`, `refs/heads/${name}`]);
    const usual = (await this.refs(patterns)).filter((name) => name !== branch);
    const upstream = await this.output("rev-parse", "--abbrev-ref", "@{upstream}");
    // Ignore an upstream branch of the same name. It is the user's pushed copy, not the base.
    const tracked = upstream && !upstream.endsWith(`/${branch ?? ""}`) ? [upstream] : [];
    const bases = await Promise.all(
      [...tracked, ...usual].map((name) => this.resolveBase(name, head)),
    );
    const found = bases.filter((base) => base !== undefined);
    return found.sort((a, b) => a.count - b.count)[0];
  }

  /**
   * Finds the configuration in the work tree, or else on a branch that holds a mirror's workflows.
   */
  async findConfig(): Promise<{ bytes: Buffer; source: string } | undefined> {
    const top = await this.output("rev-parse", "--show-toplevel");
    const path = top && join(top, CONFIG_PATH);
    if (path && existsSync(path)) return { bytes: await readFile(path), source: path };
    const places = [
      "refs/remotes/*/HEAD",
      "refs/remotes/*/gitgitgadget",
      "refs/heads/gitgitgadget",
    ];
    for (const name of await this.refs(places)) {
      const source = `${name}:${CONFIG_PATH}`;
      const { code, stdout } = await this.#run(["cat-file", "blob", source]);
      if (!code) return { bytes: stdout, source };
    }
    return undefined;
  }

  /**
   * Creates a temporary repository that shares this one's objects. It has none of the user's
   * settings or attributes, so its diffs are the same as the bot's.
   */
  async temporaryRepository(workspace: Workspace): Promise<Git> {
    const git = await workspace.repository("preview");
    const pathOf = async (name: string) =>
      (await this.output("rev-parse", "--path-format=absolute", "--git-path", name)) ?? "";
    await writeFile(join(git.dir, "objects/info/alternates"), `${await pathOf("objects")}\n`);
    const shallow = await pathOf("shallow");
    if (existsSync(shallow)) await copyFile(shallow, join(git.dir, "shallow"));
    return git;
  }

  /** Returns the ID of the commit that a revision names, or undefined if there is none. */
  commit(name: string): Promise<string | undefined> {
    return this.output("rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`);
  }

  /**
   * Lists the short names of the matching refs. A remote's HEAD is given as the branch it points
   * to.
   */
  async refs(patterns: readonly string[]): Promise<string[]> {
    const format = "--format=%(if)%(symref)%(then)%(symref:short)%(else)%(refname:short)%(end)";
    const names = (await this.output("for-each-ref", format, ...patterns))?.split("\n");
    return [...new Set(names)].filter(Boolean);
  }

  #run(args: readonly string[]) {
    return this.#git.attempt(args, { env: { GIT_CONFIG_GLOBAL: globalConfig() } });
  }
}
