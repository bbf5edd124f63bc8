// Answers questions about single patches from the upstream status of their series.
import type { UpstreamStatus } from "./records.ts";

/** Returns the indexes of the patches whose best match is these commits: several after a squash. */
export const patchesOfMatch = ({ patches }: UpstreamStatus, commits: readonly string[]): number[] =>
  patches.flatMap(({ twins: [match] }, index) =>
    match?.commits.join() === commits.join() ? index : [],
  );

/** Returns the indexes of the last version's patches that a branch does not contain. */
export const patchesMissingFrom = ({ patches }: UpstreamStatus, branch: string): number[] =>
  patches.flatMap(({ twins: matches }, index) =>
    matches.some(({ branches }) => branches.includes(branch)) ? [] : index,
  );

/** Whether one of the closing branches has some patches of the series, and none has all of them. */
export function isPartlyApplied(status: UpstreamStatus, closing: readonly string[]): boolean {
  const { branches, patches } = status;
  const hasPart = (name: string) =>
    branches[name]?.extent === "part" || patchesMissingFrom(status, name).length < patches.length;
  return closing.some(hasPart) && !closing.some((name) => branches[name]?.extent === "whole");
}
