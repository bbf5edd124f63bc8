import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Commit, readCommits } from "../../git/commits.ts";
import { asLines, type Git, type GitError } from "../../git/git.ts";
import { fetch, type FetchOptions, isMissingRef, type Remote } from "../../git/transfer.ts";
import { DAY, SECOND } from "../../util/time.ts";
import { unique } from "../collections.ts";
import { firstParents } from "./graph.ts";

/** Fetching this much more than is needed makes most gaps fall where they do not matter. */
const MARGIN = (30 * DAY) / SECOND;
const FIRST_DEPTH = 16;
const COMMITS_A_READ = 5000;
/** A branch is taken to be old from where this many commits in a row are. */
const OLD_IN_A_ROW = 5;
/** History is fetched a step at a time, up to about as many commits as Git makes in a decade. */
const HORIZON = { step: (730 * DAY) / SECOND, commits: 50_000 };

/** Commits without their trees, from any number of remotes. */
export class UpstreamHistory {
  readonly commits = new Map<string, Commit>();
  /** The parents that a remote lacks, as it is shallow itself. Each is its URL and an ID. */
  readonly #cutOff = new Set<string>();

  constructor(private readonly git: Git) {}

  /** Gets those of the commits that are not here, each `depth` deep. Vanished ones stay absent. */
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
   * Gets every commit below `tips` that was made at `since` or later, and its parents.
   *
   * `--shallow-since` alone does not do that. It fails if no tip is that recent, sends all the
   * history of a tip that is older, and at a merge of an old topic cuts off the recent parent too.
   * So it is given recent tips only, and the gaps that it leaves are filled by depth.
   */
  async fetchSince(remote: Remote, tips: readonly string[], since: number): Promise<void> {
    let limit: Partial<FetchOptions> = { since: Math.max(Math.floor(since - MARGIN), 1e8) };
    for (let depth = FIRST_DEPTH; ; depth *= 2) {
      const gaps = this.#gaps(tips, since).filter((id) => !this.#cutOff.has(remote.url + id));
      if (!gaps.length) return;
      // A tip that has vanished is a failure, or its branch would pass for empty.
      await this.#fetch(remote, { wants: tips.filter((id) => !this.commits.has(id)), depth: 1 });
      await this.fetchCommits(remote, gaps, 1);
      for (const id of gaps) if (!this.commits.has(id)) this.#cutOff.add(remote.url + id);
      const recent = gaps.filter((id) => (this.commits.get(id)?.committer.time ?? 0) >= since);
      const wants = recent.map((id) => `${id}:refs/tips/${id}`);
      await this.#fetch(remote, { wants, negotiate: true, ...limit });
      limit = { depth };
    }
  }

  /** Like `extend`, but sees below a commit that has an older date than the ones it is built on. */
  async extendBranches(remote: Remote, tips: readonly string[], since: number): Promise<void> {
    const lines = () => tips.map((tip) => [...firstParents(this.commits, tip)]);
    for (let depth = OLD_IN_A_ROW, size = -1; size < this.commits.size; depth *= 2) {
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

  /** Extends the branches towards `since`, as far as is affordable. Gives the time it reached. */
  async fetchSinceWithinLimit(
    remote: Remote,
    tips: readonly string[],
    since: number,
    enough = HORIZON.commits,
  ): Promise<number> {
    for (let time = Date.now() / SECOND - HORIZON.step; ; time -= HORIZON.step) {
      const reached = Math.max(Math.floor(time), since);
      await this.extendBranches(remote, tips, reached);
      if (reached === since || this.commits.size >= enough) return reached;
    }
  }

  #gaps(tips: readonly string[], since: number): string[] {
    const reached = new Set(tips);
    const gaps = [];
    for (const id of reached) {
      const commit = this.commits.get(id);
      if (!commit) gaps.push(id);
      else if (commit.committer.time >= since) for (const up of commit.parents) reached.add(up);
    }
    return gaps;
  }

  async #fetch(remote: Remote, options: FetchOptions): Promise<void> {
    if (!options.wants.length) return;
    const { git, commits } = this;
    await fetch(git, remote, { ...options, filter: "tree:0" });
    const list = ["cat-file", "--batch-all-objects", "--unordered", "--buffer", "--batch-check"];
    const fresh = (await git.lines(list))
      .filter((line) => line.startsWith("commit", 41))
      .map((line) => line.slice(0, 40))
      .filter((id) => !commits.has(id));
    for (let start = 0; start < fresh.length; start += COMMITS_A_READ) {
      for (const commit of await readCommits(git, fresh.slice(start, start + COMMITS_A_READ))) {
        commits.set(commit.id, commit.parents.length > 1 ? { ...commit, message: "" } : commit);
      }
    }
    // git also lists commits as shallow that it never got, and a later fetch would die of those.
    const edge = [...commits.values()].filter(
      ({ parents }) => !parents.every((p) => commits.has(p)),
    );
    const path = join(git.dir, "shallow");
    if (edge.length) await writeFile(path, asLines(edge.map(({ id }) => id)));
    else await rm(path, { force: true });
  }
}
