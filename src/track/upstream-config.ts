// Works out which `upstream` settings apply to a pull request.
import { mainBranchOf } from "../config/routes.ts";
import type { Config, RouteConfig } from "../config/schema.ts";
import { isNamedReleaseBranch, ownsBranch, trackedBranches } from "../config/tracked.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { unique } from "../util/collections.ts";
import { listUpstreamRefs } from "./upstream/refs.ts";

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
  /** Set if the only closing branch is the release branch that the series was sent for. */
  isRelease?: true;
}

/** Returns the name of the project's main branch. */
export const resolveMainBranch = async (context: Context): Promise<string> =>
  mainBranchOf(context.config) ?? defaultBranchOf(context);

async function withDefaults(context: Context, given: NonNullable<RouteConfig["upstream"]>) {
  const { config, mirror } = context;
  const main = await resolveMainBranch(context);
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

/** Whether a base branch counts as a release branch although no pattern names it. */
function isReleaseByDefault(config: Config, base: string, route: RouteConfig | undefined): boolean {
  const { topics, branches, closing } = route?.upstream ?? config.upstream;
  // A route for this very base has already said in which branches its series end.
  const isSettled = route?.base && (branches ?? closing);
  return (
    !config.upstream["release-branches"] &&
    !topics &&
    !isSettled &&
    !trackedBranches(config).has(base)
  );
}

/**
 * Returns the settings for a series that was sent for the branch `base`, by `route` if it has one.
 * If `base` is a release branch, only that branch can close the pull request.
 */
export async function upstreamConfigFor(
  context: Context,
  base: string,
  route: RouteConfig | undefined,
): Promise<UpstreamConfig> {
  const { config, mirror } = context;
  const usual: UpstreamConfig = await withDefaults(context, route?.upstream ?? config.upstream);
  if (base === (await resolveMainBranch(context))) return usual;
  const isNamed = isNamedReleaseBranch(config, base);
  const isImplied =
    isReleaseByDefault(config, base, route) && base !== (await defaultBranchOf(context));
  if (!isNamed && !isImplied) return usual;

  const { repository, topics } = usual;
  // In a project with topics, a backport also passes through the integration branches.
  const branches = topics ? unique([...usual.branches, base]) : [base];
  const release: UpstreamConfig = {
    repository,
    branches,
    closing: [base],
    topics,
    isRelease: true,
  };
  const refs = await listUpstreamRefs(context, usual);
  if (refs.has(`refs/heads/${base}`)) return release;
  // Release branches may be kept in another repository, from which `sync` copies them.
  const isCopied =
    !route && config.sync.some((entry) => entry.from !== repository && ownsBranch(entry, base));
  if (isCopied) return { ...release, repository: mirror.name, branches: [base], topics: undefined };
  // A base that upstream does not have is no release branch. It may have been renamed, or be the
  // branch of another pull request.
  return isNamed ? release : usual;
}
