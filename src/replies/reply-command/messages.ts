// What the bot says in response to `/reply`.
import { mailUrl } from "../../archive/links.ts";
import { listName } from "../../config/routes.ts";
import type { ListConfig } from "../../config/schema.ts";
import { code, escape, fence, link, paragraphs } from "../../util/markdown.ts";
import { formatList, formatShortList, oneLine, plural, truncate } from "../../util/text.ts";

export const notSubmitted = (): string =>
  `This pull request has not been sent to the list, so there is nothing to answer yet. Its author can send it with ${code("/submit")}.`;

export const nothingToSay = (): string =>
  paragraphs(
    `Nothing was sent, because your ${code("/reply")} has no text of your own. Write a new comment like this:`,
    fence("/reply\n> The text that you are answering (optional).\n\nYour answer."),
  );

export const notRecorded = (): string =>
  "Nothing was sent, because I have not finished importing a mail that is shown above. Write a new comment in a few minutes.";

export function unknownMail(pointer: string, hasSource: boolean): string {
  const advice = hasSource
    ? "If it is new, wait until it shows here, then write a new comment. If you only want to mention it, move it out of the first line."
    : "I do not read this list, so I know only the mails that I have sent. Please answer that mail from your own mail program.";
  return `Nothing was sent, because ${code(pointer)} is not a mail that I know on this pull request. ${advice}`;
}

export const noAddress = (): string =>
  "Nothing was sent, because I have no email address for you. Make one public in your GitHub profile, then write a new comment.";

export const tooLarge = (bytes: number, limit: number): string =>
  `Nothing was sent, because the mail would have ${bytes} bytes and the list accepts at most ${limit}. Write a shorter reply, or quote only the lines that you answer.`;

export const notificationRemains = (): string =>
  paragraphs(
    "Nothing was sent, because I cannot tell your own words from the notification mail that you answered, or because GitHub has hidden an address in them. " +
      `Write a new ${code("/reply")} on the web page, or answer by mail with nothing quoted.`,
    "If your comment shows an unsubscribe link, delete the comment: that link is personal.",
  );

/** The line above a suggestion block, in the mail. `lines` is how many lines it replaces. */
export function suggestion(lines: number, isEmpty: boolean): string {
  const old = lines > 1 ? `the last ${lines} quoted lines` : "the last quoted line";
  return isEmpty ? `I suggest removing ${old}.` : `I suggest this in place of ${old}:`;
}

/** The line above a comment on the diff, in a mail that does not quote the diff. In Markdown. */
export const aboutLine = ({ path, line }: { path: string; line?: number }): string =>
  `About ${line ? `line ${line} of ` : ""}${code(path)}:`;

/** A mail that the writer of a `/reply` can choose. `pointer` is the first line that chooses it. */
export interface ParentOption {
  pointer: string;
  subject: string;
  writer?: string;
  text?: string;
}

/** How many mails are offered, and how long a text may be to be repeated for each of them. */
const OFFERED = { mails: 10, characters: 2000 };

/** Asks which mail is meant. `text` is the writer's text, so that an option can be posted as it is. */
export function whichMail(
  options: readonly ParentOption[],
  cover: ParentOption,
  text: string,
): string {
  const body = text.length > OFFERED.characters ? "Your text." : text;
  const offer = ({ pointer, subject, writer, text: mail = "" }: ParentOption) => {
    const start = truncate(oneLine(mail.replace(/^(?:>.*|.*wrote:)$/gm, "")), 80);
    const name = writer ? `**${escape(writer)}**, in ${code(subject)}` : code(subject);
    return paragraphs(
      writer && start ? `${name}: ${code(start)}` : name,
      fence(`/reply ${pointer}\n${body}`),
    );
  };
  const more = options.length - OFFERED.mails;
  const isCoverListed = options.some(({ pointer }) => pointer === cover.pointer);
  return paragraphs(
    `Nothing was sent, because your ${code("/reply")} could answer several mails. Which one do you mean? Copy its block into a new comment.`,
    ...options.slice(0, OFFERED.mails).map(offer),
    more > 0 &&
      `For one of the ${plural(more, "older mail")}, use "Quote reply" in the menu of its comment.`,
    !isCoverListed && `Or, for the series as a whole, ${offer(cover)}`,
  );
}

export interface ReplyConfirmation {
  list: ListConfig;
  messageId: string;
  parent: { messageId: string; subject: string; writer?: string };
  recipients: readonly string[];
  /** Whether the reply gives a Reviewed-by, Acked-by or Tested-by. */
  hasTrailer?: boolean;
}

export function replied({
  list,
  messageId,
  parent,
  recipients,
  hasTrailer,
}: ReplyConfirmation): string {
  const linked = (label: string, id: string) => {
    const url = mailUrl(list, id);
    return url ? link(label, url) : label;
  };
  const answered = parent.writer ? `the mail from ${escape(parent.writer)}` : code(parent.subject);
  return paragraphs(
    `Sent ${linked("your reply", messageId)} to ${escape(listName(list))}, in answer to ${linked(answered, parent.messageId)}.`,
    `It went to ${formatList(recipients.map(code))}.`,
    hasTrailer &&
      `The author can add your trailer to the commits with ${code("/trailers")}. The tool b4 takes it only with ${code("--sloppy-trailers")}, because the mail comes from my address.`,
  );
}

export const listNotRead = (): string =>
  "I do not read this list, so answers will reach you only by mail.";

export function combined(urls: readonly string[]): string {
  const links = urls.map((url, index) => link(`${index + 1}`, url));
  return `I combined ${urls.length} of your comments: ${formatShortList(30, links)}.`;
}
