import { destinationOf, mainBranchOf } from "../config/routes.ts";
import type { RouteConfig } from "../config/schema.ts";
import type { Pull } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { digest, unique } from "./collections.ts";
import type { ScanCache } from "./scan-cache.ts";

/** Where a series is looked for, with every default filled in. */
export interface UpstreamConfig {
  repository: string;
  /** Includes the closing ones. */
  branches: string[];
  closing: string[];
  topics?: string;
}

async function complete(context: Context, given: NonNullable<RouteConfig["upstream"]>) {
  const { config, mirror } = context;
  const main = mainBranchOf(config) ?? (await defaultBranchOf(context));
  // A route that tracks one branch of its own has no other for a series to end in.
  const only = given !== config.upstream && given.branches?.length === 1 ? given.branches : [main];
  const { repository = mirror.name, branches = [], closing = only, topics } = given;
  return { repository, branches: unique([...branches, ...closing]), closing, topics };
}

/** That of `upstream`, then those of the routes. */
export function allTrackings(context: Context): Promise<UpstreamConfig[]> {
  const { upstream, routes } = context.config;
  const given = [upstream, ...routes.flatMap((route) => route.upstream ?? [])];
  return Promise.all(given.map((one) => complete(context, one)));
}

/** The place in `allTrackings` of the one that applies to a pull request. */
export async function trackingIndexOf({ config }: Context, memo: ScanCache, pull: Pull) {
  const routes = config.routes.filter((route) => route.upstream);
  const choose = (paths: string[]) => {
    const { upstream } = destinationOf(config, pull.base.branch, paths);
    return routes.findIndex((route) => route.upstream === upstream) + 1;
  };
  if (!routes.some((route) => route.paths)) return choose([]);
  const key = digest([routes, pull.base.branch, pull.head.commit]);
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/files";
  const list = () => pull.repo.list(route, { pull_number: pull.number });
  const index = memo.routes.get(key) ?? choose((await list()).map((file) => file.filename));
  memo.routes.set(key, index);
  return index;
}
