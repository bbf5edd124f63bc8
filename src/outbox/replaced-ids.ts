// Some providers replace the Message-ID of each mail. The list and the reviewers know only the new
// ID, so it takes the place of the bot's own ID in the following mails, the answer and the state.
import { mailUrl } from "../archive/links.ts";
import { allLists } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import { isSeriesId, ownIdOf } from "../series/message-id.ts";
import {
  commitKey,
  mailKey,
  pullKey,
  rootKey,
  type RootRecord,
  type SentVersion,
} from "../state/records.ts";
import type { Transaction } from "../state/transaction.ts";
import { code, link } from "../util/markdown.ts";
import type { OutboxEntry } from "./records.ts";

/** The Message-IDs on the list, by the bot's own Message-IDs. */
type ReplacedIds = Readonly<Partial<Record<string, string>>>;

/**
 * Makes a mail answer the earlier mails by their new IDs. It also adds a header with the mail's own
 * ID, by which the mail can be found in the archive if the server's answer gets lost.
 */
export function rethread(mail: OutgoingMail, ids: ReplacedIds): OutgoingMail {
  const end = mail.bytes.indexOf("\n\n");
  const head = mail.bytes
    .toString("latin1", 0, end)
    .replace(/^(?:In-Reply-To|References):.*(?:\n[ \t].*)*/gm, (header) =>
      header.replace(/<([^<>]+@[^<>]+)>/g, (_, id: string) => `<${ids[id] ?? id}>`),
    );
  const marked = Buffer.from(`${head}\nX-Original-Message-ID: <${mail.messageId}>`, "latin1");
  return { ...mail, bytes: Buffer.concat([marked, mail.bytes.subarray(end)]) };
}

/** Replaces a Message-ID, and the links to its mail, in a comment that the bot has written. */
export function replaceIdInComment(config: Config, text: string, from: string, to: string): string {
  let result = text.replaceAll(code(from), () => code(to));
  for (const list of allLists(config)) {
    const [before, after] = [mailUrl(list, from), mailUrl(list, to)];
    const target = (url: string) => link("", url).slice("[]".length);
    if (before && after) result = result.replaceAll(target(before), () => target(after));
  }
  return result;
}

/** Returns a version in which each mail has its new Message-ID, if `ids` has one for it. */
function withIds(sent: SentVersion, ids: ReplacedIds): SentVersion {
  const mails = sent.mails.map((mail) => {
    const originalId = ownIdOf(mail);
    const messageId = ids[originalId];
    return messageId ? { ...mail, messageId, originalId } : mail;
  });
  return { ...sent, mails };
}

/** Returns the changes to an entry after its mail `ownId` has reached the list as `id`. */
export function withReplacedId(
  config: Config,
  { replacedIds, receipt, version }: OutboxEntry,
  ownId: string,
  id: string,
): Partial<OutboxEntry> {
  if (id === ownId) return {};
  return {
    replacedIds: { ...replacedIds, [ownId]: id },
    receipt: replaceIdInComment(config, receipt, replacedIds?.[ownId] ?? ownId, id),
    version: version && { ...version, sent: withIds(version.sent, { [ownId]: id }) },
  };
}

/** Returns the changes to an entry after more recipients have got its mail `ownId` as `id`. */
export const withCopyId = (entry: OutboxEntry, ownId: string, id: string): Partial<OutboxEntry> =>
  id === ownId ? {} : { copyIds: { ...entry.copyIds, [id]: ownId } };

/** Returns a version with the new Message-IDs that the records of its mails name. */
export async function withKnownIds(transaction: Transaction, sent: SentVersion) {
  const read = async (id: string) => [id, (await transaction.get(mailKey(id)))?.sentAs] as const;
  return withIds(sent, Object.fromEntries(await Promise.all(sent.mails.map(ownIdOf).map(read))));
}

/**
 * Returns the new value of the root record's `originalIds`. For each open series whose first mail
 * got a new Message-ID, it maps that ID to the bot's own. `mails` are those being recorded now.
 */
export function originalIdsOf(
  { openPRs = {}, originalIds = {} }: RootRecord,
  mails: readonly { messageId: string; originalId?: string }[],
): RootRecord["originalIds"] {
  const pairs = Object.values(openPRs).flatMap((id) => {
    const original = mails.find(({ messageId }) => messageId === id)?.originalId ?? originalIds[id];
    return original ? [[id, original] as const] : [];
  });
  return pairs.length ? Object.fromEntries(pairs) : undefined;
}

/**
 * Copies the record of the mail `ownId` to `id`, a Message-ID that the provider gave to one copy of
 * that mail. Answers that name `id` are then found too. An existing record stays as it is.
 */
export async function recordCopyId(transaction: Transaction, ownId: string, id: string) {
  const [own, stored] = await Promise.all([ownId, id].map((one) => transaction.get(mailKey(one))));
  if (!own || stored) return;
  const below = own.below ?? (isSeriesId(ownId) ? ownId : undefined);
  // `sentAs` is the ID that the list knows. It is left out if that is `id` itself.
  const sentAs = own.sentAs === id ? undefined : (own.sentAs ?? ownId);
  transaction.set(mailKey(id), { ...own, messageID: id, originalId: ownId, below, sentAs });
}

/**
 * Records that the list knows the mail `ownId` as `id`. This changes the mail's records and, for a
 * mail of a series, those of its commit, its pull request and the root. A preview has no records.
 */
export async function recordReplacedId(
  transaction: Transaction,
  url: string,
  ownId: string,
  id: string,
): Promise<void> {
  await transaction.prefetch([mailKey(ownId), mailKey(id), pullKey(url), rootKey]);
  const own = await transaction.get(mailKey(ownId));
  if (!own || own.sentAs === id) return;
  const isInSeries = isSeriesId(ownId);
  // `below` ties the answers to either ID to the entry in the pull request's `sent` list.
  transaction.set(mailKey(ownId), { ...own, sentAs: id, below: isInSeries ? id : own.below });
  await recordCopyId(transaction, ownId, id);
  // `id` may already have a record as the ID of a Cc's copy. Its `sentAs` is wrong now.
  await transaction.change(mailKey(id), (record) => record && { ...record, sentAs: undefined });
  if (!isInSeries) return;
  if (own.originalCommit) {
    await transaction.change(commitKey(own.originalCommit), (ids = []) => [
      ...new Set([...ids, id]),
    ]);
  }

  const pull = await transaction.get(pullKey(url));
  // A version that is still being sent gets its new IDs when it is recorded.
  if (!pull?.sent?.some(({ mails }) => mails.map(ownIdOf).includes(ownId))) return;
  const rename = (other: string) => (other === (own.sentAs ?? ownId) ? id : other);
  transaction.set(pullKey(url), {
    ...pull,
    coverLetterMessageId: pull.coverLetterMessageId && rename(pull.coverLetterMessageId),
    referencesMessageIds: pull.referencesMessageIds?.map(rename),
    sent: pull.sent.map((sent) => withIds(sent, { [ownId]: id })),
  });
  await transaction.change(rootKey, (root = {}) => {
    const open = Object.entries(root.openPRs ?? {});
    const active = Object.entries(root.activeMessageIDs ?? {});
    const renamed = {
      ...root,
      openPRs: Object.fromEntries(open.map(([key, first]) => [key, rename(first)])),
      activeMessageIDs: Object.fromEntries(active.map(([key, commit]) => [rename(key), commit])),
    };
    const originalIds = originalIdsOf(renamed, [{ messageId: id, originalId: ownId }]);
    return { ...renamed, originalIds };
  });
}

/** Records the Message-IDs that an entry has learned since it was last stored. */
export async function recordNewIds(
  transaction: Transaction,
  url: string,
  stored: OutboxEntry,
  { replacedIds = {}, copyIds = {} }: OutboxEntry,
): Promise<void> {
  for (const [ownId, id] of Object.entries(replacedIds)) {
    if (!stored.replacedIds?.[ownId]) await recordReplacedId(transaction, url, ownId, id);
  }
  for (const [id, ownId] of Object.entries(copyIds)) {
    if (!stored.copyIds?.[id]) await recordCopyId(transaction, ownId, id);
  }
}
