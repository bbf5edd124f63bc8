// What a version leaves in the records that the other jobs, and the older program, read.
import { nameOf, type Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { setVersionLabels } from "../series/labels.ts";
import type { Transaction } from "../state/transaction.ts";
import {
  commitKey,
  mailKey,
  type PullRecord,
  pullKey,
  rootKey,
  type SentVersion,
} from "../state/records.ts";
import { ExpectedError } from "../util/errors.ts";
import { readOutbox } from "../outbox/lease.ts";
import type { SeriesMail } from "./format-series.ts";
import { firstMailsOf } from "./naming.ts";
import { firstChangedLine } from "./patches.ts";
import { outboxKey, type OutboxEntry, type PendingVersion } from "../outbox/records.ts";

/** The number of the last version sent, or 0. */
export const lastVersion = (record: PullRecord | undefined): number =>
  record?.iteration ?? (record?.headCommit ? 1 : 0);

/** The pull request's record once this version is out. A resend does not move the thread. */
export function withVersion(record: PullRecord | undefined, url: string, version: PendingVersion) {
  const { sent, baseLabel, headLabel } = version;
  const earlier = firstMailsOf(record);
  const logged: PullRecord = { ...record, sent: [...(record?.sent ?? []), sent] };
  if (sent.resend) return logged;
  return {
    ...logged,
    pullRequestURL: url,
    baseCommit: sent.base,
    baseLabel,
    headCommit: sent.head,
    headLabel,
    iteration: sent.version,
    coverLetterMessageId: sent.mails[0]?.messageId,
    latestTag: sent.tag,
    referencesMessageIds: earlier.length ? earlier : undefined,
  };
}

const patchesOf = ({ mails }: SentVersion) =>
  mails.flatMap(({ messageId, commit }) => (commit ? [[messageId, commit] as const] : []));

/** Stored with the claim, because a reply can arrive before the last mail has left. */
export async function recordMails(
  transaction: Transaction,
  url: string,
  version: number,
  seriesMails: readonly SeriesMail[],
): Promise<void> {
  const commits = seriesMails.flatMap(({ patch }) => (patch ? commitKey(patch.commit.id) : []));
  await transaction.prefetch([
    ...commits,
    ...seriesMails.map(({ mail }) => mailKey(mail.messageId)),
  ]);
  for (const { mail, patch } of seriesMails) {
    transaction.set(mailKey(mail.messageId), {
      messageID: mail.messageId,
      pullRequestURL: url,
      originalCommit: patch?.commit.id,
      firstPatchLine: patch && firstChangedLine(patch.diff),
      version,
    });
    if (!patch) continue;
    await transaction.change(commitKey(patch.commit.id), (ids = []) => [
      ...new Set(ids).add(mail.messageId),
    ]);
  }
}

export async function recordVersion(
  transaction: Transaction,
  url: string,
  version: PendingVersion,
): Promise<void> {
  const { sent, wording, extent } = version;
  const before = await transaction.get(pullKey(url));
  const record = withVersion(before, url, version);
  transaction.set(pullKey(url), record);

  // Patches of versions that `sent` lacks stay active, as nothing else remembers them.
  const superseded = before?.sent?.filter((other) => other.version !== sent.version) ?? [];
  const stale = new Set(superseded.flatMap(patchesOf).map(([id]) => id));
  await transaction.change(rootKey, (root) => {
    const active = Object.entries(root?.activeMessageIDs ?? {}).filter(([id]) => !stale.has(id));
    return {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs: { ...root?.openPRs, [url]: record.coverLetterMessageId ?? "" },
      activeMessageIDs: Object.fromEntries([...active, ...patchesOf(sent)]),
    };
  });
  const lastSent = { version: sent.version, wording, extent };
  transaction.set(outboxKey(url), { ...(await readOutbox(transaction, url)), lastSent });
}

/** Whether the older program has sent this version's number, or a later one, in the meantime. */
export function isObsolete({ version }: OutboxEntry, record: PullRecord | undefined): boolean {
  return !!version && lastVersion(record) >= version.sent.version + (version.sent.resend ? 1 : 0);
}

/** Sets the labels. Mail has left by now, so a failure here must not keep the answer back. */
export async function showVersion({ state, report }: Services, pull: Pull): Promise<void> {
  try {
    await setVersionLabels(pull, await state.get(pullKey(pull.url)));
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(`The labels of ${nameOf(pull)} are not up to date: ${error.message}`);
  }
}
