// Computes the upstream status of a series from its matches: which branches contain how much of it,
// which commit each patch became, and what its topic is called.
import { indexBy } from "../util/collections.ts";
import { lastPatches, type PatchMatch, type Matches, type SeriesQuery } from "./match/model.ts";
import type { BranchStatus, UpstreamStatus, UpstreamMatch } from "./records.ts";
import type { UpstreamConfig } from "./upstream-config.ts";
import type { Branch } from "./upstream/graph.ts";
import type { UpstreamIndex } from "./upstream/repository.ts";

/**
 * Works out how much of a series is in a branch. It reports the newest version that is complete
 * there, or else the newest that is partly there. `closes` is true for a closing branch.
 */
function statusInBranch(
  branch: Branch,
  closes: boolean,
  { versions }: SeriesQuery,
  found: Matches,
): BranchStatus | undefined {
  const contained = found.matches.filter(({ commits }) =>
    commits.every((id) => branch.contains(id)),
  );
  const byPatch = indexBy(contained, ({ patch }) => [patch]);
  const contents = versions.toReversed().map(({ number, patches }, age) => {
    const commitsByPatch = patches.map(({ commit }) => byPatch.get(commit.id)?.[0]?.commits ?? []);
    const withoutPatch = found.earlier.filter(
      (one) => one.version === number && branch.contains(one.commit),
    );
    const commits = [...commitsByPatch.flat(), ...withoutPatch.map(({ commit }) => commit)];
    // If a version's patches are not known, we cannot tell whether all of them are here. Assume
    // that they are, except in a closing branch.
    const isWhole = patches.length ? commitsByPatch.every(({ length }) => length > 0) : !closes;
    const extent: BranchStatus["extent"] = isWhole ? (age ? "earlier" : "whole") : "part";
    return { version: number, commits, extent };
  });
  const present = contents.filter(({ commits }) => commits.length);
  const best = present.find(({ extent }) => extent !== "part") ?? present[0];
  const merge = best && branch.mergeOf(best.commits);
  if (!best || !merge) return undefined;
  const { extent, version, commits } = best;
  return { extent, version, merge, direct: commits.includes(merge) || undefined };
}

/** Builds the upstream status of one pull request from its matches. */
export function computeUpstreamStatus(
  query: SeriesQuery,
  found: Matches,
  upstream: UpstreamIndex,
  upstreamConfig: UpstreamConfig,
): UpstreamStatus {
  const { repository, closing } = upstreamConfig;
  const timeOf = ({ commits }: UpstreamMatch) =>
    Math.max(...commits.map((id) => upstream.commits.get(id)?.committer.time ?? 0));
  const toUpstreamMatch = (commits: string[]): UpstreamMatch => ({
    commits,
    branches: upstream.branches
      .filter((b) => commits.every((id) => b.contains(id)))
      .map((b) => b.name),
    repository: upstream.repositoryOf(commits[0] ?? ""),
  });
  // Ranks a match, best first: in a closing branch (in the configured order), in another tracked
  // branch, only in the topics repository, and last of all reverted.
  const rankOf = ({ branches, repository: home }: UpstreamMatch) => {
    if (!branches.length) return Number(home !== repository);
    const pullRef = closing.findIndex((name) => branches.includes(name));
    return pullRef < 0 ? 2 : 2 + closing.length - pullRef;
  };
  /** Removes duplicate matches and sorts them, best first: by rank, by certainty, then by time. */
  const ranked = (matches: readonly Omit<PatchMatch, "patch">[]) =>
    [...indexBy(matches, ({ commits }) => [commits.join()])]
      .map(([key, same]) => {
        const match = toUpstreamMatch(same[0]?.commits ?? []);
        const rank = 2 * rankOf(match) + Number(same.some(({ isCertain }) => isCertain));
        // Among accepted commits prefer the oldest, since a later copy is a backport. Otherwise
        // prefer the newest, since the maintainer has rebuilt the topic.
        const isAccepted = closing.some((name) => match.branches.includes(name));
        return { key, match, rank, time: isAccepted ? -timeOf(match) : timeOf(match) };
      })
      .sort((a, b) => b.rank - a.rank || b.time - a.time || a.key.localeCompare(b.key))
      .map(({ match }) => match);

  const byPatch = indexBy(found.matches, ({ patch }) => [patch]);
  const patches = lastPatches(query).map(({ commit, messageIds }) => ({
    commit: commit.id,
    subject: commit.subject,
    messageId: messageIds.at(-1),
    // Keep the best match, and every other one that is in a tracked branch.
    twins: ranked(byPatch.get(commit.id) ?? []).filter((match, i) => !i || match.branches.length),
  }));
  const branches = upstream.branches.flatMap((branch) => {
    const branchStatus = statusInBranch(branch, closing.includes(branch.name), query, found);
    return branchStatus ? [[branch.name, branchStatus] as const] : [];
  });
  const others = ranked([
    ...found.matches,
    ...found.earlier.map(({ commit }) => ({ commits: [commit] })),
  ]);
  // The topic is that of the last patch that has one, or else that of any other match.
  const preferred = [
    ...patches.toReversed().flatMap((patch) => patch.twins.slice(0, 1)),
    ...others,
  ];
  const [topic] = preferred
    .flatMap(({ commits }) => commits)
    .flatMap((id) => upstream.topics.get(id) ?? []);
  return {
    version: query.versions.at(-1)?.number ?? 1,
    head: patches.at(-1)?.commit ?? "",
    repository,
    patches,
    branches: Object.fromEntries(branches),
    topic,
  };
}

/** Whether any part of the series was found upstream. */
export const isFound = ({ patches, branches, topic }: UpstreamStatus): boolean =>
  !!topic ||
  Object.keys(branches).length > 0 ||
  patches.some(({ twins: matches }) => matches.length);

/** Returns the branches to label the pull request with: those that contain a complete version. */
export const labelsOf = ({ branches }: UpstreamStatus): string[] =>
  Object.keys(branches).filter((name) => branches[name]?.extent !== "part");

/** Returns the one upstream commit that represents a patch: the last commit of its best match. */
export const primaryUpstreamCommit = (
  patch: UpstreamStatus["patches"][number] | undefined,
): string | undefined => patch?.twins[0]?.commits.at(-1);
