// The read model of an open series. `gitgitgadget status --json` prints it, so the field names are
// part of the interface.
import type { PatchworkProblem, PatchworkSummary } from "../track/patchwork/summary.ts";

/** Who can have the next move, in the order in which the overview lists them. */
export const PARTIES = ["maintainer", "reviewers", "author", "moderator", "bot"] as const;
export type Party = (typeof PARTIES)[number];

export type TurnReason =
  | "sending"
  | "send-failed"
  | "held"
  | "refused"
  | "accepted"
  | "unsent-changes"
  | "nak"
  | "patchwork"
  | "partly-applied"
  | "unanswered"
  | "applied"
  | "approved"
  | "answered"
  | "partly-approved"
  | "replies-unknown"
  | "not-approved"
  | "no-review";

export interface Turn {
  party: Party;
  reason: TurnReason;
}

/** A trailer or a NAK, with all the patches that it was given for. */
export interface SeriesTrailer {
  /** The address that the mail came from, if the trailer has another one. */
  sentFrom?: string;
  /** Such as "Reviewed-by". */
  kind: string;
  /** The person's name, or their address if the trailer has no name. */
  name: string;
  /** The numbers of the patches, from 1. Absent if it is for the whole series. */
  patches?: number[];
  /** Set, in place of `patches`, if it was given for an earlier version. */
  earlierVersion?: number;
}

/** What the mails about the last version add up to. */
export interface ReviewFacts {
  /** The names of those who have replied to the last version, without the author. */
  repliers: string[];
  /** The names of those who have replied only to earlier versions. */
  earlierRepliers: string[];
  /**
   * Whether the author has written since the last reply that needs an answer. Absent if there is
   * no such reply, or if that is not known. A mail that gives a trailer or only thanks needs none.
   */
  answered?: boolean;
  /** Set if an older release posted some mails, and their writers have not been looked up yet. */
  hasUnknownReplies: boolean;
  trailers: SeriesTrailer[];
  /** The trailers that were given only for earlier versions. They may no longer apply. */
  earlierTrailers: SeriesTrailer[];
  /** The NAKs for any version that were not withdrawn. */
  naks: SeriesTrailer[];
  /** Whether every patch has a Reviewed-by or an Acked-by. */
  approved: boolean;
}

/** Where the last version is upstream. */
export interface UpstreamFacts {
  /** The tracked branches that have all of it, a part of it, or an earlier version. */
  branches: { name: string; extent: "whole" | "part" | "earlier" }[];
  topic?: string;
  accepted: boolean;
  partlyApplied: boolean;
}

/** All that decides whose turn it is. */
export interface SeriesFacts extends ReviewFacts {
  /** Set if legacy GitGitGadget sent the last version. The replies that it posted are unknown. */
  legacy: boolean;
  unsentChanges: boolean;
  /** Set if a send is unfinished, or if the list has not passed the last version on. */
  delivery?: "sending" | "send-failed" | "held" | "refused";
  upstream: UpstreamFacts;
  patchwork?: PatchworkSummary & { problems: PatchworkProblem[] };
}

export interface SeriesOverview extends SeriesFacts {
  /** The pull request's repository, number and URL. */
  repository: string;
  number: number;
  url: string;
  title: string;
  /** The author's login. Absent if the account was deleted. */
  author?: string;
  /** The last version that was sent. It is 0 while the first send is unfinished. */
  version: number;
  /** When that version was first sent, as an ISO time. */
  sentAt?: string;
  turn: Turn;
}

/** How the bot itself is doing. */
export interface BotHealth {
  /** Absent, like `readsReplies`, if the configuration is not known. */
  paused?: boolean;
  /** The number of pull requests with a send that a scheduled run has to finish. */
  unfinishedSends: number;
  /** The number of replies that were read from a public-inbox and are not posted yet. */
  queuedReplies: number;
  /** Whether the list has an archive, or the bot's mailbox is read. */
  readsReplies?: boolean;
  /**
   * When replies were last read, as an ISO time, if that is known. Unless `isExact` is set, a later
   * run may have found nothing. `isOverdue` means that they were not read for a day.
   */
  repliesRead?: { at: string; isExact: boolean; isOverdue: boolean };
  /** The number of open pull requests that are left out because one of their records is damaged. */
  unreadable: number;
}

export interface Overview {
  repository: string;
  health: BotHealth;
  /** In the order of `PARTIES`, and then oldest first. */
  series: SeriesOverview[];
}
