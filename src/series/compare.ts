// Compares two commits through GitHub's API.
import { type Data, type Repo, ignoreStatus } from "../github/client.ts";

export const COMPARE = "GET /repos/{owner}/{repo}/compare/{basehead}";

export type ComparedCommit = Data<typeof COMPARE>["merge_base_commit"];

export interface CommitComparison {
  /** The range from the merge base to the head. */
  range: { base: string; head: string; count: number };
  /** The number of commits that only the base has. */
  behind: number;
  mergeBase: ComparedCommit;
  /** The first commits of the range, oldest first. */
  commits: ComparedCommit[];
}

/**
 * Compares `head` with `base`, and lists up to `listed` commits. Returns undefined if they have no
 * merge base, or if GitHub does not know one of them.
 */
export async function compare(
  repo: Repo,
  base: string,
  head: string,
  listed = 100,
): Promise<CommitComparison | undefined> {
  const params = { basehead: `${base}...${head}`, per_page: listed };
  const result = await ignoreStatus([404, 422], repo.get(COMPARE, params));
  if (!result) return undefined;
  const { merge_base_commit: mergeBase, ahead_by: count, behind_by: behind, commits } = result;
  return { range: { base: mergeBase.sha, head, count }, behind, mergeBase, commits };
}
