import {
  pathsOf
} from "./series-series.js";
import {
  compare
} from "./series-range.js";
import {
  blobsOf,
  changedFiles
} from "./git-commits.js";
import {
  branchTip,
  getPull
} from "./run-context.js";
import {
  fetch,
  fetchMissing
} from "./git-transfer.js";
import {
  GitError
} from "./git-git.js";
import {
  SECOND,
  setTimeout
} from "./util-time.js";

// src/series/conflict.ts
async function trialMergeConflicts(pull, series, tip) {
  const { git, publicBase: base, head } = series;
  const { remote } = pull.repo;
  await fetch(git, remote, { wants: [tip], depth: 1, filter: "blob:none" });
  const config = { "user.name": "GitGitGadget", "user.email": "gitgitgadget@invalid" };
  const commitTreeOf = (source, ...parentArgs) => git.text(["commit-tree", "-m", "Trial", ...parentArgs, `${source}^{tree}`], { config });
  const root = await commitTreeOf(base);
  const ours = await commitTreeOf(head, "-p", root);
  const theirs = await commitTreeOf(tip, "-p", root);
  const changes = (await changedFiles(git, [theirs])).get(theirs) ?? [];
  const touched = new Set(pathsOf(series));
  const changedOnBothSides = changes.filter(({ path }) => touched.has(path));
  const mayBeRenamed = (change) => !change.before || !change.after;
  const renames = changedOnBothSides.some(({ after }) => !after) ? changes.filter(mayBeRenamed) : [];
  await fetchMissing(
    git,
    remote,
    blobsOf(/* @__PURE__ */ new Map([[theirs, [...changedOnBothSides, ...renames]]]))
  );
  const { code, stdout, stderr } = await git.attempt(["merge-tree", "--write-tree", ours, theirs]);
  if (code === 0 || code === 1 && stdout.length > 0) return code === 1;
  throw new GitError(["merge-tree"], stderr || `exit code ${code}`);
}
async function hasConflict(pull, series) {
  if (pull.mergeable !== void 0) return !pull.mergeable;
  const tip = await branchTip(pull.repo, pull.base.branch);
  if (!tip || tip === series.publicBase) return false;
  for (const pause of [0, SECOND]) {
    await setTimeout(pause);
    const { head, mergeable } = await getPull(pull) ?? pull;
    if (head.commit === series.head && mergeable !== void 0) return !mergeable;
  }
  const isAhead = (await compare(pull.repo, tip, series.publicBase, 0))?.behind === 0;
  return !isAhead && trialMergeConflicts(pull, series, tip);
}

export {
  hasConflict
};
