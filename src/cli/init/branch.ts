// The branch that holds the workflows, read and written without a checkout.
import type { Git } from "../../git/git.ts";
import { importCommits, importData, readObjects } from "../../git/objects.ts";
import { fetch, fetchMissing, push, type Remote } from "../../git/transfer.ts";
import type { Services } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { oneLine } from "../../util/text.ts";
import { HOUR } from "../../util/time.ts";
import type { PlannedFile, FileTree } from "./files.ts";

export interface BranchUpdate {
  name: string;
  /** Absent if the branch is new. */
  tip?: string;
  /** A commit of the main branch to take as a parent, without its files. */
  join?: string;
  changes: PlannedFile[];
}

const fetchTrees = (git: Git, remote: Remote, commit: string) =>
  fetch(git, remote, { wants: [commit], depth: 1, filter: "blob:none" });

export async function branchSite({ workspace, mirror }: Services, tip?: string): Promise<FileTree> {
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

async function publish(git: Git, remote: Remote, commit: string, branch: string): Promise<void> {
  const refspec = `${commit}:refs/heads/${branch}`;
  const { accepted, refused, detail } = await push(git, remote, [refspec], { timeLimit: HOUR });
  if (accepted.size) return;
  const reason = oneLine([...refused.values(), detail].join(" "));
  const remedy = /workflow/.test(reason)
    ? "The token must be allowed to push workflows: `gh auth refresh --scopes workflow`."
    : "Check that the token may push to it.";
  throw new OperationalError(`GitHub did not take the branch ${branch}: ${reason}\n${remedy}`);
}

export async function pushBranch(services: Services, update: BranchUpdate): Promise<void> {
  const { remote } = services.mirror;
  const { name, tip, join, changes } = update;
  const git = await services.workspace.repository("init");
  if (join) await fetchTrees(git, remote, join);
  const stream = [
    "commit refs/init\nmark :1\n",
    `committer GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1000)} +0000\n`,
    importData(tip ? "Update GitGitGadget\n" : "Set up GitGitGadget\n"),
    ...[tip, join].filter(Boolean).map((id = "", index) => `${index ? "merge" : "from"} ${id}\n`),
    tip ? "" : "deleteall\n",
    ...changes.map(({ path, text }) =>
      text === undefined ? `D ${path}\n` : `M 100644 inline ${path}\n${importData(text)}`,
    ),
  ];
  await publish(git, remote, await importCommits(git, stream.join("")), name);
}

/** Gives an empty mirror the project's history. */
export async function copyBranch(
  { workspace, mirror }: Services,
  source: Remote,
  branch: string,
  commit: string,
): Promise<void> {
  const git = await workspace.repository("copy");
  await fetch(git, source, { wants: [commit], timeLimit: HOUR });
  await publish(git, mirror.remote, commit, branch);
}
