// One run at a time works on a sending. This is how it takes that right, keeps it and gives it back.
import { SMTP_TIME_LIMIT } from "../mail/smtp.ts";
import type { Services } from "../run/context.ts";
import type { Draft } from "../state/draft.ts";
import { Fault } from "../util/errors.ts";
import { isoTime, MINUTE, SECOND } from "../util/time.ts";
import * as say from "./messages.ts";
import { type Outbox, outboxSlot, type Sending, unfinishedSlot } from "./records.ts";

type Run = Services["settings"]["run"];
type Change = (draft: Draft) => void | Promise<void>;

const LEASE_TIME = 10 * MINUTE;
/** A push for each mail would cost more than the mails, so progress is stored by the clock. */
const CHECKPOINT_EVERY = 15 * SECOND;

export class LeaseLost extends Fault {
  constructor() {
    super(say.leaseLost);
  }
}

export const newLease = ({ id, attempt }: Run): Sending["lease"] => ({
  run: id,
  attempt,
  until: isoTime(Date.now() + LEASE_TIME),
});

/** When the lease ends, if another run holds one. A re-run does not wait for its own. */
export function heldUntil({ lease }: Sending, run: Run): string | undefined {
  const live = lease && lease.run !== run.id && Date.parse(lease.until) > Date.now();
  return live ? lease.until : undefined;
}

export const isUnfinished = ({ status }: Sending): boolean =>
  status === "open" || status === "stopped";

/** The key of the command that began a sending. */
export const idOf = ({ commands: [first = ""] }: Sending): string => first;

export async function readOutbox(state: Pick<Draft, "get">, url: string): Promise<Outbox> {
  return (await state.get(outboxSlot(url))) ?? { sendings: [] };
}

export async function storeSending(draft: Draft, url: string, sending: Sending): Promise<void> {
  const outbox = await readOutbox(draft, url);
  const index = outbox.sendings.findIndex((other) => idOf(other) === idOf(sending));
  const sendings = index < 0 ? [...outbox.sendings, sending] : outbox.sendings.with(index, sending);
  draft.set(outboxSlot(url), { ...outbox, sendings });
  const waiting = sendings.some(({ status, unanswered }) => status === "open" || unanswered);
  await draft.change(unfinishedSlot, (index) => {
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
    public sending: Sending,
  ) {}

  /** Call it before each step that cannot be taken back. It throws if the step must not be taken. */
  async confirm(): Promise<void> {
    this.#checkClock();
    if (Date.now() - this.#savedAt < CHECKPOINT_EVERY) return;
    await this.renew(`note the progress of ${this.sending.name}`);
    this.#checkClock();
  }

  renew(what: string, changes: Partial<Sending> = {}, also?: Change): Promise<void> {
    return this.#save(what, { ...changes, lease: newLease(this.services.settings.run) }, also);
  }

  release(what: string, changes: Partial<Sending>, also?: Change): Promise<void> {
    return this.#save(what, { ...changes, lease: undefined }, also);
  }

  /** There has to be time left to connect and to hand over one mail. */
  #checkClock(): void {
    const until = Date.parse(this.sending.lease?.until ?? "");
    if (!(Date.now() + 2 * SMTP_TIME_LIMIT < until)) throw new LeaseLost();
  }

  async #save(what: string, changes: Partial<Sending>, also?: Change): Promise<void> {
    const { state, settings } = this.services;
    const next = { ...this.sending, ...changes };
    await state.update(`${what} for ${this.url}`, async (draft) => {
      const { sendings } = await readOutbox(draft, this.url);
      const { lease } = sendings.find((other) => idOf(other) === idOf(next)) ?? {};
      if (lease?.run !== settings.run.id || lease.attempt !== settings.run.attempt) {
        throw new LeaseLost();
      }
      await also?.(draft);
      await storeSending(draft, this.url, next);
    });
    this.sending = next;
    this.#savedAt = Date.now();
  }
}
