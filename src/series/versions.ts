// Reads from a pull request's record which versions of its series were sent.
import type { PullRecord } from "../state/records.ts";
import { isRfc } from "./subject.ts";

/** Returns the number of the last version that was sent, or 0 if none was. */
export const lastVersion = (record: PullRecord | undefined): number =>
  record?.iteration ?? (record?.headCommit ? 1 : 0);

/** Returns the Message-ID of the first mail of each version that was sent, oldest first. */
export const firstMailsOf = (record: PullRecord | undefined): string[] => [
  ...(record?.referencesMessageIds ?? []),
  ...(record?.coverLetterMessageId ? [record.coverLetterMessageId] : []),
];

/** Whether the last version went out as an RFC. False if legacy GitGitGadget sent it. */
export function wasRfc(record: PullRecord | undefined): boolean {
  const sent = record?.sent?.find(({ version }) => version === lastVersion(record));
  return isRfc(sent?.mails[0]?.subject ?? "");
}

/**
 * Whether `/submit` has nothing new to send for this head. The commits of an RFC can be sent once
 * more, when the pull request is no longer a draft.
 */
export const isAlreadySent = (
  record: PullRecord | undefined,
  head: string,
  draft: boolean,
): boolean => record?.headCommit === head && (draft || !wasRfc(record));
