// The types that the steps of matching pass to each other. index.ts describes those steps.
import type { Commit } from "../../git/commits.ts";
import type { Corrections } from "../records.ts";

/** A commit and its parent. The difference between their trees is the commit's diff. */
export interface CommitChange {
  commit: Commit;
  parent: Commit;
}

/** A commit of a pull request that was sent to the list. */
export interface SubmittedPatch extends CommitChange {
  /** The Message-IDs of all mails that carried this patch, newest last. */
  messageIds: string[];
  /** The Date headers of those mails, in Unix seconds, if they are known. */
  mailTimes?: number[];
}

/** One version (v1, v2, …) of a series. */
export interface SubmittedVersion {
  number: number;
  /** When the version was sent and resent, in Unix seconds. */
  times: number[];
  /** The known Message-IDs of the version's mails. The first mail's is always included. */
  messageIds: string[];
  /** The patches, in order. Empty for an earlier version whose commits are not known. */
  patches: SubmittedPatch[];
}

/** What to search for upstream on behalf of one pull request. */
export interface SeriesQuery {
  /** All versions that were sent, oldest first. */
  versions: SubmittedVersion[];
  /** Commits made before this time, in Unix seconds, are ignored. */
  since: number;
  corrections?: Corrections;
  /** The branch that the series was sent for, unless that is the project's main branch. */
  sideBranch?: string;
  /** True if `sideBranch` is a closing branch, so that the series can be accepted there. */
  closesOnSideBranch?: boolean;
}

/** An upstream commit, with its references to the mail that it was made from. */
export interface UpstreamCommit extends CommitChange {
  /** The Message-IDs in its `Message-ID:` trailers and in its note in `refs/notes/amlog`. */
  messageIds: string[];
  /** The Message-IDs in its `Link:` trailers. */
  links: string[];
}

/** A submitted patch, and an upstream commit that might have been made from it. */
export interface CandidatePair {
  patch: SubmittedPatch;
  candidate: UpstreamCommit;
}

/**
 * The upstream commits that a patch became: one, or several if it was split. The patch is in a
 * branch if all of them are.
 */
export interface PatchMatch {
  /** The ID of the submitted commit. */
  patch: string;
  commits: string[];
  /** True if the match does not depend on the diffs. See `isCertain` in evidence.ts. */
  isCertain?: boolean;
}

/** Some submitted patches, and the upstream commits that they may have become together. */
export interface PatchGroup {
  patches: SubmittedPatch[];
  commits: UpstreamCommit[];
}

/** Everything that was found upstream for one pull request. */
export interface Matches {
  matches: PatchMatch[];
  /** Upstream commits that come from an earlier version, but from no known patch of it. */
  earlier: { version: number; commit: string }[];
}

/** Returns the patches of the latest version. */
export const lastPatches = ({ versions }: SeriesQuery): SubmittedPatch[] =>
  versions.at(-1)?.patches ?? [];

/** Returns the version that the pair's patch belongs to. */
export const versionOf = (
  { versions }: SeriesQuery,
  { patch }: CandidatePair,
): SubmittedVersion | undefined => versions.find(({ patches }) => patches.includes(patch));
