// Finds the base branch and the route with which the last version of a series was sent. What has
// happened to the pull request since, such as an unsent push, plays no part.
import { destinationOf } from "../config/routes.ts";
import type { RouteConfig } from "../config/schema.ts";
import { ignoreStatus } from "../github/client.ts";
import { formatPullRef } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { listCommitsInRange } from "../series/range.ts";
import { lastSent } from "../state/records.ts";
import { digest } from "../state/digest.ts";
import { indexBy } from "../util/collections.ts";
import { DiffReader } from "./match/diffs.ts";
import type { ScanCache } from "./scan-cache.ts";
import { UpstreamHistory } from "./upstream/history.ts";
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

/**
 * Lists the files that each series changes, with one batch of fetches for each repository. A series
 * whose commits cannot be read is reported and left out.
 */
async function listSentPaths<T extends SubmittedPull>(context: Context, all: readonly T[]) {
  const { workspace } = context;
  const listed: { series: T; ids: string[] }[] = [];
  await processEach(
    context,
    all,
    ({ pull }) => formatPullRef(pull),
    async (series) => {
      listed.push({ series, ids: await listSentCommits(series) });
    },
  );
  const paths = new Map<T, string[]>();
  const byRepo = [...indexBy(listed, ({ series }) => [series.pull.repo])];
  await processEach(
    context,
    byRepo,
    ([{ name }]) => name,
    async ([{ name, remote }, some]) => {
      const history = new UpstreamHistory(await workspace.repository(`sent commits ${name}`));
      const diffs = new DiffReader(await workspace.repository(`sent trees ${name}`), () => remote);
      await history.fetchCommits(
        remote,
        some.flatMap(({ ids }) => ids),
        2,
      );
      const changeOf = (id: string) => {
        const commit = history.commits.get(id);
        const parent = commit?.parents.length === 1 && history.commits.get(commit.parents[0] ?? "");
        return commit && parent ? { commit, parent } : [];
      };
      await diffs.loadFiles(some.flatMap(({ ids }) => ids.flatMap(changeOf)));
      for (const { series, ids } of some) {
        paths.set(
          series,
          ids
            .flatMap(changeOf)
            .flatMap(diffs.filesOf)
            .map(({ path }) => path),
        );
      }
    },
  );
  return paths;
}

const conditionsOf = ({ base, paths }: Pick<RouteConfig, "base" | "paths">) =>
  digest([base?.toSorted() ?? [], paths?.toSorted() ?? []]);

/**
 * Returns the route whose `upstream` applies to each series, or undefined for the top-level settings.
 * That is the route that was stored when sending. If none was stored, or the configuration no
 * longer has it, the routes are applied to the commits that were sent.
 */
export async function findSentRoutes<T extends SubmittedPull>(
  context: Context,
  cache: ScanCache,
  all: readonly T[],
): Promise<Map<T, RouteConfig | undefined>> {
  const { config } = context;
  const routes = config.routes.filter((route) => route.upstream);
  const keyOf = (series: T) =>
    digest([routes, sentBaseOf(series), series.record.baseCommit, series.record.headCommit]);
  const indexFor = (series: T, paths: string[]) => {
    const { upstream } = destinationOf(config, sentBaseOf(series), paths);
    return routes.findIndex((route) => route.upstream === upstream);
  };
  /** Returns the route's index, -1 for no route, or undefined if the changed files decide. */
  const knownIndexOf = (series: T) => {
    const stored = lastSent(series.record)?.upstreamRoute;
    if (stored && !stored.base && !stored.paths) return -1;
    const index = routes.findIndex(
      (route) => stored && conditionsOf(route) === conditionsOf(stored),
    );
    if (index >= 0) return index;
    return routes.some(({ paths }) => paths)
      ? cache.routes.get(keyOf(series))
      : indexFor(series, []);
  };
  const unknown = all.filter((series) => knownIndexOf(series) === undefined);
  for (const [series, paths] of await listSentPaths(context, unknown)) {
    cache.routes.set(keyOf(series), indexFor(series, paths));
  }
  return new Map(
    all.flatMap((series) => {
      const index = knownIndexOf(series);
      return index === undefined ? [] : [[series, routes[index]] as const];
    }),
  );
}
