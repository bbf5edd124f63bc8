// Follows each series upstream. A run stores what it has decided, carries that out, and stores how
// far it got, so whichever run comes after a failure has the same comments to post.
import { CachedText } from "../github/cache.ts";
import { nameOf } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { processEach, type Job } from "../run/job.ts";
import { STEPS, type Task } from "./act.ts";
import { digest, indexBy } from "./collections.ts";
import { type PullScan, type TrackingProgress, storePlans, storeProgress } from "./persist.ts";
import { ScanCache } from "./scan-cache.ts";
import * as messages from "./messages.ts";
import { trackingKey } from "./records.ts";
import { type Closed, listTrackedPulls } from "./pulls.ts";
import { isFound } from "./upstream-status.ts";
import { scanUpstream, findReleases, type TrackedPull } from "./scan.ts";
import { allTrackings, type UpstreamConfig, trackingIndexOf } from "./upstream-config.ts";
import { UpstreamRepository } from "./upstream/source.ts";

/** Works on each tracking's share of some items. A source that fails holds up no other. */
type BySource = <T>(
  items: readonly T[],
  trackingOf: (item: T) => UpstreamConfig | undefined,
  work: (source: UpstreamRepository, items: T[]) => Promise<void>,
) => Promise<void>;

function sourcesOf(context: Context): BySource {
  const opened = new Map<string, UpstreamRepository | undefined>();
  return async (items, trackingOf, work) => {
    const groups = [...indexBy(items, (item) => [trackingOf(item) ?? []].flat())];
    await processEach(
      context,
      groups,
      ([{ repository }]) => repository,
      async ([tracking, some]) => {
        const key = digest(tracking);
        if (!opened.has(key))
          opened.set(key, undefined).set(key, await UpstreamRepository.open(context, tracking));
        const source = opened.get(key);
        if (source) await work(source, some);
      },
    );
  };
}

async function observe(
  context: Context,
  memo: ScanCache,
  bySource: BySource,
  open: readonly TrackedPull[],
) {
  const { config, settings, report } = context;
  const trackings = await allTrackings(context);
  const routed = new Map<TrackedPull, UpstreamConfig | undefined>();
  await processEach(
    context,
    open,
    ({ pull }) => nameOf(pull),
    async (tracked) => {
      routed.set(tracked, trackings[await trackingIndexOf(context, memo, tracked.pull)]);
    },
  );
  const observations: PullScan[] = [];
  await bySource(
    open,
    (tracked) => routed.get(tracked),
    async (source, some) => {
      if (!source.tips.size) return;
      const common = {
        tracking: source.tracking,
        certain: source.isComplete ? [...source.tips.keys()] : [],
        now: Date.now(),
        dropNoticeHours: config.upstream["drop-notice-hours"],
        serverUrl: settings.serverUrl,
      };
      for (const [tracked, finding] of await scanUpstream(context, source, memo, some)) {
        report.count("tracked");
        if (isFound(finding.standing)) report.count("found");
        // What was found with the maintainer's notes is worth more than a guess without them.
        if (!source.isComplete && tracked.track?.standing) continue;
        const { indexKey } = source;
        observations.push({ tracked, indexKey, situation: { ...common, finding } });
      }
    },
  );
  return observations;
}

const noProgress = (isOver: boolean): TrackingProgress => ({
  posted: [],
  linked: {},
  isOver,
  isDone: false,
});

async function tasksOf(
  { state, report }: Context,
  planned: readonly PullScan[],
  closed: readonly Closed[],
) {
  const urls = [...planned.map(({ tracked }) => tracked.pull), ...closed].map(({ url }) => url);
  await state.prefetch(urls.map(trackingKey));
  const tasks: Task[] = [];
  for (const { tracked, situation } of planned) {
    const { pull } = tracked;
    const track = (await state.get(trackingKey(pull.url))) ?? {};
    // Closing without a word would look like a rejection, so everything waits.
    if (pull.locked) {
      if (track.standing) report.warn(messages.locked(nameOf(pull)));
      continue;
    }
    tasks.push({
      url: pull.url,
      place: pull,
      pull,
      track,
      certain: situation.certain,
      progress: noProgress(false),
    });
  }
  for (const { url, place } of closed) {
    const track = await state.get(trackingKey(url));
    // One that a person closed gets nothing more.
    tasks.push({
      url,
      place,
      track: track?.accepted ? track : {},
      certain: [],
      progress: noProgress(true),
    });
  }
  return tasks;
}

async function addReleases(
  context: Context,
  memo: ScanCache,
  bySource: BySource,
  tasks: readonly Task[],
) {
  const trackings = await allTrackings(context);
  const waiting = tasks.flatMap((task) => {
    const { accepted, standing } = task.track;
    const tracking = trackings.find(({ repository }) => repository === standing?.repository);
    return accepted && !accepted.release ? { task, accepted, tracking } : [];
  });
  await bySource(
    waiting,
    ({ tracking }) => tracking,
    async (source, some) => {
      const releaseOf = await findReleases(
        source,
        memo,
        some.map(({ accepted }) => accepted),
      );
      for (const { task, accepted } of some) {
        const release = releaseOf(accepted);
        if (release) task.release = release;
        else task.progress.unreleasedIn = source.releasesKey;
      }
    },
  );
}

async function run(context: Context): Promise<void> {
  const { state } = context;
  const cache = new CachedText(context, "upstream");
  const [{ open, closed }, cached] = await Promise.all([
    listTrackedPulls(context),
    cache.restore(),
  ]);
  if (!open.length && !closed.length) return;
  const memo = new ScanCache(cached);
  const bySource = sourcesOf(context);

  const observations = await observe(context, memo, bySource, open);
  const planned = await state.update("note where the series stand", (transaction) =>
    storePlans(transaction, observations),
  );
  const tasks = await tasksOf(context, planned, closed);
  await addReleases(context, memo, bySource, tasks);
  await cache.save(memo.serialize());

  const name = ({ place }: Task) => nameOf(place);
  let pending = tasks;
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
}

export const job: Job = {
  name: "update-prs",
  outputs: { tracked: 0, found: 0, closed: 0, released: 0 },
  priority: () => "background",
  run,
};
