import { afterEach, expect, test, vi } from "vitest";
import { lintSchema } from "../../src/config/lint.ts";
import type { Pull } from "../../src/github/pulls.ts";
import { buildLastCheck, checkFingerprint, isDue } from "../../src/push/last-check.ts";
import { HOUR } from "../../src/util/time.ts";

afterEach(() => vi.useRealTimers());

const lint = lintSchema.parse({});
const pullWith = (fields = {}) =>
  ({
    head: { commit: "a" },
    base: { branch: "master" },
    body: "Why.",
    labels: [],
    open: true,
    locked: false,
    ...fields,
  }) as unknown as Pull;
const seen = { basis: checkFingerprint(lint, pullWith()) };

test.each([
  [true, { head: { commit: "b" } }],
  [true, { base: { branch: "maint" } }],
  [true, { labels: ["Large Series"] }],
  [true, { body: "Why.\n\nBased-On: next" }],
  [false, { body: "Why not?", title: "Another", labels: ["v1"] }],
])("a check is due (%s) after %j", (due, change) => {
  expect(isDue(seen, checkFingerprint(lint, pullWith(change)))).toBe(due);
});

test("a check is due when the rules change, or the pull request that it builds on", () => {
  expect(isDue(seen, checkFingerprint({ ...lint, merge: "off" }, pullWith()))).toBe(true);
  expect(isDue(seen, checkFingerprint(lint, pullWith(), pullWith()))).toBe(true);
});

test("an incomplete check is repeated for three hours", () => {
  vi.useFakeTimers();
  const first = buildLastCheck(undefined, "a", false);
  vi.advanceTimersByTime(2 * HOUR);
  expect([isDue(first, "a"), buildLastCheck(first, "a", false)]).toEqual([true, first]);
  vi.advanceTimersByTime(2 * HOUR);
  expect(isDue(buildLastCheck(first, "a", false), "a")).toBe(false);
});
