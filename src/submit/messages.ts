import { mailUrl } from "../archive/links.ts";
import { listName } from "../config/routes.ts";
import type { ListConfig } from "../config/schema.ts";
import { type Mailbox, showMailbox } from "../mail/address.ts";
import { LIMITS } from "../util/limits.ts";
import { code, escape, fence, link, paragraphs } from "../util/markdown.ts";
import { plural, shortId } from "../util/text.ts";
import type { OutboxEntry } from "../outbox/records.ts";

const bullets = (items: readonly string[]) => items.map((item) => `- ${item}`).join("\n");
const bytes = (count: number) => `${count.toLocaleString("en-US")} bytes`;
const minute = (time: string) => `${time.slice(11, 16)} UTC`;

// Refusals

export const closed = "This pull request is closed, so nothing was sent. Reopen it first.";

export const forkDeleted =
  "The repository with this pull request's branch was deleted, so nothing was sent. Push the commits to a new fork, and open a pull request from there.";

export const authorDeleted =
  "The account that opened this pull request was deleted, so there is no one in whose name to send it. Open a new pull request with these commits.";

export const noAddress = (login: string): string =>
  `Nothing was sent, because I found no email address for ${code(login)}. Show one on that GitHub profile (Settings, Public profile, Public email), or add the address of the commits to that account (Settings, Emails). Then try again.`;

export const sameHead = (version: number): string =>
  `These commits were already sent as v${version}. Push your changes first, or use \`/resend\` to send v${version} again.`;

export const pushedAfter = (head: string): string =>
  `The branch was pushed (${shortId(head)}) after your command, so nothing was sent. If these are the commits that you want to send, comment \`/submit\` again.`;

export const conflict = (base: string): string =>
  `Nothing was sent, because this branch conflicts with ${code(base)}. Rebase onto ${code(base)}, resolve the conflicts, push, and comment \`/submit\` again.`;

export const nothingToResend = "No version has been sent yet. Use `/submit` to send the first.";

export const sentSinceAsked = (version: number): string =>
  `v${version} went out after this comment was written, so it was not sent again. If you still want that, comment \`/resend\` once more.`;

export const commitsGone = (version: number): string =>
  `GitHub no longer has the commits of v${version}, so it cannot be sent again. Use \`/submit\` to send the branch as the next version.`;

export const finishFirst = (name: string): string =>
  `The sending of ${name} is not finished. Use \`/submit\` to finish it.`;

export const busy = (name: string, until: string): string =>
  `Another run is sending ${name} right now, so this command sent nothing. If that run has not answered by ${minute(until)}, give your command again to finish its work.`;

export const wasGivenUp = (name: string): string =>
  `This command began to send ${name}, which was given up later. Nothing more was sent.`;

export const seriesTooLarge = `The patches add up to more than ${LIMITS.seriesBytes / 2 ** 20} MiB, so nothing was sent. Leave out generated files, or split the series.`;

export const onlyMerges = "This series holds only merges, so there is no patch to send.";

export const noSuchPatch = (number: number, count: number): string =>
  `The description has a section "Patch ${number}", but the series has ${plural(count, "patch", "patches")}. Change or remove that heading.`;

export const unreadableTrailer = (commit: string, text: string): string =>
  `A trailer of ${shortId(commit)} has an address that I cannot read: ${code(text)}. Write it as ${code("Name <user@example.org>")}.`;

export const mailTooLarge = (subject: string, size: number, limit: number, cover: boolean) =>
  `${code(subject)} would be ${bytes(size)}, and the list's limit is ${bytes(limit)}. ${cover ? "Shorten the description." : "Split that commit, or leave out generated files."}`;

export const obstacles = (problems: readonly string[]): string =>
  paragraphs("Nothing was sent. Please mend this, then try again:", bullets(problems));

// Answers

export interface SuccessComment {
  resend: boolean;
  version: number;
  messageId: string;
  mails: number;
  list: ListConfig;
  cc: readonly Mailbox[];
  /** The command that fetches the version. */
  fetch: string;
  tagged: boolean;
}

export function submitted(receipt: SuccessComment): string {
  const { resend, version, messageId, mails, list, cc, fetch, tagged } = receipt;
  const id = list.archive
    ? link(code(messageId), mailUrl(list.archive, messageId))
    : code(messageId);
  return paragraphs(
    `Submitted as ${id}`,
    `v${version} went ${resend ? "again, marked RESEND, " : ""}to ${escape(listName(list))} in ${plural(mails, "mail")}.${list.archive ? " The archive may take a few minutes to show it." : ""}`,
    fence([`To: ${list.address}`, ...cc.map((one) => `Cc: ${showMailbox(one)}`)].join("\n")),
    tagged
      ? "To fetch this version into `FETCH_HEAD`, or to keep its tag:"
      : "This version has no tag, as GitHub did not take one. To fetch it into `FETCH_HEAD`:",
    fence(fetch, "sh"),
  );
}

export const previewed = (address: string, version: number, mails: number): string =>
  `A preview of v${version} (${plural(mails, "mail")}) went to ${code(address)} and to no one else. Each mail says who would get it.`;

/** In a mail, so not Markdown. */
export const previewNotice = (list: string, cc: readonly string[]): string =>
  [
    "This is a preview. The real mail would go",
    `  to ${list}`,
    ...cc.map((mailbox) => `  cc ${mailbox}`),
  ].join("\n");

export function answer({ receipt, refused = {} }: OutboxEntry): string {
  const lines = Object.entries(refused).map(([who, reply]) => `${code(who)}: ${code(reply)}`);
  return paragraphs(
    receipt,
    lines.length > 0 && "The mail server did not take these addresses. Please check them:",
    bullets(lines),
  );
}

export const sentButNotRecorded = ({ name }: OutboxEntry): string =>
  `All mails of ${name} went out, but I could not record that yet. Please leave this comment in place: it keeps the run that records it from sending them again.`;

export const olderHead =
  "This finished an earlier sending, without the commits pushed since. Comment `/submit` to send those.";

export const gaveUp = (name: string): string =>
  `The unfinished sending of ${name} was given up in favour of this one.`;

// Sendings that broke off. These are plain text.

const progress = ({ name, delivered, total }: OutboxEntry) =>
  delivered === total
    ? `All mails of ${name} went out, but that is not recorded yet.`
    : `The sending of ${name} stopped after ${delivered} of ${plural(total, "mail")}.`;

function nextStep({ status, version, delivered, total }: OutboxEntry): string {
  const command = version?.sent.resend ? "/resend" : "/submit";
  if (status === "open") {
    const sooner = version ? ` To do it now, comment ${command}.` : "";
    return `A scheduled run will ${delivered === total ? "record it" : "send the rest"}.${sooner}`;
  }
  return version
    ? `Once the cause is gone, comment ${command} to send the rest. To give it up instead, push new commits and comment /submit.`
    : "Once the cause is gone, give the command again.";
}

export const brokeOff = (sending: OutboxEntry): string =>
  [progress(sending), sending.error, nextStep(sending)].filter(Boolean).join(" ");

export const leaseLost = "This run stalled for so long that it has to leave the rest to another.";
export const mailsMissing = "Its mails are missing from the state.";
export const outOfTime = "This run has used up its time.";
export const cancelled = "The run was cancelled.";
export const closedMeanwhile = "The pull request was closed.";
export const triedEnough = "Several later tries failed too.";

export const stopped = (sending: OutboxEntry, runUrl?: string): string =>
  paragraphs(escape(brokeOff(sending)), runUrl && link("The run's log", runUrl));

export const underWay = ({ name }: OutboxEntry): string => `A run is sending ${name} right now.`;
