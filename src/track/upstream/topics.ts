import { type Branch, type Commits, firstParents } from "./graph.ts";

/** Not a merge of someone else's branch, which reads "Merge branch 'name' of <url>". */
const MERGE = /^Merge branch '([^']+)'(?: \(early part\))?(?: into \S+)?$/;
/** Any merge from another repository, with or without the name of a branch or a tag. */
const PULL = /^Merge (?:(?:branch|tag) '[^']+' of )?[\w.@+-]+:\S/;

/**
 * Names the topic of each commit, from the maintainer's branches and from the subjects of merges.
 * The nearest tip wins, so that a topic keeps its name when another is built on it.
 */
export function nameTopics(
  commits: Commits,
  branches: readonly Branch[],
  published: ReadonlyMap<string, string>,
  isTracked: (name: string) => boolean,
): Map<string, string> {
  const merges = [...commits.values()]
    .filter(({ id, parents }) => parents.length === 2 && branches.some((b) => b.reaches(id)))
    .sort((a, b) => b.committer.time - a.committer.time || a.id.localeCompare(b.id));
  const merged = merges.map(
    ({ subject, parents }) => [MERGE.exec(subject)?.[1] ?? "", parents[1] ?? ""] as const,
  );
  // What a subproject's maintainer applied directly belongs to none of the topics built on it.
  const trunks = new Set(branches.flatMap(({ mainline }) => [...mainline]));
  for (const { id: merge, subject, parents } of merges) {
    if (!trunks.has(merge) || !PULL.test(subject)) continue;
    for (const { id } of firstParents(commits, parents[1] ?? "")) {
      if (trunks.has(id)) break;
      trunks.add(id);
    }
  }
  // Of two names for one tip, one that is both published and merged is the best, then a published.
  const tips = [
    ...merged.filter(([name, tip]) => published.get(name) === tip),
    ...published,
    ...merged,
  ];

  const nearest = new Map<string, { name: string; distance: number }>();
  for (const [name, tip] of tips) {
    if (!name || isTracked(name)) continue;
    let distance = 0;
    for (const { id } of firstParents(commits, tip)) {
      if (trunks.has(id)) break;
      if ((nearest.get(id)?.distance ?? Infinity) <= distance) break;
      nearest.set(id, { name, distance: distance++ });
    }
  }
  return new Map([...nearest].map(([id, { name }]) => [id, name]));
}
