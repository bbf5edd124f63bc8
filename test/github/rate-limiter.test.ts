import { afterEach, expect, test, vi } from "vitest";
import { RateLimiter } from "../../src/github/rate-limiter.ts";
import { BudgetExceededError } from "../../src/util/errors.ts";

vi.mock("node:timers/promises", () => ({
  setTimeout: async (wait) => void vi.setSystemTime(Date.now() + wait),
}));
afterEach(() => vi.useRealTimers());

async function postUntilRefused(priority) {
  vi.setSystemTime(0);
  const limiter = new RateLimiter(priority);
  const times = [];
  for (;;) {
    const refusal = await limiter.acquire("POST").catch((error) => error);
    if (refusal) return { times, refusal };
    times.push(Date.now());
  }
}

test("creates 80 things without a pause, and never more in a minute", async () => {
  const { times } = await postUntilRefused("command");

  expect(times[79]).toBe(0);
  expect(times.filter((time, i) => time - times[i - 80] <= 60_000)).toEqual([]);
});

test.for([
  ["command", 500],
  ["background", 400],
])("a %s run stops at %i", async ([priority, count]) => {
  const { times, refusal } = await postUntilRefused(priority);

  expect(times).toHaveLength(count);
  expect(refusal).toBeInstanceOf(BudgetExceededError);
});

test("waits a minute, then two, for a limit that names no time, and then gives up", async () => {
  vi.setSystemTime(0);
  const limiter = new RateLimiter("command");

  await limiter.backOff({}, 1);
  await limiter.backOff({}, 2);

  expect(Date.now()).toBe(180_000);
  await expect(limiter.backOff({}, 3)).rejects.toThrow(BudgetExceededError);
});
