import {
  mainBranchOf,
  matchesName
} from "./config-routes.js";

// src/config/tracked.ts
function trackedBranches(config) {
  const trackings = [config.upstream, ...config.routes.flatMap((route) => route.upstream ?? [])];
  const named = trackings.flatMap(({ branches = [], closing = [] }) => [...branches, ...closing]);
  const main = mainBranchOf(config);
  return new Set(main ? [main, ...named] : named);
}
var isNamedReleaseBranch = ({ upstream }, branch) => matchesName(upstream["release-branches"] ?? [], branch);
var isProjectBranch = (config, branch) => trackedBranches(config).has(branch) || isNamedReleaseBranch(config, branch) || config.routes.some(({ base }) => base && matchesName(base, branch));
var coversBranch = ({ branches, prefix = "" }, branch) => branch.length > prefix.length && branch.startsWith(prefix) && (!branches || matchesName(branches, branch.slice(prefix.length)));
var ownsBranch = (entry, branch) => (entry.branches ?? entry.prefix) !== void 0 && coversBranch(entry, branch);

export {
  trackedBranches,
  isNamedReleaseBranch,
  isProjectBranch,
  coversBranch,
  ownsBranch
};
