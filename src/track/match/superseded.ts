// Handles a series of which an earlier version was applied. If the branch already has every change
// of the last version too, nothing is left to apply, and the last version counts as applied.
import { unique } from "../../util/collections.ts";
import type { Branch } from "../upstream/graph.ts";
import type { CommitIndex } from "./candidates.ts";
import type { ComparedPair } from "./compare.ts";
import type { DiffReader } from "./diffs.ts";
import {
  type CommitChange,
  lastPatches,
  type Matches,
  type PatchMatch,
  type SeriesQuery,
  versionOf,
} from "./model.ts";
import { netDifference } from "./regroup.ts";
import { normalizedMessage } from "./text.ts";

/** Lists the IDs of the commits in a branch that were made from any version of a series. */
export const appliedTo = (branch: Branch, { matches, earlier }: Matches): string[] =>
  unique([
    ...matches.flatMap(({ commits }) => commits),
    ...earlier.map(({ commit }) => commit),
  ]).filter((id) => branch.contains(id));

/**
 * Returns matches for the last version's patches that a branch lacks, if it has an earlier version
 * and nothing is left to apply. That is so if the series' files are the same in the branch, or if the
 * last version changes the same lines as the applied commits, in the same places.
 */
export async function matchesByContent(
  query: SeriesQuery,
  found: Matches,
  branch: Branch,
  { commitIndex, diffs }: { commitIndex: CommitIndex; diffs: DiffReader },
): Promise<PatchMatch[]> {
  const patches = lastPatches(query);
  const ids = appliedTo(branch, found);
  const present = patches.map(({ commit }) =>
    found.matches.find(
      ({ patch, commits }) => patch === commit.id && commits.every((id) => ids.includes(id)),
    ),
  );
  const missing = patches.filter((_, index) => !present[index]);
  const commits = ids.flatMap((id) => commitIndex.get(id) ?? []);
  const spare = commits.filter(
    ({ commit }) => !present.some((match) => match?.commits.includes(commit.id)),
  );
  const [first, last, { tip }] = [patches[0], patches.at(-1), branch];
  const isCorrected = missing.some(({ commit }) => query.corrections?.patches[commit.id]);
  if (!first || !last || !tip || !missing.length || !spare.length || isCorrected) return [];

  await diffs.loadAllHunks([...patches, ...commits]);
  const pathsOf = (change: CommitChange) => diffs.filesOf(change).map(({ path }) => path);
  const paths = new Set([...patches, ...commits].flatMap(pathsOf));
  const differing = (await diffs.compareWithTip(last, tip)).filter(({ path }) => paths.has(path));
  const isApplied =
    !differing.length ||
    (!netDifference({ patches, commits }, diffs).size &&
      (await diffs.isAppliedAt({ parent: first.parent, commit: last.commit }, tip, paths)));
  if (!isApplied) return [];
  return missing.flatMap((patch) => {
    const related = spare.filter((one) =>
      pathsOf(one).some((path) => pathsOf(patch).includes(path)),
    );
    const same = related.find(
      (one) => !netDifference({ patches: [patch], commits: [one] }, diffs).size,
    );
    const own = (same ? [same] : related).map(({ commit }) => commit.id);
    return own.length ? { patch: patch.commit.id, commits: own } : [];
  });
}

/**
 * Returns the number of an earlier version whose commit message one of these commits has, where the
 * last version has another message.
 */
export function versionOfMessages(
  query: SeriesQuery,
  pairs: readonly ComparedPair[],
  ids: readonly string[],
): number | undefined {
  const current = new Set(lastPatches(query).map(({ commit }) => normalizedMessage(commit)));
  const outdated = pairs.findLast(({ patch, candidate: { commit } }) => {
    if (!ids.includes(commit.id)) return false;
    const message = normalizedMessage(commit);
    return message === normalizedMessage(patch.commit) && !current.has(message);
  });
  return outdated && versionOf(query, outdated)?.number;
}
