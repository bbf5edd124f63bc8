// The limit on the number of people that one command may mail.
import type { Config } from "../config/schema.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import { code } from "../util/markdown.ts";

/** The most `cc:` addresses up to which people who reply are added to a description. */
const MAX_CC_FROM_REPLIERS = 50;

/**
 * Returns the number of `cc:` addresses in a description at which repliers are no longer added. It
 * leaves half of `mail.max-recipients` free, so that strangers cannot make `/submit` refuse.
 */
export const replierCcLimit = ({ mail }: Config): number =>
  Math.min(MAX_CC_FROM_REPLIERS, Math.floor(mail["max-recipients"] / 2));

/**
 * If the mails together go to more addresses than `mail.max-recipients`, returns a sentence in
 * Markdown that says so. Otherwise returns undefined.
 */
export function describeTooManyRecipients(
  config: Pick<Config, "mail">,
  mails: readonly Pick<OutgoingMail, "recipients">[],
): string | undefined {
  const limit = config.mail["max-recipients"];
  const addresses = mails.flatMap(({ recipients }) => recipients);
  const { size } = new Set(addresses.map((address) => address.toLowerCase()));
  if (size <= limit) return undefined;
  return `This would go to ${size} recipients, and the limit is ${limit} (${code("mail.max-recipients")}).`;
}
