// Finds out where series stand. What the memo or the state knows for upstream as it is now costs
// no fetch.
import { nameOf } from "../github/pulls.ts";
import { type Context, remoteFor } from "../run/context.ts";
import { rootKey } from "../state/records.ts";
import { digest } from "./collections.ts";
import { CommitIndex } from "./match/candidates.ts";
import { amendmentKey } from "./match/decide.ts";
import { DiffReader } from "./match/diffs.ts";
import { matchAll, type Matched } from "./match/index.ts";
import { type CommitChange, lastPatches, type SeriesQuery } from "./match/model.ts";
import { FORMAT, type ScanCache } from "./scan-cache.ts";
import * as messages from "./messages.ts";
import { unreportedAmendments } from "./plan.ts";
import { type Accepted, type ScanResult, followedKey, type TrackingRecord } from "./records.ts";
import { computeUpstreamStatus } from "./upstream-status.ts";
import { UpstreamHistory } from "./upstream/history.ts";
import type { UpstreamRepository, Upstream } from "./upstream/source.ts";
import { Submissions, type Submitted } from "./versions.ts";

export interface TrackedPull extends Submitted {
  track: TrackingRecord | undefined;
}

/** All that a finding depends on, apart from upstream. */
export function inputsOf({ record, track }: Pick<TrackedPull, "record" | "track">): string {
  const { baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds } = record;
  const sent = [baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds];
  return digest([sent, record.sent?.length, track?.corrections]);
}

/** Stands for "against this upstream, these records were found to be right". */
export const scanCacheKey = (indexKey: string, tracked: TrackedPull): string =>
  digest([FORMAT, indexKey, tracked.pull.url, inputsOf(tracked), tracked.track?.standing]);

/** Makes a function that gives the finding that the state holds, if it is still true. */
async function loadStoredResults({ state }: Context, { indexKey, tracking }: UpstreamRepository) {
  const [root, followed] = await Promise.all([state.get(rootKey), state.get(followedKey)]);
  const nowhere = {
    version: 0,
    head: "",
    repository: tracking.repository,
    patches: [],
    branches: {},
  };
  return (tracked: TrackedPull): ScanResult | undefined => {
    const since = followed?.surveyed?.[scanCacheKey(indexKey, tracked)];
    // Listing a reopened pull request takes its Message-IDs, which `nowhere` lacks.
    if (since === undefined || root?.openPRs?.[tracked.pull.url] === undefined) return undefined;
    return { standing: tracked.track?.standing ?? nowhere, amendments: [], since };
  };
}

function toFinding(
  matched: Matched<SeriesQuery>,
  upstream: Upstream,
  source: UpstreamRepository,
): ScanResult {
  const { sought, pairs } = matched;
  const standing = computeUpstreamStatus(sought, matched, upstream, source.tracking);
  const amendments = standing.patches.flatMap(({ commit: patch, twins: [twin] }) => {
    const key = twin && amendmentKey(sought, pairs, { patch, commits: twin.commits });
    return key ? { key, patch, commits: twin.commits } : [];
  });
  return { standing, amendments, since: sought.since };
}

async function search(
  context: Context,
  source: UpstreamRepository,
  memo: ScanCache,
  all: readonly TrackedPull[],
) {
  const { workspace, report } = context;
  const findings = new Map<TrackedPull, ScanResult>();
  const history = new UpstreamHistory(await workspace.repository(`submitted ${source.indexKey}`));
  const submissions = new Submissions(context, history, memo);
  await submissions.fetch(all);
  const dated = all.flatMap((tracked) => {
    const since = submissions.since(tracked);
    const corrections = tracked.track?.corrections;
    const named = Object.values(corrections?.patches ?? {}).flatMap(({ time }) => time ?? []);
    if (since === undefined) return [];
    // What is known to be in for good has to be found again, however old it is.
    const known = { ...tracked.record.mergedIntoUpstream, ...tracked.track?.standing?.branches };
    const isPinned = named.length > 0 || source.tracking.closing.some((name) => name in known);
    return { ...tracked, tracked, corrections, isPinned, since: Math.min(since, ...named) };
  });
  if (!dated.length) return findings;

  const oldest = (some: typeof dated) => Math.min(...some.map(({ since }) => since));
  const upstream = await source.index(oldest(dated), oldest(dated.filter((one) => one.isPinned)));
  const { commits, indexedSince } = upstream;
  report.progress(messages.indexed(source.tracking.repository, commits.size, indexedSince));
  const sought = [...(await submissions.versions(dated, commits, indexedSince))].map(
    ([one, versions]) => {
      const since = one.isPinned ? one.since : Math.max(one.since, indexedSince);
      return { ...one, versions, since };
    },
  );
  const homes = new Map<CommitChange, string>(
    sought.flatMap(({ pull, versions }) =>
      versions.flatMap(({ patches }) => patches.map((patch) => [patch, pull.repo.name] as const)),
    ),
  );
  const remotes = new Map(
    [
      ...context.repositories.map(({ name }) => name),
      source.tracking.repository,
      source.tracking.topics ?? [],
    ]
      .flat()
      .map((name) => [name, remoteFor(context, name)]),
  );
  const remoteOf = (change: CommitChange) =>
    remotes.get(homes.get(change) ?? upstream.repositoryOf(change.commit.id)) ??
    context.mirror.remote;
  const diffs = new DiffReader(await workspace.repository("diffs"), remoteOf);
  const catalog = new CommitIndex(upstream);

  const toShow = [];
  for (const matched of await matchAll(sought, catalog, diffs, memo)) {
    const { tracked } = matched.sought;
    const finding = toFinding(matched, upstream, source);
    findings.set(tracked, finding);
    for (const amendment of unreportedAmendments(tracked, finding)) {
      const patch = lastPatches(matched.sought).find(({ commit }) => commit.id === amendment.patch);
      const twins = amendment.commits.flatMap((id) => catalog.get(id) ?? []);
      if (patch) toShow.push({ amendment, patch, twins });
    }
  }
  await diffs.loadWhole(toShow.flatMap(({ patch, twins }) => [patch, ...twins]));
  for (const { amendment, patch, twins } of toShow) {
    const parts = await Promise.all(twins.map((twin) => diffs.rangeDiff(patch, twin)));
    amendment.rangeDiff = parts.filter(Boolean).join("\n\n");
  }
  return findings;
}

/** Lacks the pull requests whose commits have vanished. Those are named in the report. */
export async function scanUpstream(
  context: Context,
  source: UpstreamRepository,
  memo: ScanCache,
  all: readonly TrackedPull[],
): Promise<Map<TrackedPull, ScanResult>> {
  const keyOf = (tracked: TrackedPull) => digest([source.indexKey, inputsOf(tracked)]);
  const findings = new Map<TrackedPull, ScanResult>();
  const recall = await loadStoredResults(context, source);
  for (const tracked of all) {
    const known = memo.findings.get(keyOf(tracked)) ?? recall(tracked);
    // The memo keeps no range-diffs.
    if (known && !unreportedAmendments(tracked, known).length) findings.set(tracked, known);
  }
  const rest = all.filter((tracked) => !findings.has(tracked));
  if (!rest.length) return findings;
  const found = await search(context, source, memo, rest);
  for (const tracked of rest) {
    const finding = found.get(tracked);
    if (!finding) {
      context.report.warn(messages.vanished(nameOf(tracked.pull), tracked.record.headCommit ?? ""));
      continue;
    }
    findings.set(tracked, finding);
    memo.findings.set(keyOf(tracked), finding);
  }
  return findings;
}

/** Makes a function that gives the first release of each of these series, if it has one. */
export async function findReleases(
  source: UpstreamRepository,
  memo: ScanCache,
  all: readonly Accepted[],
) {
  const keyOf = ({ commits }: Accepted) => digest([source.releasesKey, commits]);
  const rest = all.filter(
    (one) => memo.releases.get(keyOf(one)) === undefined && one.unreleasedIn !== source.releasesKey,
  );
  if (rest.length) {
    const find = await source.releases(Math.min(...rest.map(({ since }) => since)));
    for (const one of rest) memo.releases.set(keyOf(one), find(one.commits, one.since) ?? "");
  }
  return (accepted: Accepted) => memo.releases.get(keyOf(accepted));
}
