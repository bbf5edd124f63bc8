// Reads commits with their patch IDs, by which a patch is recognized after a rebase.
import { blobsOf, changedFiles, type Commit, readCommits } from "../git/commits.ts";
import { asLines, type Git } from "../git/git.ts";
import { fetch, fetchMissing, isMissingRef } from "../git/transfer.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";

/** A commit with its `git patch-id`. An empty commit has no patch ID. */
export interface PatchChange extends Pick<Commit, "id" | "subject" | "message"> {
  patchId?: string;
}

/** Adds to each commit its `git patch-id`, a hash of its diff that a rebase usually keeps. */
export async function withPatchIds(git: Git, commits: readonly Commit[]): Promise<PatchChange[]> {
  const input = asLines(commits.map(({ id }) => id));
  const diffs = await git.bytes(["diff-tree", "--stdin", "-p", "--full-index"], { input });
  const lines = await git.lines(["patch-id", "--verbatim"], { input: diffs });
  const patchIds = new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
  return commits.map((commit) => ({ ...commit, patchId: patchIds.get(commit.id) }));
}

/** Fetches commits of earlier versions. Returns none at all if GitHub no longer has one of them. */
export async function fetchChanges(
  { workspace }: Context,
  pull: Pull,
  ids: readonly string[],
): Promise<PatchChange[]> {
  if (!ids.length) return [];
  const git = await workspace.repository(`reviewed ${formatPullRef(pull)}`);
  const { remote } = pull.repo;
  try {
    await fetch(git, remote, { wants: ids, depth: 2, filter: "blob:none" });
  } catch (error) {
    if (isMissingRef(error)) return [];
    throw error;
  }
  await fetchMissing(git, remote, blobsOf(await changedFiles(git, ids)));
  return withPatchIds(git, await readCommits(git, ids));
}
