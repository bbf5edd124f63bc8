// Reads facts out of the Message-IDs that GitGitGadget gives to the mails of a series.
import { SECOND } from "../util/time.ts";

/** Whether the ID is that of a cover letter or a patch, from this installation or another one. */
export const isSeriesId = (id: string): boolean => /^(?:pull\.\d|[\da-f]{40}\.\d+\.git\.)/.test(id);

/** Whether the ID is that of a mail that `/reply` has sent. */
export const isReplyId = (id: string): boolean => id.startsWith("reply.");

/** The number of the pull request in the ID of a series' first mail. */
export function pullNumberIn(id: string): number | undefined {
  const number = /^pull\.(\d{1,9})\./.exec(id)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** The time at which the mail was sent, in milliseconds. Undefined if the ID has no time. */
export function timeIn(id: string): number | undefined {
  // In the ID of a reply, the comment's ID comes first, and it can have as many digits.
  const [, seconds, milliseconds = "0"] =
    [...id.matchAll(/\.(\d{10})(\d{3})?(?=\.)/g)].at(isReplyId(id) ? -1 : 0) ?? [];
  return seconds === undefined ? undefined : Number(seconds) * SECOND + Number(milliseconds);
}

/** The Message-ID that the bot gave to a sent mail, even if the provider has replaced it. */
export const ownIdOf = (mail: { messageId: string; originalId?: string } | undefined): string =>
  mail?.originalId ?? mail?.messageId ?? "";
