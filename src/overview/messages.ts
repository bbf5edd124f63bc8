// The words of the overview, as plain text. markdown.ts and the command line lay them out.
import { formatList, formatShortList, plural } from "../util/text.ts";
import type { BotHealth, Party, SeriesOverview, SeriesTrailer, TurnReason } from "./model.ts";

export const ISSUE_TITLE = "Overview of the open patch series";
export const NO_SERIES = "No series is open.";

const PARTY_NAMES: Record<Party, string> = {
  maintainer: "the maintainer",
  reviewers: "reviewers",
  author: "the author",
  moderator: "the list's moderator",
  bot: "the bot",
};

export const waitingFor = (party: Party): string => `Waiting for ${PARTY_NAMES[party]}`;

export const REASONS: Record<TurnReason, string> = {
  sending: "the mails are being sent",
  "send-failed": "the send has failed",
  held: "the list holds the mails",
  refused: "the list has refused a mail",
  accepted: "accepted, but still open",
  "unsent-changes": "the branch has changed",
  nak: "a reviewer objects",
  patchwork: "Patchwork shows a problem",
  "partly-applied": "only a part was applied",
  unanswered: "a reply has no answer yet",
  applied: "applied, but not final yet",
  approved: "every patch is approved",
  answered: "the author has answered",
  "partly-approved": "not every patch is approved",
  "replies-unknown": "older replies are not known",
  "not-approved": "no trailer yet",
  "no-review": "no review yet",
};

export const versionOf = ({ version }: SeriesOverview): string => (version ? `v${version}` : "");

export const dayOf = ({ sentAt }: SeriesOverview): string => sentAt?.slice(0, 10) ?? "";

/** Names at most `most` of those who have replied, and says whether the author has answered. */
export function repliesOf({ repliers, answered }: SeriesOverview, most: number): string {
  const names = formatShortList(most, repliers);
  return answered === undefined ? names : `${names} (${answered ? "" : "not "}answered)`;
}

export function describeTrailer(trailer: SeriesTrailer): string {
  const { kind, sentFrom, patches, earlierVersion } = trailer;
  const name = sentFrom ? `${trailer.name} (sent from ${sentFrom})` : trailer.name;
  if (earlierVersion) return `${kind} ${name} (v${earlierVersion})`;
  if (!patches) return `${kind} ${name}`;
  const numbers = `${patches.length > 1 ? "patches" : "patch"} ${formatShortList(6, patches.map(String))}`;
  return `${kind} ${name} (${patches.length ? numbers : "some patches"})`;
}

/** Lists at most `most` NAKs and trailers, the NAKs first. */
export const trailersOf = ({ naks, trailers }: SeriesOverview, most: number): string =>
  formatShortList(most, [...naks, ...trailers].map(describeTrailer));

export function upstreamOf({ upstream: { branches, topic } }: SeriesOverview): string {
  const notes = { whole: "", part: " (in part)", earlier: " (earlier version)" };
  const names = branches.map(({ name, extent }) => name + notes[extent]);
  return names.length ? names.join(", ") : topic ? `topic ${topic}` : "";
}

export const patchworkOf = ({ patchwork }: SeriesOverview): string =>
  patchwork ? patchwork.state + (patchwork.check ? `, checks: ${patchwork.check}` : "") : "";

/** The sentence has a time only if something is wrong, so it is the same in every healthy run. */
export function describeHealth(health: BotHealth): string {
  const { paused, unfinishedSends, queuedReplies, readsReplies, repliesRead, unreadable } = health;
  const problems = [
    !!paused && "it is paused, and sends no mail",
    readsReplies === false && "it reads no replies, because no archive or mailbox is set up",
    readsReplies !== false &&
      !!repliesRead?.isOverdue &&
      `it has not read replies since ${repliesRead.at.slice(0, 10)}`,
    unfinishedSends > 0 && `a send is unfinished on ${plural(unfinishedSends, "pull request")}`,
    queuedReplies > 0 && `it has yet to post ${plural(queuedReplies, "reply", "replies")}`,
    unreadable > 0 &&
      `it has left out ${plural(unreadable, "pull request")} with a damaged record (run "gitgitgadget doctor")`,
  ].filter((problem) => problem !== false);
  return `The bot's health: ${formatList(problems) || "no send is unfinished, and no problem is known"}.`;
}

export const repliesReadAt = ({ repliesRead: read }: BotHealth): string =>
  read ? `Replies were last read at ${read.at}${read.isExact ? "" : " or later"}.` : "";

export const issuesAreOff = (repository: string): string =>
  `\`overview\` is set, but issues are turned off in ${repository}, as they are in every new fork.`;

export const TURN_ISSUES_ON =
  "Turn them on under Settings > General > Features, or set `overview: false`.";

export const notPublished = (reason: string, isDenied: boolean): string =>
  `The overview issue is not up to date. ${reason} ` +
  (isDenied ? "The job needs the permission `issues: write`." : "The next run tries again.");
