// Fetches as much commit history as tracking needs, with shallow fetches that leave out all trees.
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Commit, readCommits } from "../../git/commits.ts";
import { asLines, type Git, type GitError } from "../../git/git.ts";
import { fetch, type FetchOptions, isMissingRef, type Remote } from "../../git/transfer.ts";
import { DAY, SECOND } from "../../util/time.ts";
import { unique } from "../../util/collections.ts";
import { firstParents } from "./graph.ts";

/**
 * Extra history to fetch, in seconds, so that most gaps of a shallow fetch are too old to matter.
 */
const MARGIN = (30 * DAY) / SECOND;
const FIRST_DEPTH = 16;
const COMMITS_PER_READ = 5000;
/** A branch has been fetched far enough when this many commits in a row are too old. */
const OLD_IN_A_ROW = 5;
/**
 * History is fetched `step` seconds at a time, until there are about `commits` commits. The Git
 * project makes that many in a decade.
 */
const HISTORY_LIMIT = { step: (730 * DAY) / SECOND, commits: 50_000 };

/** A growing set of commits, fetched without their trees from any number of remotes. */
export class UpstreamHistory {
  readonly commits = new Map<string, Commit>();
  /** The commits that a remote lacks because it is shallow itself, each as remote URL plus ID. */
  readonly #unavailable = new Set<string>();

  constructor(private readonly git: Git) {}

  /**
   * Fetches the commits that are still missing, each with `depth` commits of history. Commits that
   * the remote no longer has are skipped. One of those fails the whole fetch, so the fetch is
   * repeated without the IDs that the error names, or in two halves if it names none.
   */
  async fetchCommits(remote: Remote, ids: readonly string[], depth: number): Promise<void> {
    const wants = unique(ids).filter((id) => !this.commits.has(id));
    try {
      await this.#fetch(remote, { wants, depth });
    } catch (error) {
      if (!isMissingRef(error)) throw error;
      if (wants.length === 1) return;
      const rest = wants.filter((id) => !(error as GitError).detail.includes(id));
      const cut = rest.length < wants.length ? rest.length : wants.length >> 1;
      await this.fetchCommits(remote, rest.slice(0, cut), depth);
      await this.fetchCommits(remote, rest.slice(cut), depth);
    }
  }

  /**
   * Fetches every ancestor of `tips` that was committed at `since` or later, and its parents.
   *
   * `--shallow-since` alone is not enough. It fails if no tip is that recent, it sends the whole
   * history of an older tip, and at the merge of an old topic it also cuts off the recent parent.
   * So it is used only for recent tips, and the remaining gaps are fetched with a growing depth.
   */
  async fetchSince(remote: Remote, tips: readonly string[], since: number): Promise<void> {
    // git reads a number as a Unix time only if it has at least nine digits.
    let limit: Partial<FetchOptions> = { since: Math.max(Math.floor(since - MARGIN), 1e8) };
    for (let depth = FIRST_DEPTH; ; depth *= 2) {
      const gaps = this.#gaps(tips, since).filter((id) => !this.#unavailable.has(remote.url + id));
      if (!gaps.length) return;
      // A missing tip must fail the fetch. Otherwise its branch would look empty.
      await this.#fetch(remote, { wants: tips.filter((id) => !this.commits.has(id)), depth: 1 });
      await this.fetchCommits(remote, gaps, 1);
      for (const id of gaps) if (!this.commits.has(id)) this.#unavailable.add(remote.url + id);
      const recent = gaps.filter((id) => (this.commits.get(id)?.committer.time ?? 0) >= since);
      const wants = recent.map((id) => `${id}:refs/tips/${id}`);
      await this.#fetch(remote, { wants, negotiate: true, ...limit });
      limit = { depth };
    }
  }

  /**
   * Like `fetchSince`, but does not stop at a single commit with a wrong, old date. It follows the
   * first parents of each tip until `OLD_IN_A_ROW` commits in a row are older than `since`.
   */
  async fetchBranchesSince(remote: Remote, tips: readonly string[], since: number): Promise<void> {
    const lines = () => tips.map((tip) => [...firstParents(this.commits, tip)]);
    // Repeat until a round fetches no new commit.
    let size = -1;
    for (let depth = OLD_IN_A_ROW; size < this.commits.size; depth *= 2) {
      size = this.commits.size;
      await this.fetchSince(
        remote,
        [...tips, ...lines().flatMap((line) => line.map(({ id }) => id))],
        since,
      );
      const unsure = lines().filter(
        (line) =>
          line.length < OLD_IN_A_ROW ||
          line.slice(-OLD_IN_A_ROW).some(({ committer }) => committer.time >= since),
      );
      await this.fetchCommits(
        remote,
        unsure.flatMap((line) => line.at(-1)?.parents[0] ?? []),
        depth,
      );
    }
  }

  /**
   * Fetches the branches back to `since`, but stops early once there are `enough` commits. Returns
   * the time back to which the history is complete.
   */
  async fetchSinceWithinLimit(
    remote: Remote,
    tips: readonly string[],
    since: number,
    enough = HISTORY_LIMIT.commits,
  ): Promise<number> {
    for (let time = Date.now() / SECOND - HISTORY_LIMIT.step; ; time -= HISTORY_LIMIT.step) {
      const reached = Math.max(Math.floor(time), since);
      await this.fetchBranchesSince(remote, tips, reached);
      if (reached === since || this.commits.size >= enough) return reached;
    }
  }

  /** Lists the missing commits that are tips or parents of commits made at `since` or later. */
  #gaps(tips: readonly string[], since: number): string[] {
    const reached = new Set(tips);
    const gaps = [];
    for (const id of reached) {
      const commit = this.commits.get(id);
      if (!commit) gaps.push(id);
      else if (commit.committer.time >= since)
        for (const parent of commit.parents) reached.add(parent);
    }
    return gaps;
  }

  /** Runs one fetch and adds the new commits to `commits`. The messages of merges are dropped. */
  async #fetch(remote: Remote, options: FetchOptions): Promise<void> {
    if (!options.wants.length) return;
    const { git, commits } = this;
    await fetch(git, remote, { ...options, filter: "tree:0" });
    const list = ["cat-file", "--batch-all-objects", "--unordered", "--buffer", "--batch-check"];
    const fresh = (await git.lines(list))
      .filter((line) => line.startsWith("commit", 41))
      .map((line) => line.slice(0, 40))
      .filter((id) => !commits.has(id));
    for (let start = 0; start < fresh.length; start += COMMITS_PER_READ) {
      for (const commit of await readCommits(git, fresh.slice(start, start + COMMITS_PER_READ))) {
        commits.set(commit.id, commit.parents.length > 1 ? { ...commit, message: "" } : commit);
      }
    }
    // Rewrite git's list of shallow commits. git also lists commits there that it never received,
    // and those would make a later fetch fail.
    const shallow = [...commits.values()].filter(
      ({ parents }) => !parents.every((p) => commits.has(p)),
    );
    const path = join(git.dir, "shallow");
    if (shallow.length) await writeFile(path, asLines(shallow.map(({ id }) => id)));
    else await rm(path, { force: true });
  }
}
