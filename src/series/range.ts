// Finds the commit range of a pull request's series through GitHub's API, without fetching commits.
import type { Repo } from "../github/client.ts";
import { branchTip } from "../github/contents.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { type CommitComparison, compare, readComparison } from "./compare.ts";
import { withoutUpstreamCommits } from "./lagging-base.ts";
import * as messages from "./messages.ts";
import { checkNoWorkflowsCommit } from "./workflows-branch.ts";

/** The range `base..head`, which contains `count` commits. */
export interface CommitRange {
  base: string;
  head: string;
  count: number;
}

export interface SeriesRange extends CommitRange {
  /**
   * The commits that the series depends on but does not include, because of a `Based-On:` footer.
   * They end where the series starts.
   */
  prerequisites?: CommitRange;
  /** The number of commits that `Based-On:` leaves out, if they are too many for `prerequisites`. */
  unlistedCount?: number;
}

/**
 * If `Based-On:` leaves out more commits than this, they are not listed as prerequisites. The
 * footer then names a branch to start from, not a few patches.
 */
const MAX_PREREQUISITES = 100;
/** Matches a name without `..` and without the characters that git forbids in a branch name. */
const BRANCH_NAME = /^(?!.*\.\.)[^\s~^:?*[\\]+$/;

/**
 * Returns the range from the merge base of `base` and `head` to `head`. Returns undefined if they
 * have no merge base, or if GitHub does not know one of them.
 */
export async function resolveCommitRange(
  repo: Repo,
  base: string,
  head: string,
): Promise<CommitRange | undefined> {
  return (await compare(repo, base, head, 0))?.range;
}

/** Lists the IDs and messages of up to 250 commits of `base..head`, oldest first. */
export async function listCommitsInRange(repo: Repo, base: string, head: string) {
  const { commits } = await readComparison(repo, base, head);
  return commits.map(({ sha, commit }) => ({
    id: sha,
    subject: commit.message.split("\n", 1)[0],
    message: commit.message,
  }));
}

/**
 * Returns the commit that a `Based-On:` value names: the head of pull request `#123`, or the tip of
 * a branch on the mirror. Returns undefined if there is none.
 */
async function resolveBasedOn(mirror: Repo, pull: Pull, name: string): Promise<string | undefined> {
  const number = /^#(\d{1,9})$/.exec(name)?.[1];
  if (number) return (await getPull({ repo: pull.repo, number: Number(number) }))?.head.commit;
  return BRANCH_NAME.test(name) ? branchTip(mirror, name) : undefined;
}

/**
 * Returns true if `tip` was rebased or amended after `head` was built on it, and did not just gain
 * commits. The sign is a subject that appears on both sides of their merge base.
 */
async function wasRewritten(repo: Repo, tip: string, head: string): Promise<boolean> {
  const [ours, theirs] = await Promise.all([
    listCommitsInRange(repo, tip, head),
    listCommitsInRange(repo, head, tip),
  ]);
  const subjects = new Set(theirs.map(({ subject }) => subject));
  return ours.some(({ subject }) => subjects.has(subject));
}

/** Returns the comparison `full` without the commits that `basedOn` contains. */
async function compareWithBasedOn(
  { mirror }: Context,
  pull: Pull,
  full: CommitComparison,
  basedOn: string,
  basedOnTip: string | undefined,
): Promise<CommitComparison> {
  const { repo, head } = pull;
  const tip = basedOnTip ?? (await resolveBasedOn(mirror, pull, basedOn));
  if (!tip) throw new UserError(messages.unknownBasedOn(basedOn));
  const own = await compare(repo, tip, head.commit);
  if (!own) throw new UserError(messages.notOnBasedOn(basedOn));
  if (!own.range.count) throw new UserError(messages.noCommits(basedOn));
  const leavesOut = own.range.count < full.range.count;
  // `tip` may have gained commits since, but the branch must still start with some of its commits.
  if (own.behind && (!leavesOut || (await wasRewritten(repo, tip, head.commit)))) {
    throw new UserError(messages.notOnBasedOn(basedOn));
  }
  return leavesOut ? own : full;
}

/**
 * Finds the commits to send: from the merge base to the head, without those that upstream or
 * `basedOn` contains. Throws a UserError if there are none. GitHub's `base.sha` cannot be used for this,
 * because it is neither the tip of the base branch nor the merge base. `basedOnTip` is the
 * commit that `basedOn` names, if the caller knows it.
 */
export async function resolveSeriesRange(
  context: Context,
  pull: Pull,
  basedOn?: string,
  basedOnTip?: string,
): Promise<SeriesRange> {
  const { repo, base, head } = pull;
  const inMirror = await compare(repo, base.branch, head.commit);
  if (!inMirror) throw new UserError(messages.noCommonHistory(base.branch));
  const full = await withoutUpstreamCommits(context, pull, inMirror);
  if (!full.range.count) throw new UserError(messages.noCommits(base.branch));
  const own = basedOn ? await compareWithBasedOn(context, pull, full, basedOn, basedOnTip) : full;
  await checkNoWorkflowsCommit(context, pull, own.commits);
  const leftOut = full.range.count - own.range.count;
  if (!leftOut) return own.range;
  if (leftOut > MAX_PREREQUISITES) return { ...own.range, unlistedCount: leftOut };
  return {
    ...own.range,
    prerequisites: { base: full.range.base, head: own.range.base, count: leftOut },
  };
}
