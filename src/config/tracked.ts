// Says which branches belong to the project. Syncing, retargeting and tracking all ask here.
import { mainBranchOf, matchesName } from "./routes.ts";
import type { Config, SyncSource } from "./schema.ts";

/** Returns the main branch and all tracked or closing branches, including those of routes. */
export function trackedBranches(config: Config): Set<string> {
  const trackings = [config.upstream, ...config.routes.flatMap((route) => route.upstream ?? [])];
  const named = trackings.flatMap(({ branches = [], closing = [] }) => [...branches, ...closing]);
  const main = mainBranchOf(config);
  return new Set(main ? [main, ...named] : named);
}

/** Whether a pattern in `upstream.release-branches` matches the branch. */
export const isNamedReleaseBranch = ({ upstream }: Config, branch: string): boolean =>
  matchesName(upstream["release-branches"] ?? [], branch);

/** Whether the configuration names this branch as one that patches can be based on. */
export const isProjectBranch = (config: Config, branch: string): boolean =>
  trackedBranches(config).has(branch) ||
  isNamedReleaseBranch(config, branch) ||
  config.routes.some(({ base }) => base && matchesName(base, branch));

/** Whether an entry of `sync` would supply this branch of the mirror, if its source had it. */
export const coversBranch = ({ branches, prefix = "" }: SyncSource, branch: string): boolean =>
  branch.length > prefix.length &&
  branch.startsWith(prefix) &&
  (!branches || matchesName(branches, branch.slice(prefix.length)));

/**
 * Whether an entry of `sync` is responsible for this branch of the mirror, and so may delete it. An
 * entry with neither `branches` nor `prefix` owns nothing, because it matches the mirror's own
 * branches too.
 */
export const ownsBranch = (entry: SyncSource, branch: string): boolean =>
  (entry.branches ?? entry.prefix) !== undefined && coversBranch(entry, branch);
