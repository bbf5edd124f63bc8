// What the records of a pull request should say, and what is news, given where it stands.
import type { PullRecord } from "../state/records.ts";
import { paragraphs } from "../util/markdown.ts";
import { DAY, HOUR, isoTime, SECOND } from "../util/time.ts";
import { digest, unique } from "./collections.ts";
import * as messages from "./messages.ts";
import type { Accepted, Amendment, ScanResult, UpstreamStatus, TrackingRecord } from "./records.ts";
import { isFound, labelsOf, primaryUpstreamCommit } from "./upstream-status.ts";
import type { UpstreamConfig } from "./upstream-config.ts";

export interface Records {
  record: PullRecord;
  track: TrackingRecord | undefined;
}

export interface PlanInput {
  finding: ScanResult;
  tracking: UpstreamConfig;
  /** The branches of which it is certain that they hold no more than was found. */
  certain: readonly string[];
  /** Whether `openPRs` lists the pull request. If not, it was closed and has been reopened. */
  isListed: boolean;
  now: number;
  dropNoticeHours: number;
  serverUrl: string;
}

/** The older program tells of no drops. After a switch, those of series this old are no news. */
const STALE = 90 * DAY;

/** Whether the older program had found the very commits that are upstream now. */
const wasKnown = ({ record, track }: Records, standing: UpstreamStatus) =>
  !track?.standing &&
  (record.tipCommitInGitGit
    ? record.tipCommitInGitGit === primaryUpstreamCommit(standing.patches.at(-1))
    : Object.keys(record.mergedIntoUpstream ?? {}).length > 0);

export function unreportedAmendments(
  records: Records,
  { standing, amendments }: ScanResult,
): Amendment[] {
  if (wasKnown(records, standing)) return [];
  return amendments.filter(({ key }) => !records.track?.amendments?.includes(key));
}

function acceptanceOf({ record, track }: Records, situation: PlanInput): Accepted | undefined {
  const { finding, tracking, certain, isListed, now } = situation;
  const { head, patches, branches } = finding.standing;
  const before = track?.accepted?.head === head ? track.accepted : undefined;
  const branch = tracking.closing.find(
    (name) => certain.includes(name) && branches[name]?.extent === "whole",
  );
  if (!branch) return before?.closed && !certain.includes(before.branch) ? before : undefined;
  if (before?.closed) return before;
  const commits = patches.flatMap(
    ({ twins }) => twins.find((twin) => twin.branches.includes(branch))?.commits ?? [],
  );
  // The older program closed it, and someone had a reason to open it again.
  const closed = (!isListed && !track && !!record.mergedIntoUpstream?.[branch]) || undefined;
  return {
    head,
    branch,
    commits: unique(commits),
    since: finding.since,
    at: before?.at ?? isoTime(now),
    closed,
  };
}

/** Brings up to date which branches the author knows of, and lists the changes. */
function branchNews({ record, track }: Records, situation: PlanInput) {
  const { finding, tracking, certain, now, dropNoticeHours } = situation;
  const isStale = !track && now - finding.since * SECOND > STALE;
  const told: NonNullable<TrackingRecord["told"]> = {};
  const entered: string[] = [];
  const dropped: string[] = [];
  for (const name of tracking.branches) {
    const presence = finding.standing.branches[name];
    const inherited = record.mergedIntoUpstream?.[name] && (presence ?? !isStale);
    const before = inherited ? { whole: true } : track?.told?.[name];
    if (presence) {
      const whole = presence.extent !== "part";
      if (!before || (whole && !before.whole)) entered.push(name);
      told[name] = { whole: whole || !!before?.whole };
    } else if (before && !certain.includes(name)) {
      told[name] = before;
    } else if (before) {
      const { goneSince = isoTime(now) } = track?.told?.[name] ?? {};
      if (now - Date.parse(goneSince) >= dropNoticeHours * HOUR) dropped.push(name);
      else told[name] = { whole: before.whole, goneSince };
    }
  }
  return { told, entered, dropped };
}

/** The fields by which the older program knows what has been said. */
function legacyFields(record: PullRecord, { finding, tracking, certain }: PlanInput): PullRecord {
  const { standing } = finding;
  const kept = Object.entries(record.mergedIntoUpstream ?? {}).filter(
    ([name]) => !certain.includes(name),
  );
  const merges = Object.entries(standing.branches)
    .filter(
      ([name, { extent }]) =>
        extent === "whole" || (extent === "earlier" && !tracking.closing.includes(name)),
    )
    .map(([name, { merge }]) => [name, merge] as const);
  const all = [...kept, ...merges];
  return {
    ...record,
    mergedIntoUpstream:
      all.length || record.mergedIntoUpstream ? Object.fromEntries(all) : undefined,
    branchNameInGitsterGit: standing.topic ?? record.branchNameInGitsterGit,
    tipCommitInGitGit:
      primaryUpstreamCommit(standing.patches.at(-1)) ??
      (certain.length ? undefined : record.tipCommitInGitGit),
  };
}

/** Planning again from its own result changes nothing. */
export function plan(records: Records, situation: PlanInput): Records {
  const { record, track } = records;
  const { finding, tracking, serverUrl } = situation;
  const { standing } = finding;
  const { told, entered, dropped } = branchNews(records, situation);
  const next = legacyFields(record, situation);
  if (!track?.standing && !isFound(standing) && !dropped.length && !Object.keys(told).length) {
    return { record: next, track };
  }

  const accepted = acceptanceOf(records, situation);
  const isClosing = !!accepted && !accepted.closed;
  const isNewTopic = standing.topic !== record.branchNameInGitsterGit;
  const amendments = unreportedAmendments(records, finding);
  // The comment that closes a pull request names its topic and its branches.
  const body = paragraphs(
    !isClosing &&
      isNewTopic &&
      standing.topic &&
      messages.topic(serverUrl, tracking, standing.topic),
    ...(isClosing ? [] : entered.map((name) => messages.entered(serverUrl, standing, name))),
    !accepted && dropped.length > 0 && messages.dropped(dropped, labelsOf(standing)),
    amendments.length > 0 && messages.amended(serverUrl, standing, amendments, !!accepted),
  );
  const newsCount = (track?.newsCount ?? 0) + (body ? 1 : 0);
  const news = body ? [{ key: `upstream:${newsCount}:${digest(body)}`, body }] : [];
  const wasQuiet = track?.standing
    ? track.quiet
    : Object.keys(told).length > 0 || !isFound(standing);
  return {
    record: next,
    track: {
      ...track,
      standing,
      told,
      amendments: unique([
        ...(track?.amendments ?? []),
        ...finding.amendments.map(({ key }) => key),
      ]),
      quiet: (wasQuiet && !body && !isClosing) || undefined,
      news: [...(track?.news ?? []), ...news],
      newsCount,
      accepted,
    },
  };
}
