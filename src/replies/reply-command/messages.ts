// What the bot says in response to `/reply`.
import { mailUrl } from "../../archive/links.ts";
import { listName } from "../../config/routes.ts";
import type { ListConfig } from "../../config/schema.ts";
import { code, escape, fence, link, paragraphs } from "../../util/markdown.ts";
import { formatList } from "../../util/text.ts";

export const notSubmitted = (): string =>
  `This pull request has not been sent to the list, so there is nothing to answer yet. Its author can send it with ${code("/submit")}.`;

export const nothingToSay = (): string =>
  paragraphs(
    `Nothing was sent, because your ${code("/reply")} has no text of your own. Write a new comment like this:`,
    fence("/reply\n> The text that you are answering (optional).\n\nYour answer."),
  );

export const notRecorded = (): string =>
  "Nothing was sent, because I have not finished importing the mail in this thread. Write a new comment in a few minutes.";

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

export interface ReplyConfirmation {
  list: ListConfig;
  messageId: string;
  parent: { messageId: string; subject: string; writer?: string };
  recipients: readonly string[];
  /** Whether answers from the list reach the pull request. */
  hasSource: boolean;
}

export function replied({
  list,
  messageId,
  parent,
  recipients,
  hasSource,
}: ReplyConfirmation): string {
  const linked = (label: string, id: string) => {
    const url = mailUrl(list, id);
    return url ? link(label, url) : label;
  };
  const answered = parent.writer ? `the mail from ${escape(parent.writer)}` : code(parent.subject);
  return paragraphs(
    `Sent ${linked("your reply", messageId)} to ${escape(listName(list))}, in answer to ${linked(answered, parent.messageId)}.`,
    `It went to ${formatList(recipients.map(code))}.`,
    !hasSource && "I do not read this list, so answers will reach you only by mail.",
  );
}
