// Answers questions about the commit graph: which branch contains a commit, which merge brought it
// in, and whether it was reverted.
import type { Commit } from "../../git/commits.ts";
import { indexBy } from "../../util/collections.ts";

/** The commits that have been fetched, by ID. The parents of the oldest ones are missing. */
export type Commits = ReadonlyMap<string, Commit>;

/**
 * Returns the tips and their ancestors. The walk stops at a commit older than `since`, which is
 * still included.
 */
export function ancestors(commits: Commits, tips: readonly string[], since = 0): Set<string> {
  const reached = new Set(tips);
  // Iterating over a Set also visits the items that are added during the loop.
  for (const id of reached) {
    const commit = commits.get(id);
    if (commit && commit.committer.time >= since)
      for (const parent of commit.parents) reached.add(parent);
  }
  return reached;
}

/**
 * Returns a test for the tip and those of its ancestors that were made at `since` or later. The
 * history is walked only if the test is used.
 */
export function ancestorTest(
  commits: Commits,
  tip: string,
  since: number,
): (commit: Commit) => boolean {
  let reached: Set<string> | undefined;
  return ({ id }) => (reached ??= ancestors(commits, [tip], since)).has(id);
}

/** Yields the tip, its first parent, that commit's first parent, and so on. */
export function* firstParents(commits: Commits, tip: string): Generator<Commit> {
  for (let at = commits.get(tip); at; at = commits.get(at.parents[0] ?? "")) yield at;
}

/**
 * Sorts a history topologically, by depth-first search: parents come before children, and the
 * commits that a merge brings in come right before that merge.
 */
function topologicalOrder(commits: Commits, tip: string): Commit[] {
  const order: Commit[] = [];
  const opened = new Set<string>();
  // An ID on the stack has yet to be visited. A commit is output once its parents have been.
  const stack: (string | Commit)[] = [tip];
  for (let top = stack.pop(); top; top = stack.pop()) {
    if (typeof top !== "string") order.push(top);
    else if (!opened.has(top)) {
      opened.add(top);
      const commit = commits.get(top);
      if (commit) stack.push(commit, ...commit.parents.toReversed());
    }
  }
  return order;
}

/** The history of one tracked branch, with reverts taken into account. */
export class Branch {
  readonly tip: Commit | undefined;
  /** The IDs of the branch's first-parent history. */
  readonly mainline: Set<string>;
  /** For each commit: the mainline commit that brought it in, and its position (0 is the tip). */
  readonly #entries = new Map<string, { merge: string; position: number }>();
  readonly #reverted = new Set<string>();

  constructor(
    readonly name: string,
    commits: Commits,
    tip: string,
  ) {
    this.tip = commits.get(tip);
    this.mainline = new Set([...firstParents(commits, tip)].map(({ id }) => id));
    const newestFirst = topologicalOrder(commits, tip).reverse();
    let merge = tip;
    newestFirst.forEach(({ id }, position) => {
      if (this.mainline.has(id)) merge = id;
      this.#entries.set(id, { merge, position });
    });
    this.#markReverted(commits, newestFirst);
  }

  /**
   * Finds the reverted commits. It goes from newest to oldest, so that a revert that was itself
   * reverted has no effect. Reverting a merge reverts all commits that it brought in, unless the
   * same tip was merged again later.
   */
  #markReverted(commits: Commits, newestFirst: readonly Commit[]): void {
    const targetsOf = revertFinder(newestFirst);
    // Maps the tip of each merged branch to its merge, for the merges seen so far.
    const mergedLater = new Map<string | undefined, string>();
    for (const [position, commit] of newestFirst.entries()) {
      if (this.#reverted.has(commit.id)) continue;
      const [, side] = commit.parents;
      if (side && this.mainline.has(commit.id)) mergedLater.set(side, commit.id);
      const isOlder = ({ id }: Commit) => (this.#entries.get(id)?.position ?? 0) > position;
      for (const { id, parents } of targetsOf(commit, isOlder)) {
        this.#reverted.add(id);
        if (parents.length < 2) continue;
        const before = ancestors(commits, parents.slice(0, 1));
        const laterMerge = this.#entries.get(mergedLater.get(parents[1]) ?? "");
        for (const one of ancestors(commits, parents.slice(1))) {
          if (before.has(one)) continue;
          if (laterMerge) this.#entries.set(one, laterMerge);
          else this.#reverted.add(one);
        }
      }
    }
  }

  /** Whether the commit is in the branch's history, even if it was reverted. */
  reaches(id: string): boolean {
    return this.#entries.has(id);
  }

  /** Whether the commit is in the branch's history and has not been reverted. */
  contains(id: string): boolean {
    return this.reaches(id) && !this.#reverted.has(id);
  }

  /** Returns the mainline commit that brought in the newest of these commits. */
  mergeOf(ids: readonly string[]): string | undefined {
    const entries = ids.flatMap((id) => this.#entries.get(id) ?? []);
    return entries.sort((a, b) => a.position - b.position)[0]?.merge;
  }
}

/**
 * Returns a function that finds the commits that a commit reverts. It reads the lines "This reverts
 * commit <ID>", or else looks for an older commit with the subject in `Revert "…"`.
 */
function revertFinder(newestFirst: readonly Commit[]) {
  const byStart = indexBy(newestFirst, ({ id }) => [id.slice(0, 7)]);
  const bySubject = indexBy(newestFirst, ({ subject }) => [subject]);
  return ({ message, subject }: Commit, isOlder: (commit: Commit) => boolean): Commit[] => {
    const named = [...message.matchAll(/^This reverts commit\s([\da-f]{7,40})\b/gm)];
    if (named.length) {
      return named.flatMap(([, start = ""]) =>
        (byStart.get(start.slice(0, 7)) ?? []).filter(({ id }) => id.startsWith(start)),
      );
    }
    const quoted = /^Revert "(.+)"$/.exec(subject)?.[1];
    const target = quoted && bySubject.get(quoted)?.find(isOlder);
    return target ? [target] : [];
  };
}
