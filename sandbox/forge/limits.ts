import type { Clock } from "../clock.ts";
import { ApiError } from "./errors.ts";
import type { Token } from "./model.ts";

/**
 * Simulates GitHub's rate limits. Requests are always counted in the response headers, but are
 * refused only if a test turns that on.
 */
export class RateLimits {
  /** Refuse a token that has used up its `limit`. */
  enforceHourly = false;
  /** Refuse writes beyond these. GitHub's figures are 80 and 500. */
  writesPerMinute = Infinity;
  writesPerHour = Infinity;
  readonly #writeTimes = new Map<Token, number[]>();

  constructor(private readonly now: Clock["unix"]) {}

  budget(token: Token): { limit: number; remaining: number; reset: number; used: number } {
    if (token.reset <= this.now()) {
      if (token.reset !== 0) token.used = 0;
      token.reset = this.now() + 3600;
    }
    const { limit, used, reset } = token;
    // Tests that are not about limits may exceed them, and must not be slowed down by the headers.
    const remaining = this.enforceHourly ? Math.max(0, limit - used) : limit - (used % limit);
    return { limit, remaining, reset, used };
  }

  headers(token: Token): Record<string, string> {
    const fields = Object.entries({ ...this.budget(token), resource: "core" });
    return Object.fromEntries(fields.map(([key, value]) => [`x-ratelimit-${key}`, String(value)]));
  }

  /** Counts a request. Throws an ApiError if it is over a limit. */
  charge(token: Token, write: boolean): void {
    if (this.budget(token).remaining === 0) {
      throw new ApiError(403, "API rate limit exceeded for installation.");
    }
    token.used++;
    if (!write) return;
    const times = this.#writeTimes.get(token) ?? [];
    const wait = Math.max(
      (times.at(-this.writesPerMinute) ?? 0) + 60 - this.now(),
      (times.at(-this.writesPerHour) ?? 0) + 3600 - this.now(),
    );
    if (wait > 0) {
      const headers = { "retry-after": String(wait) };
      throw new ApiError(403, "You have exceeded a secondary rate limit.", undefined, headers);
    }
    times.push(this.now());
    this.#writeTimes.set(token, times);
  }
}
