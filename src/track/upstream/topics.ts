// Finds the name of the maintainer's topic branch for each upstream commit.
import { type Branch, type Commits, firstParents } from "./graph.ts";

/** The subject of a merge of a local branch. It does not match "Merge branch 'name' of <url>". */
const MERGE = /^Merge branch '([^']+)'(?: \(early part\))?(?: into \S+)?$/;
/** The subject of a merge from another repository, with or without a branch or tag name. */
const PULL = /^Merge (?:(?:branch|tag) '[^']+' of )?[\w.@+-]+:\S/;

/**
 * Returns the topic name of each commit, by commit ID. Names come from the maintainer's `published`
 * branches and from the subjects of merges. The nearest tip wins, so that a topic keeps its name
 * when another topic is built on it.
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
  // Commits on a mainline belong to no topic. That includes the mainline of a subproject that was
  // pulled from another repository.
  const trunks = new Set(branches.flatMap(({ mainline }) => [...mainline]));
  for (const { id: merge, subject, parents } of merges) {
    if (!trunks.has(merge) || !PULL.test(subject)) continue;
    for (const { id } of firstParents(commits, parents[1] ?? "")) {
      if (trunks.has(id)) break;
      trunks.add(id);
    }
  }
  // If one tip has several names, the first in this list wins: a name that is both published and
  // merged, then a published name, then a merged name.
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
