// Records a version once it is sent. The other jobs and legacy GitGitGadget read these records.
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { setVersionLabels } from "../series/labels.ts";
import { firstMailsOf } from "../series/versions.ts";
import { type PullRecord, pullKey, rootKey, type SentVersion } from "../state/records.ts";
import type { Transaction } from "../state/transaction.ts";
import { ExpectedError } from "../util/errors.ts";
import { readOutbox } from "./entries.ts";
import { outboxKey, type PendingVersion } from "./records.ts";
import { originalIdsOf, withKnownIds } from "./replaced-ids.ts";

/**
 * Returns the pull request's record as it is after `version` was sent. A resend is only added to
 * the `sent` list, so the next version still replies to the original mails.
 */
export function withVersion(
  record: PullRecord | undefined,
  url: string,
  version: PendingVersion,
): PullRecord {
  const { sent, baseLabel, headLabel } = version;
  const earlierFirstMails = firstMailsOf(record);
  const withSent: PullRecord = { ...record, sent: [...(record?.sent ?? []), sent] };
  if (sent.resend) return withSent;
  return {
    ...withSent,
    pullRequestURL: url,
    baseCommit: sent.base,
    baseLabel,
    headCommit: sent.head,
    headLabel,
    iteration: sent.version,
    coverLetterMessageId: sent.mails[0]?.messageId,
    latestTag: sent.tag,
    referencesMessageIds: earlierFirstMails.length ? earlierFirstMails : undefined,
  };
}

/** Returns a `[Message-ID, commit]` pair for each patch of a version. */
const patchesOf = ({ mails }: SentVersion) =>
  mails.flatMap(({ messageId, commit }) => (commit ? [[messageId, commit] as const] : []));

/**
 * Stores a sent version in three records: the pull request's record, the root record (which lists
 * the patches to look for upstream), and the outbox (for `/resend`).
 */
export async function recordVersion(
  transaction: Transaction,
  url: string,
  pending: PendingVersion,
): Promise<void> {
  // The archive may have shown a provider's Message-ID while the mails were being sent.
  const sent = await withKnownIds(transaction, pending.sent);
  const version = { ...pending, sent };
  const before = await transaction.get(pullKey(url));
  const record = withVersion(before, url, version);
  transaction.set(pullKey(url), record);

  // The new patches replace those of earlier versions. Patches that legacy GitGitGadget sent are
  // not in the `sent` list. They stay in the root record, because no other record lists them.
  const superseded = before?.sent?.filter((other) => other.version !== sent.version) ?? [];
  const supersededIds = new Set(superseded.flatMap(patchesOf).map(([messageId]) => messageId));
  await transaction.change(rootKey, (root) => {
    const stillActive = Object.entries(root?.activeMessageIDs ?? {}).filter(
      ([messageId]) => !supersededIds.has(messageId),
    );
    const openPRs = { ...root?.openPRs, [url]: record.coverLetterMessageId ?? "" };
    return {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      originalIds: originalIdsOf({ ...root, openPRs }, sent.mails),
      activeMessageIDs: Object.fromEntries([...stillActive, ...patchesOf(sent)]),
    };
  });

  const lastSent = { version: sent.version, wording: version.wording, extent: version.extent };
  transaction.set(outboxKey(url), { ...(await readOutbox(transaction, url)), lastSent });
}

/**
 * Updates the pull request's version labels after a send. A failure is only a warning, because the
 * mails are already sent and the user must still get the answer.
 */
export async function updateVersionLabels({ state, report }: Services, pull: Pull): Promise<void> {
  try {
    await setVersionLabels(pull, await state.get(pullKey(pull.url)));
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(`The labels of ${formatPullRef(pull)} are not up to date: ${error.message}`);
  }
}
