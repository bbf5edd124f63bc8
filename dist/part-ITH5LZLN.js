// src/config/routes.ts
import picomatch from "./vendor/picomatch.js";
var SHELL = { dot: true, nonegate: true, noextglob: true, posix: true };
var literal = (pattern) => pattern.replace(/[()|"+]/g, "\\$&");
function matchesName(patterns, name) {
  return picomatch.isMatch(name, patterns.map(literal), { ...SHELL, bash: true });
}
function matchesAnyPath(patterns, paths) {
  const trimmed = patterns.map((pattern) => literal(pattern.replace(/^\/|\/$/g, "")) || "**");
  const matches = picomatch(
    trimmed.flatMap((p) => [p, `${p}/**`]),
    SHELL
  );
  return paths.some((path) => matches(path));
}
function destinationOf(config, base, paths) {
  const routes = config.routes.filter(
    (route) => (!route.base || matchesName(route.base, base)) && (!route.paths || matchesAnyPath(route.paths, paths))
  );
  return {
    list: routes.find((route) => route.list)?.list ?? config.list,
    cc: routes.flatMap((route) => route.cc),
    subjectPrefix: routes.find((route) => route["subject-prefix"])?.["subject-prefix"],
    upstream: routes.find((route) => route.upstream)?.upstream
  };
}
var allLists = (config) => [
  config.list,
  ...config.routes.flatMap((route) => route.list ?? [])
];
var listName = (list) => list.name ?? list.address;
function mainBranchOf({ upstream, "main-branch": named }) {
  const { closing = [], branches = [] } = upstream;
  const usual = branches.find((name) => name === "main" || name === "master");
  return named ?? closing[0] ?? usual ?? (branches.length === 1 ? branches[0] : void 0);
}

export {
  matchesName,
  destinationOf,
  allLists,
  listName,
  mainBranchOf
};
