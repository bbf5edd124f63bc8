// Finds the sections of MAINTAINERS that apply to each patch, as `get_maintainer.pl` does.
import type { PatternRunner } from "./pattern-runner.ts";
import { compilePerlPattern } from "./perl-pattern.ts";
import type { FileLine, MaintainersEntry, MatchInput, PatchFacts } from "./types.ts";

const WILDCARDS: Record<string, string> = { ".": "\\.", "*": ".*", "**": ".*", "?": "." };
/** Matches the start of the part of a file pattern that is not plain text. */
const PATTERN_SYNTAX = /^\{|[*?[\\(^$]|.[+{]/;
/** Matches the lines of a diff that name files or start a hunk. `K:` does not search them. */
const DIFF_HEADER = /^(diff --git |rename (from|to) |(\+\+\+|---) \S|@@ -\d+,\d)/;

/** Matches alternatives such as `{a,b}`, which Xen's script expands. They do not nest. */
const ALTERNATIVES = /(?<!\\)\{([^{},]*,[^{}]*)\}/g;

const countSlashes = (text: string) => text.split("/").length - 1;

/** Returns the paths that an `F:` or `X:` line matches. */
function matchFilePattern(line: FileLine, input: MatchInput, runner: PatternRunner): string[] {
  const pattern = line.value;
  if (!pattern) return [];
  // Few of the thousands of patterns get past their plain start, and only those are compiled.
  const plainLength = pattern.includes("|") ? 0 : pattern.search(PATTERN_SYNTAX);
  const start = plainLength < 0 ? pattern : pattern.slice(0, plainLength);
  const candidates = input.paths.filter((path) => path.startsWith(start));
  if (!candidates.length) return [];
  if (plainLength < 0 && input.kindOf(pattern) === "folder") {
    return candidates.filter((path) => path.startsWith(`${pattern}/`));
  }
  const isRecursive = pattern.endsWith("/") || pattern.includes("**");
  const slashes = countSlashes(pattern);
  const atDepth = candidates.filter((path) => isRecursive || countSlashes(path) === slashes);
  if (plainLength < 0 || !atDepth.length) return atDepth;
  return runner.run(line, () => {
    const source = pattern
      .replace(/\*\*|[.*?]/g, (wildcard) => WILDCARDS[wildcard] ?? "")
      .replace(ALTERNATIVES, (_, list: string) => `(${list.replaceAll(",", "|")})`);
    const regex = compilePerlPattern(`^${source}`);
    return atDepth.filter((path) => regex.test(path));
  });
}

/** Returns how specific an `F:` or `N:` line is. A deeper pattern has a higher number. */
function depthOf({ tag, value }: FileLine): number {
  if (tag === "N") return 0;
  return value.startsWith("*") ? -1 : countSlashes(value) + (value.endsWith("/") ? 0 : 1);
}

/** Returns the paths that belong to a section, each with the depth of the pattern that matched. */
function matchPaths(section: MaintainersEntry, input: MatchInput, runner: PatternRunner) {
  const depths = new Map<string, number>();
  for (const line of section.lines) {
    let paths: string[] = [];
    if (line.tag === "F") paths = matchFilePattern(line, input, runner);
    if (line.tag === "N" && line.value) {
      paths = runner.run(line, () => {
        const regex = compilePerlPattern(line.value, "x");
        return input.paths.filter((path) => regex.test(path));
      });
    }
    for (const path of paths) depths.set(path, Math.max(depthOf(line), depths.get(path) ?? -1));
  }
  for (const line of depths.size ? section.lines : []) {
    if (line.tag !== "X") continue;
    for (const path of matchFilePattern(line, input, runner)) depths.delete(path);
  }
  return depths;
}

/** Splits a patch into the lines that `K:` searches. As in Perl, each keeps its line break. */
function searchableLines({ message, diff }: PatchFacts) {
  const lines = diff.split(/(?<=\n)/);
  const firstFile = lines.findIndex((line) => line.startsWith("diff --git "));
  const diffstat = lines.splice(0, Math.max(firstFile, 0));
  return {
    beforeDiff: [...message.split(/(?<=\n)/), ...diffstat],
    inDiff: lines.filter((line) => !DIFF_HEADER.test(line)),
  };
}

/** Returns the sections with a `K:` line that matches, for each patch. */
function matchKeywords(
  sections: readonly MaintainersEntry[],
  patches: readonly PatchFacts[],
  runner: PatternRunner,
): MaintainersEntry[][] {
  const texts = patches.map((patch) => ({
    ...searchableLines(patch),
    sections: [] as MaintainersEntry[],
  }));
  for (const section of sections) {
    for (const line of section.lines) {
      if (line.tag !== "K" || !line.value) continue;
      const matching = runner.run(line, () => {
        const anywhere = compilePerlPattern(line.value, "x");
        // The script joins the two without parentheses. So in `a|b`, `b` also matches context lines.
        const changed = compilePerlPattern(`^[+-].*${line.value}`, "x");
        return texts.filter(
          ({ beforeDiff, inDiff }) =>
            beforeDiff.some((text) => anywhere.test(text)) ||
            inDiff.some((text) => changed.test(text)),
        );
      });
      for (const text of matching) text.sections.push(section);
    }
  }
  return texts.map((text) => text.sections);
}

/** Whether this is Xen's section THE REST. Linux has one of that title too, but no `V:` line there. */
const isFallback = ({ lines }: MaintainersEntry) =>
  lines.some(({ tag, value }) => tag === "V" && value.startsWith("xen-maintainers-"));

const namesPerson = ({ lines }: MaintainersEntry) =>
  lines.some(({ tag }) => tag === "M" || tag === "R");

/** If another section names a person for a path, Xen's THE REST adds only its lists. */
function limitFallback(sections: MaintainersEntry[]): MaintainersEntry[] {
  if (!sections.some((section) => !isFallback(section) && namesPerson(section))) return sections;
  return sections.map((section) =>
    isFallback(section)
      ? { ...section, lines: section.lines.filter(({ tag }) => tag === "L") }
      : section,
  );
}

/** Returns the sections for each patch: by its files, the deepest pattern first, then by `K:`. */
export function matchSections(
  sections: readonly MaintainersEntry[],
  input: MatchInput,
  runner: PatternRunner,
): MaintainersEntry[][] {
  const byPath = new Map<string, { section: MaintainersEntry; depth: number }[]>();
  for (const section of sections) {
    for (const [path, depth] of matchPaths(section, input, runner)) {
      byPath.set(path, [...(byPath.get(path) ?? []), { section, depth }]);
    }
  }
  const sectionsOf = (path: string) => {
    const matches = (byPath.get(path) ?? []).toSorted((a, b) => b.depth - a.depth);
    return limitFallback(
      matches
        .filter(({ depth }) => !input.mostSpecificOnly || depth === matches[0]?.depth)
        .map(({ section }) => section),
    );
  };
  const byKeyword = matchKeywords(sections, input.patches, runner);
  return input.patches.map(({ paths }, index) => [
    ...new Set([...paths.toSorted().flatMap(sectionsOf), ...(byKeyword[index] ?? [])]),
  ]);
}
