import type { PullRecord } from "../state/records.ts";

/** What a scan of upstream has found about a series. */
interface LegacyTrackingInput {
  /** How much of the series each branch contains, and the commit that merged it. */
  branches: Record<string, { extent: string; merge: string }>;
  /** The name of the series' topic branch. */
  topic?: string;
  /** The upstream commit that the last patch became. */
  tipCommit?: string;
  /** The branches that were searched completely. What is stored about any other branch is kept. */
  searchedBranches: readonly string[];
  /** The branches in which a series counts as accepted. */
  closingBranches: readonly string[];
}

/** Updates the fields in which legacy GitGitGadget records what it has reported about upstream. */
export function withLegacyTrackingFields(
  record: PullRecord,
  input: LegacyTrackingInput,
): PullRecord {
  const { branches, topic, tipCommit, searchedBranches, closingBranches } = input;
  const kept = Object.entries(record.mergedIntoUpstream ?? {}).filter(
    ([name]) => !searchedBranches.includes(name),
  );
  const merges = Object.entries(branches)
    .filter(
      ([name, { extent }]) =>
        extent === "whole" || (extent === "earlier" && !closingBranches.includes(name)),
    )
    .map(([name, { merge }]) => [name, merge] as const);
  const all = [...kept, ...merges];
  return {
    ...record,
    mergedIntoUpstream:
      all.length || record.mergedIntoUpstream ? Object.fromEntries(all) : undefined,
    branchNameInGitsterGit: topic ?? record.branchNameInGitsterGit,
    tipCommitInGitGit:
      tipCommit ?? (searchedBranches.length ? undefined : record.tipCommitInGitGit),
  };
}
