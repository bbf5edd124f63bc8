import {
  equalsIgnoringCase
} from "./util-text.js";

// src/config/routes.ts
import picomatch from "../vendor/picomatch.js";
var GLOB_OPTIONS = { dot: true, nonegate: true, noextglob: true, posix: true };
var escapeRegexSyntax = (pattern) => pattern.replace(/[()|"+]/g, "\\$&");
function matchesName(patterns, name) {
  return picomatch.isMatch(name, patterns.map(escapeRegexSyntax), { ...GLOB_OPTIONS, bash: true });
}
function matchesAnyPath(patterns, paths) {
  const trimmed = patterns.map(
    (pattern) => escapeRegexSyntax(pattern.replace(/^\/|\/$/g, "")) || "**"
  );
  const matches = picomatch(
    trimmed.flatMap((p) => [p, `${p}/**`]),
    GLOB_OPTIONS
  );
  return paths.some((path) => matches(path));
}
function destinationOf(config, base, paths) {
  const routes = config.routes.filter(
    (route) => (!route.base || matchesName(route.base, base)) && (!route.paths || matchesAnyPath(route.paths, paths))
  );
  const tracking = routes.find((route) => route.upstream);
  const [list = config.list, ...others] = routes.flatMap((route) => route.list ?? []);
  const otherLists = others.filter(
    (other, index) => !findList([list, ...others.slice(0, index)], other.address)
  );
  const prefixRoute = routes.find((route) => route["subject-prefix"]);
  return {
    list,
    otherLists: otherLists.length ? otherLists : void 0,
    cc: routes.flatMap((route) => route.cc),
    subjectPrefix: (prefixRoute ?? config.mail)["subject-prefix"],
    upstream: tracking?.upstream,
    upstreamRoute: tracking && { base: tracking.base, paths: tracking.paths }
  };
}
var allLists = (config) => [
  config.list,
  ...config.routes.flatMap((route) => route.list ?? [])
];
var findList = (lists, address = "") => lists.find((list) => equalsIgnoringCase(list.address, address));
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
  findList,
  listName,
  mainBranchOf
};
