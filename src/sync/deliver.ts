// Pushes ref updates to the mirror, so that a rejected ref does not stop the others.
import { hasTimedOut, isMissingRef, type PushOutcome } from "../git/transfer.ts";
import { oneLine } from "../util/text.ts";
import { SECOND, sleep } from "../util/time.ts";
import * as messages from "./messages.ts";
import type { Refs } from "./plan.ts";

/** An update of one ref. Without `to`, it deletes the ref. */
export interface RefUpdate {
  ref: string;
  from?: string;
  to?: string;
}

/** The operations on the mirror that `deliver` needs. */
export interface MirrorAccess<C extends RefUpdate> {
  send(changes: readonly C[]): Promise<PushOutcome>;
  /** Lists the mirror's current refs. */
  listRefs(): Promise<Refs>;
  /** After this time, failed pushes are no longer retried or split. */
  deadline: number;
}

export interface RefUpdateResults<C extends RefUpdate> {
  done: C[];
  /** The updates whose ref someone else has changed since we listed the refs. */
  movedByOthers: C[];
  /** The updates whose object the source no longer has. */
  vanished: C[];
  /** The rejected refs, grouped by the reason. */
  refused: Map<string, string[]>;
}

const TRIES = 3;
const MAX_PUSHES = 64;

const VANISHED = "vanished";

/**
 * Pushes one batch. If the source lacks a commit, reports the whole batch as rejected, so that the
 * caller splits it and copies the other refs.
 */
async function pushBatch<C extends RefUpdate>(
  mirror: MirrorAccess<C>,
  batch: readonly C[],
): Promise<PushOutcome> {
  try {
    return await mirror.send(batch);
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    const refused = new Map(batch.map(({ ref }) => [ref, VANISHED]));
    return { accepted: new Set(), refused, detail: "" };
  }
}

/**
 * Whether the push was rejected as a whole, perhaps because of a single ref. That is not so for an
 * update hook, which judges each ref separately.
 */
function isRejectedAsWhole({ accepted, refused }: PushOutcome): boolean {
  const reasons = new Set(refused.values());
  return !accepted.size && reasons.size === 1 && !/(^|\()hook declined/.test([...reasons].join());
}

/**
 * Pushes all changes, and sorts them by outcome. A push that timed out or got no clear answer is
 * retried. A push that is rejected as a whole is split in halves to find the refs that cause it.
 */
export async function deliver<C extends RefUpdate>(
  mirror: MirrorAccess<C>,
  changes: readonly C[],
): Promise<RefUpdateResults<C>> {
  const results: RefUpdateResults<C> = {
    done: [],
    movedByOthers: [],
    vanished: [],
    refused: new Map(),
  };
  const queue = [{ batch: changes, tries: 1 }];
  // The loop also visits the batches that it appends to the queue.
  for (const { batch, tries } of queue) {
    const outcome = await pushBatch(mirror, batch);
    // Check the refs: a push without an answer may have succeeded, or another run may have made the
    // same change.
    const currentRefs = batch.every(({ ref }) => outcome.accepted.has(ref))
      ? undefined
      : await mirror.listRefs();
    const pending: C[] = [];
    for (const change of batch) {
      const id = currentRefs?.get(change.ref);
      if (outcome.accepted.has(change.ref) || id === change.to) results.done.push(change);
      else if (id === change.from) pending.push(change);
      else results.movedByOthers.push(change);
    }
    const mayPushAgain = queue.length < MAX_PUSHES && Date.now() < mirror.deadline;
    const isUnsettled = !outcome.refused.size || hasTimedOut(outcome);
    if (pending.length && isUnsettled && tries < TRIES && mayPushAgain) {
      await sleep((tries * SECOND) / 2);
      queue.push({ batch: pending, tries: tries + 1 });
    } else if (pending.length > 1 && isRejectedAsWhole(outcome) && mayPushAgain) {
      const half = Math.ceil(pending.length / 2);
      queue.push({ batch: pending.slice(0, half), tries }, { batch: pending.slice(half), tries });
    } else if ([...outcome.refused.values()].includes(VANISHED)) {
      results.vanished.push(...pending);
    } else {
      // The server's output covers all refs and often repeats itself, so drop duplicate lines.
      const detail = [...new Set(outcome.detail.split("\n"))].join(" ");
      for (const { ref } of pending) {
        const reason = oneLine(`${outcome.refused.get(ref) ?? messages.noAnswer}. ${detail}`);
        results.refused.set(reason, [...(results.refused.get(reason) ?? []), ref]);
      }
    }
  }
  return results;
}
