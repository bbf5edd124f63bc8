import {
  formatList,
  formatShortList,
  plural
} from "./util-text.js";

// src/overview/messages.ts
var ISSUE_TITLE = "Overview of the open patch series";
var NO_SERIES = "No series is open.";
var PARTY_NAMES = {
  maintainer: "the maintainer",
  reviewers: "reviewers",
  author: "the author",
  moderator: "the list's moderator",
  bot: "the bot"
};
var waitingFor = (party) => `Waiting for ${PARTY_NAMES[party]}`;
var REASONS = {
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
  "no-review": "no review yet"
};
var versionOf = ({ version }) => version ? `v${version}` : "";
var dayOf = ({ sentAt }) => sentAt?.slice(0, 10) ?? "";
function repliesOf({ repliers, answered }, most) {
  const names = formatShortList(most, repliers);
  return answered === void 0 ? names : `${names} (${answered ? "" : "not "}answered)`;
}
function describeTrailer(trailer) {
  const { kind, sentFrom, patches, earlierVersion } = trailer;
  const name = sentFrom ? `${trailer.name} (sent from ${sentFrom})` : trailer.name;
  if (earlierVersion) return `${kind} ${name} (v${earlierVersion})`;
  if (!patches) return `${kind} ${name}`;
  const numbers = `${patches.length > 1 ? "patches" : "patch"} ${formatShortList(6, patches.map(String))}`;
  return `${kind} ${name} (${patches.length ? numbers : "some patches"})`;
}
var trailersOf = ({ naks, trailers }, most) => formatShortList(most, [...naks, ...trailers].map(describeTrailer));
function upstreamOf({ upstream: { branches, topic } }) {
  const notes = { whole: "", part: " (in part)", earlier: " (earlier version)" };
  const names = branches.map(({ name, extent }) => name + notes[extent]);
  return names.length ? names.join(", ") : topic ? `topic ${topic}` : "";
}
var patchworkOf = ({ patchwork }) => patchwork ? patchwork.state + (patchwork.check ? `, checks: ${patchwork.check}` : "") : "";
function describeHealth(health) {
  const { paused, unfinishedSends, queuedReplies, readsReplies, repliesRead, unreadable } = health;
  const problems = [
    !!paused && "it is paused, and sends no mail",
    readsReplies === false && "it reads no replies, because no archive or mailbox is set up",
    readsReplies !== false && !!repliesRead?.isOverdue && `it has not read replies since ${repliesRead.at.slice(0, 10)}`,
    unfinishedSends > 0 && `a send is unfinished on ${plural(unfinishedSends, "pull request")}`,
    queuedReplies > 0 && `it has yet to post ${plural(queuedReplies, "reply", "replies")}`,
    unreadable > 0 && `it has left out ${plural(unreadable, "pull request")} with a damaged record (run "gitgitgadget doctor")`
  ].filter((problem) => problem !== false);
  return `The bot's health: ${formatList(problems) || "no send is unfinished, and no problem is known"}.`;
}
var repliesReadAt = ({ repliesRead: read }) => read ? `Replies were last read at ${read.at}${read.isExact ? "" : " or later"}.` : "";
var issuesAreOff = (repository) => `\`overview\` is set, but issues are turned off in ${repository}, as they are in every new fork.`;
var TURN_ISSUES_ON = "Turn them on under Settings > General > Features, or set `overview: false`.";
var notPublished = (reason, isDenied) => `The overview issue is not up to date. ${reason} ` + (isDenied ? "The job needs the permission `issues: write`." : "The next run tries again.");

export {
  ISSUE_TITLE,
  NO_SERIES,
  waitingFor,
  REASONS,
  versionOf,
  dayOf,
  repliesOf,
  describeTrailer,
  trailersOf,
  upstreamOf,
  patchworkOf,
  describeHealth,
  repliesReadAt,
  issuesAreOff,
  TURN_ISSUES_ON,
  notPublished
};
