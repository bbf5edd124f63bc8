// Loads and stores the cursor and the queue of each source, in the records of state.ts.
import { inboxSourceId } from "../../archive/public-inbox/stored.ts";
import type { MailSource } from "../../archive/types.ts";
import { moveLegacyCursor } from "../../legacy/cursor.ts";
import { canonicalJson, type StateKey } from "../../state/key.ts";
import type { StateReader, Transaction } from "../../state/transaction.ts";
import type { SourceResult } from "./sources.ts";
import {
  type DeliveryRecord,
  type InboundState,
  inboundStateKey,
  type QueuedMail,
  type QueueEntry,
  sourceKey,
  type SourceRecord,
} from "./state.ts";

/** What a run has to store when it ends. */
export interface RunProgress {
  /** The results of the sources that could be read. */
  results: readonly SourceResult[];
  queue: readonly QueuedMail[];
  delivery: DeliveryRecord;
}

const MAX_RETRIES = 300;

const retriesIn = <Mail extends Pick<QueueEntry, "kind">>(queue: readonly Mail[]) =>
  queue.filter(({ kind }) => kind !== "orphan");

/**
 * Whether a queue is too long to store. Its cursors must then stay, so that the next run finds the
 * same mails again. Parked mails do not count, because they may wait for years.
 */
export const isOverfull = (queue: readonly Pick<QueueEntry, "kind" | "parked">[]): boolean =>
  retriesIn(queue).filter(({ parked }) => !parked).length > MAX_RETRIES;

function fromEntry({ place, ...entry }: QueueEntry, sourceId: string): QueuedMail {
  return { ...entry, sourceId, locator: place };
}

function toEntry(mail: QueuedMail): QueueEntry {
  const { kind, messageId, ancestors, parents, list, locator, seenAt, parked, aliasId } = mail;
  return { kind, messageId, ancestors, parents, list, place: locator, seenAt, parked, aliasId };
}

/** The list under which the main record has a source. Undefined if it has a record of its own. */
const listInMainRecord = ({ id, lists }: MailSource) =>
  lists.find((list) => id === inboxSourceId(list));

/** The keys of the records that `InboundProgress.load` reads for these sources. */
export const sourceKeysOf = (sources: readonly MailSource[]): StateKey<SourceRecord>[] =>
  sources.filter((source) => !listInMainRecord(source)).map(sourceKey);

async function isUnchanged<T>(reader: StateReader, key: StateKey<T>, before: T): Promise<boolean> {
  return canonicalJson((await reader.get(key)) ?? {}) === canonicalJson(before);
}

/** The cursors and queues as they were at the start of this run. */
export class InboundProgress {
  /** The loaded records of the sources that have their own. A damaged one is never written. */
  readonly #records = new Map<MailSource, SourceRecord>();

  constructor(
    private readonly state: StateReader,
    readonly main: InboundState,
  ) {}

  /** Returns a source's cursor and queued mails. Throws if the source's own record is damaged. */
  async load(source: MailSource): Promise<{ cursor: unknown; queue: QueuedMail[] }> {
    const list = listInMainRecord(source);
    if (!list) this.#records.set(source, (await this.state.get(sourceKey(source))) ?? {});
    return {
      cursor: list ? this.main.cursors?.[list] : this.#records.get(source)?.cursor,
      queue: this.queue.filter(({ sourceId }) => sourceId === source.id),
    };
  }

  /** The queued mails of the main record and of all loaded sources. */
  get queue(): QueuedMail[] {
    const main = (this.main.queue ?? []).map((entry) =>
      fromEntry(entry, inboxSourceId(entry.list)),
    );
    const others = [...this.#records].flatMap(([{ id }, { queue = [] }]) =>
      queue.map((entry) => fromEntry(entry, id)),
    );
    return [...main, ...others];
  }

  /** Whether a cursor or the mails to retry have changed. Expired orphans are not worth a push. */
  isChangedBy({ results, queue }: RunProgress): boolean {
    const retries = (mails: readonly QueuedMail[]) => {
      const bySource = retriesIn(mails).sort((a, b) => a.sourceId.localeCompare(b.sourceId));
      return canonicalJson(bySource);
    };
    const hasMoved = results.some(({ cursor }) => cursor !== undefined);
    return hasMoved || retries(queue) !== retries(this.queue);
  }

  /**
   * Writes the new cursors and queues. If another run has stored its own in the meantime, those
   * stay. Nothing is lost that way, because the next run reads on from that run's cursors.
   */
  async save(transaction: Transaction, { results, queue, delivery }: RunProgress): Promise<void> {
    if (!(await this.#isStillStored(transaction))) return;
    const moved = results.filter(({ cursor }) => cursor !== undefined);

    let hasSavedSource = false;
    for (const [source, record] of this.#records) {
      const entries = queue.filter(({ sourceId }) => sourceId === source.id).map(toEntry);
      if (isOverfull(entries)) continue;
      const cursor = moved.find((result) => result.source === source)?.cursor ?? record.cursor;
      transaction.set(sourceKey(source), { cursor, queue: entries });
      hasSavedSource = true;
    }

    const entries = queue.filter((mail) => mail.sourceId === inboxSourceId(mail.list)).map(toEntry);
    if (isOverfull(entries)) {
      // The other sources will not report again which of our mails have arrived.
      if (hasSavedSource) transaction.set(inboundStateKey, { ...this.main, ...delivery });
      return;
    }
    const cursors = { ...this.main.cursors };
    for (const { source, cursor, legacyCursor } of moved) {
      const list = listInMainRecord(source);
      if (list) cursors[list] = cursor;
      if (legacyCursor) moveLegacyCursor(transaction, legacyCursor, cursor);
    }
    transaction.set(inboundStateKey, { cursors, queue: entries, ...delivery });
  }

  async #isStillStored(reader: StateReader): Promise<boolean> {
    const checks = await Promise.all([
      isUnchanged(reader, inboundStateKey, this.main),
      ...[...this.#records].map(([source, was]) => isUnchanged(reader, sourceKey(source), was)),
    ]);
    return checks.every(Boolean);
  }
}
