// Recognizes the bot's mail on a list after a provider has replaced its Message-ID. It does no I/O.
import type { SourceMail } from "../archive/types.ts";
import type { Config } from "../config/schema.ts";
import { isMessageId } from "../mail/headers.ts";
import { isReplyId, isSeriesId } from "../series/message-id.ts";
import { equalsIgnoringCase, oneLine } from "../util/text.ts";
import { DAY } from "../util/time.ts";

/** How long after its Date header a mail can reach the list, if a moderator has to approve it. */
const LONGEST_DELAY = 14 * DAY;

/** Whether a mail seems to be from the bot, but has a Message-ID that the bot does not make. */
export function hasReplacedId(mail: SourceMail, { sender }: Config): boolean {
  const { messageId, originalId, from } = mail;
  if (!isMessageId(messageId) || isSeriesId(messageId) || isReplyId(messageId)) return false;
  if (from.name.includes(` via ${sender.name}`)) return true;
  // A provider may replace the name in From, and a list may replace the address.
  if (equalsIgnoringCase(from.address, sender.address)) return true;
  return equalsIgnoringCase(from.address, mail.list) && !!originalId?.endsWith(sender.address);
}

/** Removes the tag that a list has put before a subject, such as "[dev]". */
const withoutFirstTag = (subject: string) => subject.replace(/^\[[^\]]*\] ?/, "");

/**
 * Whether a mail from the bot has the subject and the time of a sent mail. This is for archives
 * that drop the header with the bot's own Message-ID. `sent.time` is that of the Date header.
 */
export function looksLike(mail: SourceMail, sent: { subject: string; time: number }): boolean {
  const subject = oneLine(sent.subject);
  const isSame = mail.subject === subject || withoutFirstTag(mail.subject) === subject;
  return isSame && mail.time >= sent.time && mail.time < sent.time + LONGEST_DELAY;
}
