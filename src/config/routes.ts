import picomatch from "picomatch";
import { equalsIgnoringCase } from "../util/text.ts";
import type { Config, ListConfig, RouteConfig } from "./schema.ts";

/** The recipients of one series, and the upstream branches in which it is tracked. */
export interface Destination {
  list: ListConfig;
  /** The lists of other matching routes. They do not get the series, unless `cc` names them. */
  otherLists?: ListConfig[];
  cc: string[];
  subjectPrefix?: string;
  /** The route's own upstream settings. If absent, the top-level `upstream` section applies. */
  upstream?: RouteConfig["upstream"];
  /** The conditions of the route that `upstream` comes from. */
  upstreamRoute?: Pick<RouteConfig, "base" | "paths">;
}

const GLOB_OPTIONS = { dot: true, nonegate: true, noextglob: true, posix: true };

/** Escapes the characters that picomatch would treat as regular expression syntax. */
const escapeRegexSyntax = (pattern: string) => pattern.replace(/[()|"+]/g, "\\$&");

/** Tests a name against shell patterns. As in git's ref patterns, `*` also matches a slash. */
export function matchesName(patterns: readonly string[], name: string): boolean {
  return picomatch.isMatch(name, patterns.map(escapeRegexSyntax), { ...GLOB_OPTIONS, bash: true });
}

/** Tests paths against shell patterns. A pattern that matches a folder matches all files in it. */
function matchesAnyPath(patterns: readonly string[], paths: readonly string[]): boolean {
  const trimmed = patterns.map(
    (pattern) => escapeRegexSyntax(pattern.replace(/^\/|\/$/g, "")) || "**",
  );
  const matches = picomatch(
    trimmed.flatMap((p) => [p, `${p}/**`]),
    GLOB_OPTIONS,
  );
  return paths.some((path) => matches(path));
}

/**
 * Applies the routes to a series with this base branch and these changed paths. Every matching
 * route adds its Cc. For each other key, the first matching route that sets it wins.
 */
export function destinationOf(config: Config, base: string, paths: readonly string[]): Destination {
  const routes = config.routes.filter(
    (route) =>
      (!route.base || matchesName(route.base, base)) &&
      (!route.paths || matchesAnyPath(route.paths, paths)),
  );
  const tracking = routes.find((route) => route.upstream);
  const [list = config.list, ...others] = routes.flatMap((route) => route.list ?? []);
  const otherLists = others.filter(
    (other, index) => !findList([list, ...others.slice(0, index)], other.address),
  );
  const prefixRoute = routes.find((route) => route["subject-prefix"]);
  return {
    list,
    otherLists: otherLists.length ? otherLists : undefined,
    cc: routes.flatMap((route) => route.cc),
    subjectPrefix: (prefixRoute ?? config.mail)["subject-prefix"],
    upstream: tracking?.upstream,
    upstreamRoute: tracking && { base: tracking.base, paths: tracking.paths },
  };
}

/** Returns the main list and the lists of all routes. */
export const allLists = (config: Config): ListConfig[] => [
  config.list,
  ...config.routes.flatMap((route) => route.list ?? []),
];

export const findList = (lists: readonly ListConfig[], address = ""): ListConfig | undefined =>
  lists.find((list) => equalsIgnoringCase(list.address, address));

export const listName = (list: ListConfig): string => list.name ?? list.address;

/** Returns the project's main branch. Undefined means the repository's default branch. */
export function mainBranchOf({ upstream, "main-branch": named }: Config): string | undefined {
  const { closing = [], branches = [] } = upstream;
  const usual = branches.find((name) => name === "main" || name === "master");
  return named ?? closing[0] ?? usual ?? (branches.length === 1 ? branches[0] : undefined);
}
