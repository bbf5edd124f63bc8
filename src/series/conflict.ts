// Finds out whether a series conflicts with its base branch.
import { blobsOf, changedFiles, type FileChange } from "../git/commits.ts";
import { GitError } from "../git/git.ts";
import { fetch, fetchMissing } from "../git/transfer.ts";
import { branchTip } from "../github/contents.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import { SECOND, sleep } from "../util/time.ts";
import { compare } from "./compare.ts";
import { pathsOf, type Series } from "./series.ts";

/**
 * Returns true if a local merge of the series with `tip`, the base branch's tip, has conflicts.
 * Fetches only the blobs that the merge may need.
 */
async function trialMergeConflicts(pull: Pull, series: Series, tip: string): Promise<boolean> {
  const { git, publicBase: base, head } = series;
  const { remote } = pull.repo;
  await fetch(git, remote, { wants: [tip], depth: 1, filter: "blob:none" });
  // The history between the series' base and `tip` was not fetched. So create three commits with
  // the same trees: a root for the base, and one child for each side of the merge.
  const config = { "user.name": "GitGitGadget", "user.email": "gitgitgadget@invalid" };
  const commitTreeOf = (source: string, ...parentArgs: string[]) =>
    git.text(["commit-tree", "-m", "Trial", ...parentArgs, `${source}^{tree}`], { config });
  const root = await commitTreeOf(base);
  const ours = await commitTreeOf(head, "-p", root);
  const theirs = await commitTreeOf(tip, "-p", root);
  const changes = (await changedFiles(git, [theirs])).get(theirs) ?? [];
  const touched = new Set(pathsOf(series));
  const changedOnBothSides = changes.filter(({ path }) => touched.has(path));
  // If the base branch deleted one of these files, git looks for a rename. For that it needs the
  // blobs of all added and deleted files.
  const mayBeRenamed = (change: FileChange) => !change.before || !change.after;
  const renames = changedOnBothSides.some(({ after }) => !after)
    ? changes.filter(mayBeRenamed)
    : [];
  await fetchMissing(
    git,
    remote,
    blobsOf(new Map([[theirs, [...changedOnBothSides, ...renames]]])),
  );
  const { code, stdout, stderr } = await git.attempt(["merge-tree", "--write-tree", ours, theirs]);
  // Exit code 1 means a conflict only if git printed a tree. Otherwise it means an error.
  if (code === 0 || (code === 1 && stdout.length > 0)) return code === 1;
  throw new GitError(["merge-tree"], stderr || `exit code ${code}`);
}

/**
 * Returns true if the series conflicts with its base branch. GitHub starts to compute this only
 * when it is asked, and may be slow. So this asks twice more, and then tries the merge locally.
 */
export async function hasConflict(pull: Pull, series: Series): Promise<boolean> {
  if (pull.mergeable !== undefined) return !pull.mergeable;
  const tip = await branchTip(pull.repo, pull.base.branch);
  if (!tip || tip === series.publicBase) return false;
  for (const pause of [0, SECOND]) {
    await sleep(pause);
    const { head, mergeable } = (await getPull(pull)) ?? pull;
    if (head.commit === series.head && mergeable !== undefined) return !mergeable;
  }
  // If the series is based on commits that the mirror's branch still lacks, there is nothing to merge.
  const isAhead = (await compare(pull.repo, tip, series.publicBase, 0))?.behind === 0;
  return !isAhead && trialMergeConflicts(pull, series, tip);
}
