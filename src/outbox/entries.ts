// Reads and writes the entries in a pull request's outbox. `url` is always the pull request's URL.
import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "../state/transaction.ts";
import { DAY } from "../util/time.ts";
import { type Outbox, type OutboxEntry, outboxKey, spoolKey, unfinishedKey } from "./records.ts";

/** Another run changed the state on which this run based a decision. The caller decides again. */
export class StaleStateError extends Error {}

/** Returns the ID of an entry, which is the key of the command that started the send. */
export const entryId = ({ commands: [first = ""] }: OutboxEntry): string => first;

export const isUnfinished = ({ status }: OutboxEntry): boolean =>
  status === "open" || status === "stopped";

/** Returns true if the entry shows that the list has received at least its first mail. */
export const hasReachedList = ({ delivered, owed }: OutboxEntry): boolean =>
  delivered > 0 || owed !== undefined;

/**
 * Returns true unless it is certain that no mail was sent. The entry must not be leased by a run
 * that is still working: any lease counts as that of a run that was killed while it was sending.
 */
export const mayHaveReachedList = (entry: OutboxEntry): boolean =>
  hasReachedList(entry) || entry.unconfirmed !== undefined || entry.lease !== undefined;

/** Returns true if a scheduled run has to retry this send or some recipients, or post its outcome. */
export const needsCatchUp = ({ status, unanswered, deferred }: OutboxEntry): boolean =>
  status === "open" || unanswered === true || (status === "done" && deferred !== undefined);

/**
 * Finds the send that a command with this digest only repeats: one that is unfinished, or one that
 * failed at first and was finished within the last day, which the user may not have noticed.
 */
export const findRepeatedSend = (
  entries: readonly OutboxEntry[],
  digest: string | undefined,
): OutboxEntry | undefined =>
  entries
    .filter((entry) =>
      [entry, ...(entry.combined ?? [])].some((part) => digest && part.digest === digest),
    )
    .findLast(
      (entry) => isUnfinished(entry) || Date.now() < Date.parse(entry.sentLateAt ?? "") + DAY,
    );

export async function readOutbox(state: Pick<Transaction, "get">, url: string): Promise<Outbox> {
  return (await state.get(outboxKey(url))) ?? { sendings: [] };
}

/** Reads the entries of the outbox, oldest first. */
export async function readEntries(
  state: Pick<Transaction, "get">,
  url: string,
): Promise<OutboxEntry[]> {
  return (await readOutbox(state, url)).sendings;
}

/** Adds or replaces an entry, and updates the list of pull requests that scheduled runs visit. */
export async function storeEntry(
  transaction: Transaction,
  url: string,
  entry: OutboxEntry,
): Promise<void> {
  const outbox = await readOutbox(transaction, url);
  const index = outbox.sendings.findIndex((other) => entryId(other) === entryId(entry));
  const entries = index < 0 ? [...outbox.sendings, entry] : outbox.sendings.with(index, entry);
  transaction.set(outboxKey(url), { ...outbox, sendings: entries });
  await transaction.change(unfinishedKey, (unfinished) => {
    const others = unfinished?.pulls.filter((other) => other !== url) ?? [];
    return { pulls: entries.some(needsCatchUp) ? [...others, url].sort() : others };
  });
}

/** Throws a StaleStateError if the stored entry differs from `entry`, which was read earlier. */
export async function expectUnchanged(
  transaction: Transaction,
  url: string,
  entry: OutboxEntry,
): Promise<void> {
  const entries = await readEntries(transaction, url);
  if (!entries.some((stored) => isDeepStrictEqual(stored, entry))) throw new StaleStateError();
}

export function deleteSpool(transaction: Transaction, url: string, entry: OutboxEntry): void {
  transaction.set(spoolKey(url, entryId(entry)), undefined);
}

/** The changes that turn an entry into one that is given up. */
export const GIVEN_UP = {
  status: "given up",
  lease: undefined,
  version: undefined,
  receipt: "",
  unanswered: undefined,
  deferred: undefined,
} as const;

/**
 * Marks a send as given up and deletes its stored mails. The entry itself stays, so that its
 * command sends nothing if it is handled again.
 */
export async function abandonSend(
  transaction: Transaction,
  url: string,
  entry: OutboxEntry,
): Promise<void> {
  deleteSpool(transaction, url, entry);
  await storeEntry(transaction, url, { ...entry, ...GIVEN_UP });
}
