// From the matches of a pull request to where it stands.
import { indexBy } from "./collections.ts";
import { lastPatches, type PatchMatch, type Matches, type SeriesQuery } from "./match/model.ts";
import type { BranchStatus, UpstreamStatus, UpstreamMatch } from "./records.ts";
import type { UpstreamConfig } from "./upstream-config.ts";
import type { Branch } from "./upstream/graph.ts";
import type { Upstream } from "./upstream/source.ts";

function presenceIn(
  branch: Branch,
  closes: boolean,
  { versions }: SeriesQuery,
  found: Matches,
): BranchStatus | undefined {
  const held = found.matches.filter(({ commits }) => commits.every((id) => branch.holds(id)));
  const byPatch = indexBy(held, ({ patch }) => [patch]);
  const contents = versions.toReversed().map(({ number, patches }, age) => {
    const twins = patches.map(({ commit }) => byPatch.get(commit.id)?.[0]?.commits ?? []);
    const loose = found.earlier.filter((one) => one.version === number && branch.holds(one.commit));
    const commits = [...twins.flat(), ...loose.map(({ commit }) => commit)];
    // How long a version was that only the older program knew cannot be told.
    const isWhole = patches.length ? twins.every(({ length }) => length) : !closes;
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

export function computeUpstreamStatus(
  sought: SeriesQuery,
  found: Matches,
  upstream: Upstream,
  tracking: UpstreamConfig,
): UpstreamStatus {
  const { repository, closing } = tracking;
  const timeOf = ({ commits }: UpstreamMatch) =>
    Math.max(...commits.map((id) => upstream.commits.get(id)?.committer.time ?? 0));
  const toTwin = (commits: string[]): UpstreamMatch => ({
    commits,
    branches: upstream.branches
      .filter((b) => commits.every((id) => b.holds(id)))
      .map((b) => b.name),
    repository: upstream.repositoryOf(commits[0] ?? ""),
  });
  // One that is in for good, then one that is in at all, then one that was never reverted.
  const rankOf = ({ branches, repository: home }: UpstreamMatch) => {
    if (!branches.length) return Number(home !== repository);
    const place = closing.findIndex((name) => branches.includes(name));
    return place < 0 ? 2 : 2 + closing.length - place;
  };
  const ranked = (matches: readonly Omit<PatchMatch, "patch">[]) =>
    [...indexBy(matches, ({ commits }) => [commits.join()])]
      .map(([key, same]) => {
        const twin = toTwin(same[0]?.commits ?? []);
        const rank = 2 * rankOf(twin) + Number(same.some(({ isCertain }) => isCertain));
        // A later copy of an accepted commit is a backport. Until then, it is the topic redone.
        const isAccepted = closing.some((name) => twin.branches.includes(name));
        return { key, twin, rank, time: isAccepted ? -timeOf(twin) : timeOf(twin) };
      })
      .sort((a, b) => b.rank - a.rank || b.time - a.time || a.key.localeCompare(b.key))
      .map(({ twin }) => twin);

  const byPatch = indexBy(found.matches, ({ patch }) => [patch]);
  const patches = lastPatches(sought).map(({ commit, messageIds }) => ({
    commit: commit.id,
    subject: commit.subject,
    messageId: messageIds.at(-1),
    twins: ranked(byPatch.get(commit.id) ?? []).filter((twin, i) => !i || twin.branches.length),
  }));
  const branches = upstream.branches.flatMap((branch) => {
    const presence = presenceIn(branch, closing.includes(branch.name), sought, found);
    return presence ? [[branch.name, presence] as const] : [];
  });
  const others = ranked([
    ...found.matches,
    ...found.earlier.map(({ commit }) => ({ commits: [commit] })),
  ]);
  const twins = [...patches.toReversed().flatMap((patch) => patch.twins.slice(0, 1)), ...others];
  const [topic] = twins
    .flatMap(({ commits }) => commits)
    .flatMap((id) => upstream.topics.get(id) ?? []);
  return {
    version: sought.versions.at(-1)?.number ?? 1,
    head: patches.at(-1)?.commit ?? "",
    repository,
    patches,
    branches: Object.fromEntries(branches),
    topic,
  };
}

/** Whether anything of the series is upstream. */
export const isFound = ({ patches, branches, topic }: UpstreamStatus): boolean =>
  !!topic || Object.keys(branches).length > 0 || patches.some(({ twins }) => twins.length);

/** The branches that the pull request is labelled with. */
export const labelsOf = ({ branches }: UpstreamStatus): string[] =>
  Object.keys(branches).filter((name) => branches[name]?.extent !== "part");

/** The commit that stands for a patch where only one can be named. */
export const primaryUpstreamCommit = (
  patch: UpstreamStatus["patches"][number] | undefined,
): string | undefined => patch?.twins[0]?.commits.at(-1);
