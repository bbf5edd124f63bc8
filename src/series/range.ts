// Finds which commits a pull request's series holds, without fetching any.
import { type Repo, ignoreStatus } from "../github/client.ts";
import { branchTip } from "../github/contents.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import { UserError } from "../util/errors.ts";
import * as messages from "./messages.ts";

/** The `count` commits of `base..head`. */
export interface CommitRange {
  base: string;
  head: string;
  count: number;
}

export interface SeriesRange extends CommitRange {
  /** The commits that `Based-On:` leaves out. They end where the series starts. */
  prerequisites?: CommitRange;
}

const COMPARE = "GET /repos/{owner}/{repo}/compare/{basehead}";
/** With more than this, `Based-On:` names a branch to start from rather than some patches. */
const MAX_PREREQUISITES = 100;

async function compare(repo: Repo, base: string, head: string) {
  const params = { basehead: `${base}...${head}`, per_page: 1 };
  const result = await ignoreStatus([404, 422], repo.get(COMPARE, params));
  if (!result) return undefined;
  const { merge_base_commit: mergeBase, ahead_by: count, behind_by: behind } = result;
  return { span: { base: mergeBase.sha, head, count }, behind };
}

/** From the merge base of `base` and `head`. Undefined if there is none, or either is unknown. */
export async function resolveCommitRange(
  repo: Repo,
  base: string,
  head: string,
): Promise<CommitRange | undefined> {
  return (await compare(repo, base, head))?.span;
}

/** The first 250 commits of `base..head`, oldest first. */
export async function listSpan(repo: Repo, base: string, head: string) {
  const { commits } = await repo.get(COMPARE, { basehead: `${base}...${head}` });
  return commits.map(({ sha, commit }) => ({ id: sha, subject: commit.message.split("\n", 1)[0] }));
}

async function resolveBasedOn(mirror: Repo, pull: Pull, name: string): Promise<string | undefined> {
  const number = /^#(\d{1,9})$/.exec(name)?.[1];
  if (number) return (await getPull({ repo: pull.repo, number: Number(number) }))?.head.commit;
  return /^(?!.*\.\.)[^\s~^:?*[\\]+$/.test(name) ? branchTip(mirror, name) : undefined;
}

/** Whether `tip` has other versions of commits in the series, rather than only further commits. */
async function wasRewritten(repo: Repo, tip: string, head: string): Promise<boolean> {
  const [ours, theirs] = await Promise.all([listSpan(repo, tip, head), listSpan(repo, head, tip)]);
  const subjects = new Set(theirs.map(({ subject }) => subject));
  return ours.some(({ subject }) => subjects.has(subject));
}

/**
 * The series is merge base..head, less what `basedOn` holds. GitHub's `base.sha` is of no use here:
 * it is neither the tip of the base branch nor the merge base. Refuses a series with no commits.
 */
export async function resolveSeriesRange(
  mirror: Repo,
  pull: Pull,
  basedOn?: string,
): Promise<SeriesRange> {
  const { repo, base, head } = pull;
  const whole = await resolveCommitRange(repo, base.branch, head.commit);
  if (!whole) throw new UserError(messages.noCommonHistory(base.branch));
  if (!whole.count) throw new UserError(messages.noCommits(base.branch));
  if (!basedOn) return whole;

  const tip = await resolveBasedOn(mirror, pull, basedOn);
  if (!tip) throw new UserError(messages.unknownBasedOn(basedOn));
  const { span: own, behind } = (await compare(repo, tip, head.commit)) ?? {};
  if (!own) throw new UserError(messages.notOnBasedOn(basedOn));
  if (!own.count) throw new UserError(messages.noCommits(basedOn));
  const count = whole.count - own.count;
  if (behind && (count <= 0 || (await wasRewritten(repo, tip, head.commit)))) {
    throw new UserError(messages.notOnBasedOn(basedOn));
  }
  if (count <= 0) return whole;
  if (count > MAX_PREREQUISITES) return own;
  return { ...own, prerequisites: { base: whole.base, head: own.base, count } };
}
