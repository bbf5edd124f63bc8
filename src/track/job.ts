// The main part of `update-prs`, which reports where each submitted series is upstream. A run:
// 1. lists the pull requests (pulls.ts) and searches upstream for their patches (scan.ts),
// 2. decides what to report (plan.ts) and stores that plan (persist.ts),
// 3. updates the pull requests (act.ts) and stores how far it got,
// 4. shows what Patchwork says, if it is configured (patchwork/).
// The plan is stored first so that the run after a failure posts the same comments.
import { CachedText } from "../github/cache.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { mirrorNamesKey } from "../state/mirror-names.ts";
import { STEPS, type PullTask } from "./act.ts";
import { digest } from "../state/digest.ts";
import { indexBy } from "../util/collections.ts";
import { type PullScan, type TrackingProgress, storePlans, storeProgress } from "./persist.ts";
import { showPatchwork } from "./patchwork/index.ts";
import { ScanCache } from "./scan-cache.ts";
import * as messages from "./messages.ts";
import { trackingKey } from "./records.ts";
import { type ClosedPull, listTrackedPulls, type MoreKeys } from "./pulls.ts";
import { isFound } from "./upstream-status.ts";
import { scanUpstream, findReleases, type TrackedPull } from "./scan.ts";
import { findSentRoutes, sentBaseOf } from "./sent-route.ts";
import { allUpstreamConfigs, type UpstreamConfig, upstreamConfigFor } from "./upstream-config.ts";
import { UpstreamRepository } from "./upstream/repository.ts";

/**
 * Groups items by their upstream, and calls `work` once for each group. If one upstream fails, the
 * failure is reported and the other groups still run.
 */
type ForEachUpstream = <T>(
  items: readonly T[],
  configOf: (item: T) => UpstreamConfig | undefined,
  work: (upstreamRepo: UpstreamRepository, items: T[]) => Promise<void>,
) => Promise<void>;

/** Creates a `ForEachUpstream` that opens each upstream at most once in a run. */
function createForEachUpstream(context: Context): ForEachUpstream {
  const opened = new Map<string, UpstreamRepository | undefined>();
  return async (items, configOf, work) => {
    const byConfig = indexBy(items, (item) => [configOf(item) ?? []].flat().map(digest));
    const groups = [...byConfig].flatMap(([key, some]) => {
      const upstreamConfig = some[0] && configOf(some[0]);
      return upstreamConfig ? { key, upstreamConfig, some } : [];
    });
    await processEach(
      context,
      groups,
      ({ upstreamConfig }) => upstreamConfig.repository,
      async ({ key, upstreamConfig, some }) => {
        if (!opened.has(key)) {
          // If opening throws, `undefined` stays in the map, so the failure is reported only once.
          opened.set(key, undefined);
          opened.set(key, await UpstreamRepository.open(context, upstreamConfig));
        }
        const upstreamRepo = opened.get(key);
        if (upstreamRepo) await work(upstreamRepo, some);
      },
    );
  };
}

/** Searches the upstream of each open pull request, and returns the input for planning. */
async function scanOpenPulls(
  context: Context,
  cache: ScanCache,
  forEachUpstream: ForEachUpstream,
  open: readonly TrackedPull[],
) {
  const { config, settings, report } = context;
  const routed = new Map<TrackedPull, UpstreamConfig | undefined>();
  await processEach(
    context,
    [...(await findSentRoutes(context, cache, open))],
    ([{ pull }]) => formatPullRef(pull),
    async ([tracked, route]) => {
      routed.set(tracked, await upstreamConfigFor(context, sentBaseOf(tracked), route));
    },
  );
  const scans: PullScan[] = [];
  await forEachUpstream(
    open,
    (tracked) => routed.get(tracked),
    async (upstreamRepo, some) => {
      if (!upstreamRepo.tips.size) return;
      const common = {
        upstreamConfig: upstreamRepo.upstreamConfig,
        searchedBranches: upstreamRepo.isComplete ? [...upstreamRepo.tips.keys()] : [],
        now: Date.now(),
        dropNoticeHours: config.upstream["drop-notice-hours"],
        serverUrl: settings.serverUrl,
      };
      for (const [tracked, result] of await scanUpstream(context, upstreamRepo, cache, some)) {
        report.count("tracked");
        if (isFound(result.standing)) report.count("found");
        // Without the topics repository, this scan is less reliable than the stored status.
        if (!upstreamRepo.isComplete && tracked.trackingRecord?.standing) continue;
        const { indexKey } = upstreamRepo;
        scans.push({ tracked, indexKey, planInput: { ...common, result } });
      }
    },
  );
  return scans;
}

const noProgress = (isClosed: boolean): TrackingProgress => ({
  posted: [],
  linked: {},
  isClosed,
  isDone: false,
});

/** Creates a task for each pull request from its stored tracking record. */
async function tasksOf(
  { state, report }: Context,
  planned: readonly PullScan[],
  closed: readonly ClosedPull[],
) {
  const urls = [...planned.map(({ tracked }) => tracked.pull), ...closed].map(({ url }) => url);
  await state.prefetch(urls.map(trackingKey));
  const tasks: PullTask[] = [];
  for (const { tracked, planInput } of planned) {
    const { pull } = tracked;
    const trackingRecord = (await state.get(trackingKey(pull.url))) ?? {};
    // The bot cannot comment on a locked pull request. Closing it without a comment would look like
    // a rejection, so nothing is done until it is unlocked.
    if (pull.locked) {
      if (trackingRecord.standing) report.warn(messages.locked(formatPullRef(pull)));
      continue;
    }
    tasks.push({
      url: pull.url,
      pullRef: pull,
      pull,
      trackingRecord,
      searchedBranches: planInput.searchedBranches,
      progress: noProgress(false),
    });
  }
  for (const { url, pullRef } of closed) {
    const trackingRecord = await state.get(trackingKey(url));
    // A pull request that was closed without being accepted gets an empty record, so that nothing
    // more is posted on it.
    tasks.push({
      url,
      pullRef,
      trackingRecord: trackingRecord?.accepted ? trackingRecord : {},
      searchedBranches: [],
      progress: noProgress(true),
    });
  }
  return tasks;
}

/**
 * Looks for the first release of each accepted series that has none yet, and notes it in the task.
 */
async function addReleases(
  context: Context,
  cache: ScanCache,
  forEachUpstream: ForEachUpstream,
  tasks: readonly PullTask[],
) {
  // A release branch that `sync` copies from elsewhere is tracked in the mirror, with its tags.
  const inMirror = { repository: context.mirror.name, branches: [], closing: [] };
  const upstreamConfigs = [...(await allUpstreamConfigs(context)), inMirror];
  const configOf = (name: string) => upstreamConfigs.find(({ repository }) => repository === name);
  // A series may have been accepted into the mirror before the mirror was renamed.
  const mirrorNames = (await context.state.get(mirrorNamesKey))?.names ?? [];
  const waiting = tasks.flatMap((task) => {
    const { accepted, standing: status } = task.trackingRecord;
    const name = status?.repository ?? "";
    const upstreamConfig =
      configOf(name) ?? (mirrorNames.includes(name) ? configOf(context.mirror.name) : undefined);
    return accepted && !accepted.release ? { task, accepted, upstreamConfig } : [];
  });
  await forEachUpstream(
    waiting,
    ({ upstreamConfig }) => upstreamConfig,
    async (upstreamRepo, some) => {
      const releaseOf = await findReleases(
        upstreamRepo,
        cache,
        some.map(({ accepted }) => accepted),
      );
      for (const { task, accepted } of some) {
        const release = releaseOf(accepted);
        if (release) task.release = release;
        else task.progress.unreleasedIn = upstreamRepo.releasesKey;
      }
    },
  );
}

export const TRACKING_OUTPUTS = { tracked: 0, found: 0, closed: 0, released: 0 };

/** Tracks every submitted series, and returns all the pull requests that are still open. */
export async function trackPulls(context: Context, moreKeys: MoreKeys): Promise<Pull[]> {
  const { state } = context;
  const cachedText = new CachedText(context, "upstream");
  const [{ all, open, closed }, cached] = await Promise.all([
    listTrackedPulls(context, moreKeys),
    cachedText.restore(),
  ]);
  if (!open.length && !closed.length) return all;
  const cache = new ScanCache(cached);
  const forEachUpstream = createForEachUpstream(context);

  const scans = await scanOpenPulls(context, cache, forEachUpstream, open);
  const planned = await state.update("note where the series stand", (transaction) =>
    storePlans(transaction, scans),
  );
  const tasks = await tasksOf(context, planned, closed);
  await addReleases(context, cache, forEachUpstream, tasks);
  await cachedText.save(cache.serialize());

  const name = ({ pullRef }: PullTask) => formatPullRef(pullRef);
  let pending = tasks;
  // A pull request for which one step fails skips the later steps.
  for (const step of STEPS) {
    const failed = new Set(
      await processEach(context, pending, name, (task) => step(context, task)),
    );
    pending = pending.filter((task) => !failed.has(task));
  }
  const progress = new Map(tasks.map((task) => [task.url, task.progress]));
  await state.update("note what the pull requests show", (transaction) =>
    storeProgress(transaction, progress, Date.now()),
  );
  await showPatchwork(context, open);
  return all.filter(({ url }) => !progress.get(url)?.isClosed);
}
