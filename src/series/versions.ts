// Reads from a pull request's record which versions of its series were sent.
import type { PullRecord } from "../state/records.ts";

/** Returns the number of the last version that was sent, or 0 if none was. */
export const lastVersion = (record: PullRecord | undefined): number =>
  record?.iteration ?? (record?.headCommit ? 1 : 0);

/** Returns the Message-ID of the first mail of each version that was sent, oldest first. */
export const firstMailsOf = (record: PullRecord | undefined): string[] => [
  ...(record?.referencesMessageIds ?? []),
  ...(record?.coverLetterMessageId ? [record.coverLetterMessageId] : []),
];
