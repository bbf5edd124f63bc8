// Gets the diffs of the patches that replies are about. Any number of patches takes three fetches.
import { blobsOf, changedFiles, type Commit, readCommits } from "../../git/commits.ts";
import { type Git, GitOutputTooLargeError } from "../../git/git.ts";
import { fetchBlobs, fetchPartially } from "../../git/partial-fetch.ts";
import { isMissingRef } from "../../git/transfer.ts";
import type { Repo } from "../../github/client.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { resolveCommitRange } from "../../series/range.ts";
import { parseDiff } from "../inline-comments/index.ts";
import type { ReviewedPatch } from "./comment-parts.ts";

export interface PatchRequest {
  pull: Pull;
  commit: string;
}

interface LocatedPatch {
  commit: Commit;
  parent: string;
  /** The commit at which GitHub's diff of the pull request starts. */
  base: string;
  paths: string[];
}

/**
 * The largest patch that gets inline comments. A reply to a larger one goes to the conversation.
 */
const MAX = { files: 1000, bytes: 4 * 2 ** 20 };
const KEPT_DIFFS = 16;

const keyOf = ({ pull, commit }: PatchRequest) => `${pull.url} ${commit}`;

export class PatchFetcher {
  /** The fetched patches. The value is undefined if a commit is gone, empty or too large. */
  readonly #located = new Map<string, LocatedPatch | undefined>();
  /** The first parent of each commit. */
  readonly #parents = new Map<string, string | undefined>();
  /** The diffs that were computed last, for further replies to the same patches. */
  readonly #diffs = new Map<string, ReviewedPatch | undefined>();

  constructor(private readonly context: Context) {}

  /**
   * Fetches several patches together. Errors are ignored, because `get` then fetches each alone.
   */
  async prefetch(wanted: readonly PatchRequest[]): Promise<void> {
    for (const repo of this.context.repositories) {
      const missing = wanted.filter(
        (one) => one.pull.repo === repo && !this.#located.has(keyOf(one)),
      );
      const unique = [...new Map(missing.map((one) => [keyOf(one), one])).values()];
      if (unique.length > 1) await this.#fetch(repo, unique).catch(() => undefined);
    }
  }

  /** Finds the parents of commits. This can run while their pull requests are still being read. */
  async fetchParents(repo: Repo, commits: readonly string[]): Promise<void> {
    const wants = commits.filter((id) => !this.#parents.has(id));
    if (!wants.length) return;
    const git = await this.context.workspace.repository(`reviewed commits of ${repo.name}`);
    await fetchPartially(git, repo.remote, { wants, depth: 1, filter: "tree:0" });
    for (const { id, parents } of await readCommits(git, wants)) this.#parents.set(id, parents[0]);
  }

  /** Returns a patch's message and diffs, or undefined if it is gone or too large. */
  async get(wanted: PatchRequest): Promise<ReviewedPatch | undefined> {
    const { repo } = wanted.pull;
    const key = keyOf(wanted);
    if (this.#diffs.has(key)) return this.#diffs.get(key);
    try {
      if (!this.#located.has(keyOf(wanted))) await this.#fetch(repo, [wanted]);
      const located = this.#located.get(keyOf(wanted));
      const patch = located && (await diffsOf(await this.#git(), located));
      if (this.#diffs.size >= KEPT_DIFFS) this.#diffs.clear();
      this.#diffs.set(key, patch);
      return patch;
    } catch (error) {
      if (!isMissingRef(error) && !(error instanceof GitOutputTooLargeError)) throw error;
      this.#located.set(keyOf(wanted), undefined);
      return undefined;
    }
  }

  #git(): Promise<Git> {
    return this.context.workspace.repository("reviewed");
  }

  /**
   * Finds the commit at which GitHub's diff starts, for each patch. It is undefined if the diff
   * starts at the patch's parent, or if there is no merge base.
   */
  async #findBases(repo: Repo, wanted: readonly PatchRequest[]): Promise<(string | undefined)[]> {
    const ids = wanted.map(({ commit }) => commit);
    await this.fetchParents(repo, ids);
    return Promise.all(
      wanted.map(async ({ pull, commit }) => {
        // A comparison is a slow request. A patch directly on top of the base branch needs none.
        if (this.#parents.get(commit) === pull.base.commit) return undefined;
        const range = await resolveCommitRange(repo, pull.base.branch, commit);
        return range && range.count > 1 ? range.base : undefined;
      }),
    );
  }

  /** Fetches the commits without their files, and then only the files that the diffs need. */
  async #fetch(repo: Repo, wanted: readonly PatchRequest[]): Promise<void> {
    const git = await this.#git();
    const bases = await this.#findBases(repo, wanted);
    const ids = wanted.map(({ commit }) => commit);
    const wants = [...ids, ...bases.flatMap((base) => base ?? [])];
    await fetchPartially(git, repo.remote, { wants, depth: 2, filter: "blob:none" });

    const [commits, changes] = await Promise.all([readCommits(git, ids), changedFiles(git, ids)]);
    const located = commits.map((commit, index) => {
      const [parent] = commit.parents;
      const paths = changes.get(commit.id)?.map(({ path }) => path) ?? [];
      const isUsable = parent && paths.length && paths.length <= MAX.files;
      if (!isUsable) changes.delete(commit.id);
      return isUsable ? { commit, parent, base: bases[index] ?? parent, paths } : undefined;
    });
    const blobs = blobsOf(changes);
    for (const one of located) if (one) blobs.push(...(await blobsInBase(git, one)));
    await fetchBlobs(git, repo.remote, blobs);
    wanted.forEach((one, index) => this.#located.set(keyOf(one), located[index]));
  }
}

/** The blobs of the patch's files as they are in the pull request's base. */
async function blobsInBase(git: Git, { base, parent, paths }: LocatedPatch): Promise<string[]> {
  if (base === parent) return [];
  const entries = await git.lines(["ls-tree", "-r", base, "--", ...paths]);
  return entries.flatMap((entry) => /^\d+ blob (\w+)/.exec(entry)?.[1] ?? []);
}

/** Computes the diffs of the patch, of the commits before it, and of both together. */
async function diffsOf(
  git: Git,
  { commit, parent, base, paths }: LocatedPatch,
): Promise<ReviewedPatch> {
  const diff = async (from: string, to: string, only: readonly string[]) => {
    const args = ["diff-tree", "-r", "-p", "-M", from, to, "--", ...only];
    return parseDiff(await git.text(args, { maxBytes: MAX.bytes }));
  };
  const { message, id } = commit;
  const [patch, before, pull] = await Promise.all([
    diff(parent, id, []),
    base === parent ? [] : diff(base, parent, paths),
    base === parent ? undefined : diff(base, id, paths),
  ]);
  return { message, patch, before, pull: pull ?? patch };
}
