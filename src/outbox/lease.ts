// A lease is the time-limited right to work on an outbox entry. It keeps two runs from sending the
// same mails, and it expires so that another run can continue after a crash.
import { SMTP_TIME_LIMIT } from "../mail/smtp.ts";
import type { Services } from "../run/context.ts";
import type { Transaction } from "../state/transaction.ts";
import { OperationalError } from "../util/errors.ts";
import { isoTime, MINUTE, SECOND } from "../util/time.ts";
import { entryId, readEntries, storeEntry } from "./entries.ts";
import * as messages from "./messages.ts";
import type { OutboxEntry } from "./records.ts";

type RunIdentity = Services["settings"]["run"];

/** A change to the state. It runs again after a push conflict, so it must have no other effect. */
export type StateChange = (transaction: Transaction) => void | Promise<void>;

export const LEASE_TIME = 10 * MINUTE;
/** How often progress is saved. A push after every mail would take longer than the mails do. */
const CHECKPOINT_EVERY = 15 * SECOND;

/** This run's lease is about to expire, or another run has taken it. */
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
 * This run's lease on one outbox entry. Callers write their progress into `entry`, and the next
 * `renew` or `release` saves it.
 */
export class Lease {
  #savedAt = Date.now();

  constructor(
    private readonly services: Services,
    private readonly url: string,
    public entry: OutboxEntry,
  ) {}

  /**
   * Throws a LeaseLostError unless this run may still send, and saves the progress if that is due.
   * Call it before every SMTP transaction.
   */
  async confirm(): Promise<void> {
    this.#checkTimeLeft();
    if (Date.now() - this.#savedAt < CHECKPOINT_EVERY) return;
    await this.renew(`save the progress of ${this.entry.name}`);
    this.#checkTimeLeft();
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
    const lease = newLease(this.services.settings.run);
    return this.#save(summary, { ...changes, lease }, extraChange);
  }

  /** Saves the entry as `renew` does, but ends the lease. */
  release(
    summary: string,
    changes: Partial<OutboxEntry>,
    extraChange?: StateChange,
  ): Promise<void> {
    return this.#save(summary, { ...changes, lease: undefined }, extraChange);
  }

  /** Throws unless the lease lasts long enough to log in and then to send one mail. */
  #checkTimeLeft(): void {
    const expiresAt = Date.parse(this.entry.lease?.until ?? "");
    const hasTime = Date.now() + 2 * SMTP_TIME_LIMIT < expiresAt;
    if (!hasTime) throw new LeaseLostError();
  }

  /** Stores the entry, but only if the state still names this run as the holder of the lease. */
  async #save(
    summary: string,
    changes: Partial<OutboxEntry>,
    extraChange?: StateChange,
  ): Promise<void> {
    const { state, settings } = this.services;
    const updated = { ...this.entry, ...changes };
    await state.update(`${summary} for ${this.url}`, async (transaction) => {
      const entries = await readEntries(transaction, this.url);
      const holder = entries.find((stored) => entryId(stored) === entryId(updated))?.lease;
      if (holder?.run !== settings.run.id || holder.attempt !== settings.run.attempt) {
        throw new LeaseLostError();
      }
      await extraChange?.(transaction);
      await storeEntry(transaction, this.url, updated);
    });
    this.entry = updated;
    this.#savedAt = Date.now();
  }
}
