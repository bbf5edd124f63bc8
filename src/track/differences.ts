// Works out how upstream's commits differ from the last version that was sent: the maintainer's
// amendments, and what is left when an earlier version or a part was applied.
import { truncate } from "../util/text.ts";
import { indexBy } from "../util/collections.ts";
import type { CommitIndex } from "./match/candidates.ts";
import type { DiffReader, LoadedDiffs } from "./match/diffs.ts";
import type { SeriesMatches } from "./match/index.ts";
import { lastPatches, type PatchGroup, type SeriesQuery } from "./match/model.ts";
import { netDifference } from "./match/regroup.ts";
import { appliedTo } from "./match/superseded.ts";
import type { Amendment, ScanResult } from "./records.ts";
import { ancestors } from "./upstream/graph.ts";
import type { UpstreamIndex } from "./upstream/repository.ts";
import { patchesOfMatch } from "./patch-status.ts";

const MAX_LINES_SHOWN = 100;
const MAX_LINE_LENGTH = 200;

/** One pull request's scan, whose `result` is completed here. */
export interface ScanToExplain {
  matched: SeriesMatches<SeriesQuery>;
  result: ScanResult;
  /** The amendments in `result` that have yet to be reported. */
  unreported: Amendment[];
}

/** Lists, file by file, the lines to add and to remove to get from one side of a group to the other. */
function formatDifference(group: PatchGroup, diffs: LoadedDiffs, to: keyof PatchGroup): string {
  const changes = [...netDifference(group, diffs)].map(([key, count]) => {
    const [path = "", text = ""] = key.split("\0");
    const sign = count > 0 === (to === "patches") ? "+" : "-";
    return { path, line: truncate(sign + text, MAX_LINE_LENGTH) };
  });
  const lines = [...indexBy(changes, ({ path }) => [path])].flatMap(([path, some]) => [
    `@@ ${path}`,
    ...["-", "+"].flatMap((sign) =>
      some.flatMap(({ line }) => (line.startsWith(sign) ? line : [])),
    ),
  ]);
  const rest = lines.splice(MAX_LINES_SHOWN);
  return [...lines, ...(rest.length ? [`@@ and ${rest.length} more lines`] : [])].join("\n");
}

/**
 * Returns the first closing branch that has an earlier version or a part of the series, with the
 * IDs of the series' commits in it. Returns nothing if a closing branch has the whole series, or if
 * the author has already rebased onto those commits.
 */
function findUnfinished(
  { matched, result }: ScanToExplain,
  upstream: UpstreamIndex,
  closing: readonly string[],
) {
  const { branches } = result.standing;
  if (closing.some((name) => branches[name]?.extent === "whole")) return undefined;
  const name = closing.find((one) => one in branches);
  const branch = upstream.branches.find((one) => one.name === name);
  if (!branch) return undefined;
  const base = lastPatches(matched.query)[0]?.parent.id ?? "";
  const inBase = ancestors(upstream.commits, [base], result.since);
  const applied = appliedTo(branch, matched).filter((id) => !inBase.has(id));
  return applied.length ? { branch: branch.name, applied } : undefined;
}

/** Adds the text of each unreported amendment, and the `remainder`, to the scan results. */
export async function explainDifferences(
  scans: readonly ScanToExplain[],
  closing: readonly string[],
  {
    upstream,
    commitIndex,
    diffs,
  }: { upstream: UpstreamIndex; commitIndex: CommitIndex; diffs: DiffReader },
): Promise<void> {
  const commitsOf = (ids: readonly string[]) => ids.flatMap((id) => commitIndex.get(id) ?? []);
  const amended = scans.flatMap(({ matched, result, unreported }) =>
    unreported.map((amendment) => {
      const indexes = patchesOfMatch(result.standing, amendment.commits);
      const patches = lastPatches(matched.query).filter((_, index) => indexes.includes(index));
      return { amendment, patches, commits: commitsOf(amendment.commits) };
    }),
  );
  // The series of which upstream has an earlier version. Their authors are shown what is missing.
  const outdated = scans.flatMap((scan) => {
    const unfinished = findUnfinished(scan, upstream, closing);
    if (!unfinished) return [];
    const { branch, applied } = unfinished;
    const remainder: ScanResult["remainder"] = { branch };
    scan.result.remainder = remainder;
    const { branches, version } = scan.result.standing;
    if (branches[branch]?.version === version) return [];
    return { remainder, patches: lastPatches(scan.matched.query), commits: commitsOf(applied) };
  });

  const members = ({ patches, commits }: PatchGroup) => [...patches, ...commits];
  const squashed = amended.filter(({ patches }) => patches.length > 1);
  await diffs.loadAllBlobs([...amended, ...outdated].flatMap(members));
  await diffs.loadAllHunks([...squashed, ...outdated].flatMap(members));
  for (const group of outdated) group.remainder.lines = formatDifference(group, diffs, "patches");
  for (const group of amended) {
    const {
      amendment,
      patches: [patch, ...others],
      commits,
    } = group;
    // A range-diff of one squashed patch would show the other patches as the maintainer's changes.
    if (!patch || others.length) {
      amendment.rangeDiff = formatDifference(group, diffs, "commits");
      continue;
    }
    const parts = await Promise.all(commits.map((commit) => diffs.rangeDiff(patch, commit)));
    amendment.rangeDiff = parts.filter(Boolean).join("\n\n");
  }
}
