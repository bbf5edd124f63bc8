import { lastVersion } from "../series/versions.ts";
import type { PullRecord, SentVersion } from "../state/records.ts";

/**
 * Returns true if an unfinished outbox entry must not be continued, because legacy GitGitGadget has
 * sent the same version number or a later one since. Only a later version makes a resend obsolete.
 */
export function isObsolete(
  { version }: { version?: { sent: Pick<SentVersion, "version" | "resend"> } },
  record: PullRecord | undefined,
): boolean {
  if (!version) return false;
  const { version: number, resend } = version.sent;
  return resend ? lastVersion(record) > number : lastVersion(record) >= number;
}
