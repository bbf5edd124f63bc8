import picomatch from "picomatch";
import type { Config, ListConfig, RouteConfig } from "./schema.ts";

/** Where one series goes, and where it is looked for afterwards. */
export interface Destination {
  list: ListConfig;
  cc: string[];
  subjectPrefix?: string;
  /** The tracked branches of a route. Absent where those of `upstream` apply. */
  upstream?: RouteConfig["upstream"];
}

const SHELL = { dot: true, nonegate: true, noextglob: true, posix: true };

/** The library would read these as parts of a regular expression. */
const literal = (pattern: string) => pattern.replace(/[()|"+]/g, "\\$&");

/** Shell patterns, as git uses for refs: `*` also matches a slash. */
export function matchesName(patterns: readonly string[], name: string): boolean {
  return picomatch.isMatch(name, patterns.map(literal), { ...SHELL, bash: true });
}

/** Shell patterns for paths. A pattern that matches a folder matches all below it. */
function matchesAnyPath(patterns: readonly string[], paths: readonly string[]): boolean {
  const trimmed = patterns.map((pattern) => literal(pattern.replace(/^\/|\/$/g, "")) || "**");
  const matches = picomatch(
    trimmed.flatMap((p) => [p, `${p}/**`]),
    SHELL,
  );
  return paths.some((path) => matches(path));
}

/** Every route that applies adds its Cc. For the rest, the first that says something wins. */
export function destinationOf(config: Config, base: string, paths: readonly string[]): Destination {
  const routes = config.routes.filter(
    (route) =>
      (!route.base || matchesName(route.base, base)) &&
      (!route.paths || matchesAnyPath(route.paths, paths)),
  );
  return {
    list: routes.find((route) => route.list)?.list ?? config.list,
    cc: routes.flatMap((route) => route.cc),
    subjectPrefix: routes.find((route) => route["subject-prefix"])?.["subject-prefix"],
    upstream: routes.find((route) => route.upstream)?.upstream,
  };
}

export const allLists = (config: Config): ListConfig[] => [
  config.list,
  ...config.routes.flatMap((route) => route.list ?? []),
];

export const listName = (list: ListConfig): string => list.name ?? list.address;

/** The project's main branch, or undefined if the repository's default branch is that. */
export function mainBranchOf({ upstream, "main-branch": named }: Config): string | undefined {
  const { closing = [], branches = [] } = upstream;
  const usual = branches.find((name) => name === "main" || name === "master");
  return named ?? closing[0] ?? usual ?? (branches.length === 1 ? branches[0] : undefined);
}
