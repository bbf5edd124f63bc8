// What the bot says about mail that a list will hold, or holds. It is Markdown.
import { code } from "../util/markdown.ts";
import { formatShortList, truncate } from "../util/text.ts";

const MAX_NAMED = 3;

/** Names the first mails, each with a figure. */
const nameMails = <Mail extends { subject: string }>(
  mails: readonly Mail[],
  figure: (mail: Mail) => string,
) =>
  formatShortList(
    MAX_NAMED,
    mails.map((mail) => `${code(truncate(mail.subject, 100))} (${figure(mail)})`),
  );

export const heldForSize = (
  list: string,
  limit: number,
  mails: readonly { subject: string; kb: number }[],
): string =>
  `The list ${code(list)} holds mails over ${limit} KB until a moderator approves them. ` +
  `This applies to ${nameMails(mails, ({ kb }) => `${kb} KB`)}. To avoid the delay, split large patches.`;

export const heldForRecipients = (
  list: string,
  limit: number,
  mails: readonly { subject: string; recipients: number }[],
): string =>
  `The list ${code(list)} holds mails with ${limit} or more addresses in To and Cc until a moderator approves them. ` +
  `This applies to ${nameMails(mails, ({ recipients }) => `${recipients} addresses`)}. To avoid the delay, shorten the Cc list.`;

export const notResentWhileHeld = (version: number): string =>
  `Nothing was sent, because the list still holds v${version} for its moderator. If it were sent ` +
  "again and both copies were approved, subscribers would get it twice. Please wait, or ask the list's owner.";
