// Leaves out the commits that upstream's branch has and the mirror's copy still lacks. They appear
// in a pull request whose author rebased on upstream before the next sync.
import type { SyncSource } from "../config/schema.ts";
import { coversBranch } from "../config/tracked.ts";
import { readCommits } from "../git/commits.ts";
import { fetch, listRefs } from "../git/transfer.ts";
import { ignoreStatus } from "../github/client.ts";
import { branchTip } from "../github/contents.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import { type Context, remoteFor } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { DAY, SECOND } from "../util/time.ts";
import { type CommitComparison, compare } from "./compare.ts";
import * as messages from "./messages.ts";

const scratchRepository = ({ workspace }: Context, pull: Pull) =>
  workspace.repository(`upstream of ${formatPullRef(pull)}`);

/** Asks a source for the tip of the pull request's base branch. Undefined if it lacks the branch. */
async function tipInSource(context: Context, pull: Pull, { from, prefix = "" }: SyncSource) {
  const branch = pull.base.branch.slice(prefix.length);
  const remote = remoteFor(context, from);
  const isOnGitHub = remote.url !== from;
  const tip =
    isOnGitHub && (await ignoreStatus([403], branchTip(context.mirror.sibling(from), branch)));
  if (tip) return tip;
  // The API gives the same answer for a missing branch and a missing repository. git does not.
  const ref = `refs/heads/${branch}`;
  return (await listRefs(await scratchRepository(context, pull), remote, ["heads"], [ref])).get(
    ref,
  );
}

/**
 * Finds the newest commit of the pull request that the source's `tip` contains, when the mirror does
 * not have `tip`. It fetches only the source's commits that are newer than the mirror's merge base.
 */
async function newestSharedCommit(
  context: Context,
  pull: Pull,
  source: { from: string; tip: string },
  { mergeBase, range }: CommitComparison,
): Promise<string | undefined> {
  const git = await scratchRepository(context, pull);
  const remote = remoteFor(context, source.from);
  const wanted = { wants: [source.tip], filter: "tree:0" } as const;
  await fetch(git, remote, { ...wanted, depth: 1 });
  const [tip] = await readCommits(git, [source.tip]);
  const baseTime = Date.parse(mergeBase.commit.committer?.date ?? "") / SECOND;
  const since = Math.min(baseTime, tip?.committer.time ?? baseTime) - DAY / SECOND;
  await fetch(git, remote, { ...wanted, since });
  const inSource = new Set(await git.lines(["rev-list", source.tip]));

  let searched = 0;
  const route = "GET /repos/{owner}/{repo}/commits";
  for await (const page of pull.repo.pages(route, { sha: range.head })) {
    const shared = page.find(({ sha }) => inSource.has(sha));
    searched += page.length;
    if (shared || searched > Math.min(range.count, LIMITS.seriesCommits)) return shared?.sha;
  }
  return undefined;
}

/** Compares the head with the base branch of the first sync source that has that branch. */
async function compareWithSource(context: Context, pull: Pull, inMirror: CommitComparison) {
  const { head, base } = inMirror.range;
  for (const entry of context.config.sync.filter((one) => coversBranch(one, pull.base.branch))) {
    const tip = await tipInSource(context, pull, entry);
    if (!tip) continue;
    if (tip === base || tip === inMirror.baseTip) return undefined;
    const direct = await compare(pull.repo, tip, head);
    if (direct) return direct;
    const shared = await newestSharedCommit(context, pull, { from: entry.from, tip }, inMirror);
    return shared ? compare(pull.repo, shared, head) : undefined;
  }
  return undefined;
}

/** Whether all commits have the same author and the same committer. Upstream's would differ. */
const isByOnePerson = ({ commits, range }: CommitComparison) =>
  commits.length === range.count &&
  new Set(commits.map(({ commit }) => `${commit.author?.email} ${commit.committer?.email}`))
    .size === 1;

/**
 * Takes the comparison of the head with the mirror's base branch, and returns it without the commits
 * that the sync source has. If the source cannot be asked, this throws, unless the commits are
 * clearly the author's own.
 */
export async function withoutUpstreamCommits(
  context: Context,
  pull: Pull,
  inMirror: CommitComparison,
): Promise<CommitComparison> {
  if (pull.repo.name !== context.mirror.name || !inMirror.range.count) return inMirror;
  try {
    const current = await compareWithSource(context, pull, inMirror);
    return current && current.range.count < inMirror.range.count ? current : inMirror;
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    const problem = messages.sourceNotAsked(pull.base.branch, error.message);
    if (!isByOnePerson(inMirror)) throw new OperationalError(problem);
    context.report.warn(problem);
    return inMirror;
  }
}
