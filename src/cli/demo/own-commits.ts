// Reads a series from the user's repository for `demo --repo`. Never writes to that repository.
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { asLines, Git } from "../../git/git.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import { OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine, shortId } from "../../util/text.ts";

export interface OwnCommits {
  base: string;
  head: string;
  /** A git pack with the base commit, the series' commits, and all of their files. */
  pack: Buffer;
}

const READ_OPTIONS = { env: { GIT_NO_REPLACE_OBJECTS: "1" }, maxBytes: 2 ** 31 };

/** Packs the commits from `baseName` to HEAD of the repository in `dir`. */
export async function readOwnCommits(dir: string, baseName: string): Promise<OwnCommits> {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new OperationalError(`${dir} is not a folder. Give --repo a git repository.`);
  }
  const git = new Git(dir);
  const { base, ids } = await findSeries(git, baseName);
  try {
    const walk = ["rev-list", "--objects", "--no-walk", base, ...ids, "--"];
    const input = await git.bytes(walk, READ_OPTIONS);
    const pack = await git.bytes(["pack-objects", "--quiet", "--window=0", "--stdout"], {
      ...READ_OPTIONS,
      input,
    });
    return { base, head: ids.at(-1) ?? base, pack };
  } catch (error) {
    throw new OperationalError(
      `Some files of these commits are not in ${dir}, as in a partial clone. Use a full or a shallow one.`,
      { cause: error },
    );
  }
}

/**
 * Returns the merge base and the series' commits, oldest first. Throws if they cannot be mailed.
 */
async function findSeries(git: Git, baseName: string): Promise<{ base: string; ids: string[] }> {
  const tryGit = async (...args: string[]) => {
    const { code, stdout } = await git.attempt(args, READ_OPTIONS);
    return code === 0 ? stdout.toString().trim() : undefined;
  };
  const commit = (name: string) =>
    tryGit("rev-parse", "--verify", "--end-of-options", `${name}^{commit}`);

  const probe = await git.attempt(["rev-parse", "--is-shallow-repository"]);
  if (probe.code !== 0)
    throw new OperationalError(`git cannot read ${git.dir}: ${oneLine(probe.stderr)}`);
  const deepen = probe.stdout.includes("true")
    ? " This clone is shallow: `git fetch --deepen=50` gets more of the history."
    : "";

  const [head, given] = await Promise.all([commit("HEAD"), commit(baseName)]);
  if (!head) throw new OperationalError(`${git.dir} has no commits yet.`);
  if (head.length !== 40)
    throw new OperationalError(`${git.dir} uses SHA-256, and GitHub hosts only SHA-1.`);
  if (!given)
    throw new OperationalError(`${git.dir} has no commit "${baseName}". Check --base.${deepen}`);
  const base = await tryGit("merge-base", given, head);
  if (!base)
    throw new OperationalError(`HEAD shares no history with ${baseName}. Check --base.${deepen}`);

  const lines = await git.lines(
    ["rev-list", "--parents", "--topo-order", `${base}..${head}`],
    READ_OPTIONS,
  );
  const commits = lines.map((line) => line.split(" "));
  const [merge] = commits.find(({ length }) => length > 2) ?? [];
  if (commits.length === 0) {
    throw new OperationalError(
      `${baseName}..HEAD has no commits. Try an earlier base, such as --base HEAD~1.`,
    );
  }
  if (merge) {
    const start = merge === head ? "" : `, or start above it with --base ${shortId(merge)}`;
    throw new OperationalError(
      `${shortId(merge)} is a merge, which a mail cannot carry. Rebase${start}.`,
    );
  }
  if (commits.length > LIMITS.seriesCommits) {
    throw new OperationalError(
      `${baseName}..HEAD has ${commits.length} commits, and a series can have at most ${LIMITS.seriesCommits}. Try a later base.`,
    );
  }
  return { base, ids: commits.map(([id = ""]) => id).reverse() };
}

/**
 * Makes the user's base commit the sandbox's `master`. In the mirror, the commits keep their IDs.
 */
export function adoptProject(sandbox: Sandbox, { base, pack }: OwnCommits): void {
  const { upstream, mirror, topics } = sandbox;
  mirror.git.run(["index-pack", "--stdin"], pack);
  writeFileSync(join(mirror.git.path, "shallow"), asLines([base]));
  mirror.git.setRef("master", base);

  // Upstream gets a new root commit with the same files. Tracking fetches history by date, which a
  // shallow repository cannot serve.
  upstream.git.borrowObjects(mirror.git);
  const root = upstream.git.run(["commit-tree", "-m", "Start", `${base}^{tree}`]);
  for (const branch of ["seen", "next", "master"]) upstream.git.setRef(branch, root);
  topics.git.setRef("master", root);
}
