// Reads and writes the branch that holds the workflows, without a checkout.
import type { Git } from "../../git/git.ts";
import { importCommits, importData, readObjects } from "../../git/objects.ts";
import { fetch, fetchMissing, push, type Remote } from "../../git/transfer.ts";
import type { Services } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { oneLine } from "../../util/text.ts";
import { HOUR } from "../../util/time.ts";
import type { PlannedFile, FileTree } from "./files.ts";
import { HUGE_HISTORY_ADVICE } from "./main-branch.ts";

export interface BranchUpdate {
  name: string;
  /** The branch's current commit. Absent if the branch is new. */
  tip?: string;
  /**
   * A commit of the main branch to add as a parent, so that the two branches share history. Its
   * files are not taken.
   */
  join?: string;
  changes: PlannedFile[];
}

const fetchTrees = (git: Git, remote: Remote, commit: string) =>
  fetch(git, remote, { wants: [commit], depth: 1, filter: "blob:none" });

/** Returns the files of the mirror's commit `tip`, or no files if the branch does not exist yet. */
export async function branchTree({ workspace, mirror }: Services, tip?: string): Promise<FileTree> {
  const git = await workspace.repository("init");
  if (tip) await fetchTrees(git, mirror.remote, tip);
  const listing = tip ? await git.text(["ls-tree", "-r", "-z", tip]) : "";
  const entries = [...listing.matchAll(/ blob (\w+)\t([^\0]+)/g)];
  const ids = new Map(entries.map(([, id, path]) => [path, id]));
  return {
    idOf: (path) => ids.get(path),
    async read(path) {
      const id = ids.get(path);
      if (!id) return undefined;
      await fetchMissing(git, mirror.remote, [id]);
      return (await readObjects(git, [id])).get(id)?.data;
    },
  };
}

const PUSH_REMEDIES: [RegExp, string][] = [
  [/exceeds maximum allowed size/, HUGE_HISTORY_ADVICE],
  [/workflow/, "The token must be allowed to push workflows: `gh auth refresh --scopes workflow`."],
  [
    /GH013|rule violation/,
    "A ruleset forbids the push. Let admins bypass it, under Settings > Rules.",
  ],
];

/** Pushes a commit to a branch. Throws an error with advice if GitHub refuses it. */
async function pushCommit(git: Git, remote: Remote, commit: string, branch: string): Promise<void> {
  const refspec = `${commit}:refs/heads/${branch}`;
  const { accepted, refused, detail } = await push(git, remote, [refspec], { timeLimit: HOUR });
  if (accepted.size) return;
  const reason = oneLine([...refused.values(), detail].join(" "));
  const remedy =
    PUSH_REMEDIES.find(([cause]) => cause.test(reason))?.[1] ??
    "Check that the token may push to it.";
  throw new OperationalError(`GitHub refused the branch ${branch}: ${reason}\n${remedy}`);
}

/** Commits the file changes with `git fast-import`, pushes the commit, and returns its ID. */
export async function pushBranch(services: Services, update: BranchUpdate): Promise<string> {
  const { remote } = services.mirror;
  const { name, tip, join, changes } = update;
  const git = await services.workspace.repository("init");
  if (join) await fetchTrees(git, remote, join);
  const parents = [tip, join].filter((id) => id !== undefined);
  const stream = [
    "commit refs/init\nmark :1\n",
    `committer GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1000)} +0000\n`,
    importData(tip ? "Update GitGitGadget\n" : "Set up GitGitGadget\n"),
    ...parents.map((id, index) => `${index === 0 ? "from" : "merge"} ${id}\n`),
    // A new branch starts empty, without the files of its parent on the main branch.
    tip ? "" : "deleteall\n",
    ...changes.map(({ path, text }) =>
      text === undefined ? `D ${path}\n` : `M 100644 inline ${path}\n${importData(text)}`,
    ),
  ];
  const commit = await importCommits(git, stream.join(""));
  await pushCommit(git, remote, commit, name);
  return commit;
}

/** Copies a branch with all its history from `source`, for a mirror that does not have it yet. */
export async function copyBranch(
  { workspace, mirror }: Services,
  source: Remote,
  branch: string,
  commit: string,
): Promise<void> {
  const git = await workspace.repository("copy");
  await fetch(git, source, { wants: [commit], timeLimit: HOUR });
  await pushCommit(git, mirror.remote, commit, branch);
}
