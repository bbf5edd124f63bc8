// Decides when `watch` runs a job, and when it tries again after a failure.
import { MINUTE, SECOND } from "../../util/time.ts";

/** The time between two looks for changes. */
export const ROUND = 30 * SECOND;
const LONGEST_DELAY = 10 * MINUTE;

/** Doubles the delay after each failure in a row. */
export class Backoff {
  #failures = 0;
  #retryAt = 0;

  get hasFailed(): boolean {
    return this.#failures > 0;
  }

  isWaiting(now: number): boolean {
    return now < this.#retryAt;
  }

  /** Records a failure, and returns the time to wait before the next try. */
  fail(now: number): number {
    const delay = Math.min(ROUND * 2 ** this.#failures++, LONGEST_DELAY);
    this.#retryAt = now + delay;
    return delay;
  }

  succeed(): void {
    this.#failures = this.#retryAt = 0;
  }
}

/** A "scheduled" run is due by the clock. An "extra" run has a cause, and uses up no retries. */
export type RunKind = "scheduled" | "extra";

/** The timing of one job. A fingerprint is a text that changes when the job's input does. */
export class JobTimer {
  readonly #backoff = new Backoff();
  #fingerprint: string | undefined;
  #lastScheduled = -Infinity;
  /** When to run again because work is waiting for something that no fingerprint shows. */
  #followUpAt = Infinity;

  constructor(private readonly interval: number) {}

  get hasFailed(): boolean {
    return this.#backoff.hasFailed;
  }

  /** Returns the kind of run that is due, if any. New input is served even after a failure. */
  due(fingerprint: string, now: number): RunKind | undefined {
    if (now - this.#lastScheduled >= this.interval) return "scheduled";
    if (fingerprint !== this.#fingerprint) return "extra";
    const isDue = this.hasFailed ? !this.#backoff.isWaiting(now) : now >= this.#followUpAt;
    return isDue ? "extra" : undefined;
  }

  record(kind: RunKind, fingerprint: string, result: JobOutcome, now: number): void {
    this.#fingerprint = fingerprint;
    if (kind === "scheduled") this.#lastScheduled = now;
    this.#followUpAt = result.hasWaitingWork ? now + MINUTE : Infinity;
    if (result.failed) this.#backoff.fail(now);
    else this.#backoff.succeed();
  }
}

export interface JobOutcome {
  failed: boolean;
  hasWaitingWork: boolean;
}
