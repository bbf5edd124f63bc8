import { BudgetExceededError } from "../util/errors.ts";
import { HOUR, isoTime, MINUTE, SECOND, sleep } from "../util/time.ts";

/** Background jobs stop early, so that a contributor's command still finds requests left. */
export type Priority = "command" | "background";
export type ResponseHeaders = Record<string, string | number | undefined>;

const CREATIONS_A_MINUTE = 80;
const CREATIONS_AN_HOUR = 500;
const RESERVE = 100;
/** The longest that one run waits, in all, for GitHub to lift a limit. */
const MAX_RATE_LIMIT_WAIT = 3 * MINUTE;

const exhausted = (until: number) =>
  new BudgetExceededError(
    `GitHub's rate limit is reached until ${isoTime(until)}. A later run does the rest.`,
  );

/** Keeps one token within GitHub's rate limits, and never sleeps while it is under them. */
export class RateLimiter {
  readonly #creations: number[] = [];
  #blockedUntil = 0;
  #waited = 0;

  constructor(private readonly priority: Priority) {}

  /** Waits for this request's turn, or throws if it has to be left to a later run. */
  async acquire(method: string): Promise<void> {
    const now = Date.now();
    if (now < this.#blockedUntil) throw exhausted(this.#blockedUntil);
    if (method !== "POST") return;
    const hourly = CREATIONS_AN_HOUR - (this.priority === "background" ? RESERVE : 0);
    const hourEnds = (this.#creations.at(-hourly) ?? -Infinity) + HOUR;
    if (now < hourEnds) throw exhausted(hourEnds);
    const minuteEnds = (this.#creations.at(-CREATIONS_A_MINUTE) ?? -Infinity) + MINUTE + SECOND;
    this.#creations.push(Math.max(now, minuteEnds));
    if (now < minuteEnds) await sleep(minuteEnds - now);
  }

  observe(headers: ResponseHeaders): void {
    const share = Math.min(RESERVE, Number(headers["x-ratelimit-limit"] ?? Infinity) / 10);
    const reserve = this.priority === "background" ? share : 0;
    if (Number(headers["x-ratelimit-remaining"]) <= reserve) {
      this.#blockedUntil = Number(headers["x-ratelimit-reset"]) * SECOND;
    }
  }

  /** Sits out a refusal over a rate limit, or throws if that would take too long. */
  async backOff(headers: ResponseHeaders, tries: number): Promise<void> {
    let wait = MINUTE * 2 ** (tries - 1);
    if (Number(headers["retry-after"]) >= 0) wait = Number(headers["retry-after"]) * SECOND;
    else if (Number(headers["x-ratelimit-remaining"]) === 0) {
      wait = Number(headers["x-ratelimit-reset"]) * SECOND - Date.now();
    }
    wait = Math.max(wait || 0, SECOND);
    if (tries > 4 || this.#waited + wait > MAX_RATE_LIMIT_WAIT) {
      this.#blockedUntil = Date.now() + wait;
      throw exhausted(this.#blockedUntil);
    }
    this.#waited += wait;
    await sleep(wait);
    this.#blockedUntil = 0;
  }
}
