// The two changes of the state that a run makes: what it has decided, and what it has done.
import type { Draft } from "../state/draft.ts";
import { type MailRecord, mailSlot, pullSlot, rootSlot } from "../state/records.ts";
import { canonicalJson, DamagedRecord } from "../state/slot.ts";
import { DAY } from "../util/time.ts";
import { unique } from "./collections.ts";
import { plan, type Situation } from "./plan.ts";
import { followedSlot, type Track, trackSlot } from "./records.ts";
import { twinOf } from "./standing.ts";
import { inputsOf, surveyKey, type Tracked } from "./survey.ts";

/** How long an accepted series is followed in a project that makes no release. */
const FOLLOWED = 500 * DAY;

export interface Observation {
  tracked: Tracked;
  indexKey: string;
  situation: Omit<Situation, "isListed">;
}

/** A damaged record of one mail is the business of whoever needs it, and holds up nothing here. */
const unlessDamaged = <T>(work: Promise<T>) =>
  work.catch((error: unknown) => {
    if (error instanceof DamagedRecord) return undefined;
    throw error;
  });

function changedTwins(url: string, before: Track | undefined, after: Track | undefined) {
  const [was, is] = [before?.standing?.patches ?? [], after?.standing?.patches ?? []];
  const known = new Map(was.map((patch) => [patch.messageId, twinOf(patch)]));
  return is.flatMap((patch) => {
    const { messageId: messageID, commit: originalCommit } = patch;
    if (!messageID || known.get(messageID) === twinOf(patch)) return [];
    const fresh = { messageID, pullRequestURL: url, originalCommit };
    const to = (mail: MailRecord = fresh) => ({ ...mail, commitInGitGit: twinOf(patch) });
    return { slot: mailSlot(messageID), to };
  });
}

/** Stores the plans, and gives those observations that still hold for the state as it is now. */
export async function storePlans(
  draft: Draft,
  all: readonly Observation[],
): Promise<Observation[]> {
  const urls = all.map(({ tracked }) => tracked.pull.url);
  await draft.prefetch([rootSlot, followedSlot, ...urls.map(pullSlot), ...urls.map(trackSlot)]);
  const root = await draft.get(rootSlot);
  const [openPRs, activeMessageIDs] = [{ ...root?.openPRs }, { ...root?.activeMessageIDs }];
  const current: Observation[] = [];
  const accepted: string[] = [];
  const mails = [];
  const surveyed: Record<string, number> = {};
  let isChanged = false;
  for (const observation of all) {
    const { tracked, indexKey, situation } = observation;
    const { url } = tracked.pull;
    const before = {
      record: (await draft.get(pullSlot(url))) ?? {},
      track: await draft.get(trackSlot(url)),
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
    surveyed[surveyKey(indexKey, { ...tracked, track })] = situation.finding.since;
    if (track?.accepted && !track.accepted.closed) accepted.push(url);
    if (canonicalJson(before) === canonicalJson({ record, track })) continue;
    isChanged = true;
    draft.set(pullSlot(url), record);
    draft.set(trackSlot(url), track);
    mails.push(...changedTwins(url, before.track, track));
  }
  await Promise.all(mails.map(({ slot, to }) => unlessDamaged(draft.change(slot, to))));
  const isLonger = Object.keys(openPRs).length > Object.keys(root?.openPRs ?? {}).length;
  if (isLonger) {
    draft.set(rootSlot, {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      activeMessageIDs,
    });
  }
  // `surveyed` only saves time, so it is never the reason for a push.
  if (isChanged || isLonger || accepted.length) {
    await draft.change(followedSlot, (was) => ({
      pulls: unique([...(was?.pulls ?? []), ...accepted]),
      surveyed,
    }));
  }
  return current;
}

/** What a run has done on one pull request. */
export interface Progress {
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
  track: Track,
  { posted, shown, linked, closed, release, isOver }: Progress,
): Track {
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

async function unlist(draft: Draft, urls: ReadonlySet<string>): Promise<void> {
  const root = await draft.get(rootSlot);
  const open = Object.entries(root?.openPRs ?? {});
  if (!open.some(([url]) => urls.has(url))) return;
  const active = Object.entries(root?.activeMessageIDs ?? {});
  const mails = await Promise.all(active.map(([id]) => unlessDamaged(draft.get(mailSlot(id)))));
  const remaining = active.filter((_, index) => !urls.has(mails[index]?.pullRequestURL ?? ""));
  draft.set(rootSlot, {
    ...root,
    openPRs: Object.fromEntries(open.filter(([url]) => !urls.has(url))),
    activeMessageIDs: Object.fromEntries(remaining),
  });
}

export async function storeProgress(
  draft: Draft,
  all: ReadonlyMap<string, Progress>,
  now: number,
): Promise<void> {
  await draft.prefetch([rootSlot, followedSlot, ...[...all.keys()].map(trackSlot)]);
  const ended = new Set<string>();
  for (const [url, progress] of all) {
    const before = await draft.get(trackSlot(url));
    const track = before?.standing ? advance(before, progress) : before;
    const { accepted } = track ?? {};
    if (canonicalJson([track]) !== canonicalJson([before])) {
      // Like `surveyed`, this goes along with other changes only.
      const { unreleasedIn } = progress;
      draft.set(trackSlot(url), { ...track, accepted: accepted && { ...accepted, unreleasedIn } });
    }
    const waits = accepted && !accepted.release && now - Date.parse(accepted.at) < FOLLOWED;
    if (!accepted || (progress.isDone && !waits)) ended.add(url);
  }
  await unlist(draft, new Set([...all].flatMap(([url, { isOver }]) => (isOver ? url : []))));
  await draft.change(
    followedSlot,
    (was) => was && { ...was, pulls: was.pulls.filter((url) => !ended.has(url)) },
  );
}
