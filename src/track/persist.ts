// The two state updates of a run. `storePlans` stores what the run has decided, before it changes
// anything on GitHub. `storeProgress` stores what it has done.
import type { Transaction } from "../state/transaction.ts";
import { type MailRecord, mailKey, pullKey, rootKey } from "../state/records.ts";
import { canonicalJson, InvalidRecordError } from "../state/key.ts";
import { DAY } from "../util/time.ts";
import { unique } from "../util/collections.ts";
import { plan, type PlanInput } from "./plan.ts";
import { followedKey, type TrackingRecord, trackingKey } from "./records.ts";
import { primaryUpstreamCommit } from "./upstream-status.ts";
import { hashScanInputs, scanCacheKey, type TrackedPull } from "./scan.ts";

/** How long to wait for the release of an accepted series. Some projects never make one. */
const MAX_RELEASE_WAIT = 500 * DAY;

/** The result of searching upstream for one pull request, ready for planning. */
export interface PullScan {
  tracked: TrackedPull;
  indexKey: string;
  planInput: Omit<PlanInput, "isListed">;
}

/**
 * Turns an invalid mail record into undefined. Tracking can go on without it, and the job that
 * needs the record reports the error.
 */
const ignoreInvalidRecord = <T>(work: Promise<T>) =>
  work.catch((error: unknown) => {
    if (error instanceof InvalidRecordError) return undefined;
    throw error;
  });

/**
 * Lists updates for the mail records of the patches whose upstream commit has changed. A mail
 * record holds that commit in `commitInGitGit`.
 */
function mailRecordUpdates(
  url: string,
  before: TrackingRecord | undefined,
  after: TrackingRecord | undefined,
) {
  const oldPatches = before?.standing?.patches ?? [];
  const newPatches = after?.standing?.patches ?? [];
  const known = new Map(oldPatches.map((patch) => [patch.messageId, primaryUpstreamCommit(patch)]));
  return newPatches.flatMap((patch) => {
    const { messageId: messageID, commit: originalCommit } = patch;
    if (!messageID || known.get(messageID) === primaryUpstreamCommit(patch)) return [];
    const fresh = { messageID, pullRequestURL: url, originalCommit };
    const update = (mail: MailRecord = fresh) => ({
      ...mail,
      commitInGitGit: primaryUpstreamCommit(patch),
    });
    return { key: mailKey(messageID), update };
  });
}

/**
 * Plans each pull request and stores the new records. A scan is skipped if a new version or a
 * `/match` was stored while it ran. Returns the scans that were not skipped. A reopened pull
 * request is also added to `openPRs` again.
 */
export async function storePlans(
  transaction: Transaction,
  all: readonly PullScan[],
): Promise<PullScan[]> {
  const urls = all.map(({ tracked }) => tracked.pull.url);
  await transaction.prefetch([
    rootKey,
    followedKey,
    ...urls.map(pullKey),
    ...urls.map(trackingKey),
  ]);
  const root = await transaction.get(rootKey);
  const [openPRs, activeMessageIDs] = [{ ...root?.openPRs }, { ...root?.activeMessageIDs }];
  const current: PullScan[] = [];
  const accepted: string[] = [];
  const mails = [];
  const surveyed: Record<string, number> = {};
  let isChanged = false;
  for (const scan of all) {
    const { tracked, indexKey, planInput } = scan;
    const { url } = tracked.pull;
    const before = {
      record: (await transaction.get(pullKey(url))) ?? {},
      trackingRecord: await transaction.get(trackingKey(url)),
    };
    if (hashScanInputs(before) !== hashScanInputs(tracked)) continue;
    current.push(scan);
    const isListed = url in openPRs;
    const { record, trackingRecord } = plan(before, { ...planInput, isListed });
    if (!isListed) {
      openPRs[url] = record.coverLetterMessageId ?? "";
      for (const { messageId, commit } of planInput.result.standing.patches) {
        if (messageId) activeMessageIDs[messageId] = commit;
      }
    }
    surveyed[scanCacheKey(indexKey, { ...tracked, trackingRecord })] = planInput.result.since;
    if (trackingRecord?.accepted && !trackingRecord.accepted.closed) accepted.push(url);
    if (canonicalJson(before) === canonicalJson({ record, trackingRecord })) continue;
    isChanged = true;
    transaction.set(pullKey(url), record);
    transaction.set(trackingKey(url), trackingRecord);
    mails.push(...mailRecordUpdates(url, before.trackingRecord, trackingRecord));
  }
  await Promise.all(
    mails.map(({ key, update }) => ignoreInvalidRecord(transaction.change(key, update))),
  );
  const hasReopened = Object.keys(openPRs).length > Object.keys(root?.openPRs ?? {}).length;
  if (hasReopened) {
    transaction.set(rootKey, {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      activeMessageIDs,
    });
  }
  // `surveyed` is only a cache. Write it along with other changes, but never push for it alone.
  if (isChanged || hasReopened || accepted.length) {
    await transaction.change(followedKey, (was) => ({
      pulls: unique([...(was?.pulls ?? []), ...accepted]),
      surveyed,
    }));
  }
  return current;
}

/** What a run has done on one pull request. The steps in act.ts fill it in. */
export interface TrackingProgress {
  /** The keys of the queued comments that were posted. */
  posted: string[];
  /** The hash of the status comment, if it was written. */
  shown?: string;
  /**
   * The upstream commit that each submitted commit was linked to, or "" if its link was removed.
   */
  linked: Record<string, string>;
  /** The head commit of the accepted version, if the pull request was closed for it. */
  closed?: string;
  /** The release that the pull request was labelled with. */
  release?: string;
  /** The hash of the release tags that were searched, if none contained the series. */
  unreleasedIn?: string;
  /** True if the pull request is closed, whether by the bot or by a person. */
  isClosed: boolean;
  /** True if everything that was planned has been done. */
  isDone: boolean;
}

/** Returns the tracking record with a run's progress applied to it. */
function applyProgress(
  trackingRecord: TrackingRecord,
  { posted, shown, linked, closed, release, isClosed }: TrackingProgress,
): TrackingRecord {
  const { accepted, news = [] } = trackingRecord;
  const links = Object.entries({ ...trackingRecord.linked, ...linked }).filter(
    ([, commit]) => commit,
  );
  return {
    ...trackingRecord,
    news: isClosed && !accepted ? [] : news.filter(({ key }) => !posted.includes(key)),
    shown: shown ?? trackingRecord.shown,
    linked: links.length ? Object.fromEntries(links) : undefined,
    accepted: accepted && {
      ...accepted,
      closed: accepted.head === closed || accepted.closed,
      release: release ?? accepted.release,
    },
  };
}

/** Removes closed pull requests from `openPRs`, and their mails from `activeMessageIDs`. */
async function removeFromOpenPulls(
  transaction: Transaction,
  urls: ReadonlySet<string>,
): Promise<void> {
  const root = await transaction.get(rootKey);
  const open = Object.entries(root?.openPRs ?? {});
  if (!open.some(([url]) => urls.has(url))) return;
  const active = Object.entries(root?.activeMessageIDs ?? {});
  const mails = await Promise.all(
    active.map(([id]) => ignoreInvalidRecord(transaction.get(mailKey(id)))),
  );
  const remaining = active.filter((_, index) => !urls.has(mails[index]?.pullRequestURL ?? ""));
  transaction.set(rootKey, {
    ...root,
    openPRs: Object.fromEntries(open.filter(([url]) => !urls.has(url))),
    activeMessageIDs: Object.fromEntries(remaining),
  });
}

/** Stores what the run has done, and stops following pull requests with nothing to wait for. */
export async function storeProgress(
  transaction: Transaction,
  all: ReadonlyMap<string, TrackingProgress>,
  now: number,
): Promise<void> {
  await transaction.prefetch([rootKey, followedKey, ...[...all.keys()].map(trackingKey)]);
  const ended = new Set<string>();
  for (const [url, progress] of all) {
    const before = await transaction.get(trackingKey(url));
    const trackingRecord = before?.standing ? applyProgress(before, progress) : before;
    const { accepted } = trackingRecord ?? {};
    if (canonicalJson([trackingRecord]) !== canonicalJson([before])) {
      // `unreleasedIn` is only a cache, so it is written only along with other changes.
      const { unreleasedIn } = progress;
      transaction.set(trackingKey(url), {
        ...trackingRecord,
        accepted: accepted && { ...accepted, unreleasedIn },
      });
    }
    const waits = accepted && !accepted.release && now - Date.parse(accepted.at) < MAX_RELEASE_WAIT;
    if (!accepted || (progress.isDone && !waits)) ended.add(url);
  }
  await removeFromOpenPulls(
    transaction,
    new Set([...all].flatMap(([url, { isClosed }]) => (isClosed ? url : []))),
  );
  await transaction.change(
    followedKey,
    (was) => was && { ...was, pulls: was.pulls.filter((url) => !ended.has(url)) },
  );
}
