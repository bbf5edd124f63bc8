// A lease is the time-limited right to work on an outbox entry. It keeps two runs from sending the
// same mails, and it expires so that another run can continue after a crash.
import type { Services } from "../run/context.ts";
import { canonicalJson } from "../state/key.ts";
import type { Transaction } from "../state/transaction.ts";
import { OperationalError } from "../util/errors.ts";
import { isoTime, MINUTE, SECOND, sleep } from "../util/time.ts";
import { entryId, readEntries, storeEntry } from "./entries.ts";
import * as messages from "./messages.ts";
import type { OutboxEntry } from "./records.ts";
import { recordNewIds } from "./replaced-ids.ts";

type RunIdentity = Services["settings"]["run"];

/** A change to the state. It runs again after a push conflict, so it must have no other effect. */
export type StateChange = (transaction: Transaction) => void | Promise<void>;

export const LEASE_TIME = 10 * MINUTE;
/** How often the lease is renewed while the run waits for a server. */
const RENEW_EVERY = 2 * MINUTE;
/** The longest delay between two attempts to save the entry. */
const MAX_SAVE_DELAY = 30 * SECOND;

/** Another run has taken this run's lease. */
export class LeaseLostError extends OperationalError {
  constructor() {
    super(messages.leaseLost);
  }
}

export const newLease = ({ id, attempt }: RunIdentity): OutboxEntry["lease"] => ({
  run: id,
  attempt,
  until: isoTime(Date.now() + LEASE_TIME),
});

/**
 * Returns the expiry time if another run holds a valid lease on the entry, otherwise undefined.
 * A lease from an earlier attempt of the same run does not count, because that attempt has ended.
 */
export function leasedByOtherUntil({ lease }: OutboxEntry, run: RunIdentity): string | undefined {
  const isHeld = lease && lease.run !== run.id && Date.parse(lease.until) > Date.now();
  return isHeld ? lease.until : undefined;
}

/**
 * This run's lease on one outbox entry. Callers report their progress with `note`, and the next
 * `renew` or `release` saves it.
 */
export class Lease {
  #entry: OutboxEntry;
  #stored: OutboxEntry;
  readonly #cancellation = new AbortController();

  constructor(
    private readonly services: Services,
    private readonly url: string,
    entry: OutboxEntry,
  ) {
    this.#entry = this.#stored = entry;
  }

  /** The entry with all progress, saved or not. */
  get entry(): Readonly<OutboxEntry> {
    return this.#entry;
  }

  /** Whether mails were delivered that the state does not show yet. */
  get hasUnsavedMails(): boolean {
    return this.#entry.delivered > this.#stored.delivered;
  }

  /** Is aborted when the run is cancelled. */
  get signal(): AbortSignal {
    return this.#cancellation.signal;
  }

  /** Ends all waiting, because the run is being cancelled. */
  cancel(): void {
    this.#cancellation.abort();
  }

  /** Waits, but no longer than until the run is cancelled. */
  async wait(time: number): Promise<void> {
    await sleep(time, undefined, { signal: this.signal }).catch(() => undefined);
  }

  /** Changes the entry without saving it. */
  note(changes: Partial<OutboxEntry>): void {
    this.#entry = { ...this.#entry, ...changes };
  }

  /** Throws a LeaseLostError unless this run may still send. Call it before each SMTP transaction. */
  async confirm(): Promise<void> {
    if (this.#timeLeft < LEASE_TIME - RENEW_EVERY) await this.renew("renew the lease");
  }

  /** Runs `work`, which may take longer than the lease lasts, and renews the lease meanwhile. */
  async keepDuring<T>(work: () => Promise<T>): Promise<T> {
    const renew = () => {
      // A failure is ignored here, because the `confirm` before the next mail finds it too.
      this.#store("renew the lease", this.#withNewLease({})).catch(() => undefined);
    };
    const timer = setInterval(renew, RENEW_EVERY);
    try {
      return await work();
    } finally {
      clearInterval(timer);
    }
  }

  /**
   * Saves the entry with `changes` and extends the lease. `summary` is for the state's commit
   * message. `extraChange` is stored in the same commit.
   */
  renew(
    summary: string,
    changes: Partial<OutboxEntry> = {},
    extraChange?: StateChange,
  ): Promise<void> {
    return this.#keepTrying(() => this.#store(summary, this.#withNewLease(changes), extraChange));
  }

  /** Saves the entry as `renew` does, but ends the lease. */
  release(
    summary: string,
    changes: Partial<OutboxEntry>,
    extraChange?: StateChange,
  ): Promise<void> {
    const released = { ...changes, lease: undefined };
    return this.#keepTrying(() => this.#store(summary, released, extraChange));
  }

  get #timeLeft(): number {
    return Date.parse(this.#entry.lease?.until ?? "") - Date.now();
  }

  #withNewLease(changes: Partial<OutboxEntry>): Partial<OutboxEntry> {
    return { ...changes, lease: newLease(this.services.settings.run) };
  }

  /** Repeats `save` while the lease lasts, because only this run knows which mails it has sent. */
  async #keepTrying(save: () => Promise<void>): Promise<void> {
    const { report } = this.services;
    for (let delay = SECOND; ; delay = Math.min(2 * delay, MAX_SAVE_DELAY)) {
      try {
        await save();
        return;
      } catch (error) {
        const isOutage = error instanceof OperationalError && !(error instanceof LeaseLostError);
        const mayRetry = isOutage && delay < this.#timeLeft && !this.signal.aborted;
        if (!mayRetry) throw error;
        if (delay === SECOND) report.warn(messages.cannotSave(report.explain(error)));
        await this.wait(delay);
      }
    }
  }

  /** Stores the entry, but only if the state still names this run as the holder of the lease. */
  async #store(
    summary: string,
    changes: Partial<OutboxEntry>,
    extraChange?: StateChange,
  ): Promise<void> {
    const { state, settings } = this.services;
    this.#stored = await state.update(`${summary} for ${this.url}`, async (transaction) => {
      const updated = { ...this.#entry, ...changes };
      const entries = await readEntries(transaction, this.url);
      const stored = entries.find((other) => entryId(other) === entryId(updated));
      // An earlier attempt may have succeeded although its answer was lost.
      if (stored && canonicalJson(stored) === canonicalJson(updated)) return updated;
      if (stored?.lease?.run !== settings.run.id || stored.lease.attempt !== settings.run.attempt) {
        throw new LeaseLostError();
      }
      await recordNewIds(transaction, this.url, stored, updated);
      await extraChange?.(transaction);
      await storeEntry(transaction, this.url, updated);
      return updated;
    });
    this.note(changes);
  }
}
