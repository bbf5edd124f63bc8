// What has to hold of a pull request before a new version goes out.
import { blobsOf, changedFiles, type FileChange } from "../git/commits.ts";
import { fetch, fetchMissing } from "../git/transfer.ts";
import { GitHubError } from "../github/client.ts";
import { branchTip } from "../github/contents.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import { pathsOf, type Series } from "../series/series.ts";
import { UserError } from "../util/errors.ts";
import { SECOND, sleep } from "../util/time.ts";
import * as messages from "./messages.ts";

export function checkIsOpen(pull: Pull): void {
  if (!pull.open) throw new UserError(messages.closed);
}

export function checkHasFork(pull: Pull): void {
  if (!pull.head.repository) throw new UserError(messages.forkDeleted);
}

async function lastPush({ repo, head }: Pull) {
  if (!head.repository) return undefined;
  try {
    const params = { ref: `refs/heads/${head.branch}`, per_page: 5 };
    const fork = repo.sibling(head.repository);
    const activity = await fork.get("GET /repos/{owner}/{repo}/activity", params);
    return activity.find(({ activity_type: type }) => type !== "branch_deletion");
  } catch (error) {
    if (error instanceof GitHubError) return undefined;
    throw error;
  }
}

/** Refuses a head that was pushed after the command: its author has not asked for it to be sent. */
export async function checkHeadIsOlder(pull: Pull, askedAt: string): Promise<void> {
  const { commit } = pull.head;
  const isLater = (time = "") => Date.parse(time) > Date.parse(askedAt);
  const push = await lastPush(pull);
  let late = isLater(push?.timestamp);
  if (!late && push?.after !== commit) {
    const route = "GET /repos/{owner}/{repo}/commits/{ref}";
    late = isLater((await pull.repo.get(route, { ref: commit })).commit.committer?.date);
  }
  if (late) throw new UserError(messages.pushedAfter(commit));
}

/** Merges the series into the tip of the base branch, with only the blobs that this can need. */
async function trialMergeConflicts(pull: Pull, series: Series, tip: string): Promise<boolean> {
  const { git, publicBase: base, head } = series;
  const { remote } = pull.repo;
  await fetch(git, remote, { wants: [tip], depth: 1, filter: "blob:none" });
  // The history between is not here, so both sides are made children of one root.
  const config = { "user.name": "GitGitGadget", "user.email": "gitgitgadget@invalid" };
  const commit = (of: string, ...parent: string[]) =>
    git.text(["commit-tree", "-m", "Trial", ...parent, `${of}^{tree}`], { config });
  const root = await commit(base);
  const [ours, theirs] = [await commit(head, "-p", root), await commit(tip, "-p", root)];
  const changes = (await changedFiles(git, [theirs])).get(theirs) ?? [];
  const touched = new Set(pathsOf(series));
  const shared = changes.filter(({ path }) => touched.has(path));
  const mayBeRenamed = (change: FileChange) => !change.before || !change.after;
  const renames = shared.some(({ after }) => !after) ? changes.filter(mayBeRenamed) : [];
  await fetchMissing(git, remote, blobsOf(new Map([[theirs, [...shared, ...renames]]])));
  const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", ours, theirs]);
  return code === 1 && stdout.length > 0;
}

/** GitHub works out whether a branch merges only once it is asked, and may take its time. */
export async function hasConflict(pull: Pull, series: Series): Promise<boolean> {
  if (pull.mergeable !== undefined) return !pull.mergeable;
  const tip = await branchTip(pull.repo, pull.base.branch);
  if (!tip || tip === series.publicBase) return false;
  for (const pause of [0, SECOND]) {
    await sleep(pause);
    const { head, mergeable } = (await getPull(pull)) ?? pull;
    if (head.commit === series.head && mergeable !== undefined) return !mergeable;
  }
  return trialMergeConflicts(pull, series, tip);
}
