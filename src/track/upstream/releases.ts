// Recognises release tags, and finds the first release that contains a series.
import { ancestors, type Commits, firstParents } from "./graph.ts";

/**
 * Whether a tag names a release, such as v2.1.0, n7.0, 2026.01 or widget-1.4. Pre-releases and tags
 * with a word after the number do not count.
 */
export const isRelease = (tag: string): boolean =>
  /^[a-z/_-]{0,40}\d+([._-]\d+){0,5}$/i.test(tag) &&
  !/(^|[/_-])(rc|alpha|beta|pre|preview|dev|test|nightly|snapshot)(?![a-z])/i.test(tag);

/**
 * Returns a function that finds the tag of the earliest release that contains all given commits.
 * `releases` maps each tag to its commit ID.
 */
export function releaseFinder(commits: Commits, releases: ReadonlyMap<string, string>) {
  const timeOf = (id: string) => commits.get(id)?.committer.time ?? 0;
  const ordered = [...releases].sort(
    ([a, x], [b, y]) => timeOf(x) - timeOf(y) || a.localeCompare(b, "en", { numeric: true }),
  );
  return (ids: readonly string[], since: number): string | undefined =>
    ordered.find(([, tip]) => {
      if (timeOf(tip) < since) return false;
      // Start from every first parent, so that a commit with a wrong date does not end the walk.
      const line = [...firstParents(commits, tip)].map(({ id }) => id);
      const contents = ancestors(commits, line, since);
      return ids.every((id) => contents.has(id));
    })?.[0];
}
