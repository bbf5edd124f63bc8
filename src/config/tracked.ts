import { mainBranchOf } from "./routes.ts";
import type { Config } from "./schema.ts";

/** Returns the main branch and all tracked or closing branches, including those of routes. */
export function trackedBranches(config: Config): Set<string> {
  const trackings = [config.upstream, ...config.routes.flatMap((route) => route.upstream ?? [])];
  const named = trackings.flatMap(({ branches = [], closing = [] }) => [...branches, ...closing]);
  const main = mainBranchOf(config);
  return new Set(main ? [main, ...named] : named);
}
