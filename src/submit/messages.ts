// What the bot answers to /submit, /resend and /preview. The text is Markdown, unless noted.
import { nearestUrl } from "../archive/links.ts";
import { listName } from "../config/routes.ts";
import type { ListConfig } from "../config/schema.ts";
import type { Pull } from "../github/pulls.ts";
import { type Mailbox, showMailbox } from "../mail/address.ts";
import { LIMITS } from "../util/limits.ts";
import { bullets, code, escape, fence, link, paragraphs } from "../util/markdown.ts";
import { formatShortList, oneLine, plural, shortId, truncate } from "../util/text.ts";

const bytes = (count: number) => `${count.toLocaleString("en-US")} bytes`;
const clockTime = (time: string) => `${time.slice(11, 16)} UTC`;

// Reasons why nothing was sent

export const forkDeleted =
  "The repository with this pull request's branch was deleted, so nothing was sent. Push the commits to a new fork, and open a pull request from there.";

export const authorDeleted =
  "The account that opened this pull request was deleted, so the mails would have no sender. Open a new pull request with these commits.";

export const noAddress = (login: string): string =>
  `Nothing was sent, because I found no email address for ${code(login)}. Show one on that GitHub profile (Settings, Public profile, Public email), or add the address of the commits to that account (Settings, Emails). Then try again.`;

export const sameHead = (version: number): string =>
  `These commits were already sent as v${version}. Push your changes first, or use \`/resend\` to send v${version} again.`;

export const sameRfc = (version: number): string =>
  `These commits were already sent as v${version}, an RFC. To send them as a patch series that is ready, mark the pull request as ready for review, and remove RFC from its title and from any \`Subject-Prefix:\` line. Otherwise push your changes first, or use \`/resend\` to send v${version} again.`;

/** `firstId` is the Message-ID of the earlier series' first mail. */
export const sentElsewhere = (
  earlier: Pull,
  version: number,
  firstId: string | undefined,
): string =>
  paragraphs(
    `Nothing was sent, because ${link(`#${earlier.number}`, earlier.url)} has already sent these patches, last as v${version}. To continue that series here, add these lines to the end of the description, and comment \`/submit\` again:`,
    fence(
      [`Version: ${version + 1}`, ...(firstId ? [`In-Reply-To: <${firstId}>`] : [])].join("\n"),
    ),
    earlier.open &&
      `If this pull request only builds on that one, add ${code(`Based-On: #${earlier.number}`)} instead.`,
  );

export const pushedAfter = (head: string): string =>
  `The branch was pushed (${shortId(head)}) after your command, so nothing was sent. If these are the commits that you want to send, comment \`/submit\` again.`;

export const conflict = (base: string): string =>
  `Nothing was sent, because this branch conflicts with ${code(base)}. Rebase onto ${code(base)}, resolve the conflicts, push, and comment \`/submit\` again.`;

export const nothingToResend = "No version has been sent yet. Use `/submit` to send the first.";

export const sentSinceAsked = (version: number): string =>
  `v${version} was sent after this comment was written, so it was not sent again. If you still want that, comment \`/resend\` once more.`;

export const resentRecently = (allowedFrom: string): string =>
  `This series was already resent in the last 24 hours, so nothing was sent. \`/resend\` works once a day. You can use it again from ${allowedFrom.slice(0, 16).replace("T", " ")} UTC.`;

export const commitsGone = (version: number): string =>
  `GitHub no longer has the commits of v${version}, so it cannot be sent again. Use \`/submit\` to send the branch as the next version.`;

export const finishFirst = (name: string): string =>
  `Sending ${name} is not finished. Use \`/submit\` to finish it.`;

export const busy = (name: string, until: string): string =>
  `Another run is sending ${name} right now, so this command sent nothing. If that run has not answered by ${clockTime(until)}, post your command again to send the remaining mails.`;

export const seriesTooLarge = `The patches add up to more than ${LIMITS.seriesBytes / 2 ** 20} MiB, so nothing was sent. Leave out generated files, or split the series.`;

export const onlyMerges = "This series contains only merge commits, so there is no patch to send.";

export const noSuchPatch = (number: number, count: number): string =>
  `The description has a section "Patch ${number}", but the series has ${plural(count, "patch", "patches")}. Change or remove that heading.`;

export const unreadableTrailer = (commit: string, text: string): string =>
  `A trailer of ${shortId(commit)} has an address that I cannot read: ${code(text)}. Write it as ${code("Name <user@example.org>")}.`;

export const mailTooLarge = (subject: string, size: number, limit: number, isCover: boolean) =>
  `${code(subject)} would be ${bytes(size)}, and the list's limit is ${bytes(limit)}. ${isCover ? "Shorten the description." : "Split that commit, or leave out generated files."}`;

/** `problem` is the sentence from `describeTooManyRecipients`. */
export const tooManyRecipients = (problem: string): string =>
  `${problem} Remove \`Cc:\` lines from the description or the commits, leave out maintainers with \`Skip-Maintainers:\`, split the series, or ask a maintainer to raise the limit.`;

export const invalidMails = (problems: readonly string[]): string =>
  paragraphs("Nothing was sent. Please fix these problems, then try again:", bullets(problems));

export const unknownInReplyTo = (url: string): string =>
  `Nothing was sent, because I cannot find the Message-ID of ${code(url)} in the list's archive. Write the Message-ID itself after \`In-Reply-To:\` in the description, then try again.`;

// Answers after a successful send

export interface SuccessComment {
  resend: boolean;
  version: number;
  /** The Message-ID of the first mail. */
  messageId: string;
  /** The number of mails. */
  mails: number;
  list: ListConfig;
  cc: readonly Mailbox[];
  /** The git commands that fetch the version, one per line. */
  fetch: string;
  tagged: boolean;
}

export function submitted(details: SuccessComment): string {
  const { resend, version, messageId, mails, list, cc, fetch, tagged } = details;
  const url = nearestUrl(list, messageId);
  const id = url ? link(code(messageId), url) : code(messageId);
  return paragraphs(
    `Submitted as ${id}`,
    `v${version} went ${resend ? "again, marked RESEND, " : ""}to ${escape(listName(list))} in ${plural(mails, "mail")}.${list.archive ? " The archive may take a few minutes to show it." : ""}`,
    fence(
      [`To: ${list.address}`, ...cc.map((mailbox) => `Cc: ${showMailbox(mailbox)}`)].join("\n"),
    ),
    tagged
      ? "To fetch this version into `FETCH_HEAD`, or to keep its tag:"
      : "This version has no tag, because GitHub rejected it. To fetch it into `FETCH_HEAD`:",
    fence(fetch, "sh"),
  );
}

export const authorsNotCopied = (authors: readonly Mailbox[]): string =>
  `${formatShortList(
    10,
    authors.map(({ name, address }) => code(truncate(oneLine(`${name} <${address}>`), 200))),
  )} wrote part of this series, but cannot be in Cc, because mail cannot be delivered to such an address. To copy them, correct the commit's author, or add a working address with \`/cc\`.`;

export const previewed = (address: string, version: number, mails: number): string =>
  `A preview of v${version} (${plural(mails, "mail")}) went to ${code(address)} and to no one else. Each mail says who would get it.`;

/** The paragraph in a preview mail that lists the real recipients. It is plain text. */
export const previewNotice = (list: string, cc: readonly string[]): string =>
  [
    "This is a preview. The real mail would go",
    `  to ${list}`,
    ...cc.map((mailbox) => `  cc ${mailbox}`),
  ].join("\n");

/** The first paragraph of a series that a maintainer sends for its author. It is plain text. */
export const sentOnBehalf = (author: Mailbox | undefined): string =>
  author ? `I am sending this on behalf of ${oneLine(author.name)}.` : "";

export const olderHead =
  "This command sent the remaining mails of an earlier version. Commits that were pushed since then are not included. Comment `/submit` to send them.";

export const gaveUp = (name: string): string =>
  `The earlier attempt to send ${name} was given up. This version replaces it.`;
