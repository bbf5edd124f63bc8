// Finds the developers in DEVELOPERS who follow each patch, as Buildroot's `get-developers` does.
import { posix } from "node:path";
import type { PatternRunner } from "./pattern-runner.ts";
import { compilePerlPattern } from "./perl-pattern.ts";
import type { FileLine, MaintainersEntry, MatchInput } from "./types.ts";

/** Matches an added line that makes a package use an infrastructure, such as `cmake`. */
const INFRASTRUCTURE = /^\+\$\(eval \$\((?:host-)?([^-\n]*)-package\)\)$/gm;

/** Compiles a shell pattern. A wildcard matches no slash, and no dot at the start of a name. */
function compileGlob(glob: string): RegExp {
  const source = glob.replace(/\[!?[^/][^\]/]*\]|\*+|[^\w/]/g, (token, offset: number) => {
    const noDot = offset === 0 || glob[offset - 1] === "/" ? "(?!\\.)" : "";
    if (token.startsWith("*")) return `${noDot}[^/]*`;
    if (token === "?") return `${noDot}[^/]`;
    return token.length > 1 ? `${noDot}(?!/)${token.replace(/^\[!/, "[^")}` : `\\${token}`;
  });
  return compilePerlPattern(`^${source}\\z`);
}

/**
 * Returns the files and folders whose name a path starts with, each folder with and without its
 * slash. The script compares plain text, so `package/qt5` also covers `package/qt5base/`.
 */
function existingPrefixes(path: string, { kindOf }: MatchInput): string[] {
  return Array.from({ length: path.length }, (_, index) => path.slice(0, index + 1)).filter(
    (prefix) => prefix.endsWith("/") || kindOf(prefix),
  );
}

/** Returns the names that an `F:` line matches. */
function matchNames(line: FileLine, names: ReadonlySet<string>, runner: PatternRunner): string[] {
  const glob = posix.normalize(line.value);
  const wildcard = glob.search(/[*?[]/);
  if (wildcard < 0) return names.has(glob) ? [glob] : [];
  const candidates = [...names].filter((name) => name.startsWith(glob.slice(0, wildcard)));
  if (!candidates.length) return [];
  return runner.run(line, () => {
    const regex = compileGlob(glob);
    return candidates.filter((name) => regex.test(name));
  });
}

/** Returns the developers for each patch: those of its files, and of infrastructures it starts to use. */
export function matchDevelopers(
  developers: readonly MaintainersEntry[],
  input: MatchInput,
  runner: PatternRunner,
): MaintainersEntry[][] {
  if (!developers.length) return [];
  const namesByPatch = input.patches.map(({ paths, diff }) => [
    ...paths.flatMap((path) => existingPrefixes(path, input)),
    ...[...diff.matchAll(INFRASTRUCTURE)].map(([, name = ""]) => `package/pkg-${name}.mk`),
  ]);
  const allNames = new Set(namesByPatch.flat());
  const followers = developers.flatMap((developer) => {
    const patterns = developer.lines.filter(({ tag }) => tag === "F");
    const followed = new Set(patterns.flatMap((line) => matchNames(line, allNames, runner)));
    return followed.size ? [{ developer, followed }] : [];
  });
  return namesByPatch.map((names) =>
    followers
      .filter(({ followed }) => names.some((name) => followed.has(name)))
      .map(({ developer }) => developer),
  );
}
