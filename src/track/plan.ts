// Decides, from the result of a scan, what a pull request's records should hold and which comment
// to post. Everything here is pure: persist.ts stores the plan, and act.ts carries it out.
import { withLegacyTrackingFields } from "../legacy/tracking-fields.ts";
import type { PullRecord } from "../state/records.ts";
import { paragraphs } from "../util/markdown.ts";
import { DAY, HOUR, isoTime, SECOND } from "../util/time.ts";
import { digest } from "../state/digest.ts";
import { unique } from "../util/collections.ts";
import * as messages from "./messages.ts";
import { isPartlyApplied } from "./patch-status.ts";
import type { Accepted, Amendment, ScanResult, UpstreamStatus, TrackingRecord } from "./records.ts";
import { isFound, labelsOf, primaryUpstreamCommit } from "./upstream-status.ts";
import type { UpstreamConfig } from "./upstream-config.ts";

/** The two stored records of a pull request. */
export interface PullRecords {
  record: PullRecord;
  trackingRecord: TrackingRecord | undefined;
}

/** Everything that planning needs apart from the stored records. */
export interface PlanInput {
  result: ScanResult;
  upstreamConfig: UpstreamConfig;
  /**
   * The branches that were fully searched. If the series was not found in one of these, it is
   * really not there.
   */
  searchedBranches: readonly string[];
  /** Whether `openPRs` lists the pull request. If not, it was closed and then reopened. */
  isListed: boolean;
  now: number;
  dropNoticeHours: number;
  serverUrl: string;
}

/**
 * Legacy GitGitGadget did not report when a series was dropped from a branch. After a migration,
 * such a drop is not reported for a series older than this.
 */
const MAX_LEGACY_DROP_AGE = 90 * DAY;

/** Whether legacy GitGitGadget had already found the same commits that are upstream now. */
const wasKnownToLegacy = ({ record, trackingRecord }: PullRecords, status: UpstreamStatus) =>
  !trackingRecord?.standing &&
  (record.tipCommitInGitGit
    ? record.tipCommitInGitGit === primaryUpstreamCommit(status.patches.at(-1))
    : Object.keys(record.mergedIntoUpstream ?? {}).length > 0);

/**
 * Returns the maintainer's changes that the author has not been told about. Changes in commits that
 * legacy GitGitGadget had already found are too old to report.
 */
export function unreportedAmendments(
  records: PullRecords,
  { standing: status, amendments }: ScanResult,
): Amendment[] {
  if (wasKnownToLegacy(records, status)) return [];
  return amendments.filter(({ key }) => !records.trackingRecord?.amendments?.includes(key));
}

/**
 * Decides whether the series is accepted, which means that all of its last version is in a closing
 * branch. An acceptance that was already acted on is kept while its branch cannot be searched.
 */
function acceptanceOf(
  { record, trackingRecord }: PullRecords,
  planInput: PlanInput,
): Accepted | undefined {
  const { result, upstreamConfig, searchedBranches, isListed, now } = planInput;
  const { head, patches, branches } = result.standing;
  const stored = trackingRecord?.accepted;
  // Older releases closed a backport when another branch had its original. That does not count.
  const isMistaken =
    upstreamConfig.isRelease && !upstreamConfig.closing.includes(stored?.branch ?? "");
  const before = stored?.head === head && !isMistaken ? stored : undefined;
  const branch = upstreamConfig.closing.find(
    (name) => searchedBranches.includes(name) && branches[name]?.extent === "whole",
  );
  if (!branch)
    return before?.closed && !searchedBranches.includes(before.branch) ? before : undefined;
  if (before?.closed) return before;
  const commits = patches.flatMap(
    ({ twins: matches }) => matches.find((match) => match.branches.includes(branch))?.commits ?? [],
  );
  // If legacy GitGitGadget closed the pull request and someone reopened it, do not close it again.
  const closed =
    (!isListed && !trackingRecord && !!record.mergedIntoUpstream?.[branch]) || undefined;
  return {
    head,
    branch,
    commits: unique(commits),
    since: result.since,
    at: before?.at ?? isoTime(now),
    closed,
  };
}

/**
 * Compares the branches that contain the series with those that the author was told about. Returns
 * the new `told` field, and the branches to announce as entered or dropped. A drop is announced
 * only after `dropNoticeHours`, because maintainers often rebuild their branches.
 */
function branchChanges({ record, trackingRecord }: PullRecords, planInput: PlanInput) {
  const { result, upstreamConfig, searchedBranches, now, dropNoticeHours } = planInput;
  const isStale = !trackingRecord && now - result.since * SECOND > MAX_LEGACY_DROP_AGE;
  const told: NonNullable<TrackingRecord["told"]> = {};
  const entered: string[] = [];
  const dropped: string[] = [];
  for (const name of upstreamConfig.branches) {
    const branchStatus = result.standing.branches[name];
    // Legacy GitGitGadget had no `told`, but announced every branch in `mergedIntoUpstream`.
    const wasAnnounced = record.mergedIntoUpstream?.[name] && (branchStatus || !isStale);
    const before = wasAnnounced ? { whole: true } : trackingRecord?.told?.[name];
    if (branchStatus) {
      const whole = branchStatus.extent !== "part";
      if (!before || (whole && !before.whole)) entered.push(name);
      told[name] = { whole: whole || !!before?.whole };
    } else if (before && !searchedBranches.includes(name)) {
      told[name] = before;
    } else if (before) {
      const { goneSince = isoTime(now) } = trackingRecord?.told?.[name] ?? {};
      if (now - Date.parse(goneSince) >= dropNoticeHours * HOUR) dropped.push(name);
      else told[name] = { whole: before.whole, goneSince };
    }
  }
  return { told, entered, dropped };
}

/** Updates the fields in which legacy GitGitGadget records what it has reported. */
function legacyFields(
  record: PullRecord,
  { result, upstreamConfig, searchedBranches }: PlanInput,
): PullRecord {
  const { standing: status } = result;
  return withLegacyTrackingFields(record, {
    branches: status.branches,
    topic: status.topic,
    tipCommit: primaryUpstreamCommit(status.patches.at(-1)),
    searchedBranches,
    closingBranches: upstreamConfig.closing,
  });
}

/**
 * Returns the new records of a pull request, with any new comment queued in `news`. It is
 * idempotent: planning again from its own result changes nothing.
 */
export function plan(records: PullRecords, planInput: PlanInput): PullRecords {
  const { record, trackingRecord } = records;
  const { result, upstreamConfig, serverUrl } = planInput;
  const { standing: status, remainder } = result;
  const { told, entered, dropped } = branchChanges(records, planInput);
  const next = legacyFields(record, planInput);
  // A series that was never seen upstream needs no tracking record.
  if (
    !trackingRecord?.standing &&
    !isFound(status) &&
    !dropped.length &&
    !Object.keys(told).length
  ) {
    return { record: next, trackingRecord };
  }

  const accepted = acceptanceOf(records, planInput);
  const isClosing = !!accepted && !accepted.closed;
  const isNewTopic = status.topic !== record.branchNameInGitsterGit;
  const amendments = unreportedAmendments(records, result);
  // The closing comment names the topic and the branches, so they are not announced here too.
  const body = paragraphs(
    !isClosing &&
      isNewTopic &&
      status.topic &&
      messages.topic(serverUrl, upstreamConfig, status.topic),
    ...(isClosing ? [] : entered.map((name) => messages.entered(serverUrl, status, name))),
    remainder && entered.includes(remainder.branch) && messages.remainder(status, remainder),
    !accepted && dropped.length > 0 && messages.dropped(dropped, labelsOf(status)),
    amendments.length > 0 && messages.amended(serverUrl, status, amendments, !!accepted),
  );
  const newsCount = (trackingRecord?.newsCount ?? 0) + (body ? 1 : 0);
  const news = body ? [{ key: `upstream:${newsCount}:${digest(body)}`, body }] : [];
  const wasQuiet = trackingRecord?.standing
    ? trackingRecord.quiet
    : Object.keys(told).length > 0 || !isFound(status);
  return {
    record: next,
    trackingRecord: {
      ...trackingRecord,
      standing: status,
      told,
      partlyApplied: isPartlyApplied(status, upstreamConfig.closing) || undefined,
      amendments: unique([
        ...(trackingRecord?.amendments ?? []),
        ...result.amendments.map(({ key }) => key),
      ]),
      quiet: (wasQuiet && !body && !isClosing) || undefined,
      news: [...(trackingRecord?.news ?? []), ...news],
      newsCount,
      accepted,
    },
  };
}
