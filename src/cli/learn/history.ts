// Reads the recent commits of a project, from which its lint rules are learned and judged.
import { readCommits } from "../../git/commits.ts";
import type { Git } from "../../git/git.ts";
import { fetch, type Remote } from "../../git/transfer.ts";
import { parseMessage } from "../../lint/message.ts";
import type { LintPatch } from "../../lint/rule.ts";

/** How many commits are read. */
export const SAMPLE_SIZE = 500;

/**
 * The depths at which a history is fetched, until it has enough commits. A depth counts along every
 * parent of a merge, so a history with many merges needs only a small one.
 */
const DEPTHS = [32, 128, 2 * SAMPLE_SIZE];

/**
 * Reads the newest commits below `tip`, except merges and first commits, which were never patches.
 * No trees or blobs are needed, so the patches have no paths and no white space errors.
 */
export async function readRecentPatches(
  git: Git,
  tip: string,
  count = SAMPLE_SIZE,
): Promise<LintPatch[]> {
  const args = ["rev-list", "--min-parents=1", "--max-parents=1", `--max-count=${count}`];
  const commits = await readCommits(git, await git.lines([...args, tip, "--"]));
  return commits.map((commit) => ({
    ...parseMessage(commit.message),
    commit,
    paths: [],
    whitespace: [],
  }));
}

/** Whether a shallow clone is the reason that only `count` commits could be read. */
export const isCutShort = async (git: Git, count: number): Promise<boolean> =>
  count < SAMPLE_SIZE && (await git.text(["rev-parse", "--is-shallow-repository"])) === "true";

/** Fetches the newest commits below `tip` without their files, and reads them. */
export async function fetchRecentPatches(
  git: Git,
  remote: Remote,
  tip: string,
): Promise<LintPatch[]> {
  let patches: LintPatch[] = [];
  for (const depth of DEPTHS) {
    await fetch(git, remote, { wants: [tip], depth, filter: "tree:0" });
    patches = await readRecentPatches(git, tip);
    if (!(await isCutShort(git, patches.length))) break;
  }
  return patches;
}
