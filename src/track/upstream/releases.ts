import { ancestors, type Commits, firstParents } from "./graph.ts";

/** Such as v2.1.0, n7.0, 2026.01 and widget-1.4, but nothing with a word after the number. */
export const isRelease = (tag: string): boolean =>
  /^[a-z/_-]{0,40}\d+([._-]\d+){0,5}$/i.test(tag) &&
  !/(^|[/_-])(rc|alpha|beta|pre|preview|dev|test|nightly|snapshot)(?![a-z])/i.test(tag);

/** Makes a function that gives the first of the releases, by tag, to have all of some commits. */
export function releaseFinder(commits: Commits, releases: ReadonlyMap<string, string>) {
  const timeOf = (id: string) => commits.get(id)?.committer.time ?? 0;
  const ordered = [...releases].sort(
    ([a, x], [b, y]) => timeOf(x) - timeOf(y) || a.localeCompare(b, "en", { numeric: true }),
  );
  return (ids: readonly string[], since: number): string | undefined =>
    ordered.find(([, tip]) => {
      if (timeOf(tip) < since) return false;
      // A misdated commit must not hide what is below it.
      const line = [...firstParents(commits, tip)].map(({ id }) => id);
      const contents = ancestors(commits, line, since);
      return ids.every((id) => contents.has(id));
    })?.[0];
}
