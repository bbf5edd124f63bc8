// Finds the base branch and the route with which the last version of a series was sent. What has
// happened to the pull request since, such as an unsent push, plays no part.
import { destinationOf } from "../config/routes.ts";
import type { RouteConfig } from "../config/schema.ts";
import { changedFiles } from "../git/commits.ts";
import { fetch, isMissingRef } from "../git/transfer.ts";
import { ignoreStatus } from "../github/client.ts";
import type { Context } from "../run/context.ts";
import { listCommitsInRange } from "../series/range.ts";
import { lastSent } from "../state/records.ts";
import { digest } from "./collections.ts";
import type { ScanCache } from "./scan-cache.ts";
import type { SubmittedPull } from "./versions.ts";

/** Returns the branch that the last version was sent for. A label has the form `owner:branch`. */
export const sentBaseOf = ({ pull, record }: SubmittedPull): string =>
  record.baseLabel?.split(":").at(-1) ?? pull.base.branch;

/** Lists the commit IDs of the last version, in order. The list is empty if they are gone. */
export async function listSentCommits({ pull, record }: SubmittedPull): Promise<string[]> {
  const sent = lastSent(record);
  if (sent) return sent.mails.flatMap(({ commit }) => commit ?? []);
  const { baseCommit = pull.base.branch, headCommit = "" } = record;
  const commits = await ignoreStatus(
    [404, 422],
    listCommitsInRange(pull.repo, baseCommit, headCommit),
  );
  return commits?.map(({ id }) => id) ?? [];
}

/** Lists the files that the last version changes. The list is empty if its commits are gone. */
async function listSentPaths({ workspace }: Context, submitted: SubmittedPull): Promise<string[]> {
  const ids = await listSentCommits(submitted);
  const git = await workspace.repository("sent paths");
  try {
    // The fetch goes one commit further than the series, so that the first patch has its parent.
    const options = { wants: ids.slice(-1), depth: ids.length + 1, filter: "blob:none" } as const;
    await fetch(git, submitted.pull.repo.remote, options);
  } catch (error) {
    if (isMissingRef(error)) return [];
    throw error;
  }
  return [...(await changedFiles(git, ids)).values()].flat().map(({ path }) => path);
}

const conditionsOf = ({ base, paths }: Pick<RouteConfig, "base" | "paths">) =>
  digest([base?.toSorted() ?? [], paths?.toSorted() ?? []]);

/**
 * Returns the route whose `upstream` applies to a series, or undefined for the top-level settings.
 * That is the route that was stored when sending. If none was stored, or the configuration no
 * longer has it, the routes are applied to the commits that were sent.
 */
export async function sentRouteOf(
  context: Context,
  cache: ScanCache,
  submitted: SubmittedPull,
): Promise<RouteConfig | undefined> {
  const { config } = context;
  const { baseCommit, headCommit } = submitted.record;
  const routes = config.routes.filter((route) => route.upstream);
  const stored = lastSent(submitted.record)?.upstreamRoute;
  if (stored && !stored.base && !stored.paths) return undefined;
  const same = stored && routes.find((route) => conditionsOf(route) === conditionsOf(stored));
  if (same) return same;

  const base = sentBaseOf(submitted);
  const indexFor = (paths: string[]) => {
    const { upstream } = destinationOf(config, base, paths);
    return routes.findIndex((route) => route.upstream === upstream);
  };
  if (!routes.some((route) => route.paths)) return routes[indexFor([])];
  const key = digest([routes, base, baseCommit, headCommit]);
  const index = cache.routes.get(key) ?? indexFor(await listSentPaths(context, submitted));
  cache.routes.set(key, index);
  return routes[index];
}
