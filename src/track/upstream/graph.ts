// What the shape of a history says: which branch holds a commit, and since which merge.
import type { Commit } from "../../git/commits.ts";
import { indexBy } from "../collections.ts";

export type Commits = ReadonlyMap<string, Commit>;

/** The tips and all below them that are not older than `since`. */
export function ancestors(commits: Commits, tips: readonly string[], since = 0): Set<string> {
  const reached = new Set(tips);
  for (const id of reached) {
    const commit = commits.get(id);
    if (commit && commit.committer.time >= since) for (const up of commit.parents) reached.add(up);
  }
  return reached;
}

export function* firstParents(commits: Commits, tip: string): Generator<Commit> {
  for (let at = commits.get(tip); at; at = commits.get(at.parents[0] ?? "")) yield at;
}

/** Parents before children, and what a merge brings in right before that merge. */
function inOrder(commits: Commits, tip: string): Commit[] {
  const order: Commit[] = [];
  const opened = new Set<string>();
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

/** One tracked branch. */
export class Branch {
  /** The line of first parents. */
  readonly mainline: Set<string>;
  readonly #entries = new Map<string, { merge: string; position: number }>();
  readonly #reverted = new Set<string>();

  constructor(
    readonly name: string,
    commits: Commits,
    tip: string,
  ) {
    this.mainline = new Set([...firstParents(commits, tip)].map(({ id }) => id));
    const newestFirst = inOrder(commits, tip).reverse();
    let merge = tip;
    newestFirst.forEach(({ id }, position) => {
      if (this.mainline.has(id)) merge = id;
      this.#entries.set(id, { merge, position });
    });
    const targetsOf = revertReader(newestFirst);
    // From the top, so that a revert that was itself reverted undoes nothing.
    const mergedLater = new Map<string | undefined, string>();
    for (const [position, commit] of newestFirst.entries()) {
      if (this.#reverted.has(commit.id)) continue;
      const [, side] = commit.parents;
      if (side && this.mainline.has(commit.id)) mergedLater.set(side, commit.id);
      const isBelow = ({ id }: Commit) => (this.#entries.get(id)?.position ?? 0) > position;
      for (const { id, parents } of targetsOf(commit, isBelow)) {
        this.#reverted.add(id);
        if (parents.length < 2) continue;
        const before = ancestors(commits, parents.slice(0, 1));
        const again = this.#entries.get(mergedLater.get(parents[1]) ?? "");
        for (const one of ancestors(commits, parents.slice(1))) {
          if (before.has(one)) continue;
          if (again) this.#entries.set(one, again);
          else this.#reverted.add(one);
        }
      }
    }
  }

  /** Whether the commit is in the history, reverted or not. */
  reaches(id: string): boolean {
    return this.#entries.has(id);
  }

  holds(id: string): boolean {
    return this.reaches(id) && !this.#reverted.has(id);
  }

  /** The commit of the mainline that brought in the last of these. */
  mergeOf(ids: readonly string[]): string | undefined {
    const entries = ids.flatMap((id) => this.#entries.get(id) ?? []);
    return entries.sort((a, b) => a.position - b.position)[0]?.merge;
  }
}

/** Finds what a commit reverts: by the IDs in git's own sentence, or else by the quoted subject. */
function revertReader(newestFirst: readonly Commit[]) {
  const byStart = indexBy(newestFirst, ({ id }) => [id.slice(0, 7)]);
  const bySubject = indexBy(newestFirst, ({ subject }) => [subject]);
  return ({ message, subject }: Commit, isBelow: (commit: Commit) => boolean): Commit[] => {
    const named = [...message.matchAll(/^This reverts commit\s([\da-f]{7,40})\b/gm)];
    if (named.length) {
      return named.flatMap(([, start = ""]) =>
        (byStart.get(start.slice(0, 7)) ?? []).filter(({ id }) => id.startsWith(start)),
      );
    }
    const quoted = /^Revert "(.+)"$/.exec(subject)?.[1];
    const target = quoted && bySubject.get(quoted)?.find(isBelow);
    return target ? [target] : [];
  };
}
