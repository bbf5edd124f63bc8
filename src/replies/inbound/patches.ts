// Gets the diffs of the patches that replies are about: two fetches for any number of them.
import { blobsOf, changedFiles, type Commit, readCommits } from "../../git/commits.ts";
import { type Git, GitOutputTooLargeError } from "../../git/git.ts";
import { fetch, fetchMissing, isMissingRef } from "../../git/transfer.ts";
import type { Repo } from "../../github/client.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { resolveCommitRange } from "../../series/range.ts";
import { parseDiff } from "../inline-comments/index.ts";
import type { ReviewedPatch } from "./comment-parts.ts";

export interface Wanted {
  pull: Pull;
  commit: string;
}

interface LocatedPatch {
  commit: Commit;
  parent: string;
  /** Where GitHub's diff of the pull request starts. */
  base: string;
  paths: string[];
}

/** No list takes a patch of this size. A reply to one goes to the conversation. */
const MAX = { files: 1000, bytes: 4 * 2 ** 20 };

const keyOf = ({ pull, commit }: Wanted) => `${pull.url} ${commit}`;

export class Patches {
  /** Undefined for a commit that GitHub no longer has. */
  readonly #located = new Map<string, LocatedPatch | undefined>();

  constructor(private readonly context: Context) {}

  /** Only saves requests: after a failure here, `get` fetches each patch by itself. */
  async prefetch(wanted: readonly Wanted[]): Promise<void> {
    for (const repo of this.context.repositories) {
      const here = wanted.filter((one) => one.pull.repo === repo && !this.#located.has(keyOf(one)));
      const once = [...new Map(here.map((one) => [keyOf(one), one])).values()];
      if (once.length > 1) await this.#fetch(repo, once).catch(() => undefined);
    }
  }

  async get(wanted: Wanted): Promise<ReviewedPatch | undefined> {
    const { repo } = wanted.pull;
    try {
      if (!this.#located.has(keyOf(wanted))) await this.#fetch(repo, [wanted]);
      const located = this.#located.get(keyOf(wanted));
      return located && (await diffsOf(await this.#git(), located));
    } catch (error) {
      if (!isMissingRef(error) && !(error instanceof GitOutputTooLargeError)) throw error;
      this.#located.set(keyOf(wanted), undefined);
      return undefined;
    }
  }

  #git(): Promise<Git> {
    return this.context.workspace.repository("reviewed");
  }

  async #fetch(repo: Repo, wanted: readonly Wanted[]): Promise<void> {
    const git = await this.#git();
    const bases = await Promise.all(
      wanted.map(async ({ pull, commit }) => {
        const span = await resolveCommitRange(repo, pull.base.branch, commit);
        return span && span.count > 1 ? span.base : undefined;
      }),
    );
    const ids = wanted.map(({ commit }) => commit);
    const wants = [...ids, ...bases.flatMap((base) => base ?? [])];
    await fetch(git, repo.remote, { wants, depth: 2, filter: "blob:none" });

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
    await fetchMissing(git, repo.remote, blobs);
    wanted.forEach((one, index) => this.#located.set(keyOf(one), located[index]));
  }
}

async function blobsInBase(git: Git, { base, parent, paths }: LocatedPatch): Promise<string[]> {
  if (base === parent) return [];
  const entries = await git.lines(["ls-tree", "-r", base, "--", ...paths]);
  return entries.flatMap((entry) => /^\d+ blob (\w+)/.exec(entry)?.[1] ?? []);
}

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
