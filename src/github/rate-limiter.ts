import { BudgetExceededError } from "../util/errors.ts";
import { HOUR, isoTime, MINUTE, SECOND, sleep } from "../util/time.ts";

/** A background job stops before the rate limit, to leave requests for contributors' commands. */
export type Priority = "command" | "background";
export type ResponseHeaders = Record<string, string | number | undefined>;

/** GitHub's secondary rate limits on requests that create content. We count every POST as one. */
export const CREATIONS_A_MINUTE = 80;
export const CREATIONS_AN_HOUR = 500;
/** The number of requests per hour that background jobs leave unused. */
export const RESERVE = 100;
/** The maximum total time that one run waits for rate limits to end. */
export const MAX_RATE_LIMIT_WAIT = 3 * MINUTE;

const rateLimitError = (until: number) =>
  new BudgetExceededError(
    `GitHub's rate limit is reached until ${isoTime(until)}. A later run does the rest.`,
  );

/** Keeps one token within GitHub's rate limits. It waits only when a limit is reached. */
export class RateLimiter {
  /** The times of this run's POST requests, oldest first. */
  readonly #creations: number[] = [];
  #blockedUntil = 0;
  #waited = 0;
  /** False once a response has shown that over half of the hour's requests are used. */
  hasSpareRequests = true;

  constructor(private readonly priority: Priority) {}

  /**
   * Call this before each request. It waits if necessary, or throws if the request must be left to
   * a later run.
   */
  async acquire(method: string): Promise<void> {
    const now = Date.now();
    if (now < this.#blockedUntil) throw rateLimitError(this.#blockedUntil);
    if (method !== "POST") return;
    const hourlyLimit = CREATIONS_AN_HOUR - (this.priority === "background" ? RESERVE : 0);
    // Sliding windows: with a limit of N, the Nth most recent POST must be outside the window.
    const hourEnds = (this.#creations.at(-hourlyLimit) ?? -Infinity) + HOUR;
    if (now < hourEnds) throw rateLimitError(hourEnds);
    const minuteEnds = (this.#creations.at(-CREATIONS_A_MINUTE) ?? -Infinity) + MINUTE + SECOND;
    this.#creations.push(Math.max(now, minuteEnds));
    if (now < minuteEnds) await sleep(minuteEnds - now);
  }

  /**
   * Call this with the headers of each response. It blocks further requests when the quota is used
   * up.
   */
  observe(headers: ResponseHeaders): void {
    const limit = Number(headers["x-ratelimit-limit"]);
    if (limit) this.hasSpareRequests = Number(headers["x-ratelimit-remaining"]) >= limit / 2;
    const share = Math.min(RESERVE, Number(headers["x-ratelimit-limit"] ?? Infinity) / 10);
    const reserve = this.priority === "background" ? share : 0;
    if (Number(headers["x-ratelimit-remaining"]) <= reserve) {
      this.#blockedUntil = Number(headers["x-ratelimit-reset"]) * SECOND;
    }
  }

  /**
   * Waits after GitHub rejected a request because of a rate limit, or throws if the wait would be
   * too long. `tries` is how often this request was rejected.
   */
  async backOff(headers: ResponseHeaders, tries: number): Promise<void> {
    let wait = MINUTE * 2 ** (tries - 1);
    if (Number(headers["retry-after"]) >= 0) wait = Number(headers["retry-after"]) * SECOND;
    else if (Number(headers["x-ratelimit-remaining"]) === 0) {
      wait = Number(headers["x-ratelimit-reset"]) * SECOND - Date.now();
    }
    wait = Math.max(wait || 0, SECOND);
    if (tries > 4 || this.#waited + wait > MAX_RATE_LIMIT_WAIT) {
      this.#blockedUntil = Date.now() + wait;
      throw rateLimitError(this.#blockedUntil);
    }
    this.#waited += wait;
    await sleep(wait);
    this.#blockedUntil = 0;
  }
}
