// Works out which `upstream` settings apply to a pull request.
import { destinationOf, mainBranchOf } from "../config/routes.ts";
import type { RouteConfig } from "../config/schema.ts";
import type { Pull } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { digest, unique } from "./collections.ts";
import type { ScanCache } from "./scan-cache.ts";

/**
 * Where to search for a series: the `upstream` settings, with all defaults filled in. The whole
 * object is hashed into cache keys, so renaming a field makes the next run scan everything again.
 */
export interface UpstreamConfig {
  repository: string;
  /** All tracked branches, including the closing ones. */
  branches: string[];
  /** The branches in which a series counts as accepted, so that its pull request is closed. */
  closing: string[];
  /** The repository in which the maintainer publishes topic branches and amlog notes. */
  topics?: string;
}

async function withDefaults(context: Context, given: NonNullable<RouteConfig["upstream"]>) {
  const { config, mirror } = context;
  const main = mainBranchOf(config) ?? (await defaultBranchOf(context));
  // The default closing branch is the main branch. But if a route tracks exactly one branch, that
  // branch is the default, since its series cannot end anywhere else.
  const only = given !== config.upstream && given.branches?.length === 1 ? given.branches : [main];
  const { repository = mirror.name, branches = [], closing = only, topics } = given;
  return { repository, branches: unique([...branches, ...closing]), closing, topics };
}

/** Lists the top-level `upstream` settings, followed by those of each route that has its own. */
export function allUpstreamConfigs(context: Context): Promise<UpstreamConfig[]> {
  const { upstream, routes } = context.config;
  const given = [upstream, ...routes.flatMap((route) => route.upstream ?? [])];
  return Promise.all(given.map((one) => withDefaults(context, one)));
}

/**
 * Returns the index in `allUpstreamConfigs` of the settings that apply to a pull request. If routes
 * depend on paths, the changed files are requested from GitHub and the result is cached.
 */
export async function upstreamConfigIndexOf({ config }: Context, cache: ScanCache, pull: Pull) {
  const routes = config.routes.filter((route) => route.upstream);
  const choose = (paths: string[]) => {
    const { upstream } = destinationOf(config, pull.base.branch, paths);
    return routes.findIndex((route) => route.upstream === upstream) + 1;
  };
  if (!routes.some((route) => route.paths)) return choose([]);
  const key = digest([routes, pull.base.branch, pull.head.commit]);
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/files";
  const list = () => pull.repo.list(route, { pull_number: pull.number });
  const index = cache.routes.get(key) ?? choose((await list()).map((file) => file.filename));
  cache.routes.set(key, index);
  return index;
}
