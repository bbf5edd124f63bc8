import {
  mainBranchOf
} from "./part-ITH5LZLN.js";

// src/config/tracked.ts
function trackedBranches(config) {
  const trackings = [config.upstream, ...config.routes.flatMap((route) => route.upstream ?? [])];
  const named = trackings.flatMap(({ branches = [], closing = [] }) => [...branches, ...closing]);
  const main = mainBranchOf(config);
  return new Set(main ? [main, ...named] : named);
}

export {
  trackedBranches
};
