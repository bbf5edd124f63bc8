// Reads from a pull request's record which versions of its series were sent.
import { lastSent, type PullRecord } from "../state/records.ts";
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

/** What a `/submit` asks for. `askedAt` is the time of its comment. */
export interface SubmittedHead {
  head: string;
  draft: boolean;
  askedAt: string;
}

/**
 * Whether a `/submit` has nothing new to send. The commits of an RFC can be sent once more when the
 * pull request is no longer a draft, but not by a command that is older than the RFC.
 */
export function isAlreadySent(
  record: PullRecord | undefined,
  { head, draft, askedAt }: SubmittedHead,
): boolean {
  if (record?.headCommit !== head) return false;
  return (
    draft || !wasRfc(record) || Date.parse(lastSent(record)?.sentAt ?? "") > Date.parse(askedAt)
  );
}
