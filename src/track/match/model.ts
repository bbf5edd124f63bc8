import type { Commit } from "../../git/commits.ts";
import type { Corrections } from "../records.ts";

/** A commit with the one that its diff is against. */
export interface CommitChange {
  commit: Commit;
  parent: Commit;
}

export interface SubmittedPatch extends CommitChange {
  /** Newest last. */
  messageIds: string[];
}

export interface SubmittedVersion {
  number: number;
  /** When it was sent, and sent again, in Unix time. */
  times: number[];
  /** As far as they are known. That of the first mail always is. */
  messageIds: string[];
  /** Empty for an earlier version whose commits are not known. */
  patches: SubmittedPatch[];
}

/** One pull request, as it is looked for. */
export interface SeriesQuery {
  /** Oldest first. */
  versions: SubmittedVersion[];
  /** Unix time. */
  since: number;
  corrections?: Corrections;
}

/** An upstream commit, with what it says of the mail that it came from. */
export interface UpstreamCommit extends CommitChange {
  /** From its amlog note and its `Message-ID:` trailers. */
  messageIds: string[];
  /** The Message-IDs in its `Link:` trailers. */
  links: string[];
}

export interface Pair {
  patch: SubmittedPatch;
  applied: UpstreamCommit;
}

/** A patch is in a branch if all of `commits` are. */
export interface PatchMatch {
  /** The submitted commit. */
  patch: string;
  commits: string[];
  /** Set if the commit has the patch's Message-ID, or a maintainer named it. */
  isCertain?: boolean;
}

export interface Matches {
  matches: PatchMatch[];
  /** Upstream commits from earlier versions whose patches are not known. */
  earlier: { version: number; commit: string }[];
}

export const lastPatches = ({ versions }: SeriesQuery): SubmittedPatch[] =>
  versions.at(-1)?.patches ?? [];

export const versionOf = (
  { versions }: SeriesQuery,
  { patch }: Pair,
): SubmittedVersion | undefined => versions.find(({ patches }) => patches.includes(patch));
