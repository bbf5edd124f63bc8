// One run at a time works on a sending. This is how it takes that right, keeps it and gives it back.
import { SMTP_TIME_LIMIT } from "../mail/smtp.ts";
import type { Services } from "../run/context.ts";
import type { Transaction } from "../state/transaction.ts";
import { OperationalError } from "../util/errors.ts";
import { isoTime, MINUTE, SECOND } from "../util/time.ts";
import * as messages from "../submit/messages.ts";
import { type Outbox, outboxKey, type OutboxEntry, unfinishedKey } from "./records.ts";

type RunIdentity = Services["settings"]["run"];
type StateChange = (transaction: Transaction) => void | Promise<void>;

const LEASE_TIME = 10 * MINUTE;
/** A push for each mail would cost more than the mails, so progress is stored by the clock. */
const CHECKPOINT_EVERY = 15 * SECOND;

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

/** When the lease ends, if another run holds one. A re-run does not wait for its own. */
export function heldUntil({ lease }: OutboxEntry, run: RunIdentity): string | undefined {
  const live = lease && lease.run !== run.id && Date.parse(lease.until) > Date.now();
  return live ? lease.until : undefined;
}

export const isUnfinished = ({ status }: OutboxEntry): boolean =>
  status === "open" || status === "stopped";

/** The key of the command that began a sending. */
export const idOf = ({ commands: [first = ""] }: OutboxEntry): string => first;

export async function readOutbox(state: Pick<Transaction, "get">, url: string): Promise<Outbox> {
  return (await state.get(outboxKey(url))) ?? { sendings: [] };
}

export async function storeEntry(
  transaction: Transaction,
  url: string,
  sending: OutboxEntry,
): Promise<void> {
  const outbox = await readOutbox(transaction, url);
  const index = outbox.sendings.findIndex((other) => idOf(other) === idOf(sending));
  const sendings = index < 0 ? [...outbox.sendings, sending] : outbox.sendings.with(index, sending);
  transaction.set(outboxKey(url), { ...outbox, sendings });
  const waiting = sendings.some(({ status, unanswered }) => status === "open" || unanswered);
  await transaction.change(unfinishedKey, (index) => {
    const others = index?.pulls.filter((other) => other !== url) ?? [];
    return { pulls: waiting ? [...others, url].sort() : others };
  });
}

/** A sending that this run has the lease for. Changes to `sending` are stored at the next push. */
export class Lease {
  #savedAt = Date.now();

  constructor(
    private readonly services: Services,
    private readonly url: string,
    public sending: OutboxEntry,
  ) {}

  /** Call it before each step that cannot be taken back. It throws if the step must not be taken. */
  async confirm(): Promise<void> {
    this.#checkClock();
    if (Date.now() - this.#savedAt < CHECKPOINT_EVERY) return;
    await this.renew(`note the progress of ${this.sending.name}`);
    this.#checkClock();
  }

  renew(what: string, changes: Partial<OutboxEntry> = {}, also?: StateChange): Promise<void> {
    return this.#save(what, { ...changes, lease: newLease(this.services.settings.run) }, also);
  }

  release(what: string, changes: Partial<OutboxEntry>, also?: StateChange): Promise<void> {
    return this.#save(what, { ...changes, lease: undefined }, also);
  }

  /** There has to be time left to connect and to hand over one mail. */
  #checkClock(): void {
    const until = Date.parse(this.sending.lease?.until ?? "");
    if (!(Date.now() + 2 * SMTP_TIME_LIMIT < until)) throw new LeaseLostError();
  }

  async #save(what: string, changes: Partial<OutboxEntry>, also?: StateChange): Promise<void> {
    const { state, settings } = this.services;
    const next = { ...this.sending, ...changes };
    await state.update(`${what} for ${this.url}`, async (transaction) => {
      const { sendings } = await readOutbox(transaction, this.url);
      const { lease } = sendings.find((other) => idOf(other) === idOf(next)) ?? {};
      if (lease?.run !== settings.run.id || lease.attempt !== settings.run.attempt) {
        throw new LeaseLostError();
      }
      await also?.(transaction);
      await storeEntry(transaction, this.url, next);
    });
    this.sending = next;
    this.#savedAt = Date.now();
  }
}
