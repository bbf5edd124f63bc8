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

export interface Base extends CommitRange {
  name: string;
  /** The commit that `name` is at, which may be past the merge base. */
  tip: string;
}

const USUAL_BRANCHES = ["HEAD", "main", "master", "trunk", "develop"];

/** git reads one global file when it is named, and `Git` otherwise reads none. */
function globalConfig(): string {
  const { GIT_CONFIG_GLOBAL: named, XDG_CONFIG_HOME: folder } = process.env;
  const classic = join(homedir(), ".gitconfig");
  const modern = join(folder ?? join(homedir(), ".config"), "git/config");
  return named ?? (existsSync(classic) ? classic : modern);
}

export class Checkout {
  readonly #git = new Git(process.cwd());

  /** git's answer, or undefined if it has none. */
  async ask(...args: string[]): Promise<string | undefined> {
    const { code, stdout } = await this.#run(args);
    return code ? undefined : stdout.toString().trim();
  }

  async head(): Promise<string> {
    const { code, stderr } = await this.#run(["rev-parse", "--git-dir"]);
    if (code) {
      const reason = stderr.replace(/^fatal: /, "").trim();
      throw new OperationalError(
        `Run this in the repository that has your branch. git says: ${reason}`,
      );
    }
    const head = await this.#commit("HEAD");
    if (!head)
      throw new OperationalError("This branch has no commits yet. Commit your change first.");
    if (!isObjectId(head))
      throw new OperationalError("GitHub hosts only SHA-1 repositories, and this is none.");
    return head;
  }

  branch(): Promise<string | undefined> {
    return this.ask("symbolic-ref", "--quiet", "--short", "HEAD");
  }

  /** Undefined if there is no such commit, or if it shares no history with `head`. */
  async measure(name: string, head: string): Promise<Base | undefined> {
    const tip = await this.#commit(name);
    const base = tip && (await this.ask("merge-base", tip, head));
    if (!base) return undefined;
    const count = Number(await this.ask("rev-list", "--count", head, `^${tip}`, "--"));
    return { name, tip, base, head, count };
  }

  /** Of the branches that a series usually starts from, the one that leaves the fewest commits. */
  async guessBase(head: string, mainBranch: string | undefined): Promise<Base | undefined> {
    const branch = await this.branch();
    const names = [...(mainBranch ? [mainBranch] : []), ...USUAL_BRANCHES];
    const patterns = names.flatMap((name) => [`refs/remotes/*/${name}`, `refs/heads/${name}`]);
    const usual = (await this.#refs(patterns)).filter((name) => name !== branch);
    const upstream = await this.ask("rev-parse", "--abbrev-ref", "@{upstream}");
    // A branch that tracks its own copy on a fork says nothing about where it began.
    const tracked = upstream && !upstream.endsWith(`/${branch ?? ""}`) ? [upstream] : [];
    const bases = await Promise.all([...tracked, ...usual].map((name) => this.measure(name, head)));
    const found = bases.filter((base) => base !== undefined);
    return found.sort((a, b) => a.count - b.count)[0];
  }

  /** The file in the work tree, or else on the branch that holds a mirror's workflows. */
  async findConfig(): Promise<{ bytes: Buffer; source: string } | undefined> {
    const top = await this.ask("rev-parse", "--show-toplevel");
    const path = top && join(top, CONFIG_PATH);
    if (path && existsSync(path)) return { bytes: await readFile(path), source: path };
    const places = [
      "refs/remotes/*/HEAD",
      "refs/remotes/*/gitgitgadget",
      "refs/heads/gitgitgadget",
    ];
    for (const name of await this.#refs(places)) {
      const source = `${name}:${CONFIG_PATH}`;
      const { code, stdout } = await this.#run(["cat-file", "blob", source]);
      if (!code) return { bytes: stdout, source };
    }
    return undefined;
  }

  /** An empty repository that sees this one's objects, but none of its settings or attributes. */
  async borrow(workspace: Workspace): Promise<Git> {
    const git = await workspace.repository("preview");
    const pathOf = async (name: string) =>
      (await this.ask("rev-parse", "--path-format=absolute", "--git-path", name)) ?? "";
    await writeFile(join(git.dir, "objects/info/alternates"), `${await pathOf("objects")}\n`);
    const shallow = await pathOf("shallow");
    if (existsSync(shallow)) await copyFile(shallow, join(git.dir, "shallow"));
    return git;
  }

  #commit(name: string): Promise<string | undefined> {
    return this.ask("rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`);
  }

  /** For a remote's HEAD, the branch that it stands for. */
  async #refs(patterns: readonly string[]): Promise<string[]> {
    const format = "--format=%(if)%(symref)%(then)%(symref:short)%(else)%(refname:short)%(end)";
    const names = (await this.ask("for-each-ref", format, ...patterns))?.split("\n");
    return [...new Set(names)].filter(Boolean);
  }

  #run(args: readonly string[]) {
    return this.#git.attempt(args, { env: { GIT_CONFIG_GLOBAL: globalConfig() } });
  }
}
