// Compares two commits through GitHub's API. The first page of a comparison includes the diff, and
// GitHub gives up on that page if the diff takes too long. Later pages have no diff.
import { type Data, GitHubError, hasStatus, type Repo } from "../github/client.ts";
import { OperationalError } from "../util/errors.ts";

const COMPARE = "GET /repos/{owner}/{repo}/compare/{basehead}";
/** The number of commits that GitHub lists in a comparison without pages. */
const MAX_LISTED = 250;

type ApiComparison = Data<typeof COMPARE>;
export type ComparedCommit = ApiComparison["merge_base_commit"];

export interface CommitComparison {
  /** The range from the merge base to the head. */
  range: { base: string; head: string; count: number };
  /** The commit that the base named, if the response says so. It only saves a further request. */
  baseTip?: string;
  /** The number of commits that only the base has. */
  behind: number;
  mergeBase: ComparedCommit;
  /** The commits of the range, oldest first. Of a long range, only a part is listed. */
  commits: ComparedCommit[];
}

/** Whether GitHub says that a commit is unknown, or that the two have no merge base. */
const isUnrelated = (error: unknown): boolean =>
  hasStatus(error, 404) ||
  (hasStatus(error, 422) && /no commit found|no common ancestor/i.test(error.message));

/** Reads the counts and the merge base of a comparison, from a page without the diff. */
async function readSummary(repo: Repo, basehead: string): Promise<ApiComparison> {
  try {
    const summary = await repo.get(COMPARE, { basehead, per_page: 1, page: 2 });
    return { ...summary, commits: [] };
  } catch (error) {
    if (isUnrelated(error) || !hasStatus(error, 422)) throw error;
    throw new OperationalError(
      `GitHub could not compare ${basehead}. Please try again later. ${error.message}`,
    );
  }
}

/** Lists the newest commits of a comparison from the history of `head`, oldest first. */
async function listFromHistory(repo: Repo, head: string, summary: ApiComparison) {
  const wanted = Math.min(summary.ahead_by, MAX_LISTED);
  const commits: ComparedCommit[] = [];
  if (!wanted) return commits;
  const inBase = new Set([summary.merge_base_commit.sha]);
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/commits", { sha: head })) {
    for (const commit of page) {
      if (inBase.has(commit.sha)) for (const { sha } of commit.parents) inBase.add(sha);
      else commits.unshift(commit);
      if (commits.length === wanted) return commits;
    }
  }
  return commits;
}

/**
 * Reads a comparison with `listed` commits, or with up to 250 by default. If the diff is too slow
 * for GitHub, the commits come from the history of `head`.
 */
export async function readComparison(
  repo: Repo,
  base: string,
  head: string,
  listed?: number,
): Promise<ApiComparison> {
  const basehead = `${base}...${head}`;
  if (listed === 0) return readSummary(repo, basehead);
  try {
    return await repo.get(COMPARE, { basehead, ...(listed && { per_page: listed }) });
  } catch (error) {
    const mayBeSlow = error instanceof GitHubError && (error.status === 422 || error.status >= 500);
    if (!mayBeSlow || isUnrelated(error)) throw error;
  }
  const summary = await readSummary(repo, basehead);
  return { ...summary, commits: await listFromHistory(repo, head, summary) };
}

/**
 * Compares `head` with `base`. Pass 0 as `listed` if the commits are not needed. Returns undefined
 * if the two have no merge base, or if GitHub does not know one of them.
 */
export async function compare(
  repo: Repo,
  base: string,
  head: string,
  listed = 100,
): Promise<CommitComparison | undefined> {
  try {
    const result = await readComparison(repo, base, head, listed);
    const { merge_base_commit: mergeBase, ahead_by: count, behind_by: behind, commits } = result;
    const baseTip = (result as Partial<typeof result>).base_commit?.sha;
    return { range: { base: mergeBase.sha, head, count }, baseTip, behind, mergeBase, commits };
  } catch (error) {
    if (isUnrelated(error)) return undefined;
    throw error;
  }
}
