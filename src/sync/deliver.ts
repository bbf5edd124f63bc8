// Gets as many ref changes through as the mirror will take.
import { isMissingRef, type PushOutcome } from "../git/transfer.ts";
import { oneLine } from "../util/text.ts";
import { SECOND, sleep } from "../util/time.ts";
import * as messages from "./messages.ts";
import type { Refs } from "./plan.ts";

/** Without `to`, a deletion. */
export interface RefUpdate {
  ref: string;
  from?: string;
  to?: string;
}

export interface Channel<C extends RefUpdate> {
  send(changes: readonly C[]): Promise<PushOutcome>;
  /** The mirror's refs as they are now. */
  look(): Promise<Refs>;
  /** After this time, a refusal is not narrowed down any further. */
  deadline: number;
}

export interface Delivery<C extends RefUpdate> {
  done: C[];
  /** Those that someone else has changed since the listing. */
  overtaken: C[];
  /** Those whose object the source has lost since the listing. */
  vanished: C[];
  /** The refs, by the reason. */
  refused: Map<string, string[]>;
}

const TRIES = 3;
const MAX_PUSHES = 64;

const VANISHED = "vanished";

/** One commit that its source no longer has must not stop the other refs. */
async function attempt<C extends RefUpdate>(
  channel: Channel<C>,
  batch: readonly C[],
): Promise<PushOutcome> {
  try {
    return await channel.send(batch);
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    const refused = new Map(batch.map(({ ref }) => [ref, VANISHED]));
    return { accepted: new Set(), refused, detail: "" };
  }
}

/** Some checks turn down a whole push for the sake of one ref. An update hook judges each alone. */
function isWholesale({ accepted, refused }: PushOutcome): boolean {
  const reasons = new Set(refused.values());
  return !accepted.size && reasons.size === 1 && !/(^|\()hook declined/.test([...reasons].join());
}

export async function deliver<C extends RefUpdate>(
  channel: Channel<C>,
  changes: readonly C[],
): Promise<Delivery<C>> {
  const delivery: Delivery<C> = { done: [], overtaken: [], vanished: [], refused: new Map() };
  const queue = [{ batch: changes, tries: 1 }];
  for (const { batch, tries } of queue) {
    const outcome = await attempt(channel, batch);
    // A push without an answer may have taken effect, and another run may have done the same.
    const now = batch.every(({ ref }) => outcome.accepted.has(ref))
      ? undefined
      : await channel.look();
    const left: C[] = [];
    for (const change of batch) {
      const id = now?.get(change.ref);
      if (outcome.accepted.has(change.ref) || id === change.to) delivery.done.push(change);
      else (id === change.from ? left : delivery.overtaken).push(change);
    }
    const mayGoOn = queue.length < MAX_PUSHES && Date.now() < channel.deadline;
    if (left.length && !outcome.refused.size && tries < TRIES && mayGoOn) {
      await sleep((tries * SECOND) / 2);
      queue.push({ batch: left, tries: tries + 1 });
    } else if (left.length > 1 && isWholesale(outcome) && mayGoOn) {
      const half = Math.ceil(left.length / 2);
      queue.push({ batch: left.slice(0, half), tries }, { batch: left.slice(half), tries });
    } else if ([...outcome.refused.values()].includes(VANISHED)) {
      delivery.vanished.push(...left);
    } else {
      // What the server printed is for all refs, and with many of them mostly says the same.
      const detail = [...new Set(outcome.detail.split("\n"))].join(" ");
      for (const { ref } of left) {
        const reason = oneLine(`${outcome.refused.get(ref) ?? messages.noAnswer}. ${detail}`);
        delivery.refused.set(reason, [...(delivery.refused.get(reason) ?? []), ref]);
      }
    }
  }
  return delivery;
}
