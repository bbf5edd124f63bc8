// Finds out where each series is upstream. If the cache or the state has a result for the current
// upstream refs, that result is used and nothing is fetched.
import { formatPullRef } from "../github/pulls.ts";
import { type Context, remoteFor } from "../run/context.ts";
import { rootKey } from "../state/records.ts";
import { digest } from "../state/digest.ts";
import { explainDifferences } from "./differences.ts";
import { CommitIndex } from "./match/candidates.ts";
import { amendmentKey } from "./match/decide.ts";
import { DiffReader } from "./match/diffs.ts";
import { matchAll, type SeriesMatches } from "./match/index.ts";
import type { CommitChange, SeriesQuery } from "./match/model.ts";
import { matchesByContent, versionOfMessages } from "./match/superseded.ts";
import { SCAN_FORMAT, type ScanCache } from "./scan-cache.ts";
import * as messages from "./messages.ts";
import { unreportedAmendments } from "./plan.ts";
import { type Accepted, type ScanResult, followedKey, type TrackingRecord } from "./records.ts";
import { sentBaseOf } from "./sent-route.ts";
import { resolveMainBranch } from "./upstream-config.ts";
import { computeUpstreamStatus } from "./upstream-status.ts";
import { UpstreamHistory } from "./upstream/history.ts";
import type { UpstreamRepository, UpstreamIndex } from "./upstream/repository.ts";
import { SubmissionReader, type SubmittedPull } from "./versions.ts";

/** An open, submitted pull request with its stored records. */
export interface TrackedPull extends SubmittedPull {
  trackingRecord: TrackingRecord | undefined;
}

/** Hashes everything that a scan result depends on, apart from upstream itself. */
export function hashScanInputs({
  record,
  trackingRecord,
}: Pick<TrackedPull, "record" | "trackingRecord">): string {
  const { baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds } = record;
  const sent = [baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds];
  // A provider's Message-IDs may become known after the first scan.
  const replaced = (record.sent ?? []).flatMap(({ mails }) => mails.filter((m) => m.originalId));
  const { corrections } = trackingRecord ?? {};
  return digest([sent, record.baseLabel, record.sent?.length, corrections, ...replaced]);
}

/** The key under which the state notes that these records are correct for these upstream refs. */
export const scanCacheKey = (indexKey: string, tracked: TrackedPull): string =>
  digest([
    SCAN_FORMAT,
    indexKey,
    tracked.pull.url,
    hashScanInputs(tracked),
    tracked.trackingRecord?.standing,
  ]);

/**
 * Returns a function that rebuilds a pull request's scan result from the state. The function
 * returns undefined if upstream or the pull request has changed since that scan.
 */
async function loadStoredResults(
  { state }: Context,
  { indexKey, upstreamConfig }: UpstreamRepository,
) {
  const [root, followed] = await Promise.all([state.get(rootKey), state.get(followedKey)]);
  const notFound = {
    version: 0,
    head: "",
    repository: upstreamConfig.repository,
    patches: [],
    branches: {},
  };
  return (tracked: TrackedPull): ScanResult | undefined => {
    const since = followed?.surveyed?.[scanCacheKey(indexKey, tracked)];
    // A reopened pull request needs a real scan. Adding it to `openPRs` again takes the Message-IDs
    // of its patches, which `notFound` lacks.
    if (since === undefined || root?.openPRs?.[tracked.pull.url] === undefined) return undefined;
    return { standing: tracked.trackingRecord?.standing ?? notFound, amendments: [], since };
  };
}

/** Turns the matches of a pull request into its upstream status and its amendments. */
function toScanResult(
  matched: SeriesMatches<SeriesQuery>,
  upstream: UpstreamIndex,
  upstreamRepo: UpstreamRepository,
): ScanResult {
  const { query, pairs } = matched;
  const status = computeUpstreamStatus(query, matched, upstream, upstreamRepo.upstreamConfig);
  const amendments = status.patches.flatMap(({ commit: patch, twins: [match] }) => {
    const key = match && amendmentKey(query, pairs, { patch, commits: match.commits });
    return key ? { key, patch, commits: match.commits } : [];
  });
  const matchedIds = status.patches.flatMap(({ twins: [match] }) => match?.commits ?? []);
  status.messagesOf = versionOfMessages(query, pairs, matchedIds);
  return { standing: status, amendments, since: query.since };
}

/** Returns a reader that fetches the diff of each patch or commit from the repository that has it. */
async function createDiffReader(
  context: Context,
  { upstreamConfig }: UpstreamRepository,
  upstream: UpstreamIndex,
  queries: readonly (SeriesQuery & SubmittedPull)[],
): Promise<DiffReader> {
  const repositoryOfPatch = new Map<CommitChange, string>(
    queries.flatMap(({ pull, versions }) =>
      versions.flatMap(({ patches }) => patches.map((patch) => [patch, pull.repo.name] as const)),
    ),
  );
  const remotes = new Map(
    [
      ...context.repositories.map(({ name }) => name),
      upstreamConfig.repository,
      upstreamConfig.topics ?? [],
    ]
      .flat()
      .map((name) => [name, remoteFor(context, name)]),
  );
  const remoteOf = (change: CommitChange) =>
    remotes.get(repositoryOfPatch.get(change) ?? upstream.repositoryOf(change.commit.id)) ??
    context.mirror.remote;
  return new DiffReader(await context.workspace.repository("diffs"), remoteOf);
}

/**
 * Does the real scan: fetches the submitted commits and upstream's history, matches them, and
 * describes the differences that the author has to be told about.
 */
async function fetchAndScan(
  context: Context,
  upstreamRepo: UpstreamRepository,
  cache: ScanCache,
  all: readonly TrackedPull[],
) {
  const { workspace, report } = context;
  const results = new Map<TrackedPull, ScanResult>();
  const history = new UpstreamHistory(
    await workspace.repository(`submitted ${upstreamRepo.indexKey}`),
  );
  const submissions = new SubmissionReader(context, history, cache);
  await submissions.fetch(all);
  const dated = all.flatMap((tracked) => {
    const since = submissions.since(tracked);
    const corrections = tracked.trackingRecord?.corrections;
    const namedCommitTimes = Object.values(corrections?.patches ?? {}).flatMap(
      ({ time }) => time ?? [],
    );
    if (since === undefined) return [];
    // A series is pinned if it was seen in a closing branch or has a commit named with `/match`.
    // Its commits must be found again however old they are, so the history limit does not apply.
    const seenInBranches = {
      ...tracked.record.mergedIntoUpstream,
      ...tracked.trackingRecord?.standing?.branches,
    };
    const isPinned =
      namedCommitTimes.length > 0 ||
      upstreamRepo.upstreamConfig.closing.some((name) => name in seenInBranches);
    return {
      ...tracked,
      tracked,
      corrections,
      isPinned,
      since: Math.min(since, ...namedCommitTimes),
    };
  });
  if (!dated.length) return results;

  const oldest = (some: typeof dated) => Math.min(...some.map(({ since }) => since));
  const upstream = await upstreamRepo.index(
    oldest(dated),
    oldest(dated.filter((one) => one.isPinned)),
  );
  const { indexedSince } = upstream;
  report.progress(
    messages.indexed(upstreamRepo.upstreamConfig.repository, upstream.commits.size, indexedSince),
  );
  const main = await resolveMainBranch(context);
  const { closing } = upstreamRepo.upstreamConfig;
  const queries = [...(await submissions.versions(dated, upstream.commits, indexedSince))].map(
    ([one, versions]) => {
      const since = one.isPinned ? one.since : Math.max(one.since, indexedSince);
      const base = sentBaseOf(one);
      const sideBranch = base === main ? undefined : base;
      return { ...one, versions, since, sideBranch, closesOnSideBranch: closing.includes(base) };
    },
  );
  const diffs = await createDiffReader(context, upstreamRepo, upstream, queries);
  const commitIndex = new CommitIndex(upstream);

  const readers = { upstream, commitIndex, diffs };
  const scans = [];
  for (const matched of await matchAll(queries, commitIndex, diffs, cache)) {
    const { query } = matched;
    for (const branch of upstream.branches.filter(({ name }) => closing.includes(name))) {
      matched.matches.push(...(await matchesByContent(query, matched, branch, readers)));
    }
    const result = toScanResult(matched, upstream, upstreamRepo);
    results.set(query.tracked, result);
    scans.push({ matched, result, unreported: unreportedAmendments(query.tracked, result) });
  }
  await explainDifferences(scans, closing, readers);
  return results;
}

/**
 * Returns the scan result of each pull request. One whose submitted commits no longer exist is left
 * out, with a warning.
 */
export async function scanUpstream(
  context: Context,
  upstreamRepo: UpstreamRepository,
  cache: ScanCache,
  all: readonly TrackedPull[],
): Promise<Map<TrackedPull, ScanResult>> {
  const keyOf = (tracked: TrackedPull) => digest([upstreamRepo.indexKey, hashScanInputs(tracked)]);
  const results = new Map<TrackedPull, ScanResult>();
  const storedResultOf = await loadStoredResults(context, upstreamRepo);
  for (const tracked of all) {
    const known = cache.findings.get(keyOf(tracked)) ?? storedResultOf(tracked);
    // The cache has no range-diffs, so an amendment that has yet to be reported needs a real scan.
    if (known && !unreportedAmendments(tracked, known).length) results.set(tracked, known);
  }
  const rest = all.filter((tracked) => !results.has(tracked));
  if (!rest.length) return results;
  const found = await fetchAndScan(context, upstreamRepo, cache, rest);
  for (const tracked of rest) {
    const result = found.get(tracked);
    if (!result) {
      context.report.warn(
        messages.vanished(formatPullRef(tracked.pull), tracked.record.headCommit ?? ""),
      );
      continue;
    }
    results.set(tracked, result);
    cache.findings.set(keyOf(tracked), result);
  }
  return results;
}

/**
 * Searches the releases for these accepted series. Returns a function that gives the tag of a
 * series' first release, or "" or undefined if there is none.
 */
export async function findReleases(
  upstreamRepo: UpstreamRepository,
  cache: ScanCache,
  all: readonly Accepted[],
) {
  const keyOf = ({ commits }: Accepted) => digest([upstreamRepo.releasesKey, commits]);
  const rest = all.filter(
    (one) =>
      cache.releases.get(keyOf(one)) === undefined && one.unreleasedIn !== upstreamRepo.releasesKey,
  );
  if (rest.length) {
    const find = await upstreamRepo.releases(Math.min(...rest.map(({ since }) => since)));
    for (const one of rest) cache.releases.set(keyOf(one), find(one.commits, one.since) ?? "");
  }
  return (accepted: Accepted) => cache.releases.get(keyOf(accepted));
}
