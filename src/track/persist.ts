// The two changes of the state that a run makes: what it has decided, and what it has done.
import type { Transaction } from "../state/transaction.ts";
import { type MailRecord, mailKey, pullKey, rootKey } from "../state/records.ts";
import { canonicalJson, InvalidRecordError } from "../state/key.ts";
import { DAY } from "../util/time.ts";
import { unique } from "./collections.ts";
import { plan, type PlanInput } from "./plan.ts";
import { followedKey, type TrackingRecord, trackingKey } from "./records.ts";
import { primaryUpstreamCommit } from "./upstream-status.ts";
import { inputsOf, scanCacheKey, type TrackedPull } from "./scan.ts";

/** How long an accepted series is followed in a project that makes no release. */
const FOLLOWED = 500 * DAY;

export interface PullScan {
  tracked: TrackedPull;
  indexKey: string;
  situation: Omit<PlanInput, "isListed">;
}

/** A damaged record of one mail is the business of whoever needs it, and holds up nothing here. */
const unlessDamaged = <T>(work: Promise<T>) =>
  work.catch((error: unknown) => {
    if (error instanceof InvalidRecordError) return undefined;
    throw error;
  });

function changedTwins(
  url: string,
  before: TrackingRecord | undefined,
  after: TrackingRecord | undefined,
) {
  const [was, is] = [before?.standing?.patches ?? [], after?.standing?.patches ?? []];
  const known = new Map(was.map((patch) => [patch.messageId, primaryUpstreamCommit(patch)]));
  return is.flatMap((patch) => {
    const { messageId: messageID, commit: originalCommit } = patch;
    if (!messageID || known.get(messageID) === primaryUpstreamCommit(patch)) return [];
    const fresh = { messageID, pullRequestURL: url, originalCommit };
    const to = (mail: MailRecord = fresh) => ({
      ...mail,
      commitInGitGit: primaryUpstreamCommit(patch),
    });
    return { slot: mailKey(messageID), to };
  });
}

/** Stores the plans, and gives those observations that still hold for the state as it is now. */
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
  for (const observation of all) {
    const { tracked, indexKey, situation } = observation;
    const { url } = tracked.pull;
    const before = {
      record: (await transaction.get(pullKey(url))) ?? {},
      track: await transaction.get(trackingKey(url)),
    };
    if (inputsOf(before) !== inputsOf(tracked)) continue;
    current.push(observation);
    const isListed = url in openPRs;
    const { record, track } = plan(before, { ...situation, isListed });
    if (!isListed) {
      openPRs[url] = record.coverLetterMessageId ?? "";
      for (const { messageId, commit } of situation.finding.standing.patches) {
        if (messageId) activeMessageIDs[messageId] = commit;
      }
    }
    surveyed[scanCacheKey(indexKey, { ...tracked, track })] = situation.finding.since;
    if (track?.accepted && !track.accepted.closed) accepted.push(url);
    if (canonicalJson(before) === canonicalJson({ record, track })) continue;
    isChanged = true;
    transaction.set(pullKey(url), record);
    transaction.set(trackingKey(url), track);
    mails.push(...changedTwins(url, before.track, track));
  }
  await Promise.all(mails.map(({ slot, to }) => unlessDamaged(transaction.change(slot, to))));
  const isLonger = Object.keys(openPRs).length > Object.keys(root?.openPRs ?? {}).length;
  if (isLonger) {
    transaction.set(rootKey, {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      activeMessageIDs,
    });
  }
  // `surveyed` only saves time, so it is never the reason for a push.
  if (isChanged || isLonger || accepted.length) {
    await transaction.change(followedKey, (was) => ({
      pulls: unique([...(was?.pulls ?? []), ...accepted]),
      surveyed,
    }));
  }
  return current;
}

/** What a run has done on one pull request. */
export interface TrackingProgress {
  posted: string[];
  shown?: string;
  /** Empty for a commit whose link was taken back. */
  linked: Record<string, string>;
  /** The head for which it was closed as accepted. */
  closed?: string;
  release?: string;
  unreleasedIn?: string;
  /** It is closed, by whomever. */
  isOver: boolean;
  /** Nothing that was decided is left to do. */
  isDone: boolean;
}

function advance(
  track: TrackingRecord,
  { posted, shown, linked, closed, release, isOver }: TrackingProgress,
): TrackingRecord {
  const { accepted, news = [] } = track;
  const links = Object.entries({ ...track.linked, ...linked }).filter(([, twin]) => twin);
  return {
    ...track,
    news: isOver && !accepted ? [] : news.filter(({ key }) => !posted.includes(key)),
    shown: shown ?? track.shown,
    linked: links.length ? Object.fromEntries(links) : undefined,
    accepted: accepted && {
      ...accepted,
      closed: accepted.head === closed || accepted.closed,
      release: release ?? accepted.release,
    },
  };
}

async function unlist(transaction: Transaction, urls: ReadonlySet<string>): Promise<void> {
  const root = await transaction.get(rootKey);
  const open = Object.entries(root?.openPRs ?? {});
  if (!open.some(([url]) => urls.has(url))) return;
  const active = Object.entries(root?.activeMessageIDs ?? {});
  const mails = await Promise.all(
    active.map(([id]) => unlessDamaged(transaction.get(mailKey(id)))),
  );
  const remaining = active.filter((_, index) => !urls.has(mails[index]?.pullRequestURL ?? ""));
  transaction.set(rootKey, {
    ...root,
    openPRs: Object.fromEntries(open.filter(([url]) => !urls.has(url))),
    activeMessageIDs: Object.fromEntries(remaining),
  });
}

export async function storeProgress(
  transaction: Transaction,
  all: ReadonlyMap<string, TrackingProgress>,
  now: number,
): Promise<void> {
  await transaction.prefetch([rootKey, followedKey, ...[...all.keys()].map(trackingKey)]);
  const ended = new Set<string>();
  for (const [url, progress] of all) {
    const before = await transaction.get(trackingKey(url));
    const track = before?.standing ? advance(before, progress) : before;
    const { accepted } = track ?? {};
    if (canonicalJson([track]) !== canonicalJson([before])) {
      // Like `surveyed`, this goes along with other changes only.
      const { unreleasedIn } = progress;
      transaction.set(trackingKey(url), {
        ...track,
        accepted: accepted && { ...accepted, unreleasedIn },
      });
    }
    const waits = accepted && !accepted.release && now - Date.parse(accepted.at) < FOLLOWED;
    if (!accepted || (progress.isDone && !waits)) ended.add(url);
  }
  await unlist(transaction, new Set([...all].flatMap(([url, { isOver }]) => (isOver ? url : []))));
  await transaction.change(
    followedKey,
    (was) => was && { ...was, pulls: was.pulls.filter((url) => !ended.has(url)) },
  );
}
