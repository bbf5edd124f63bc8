import { describe, expect, test } from "vitest";
import { describeGaps } from "../../src/cli/doctor/schedules.ts";
import { Backoff, JobTimer } from "../../src/cli/watch/timing.ts";
import { ResponseCache } from "../../src/github/response-cache.ts";
import { isOverdue } from "../../src/schedules/overdue.ts";
import { HOUR, MINUTE } from "../../src/util/time.ts";

test.each([
  ["has never run", undefined, true],
  ["ran 9 minutes ago", { createdAt: -9 * MINUTE, isFinished: true }, false],
  ["ran 10 minutes ago", { createdAt: -10 * MINUTE, isFinished: true }, true],
  ["has been queued for an hour", { createdAt: -HOUR, isFinished: false }, false],
  ["has been stuck for 7 hours", { createdAt: -7 * HOUR, isFinished: false }, true],
])("whether a workflow that %s is overdue", (_, last, expected) => {
  expect(isOverdue(last, 10 * MINUTE, 0)).toBe(expected);
});

test("the gaps between runs need two runs, in any order", () => {
  const at = (...minutes) => minutes.map((minute) => new Date(minute * MINUTE).toISOString());
  expect(describeGaps(at(5))).toBeUndefined();
  expect(describeGaps(at(232, 22, 10, 0))).toMatch(/was 12 minutes, and the longest 3.5 hours$/);
});

test("the delay doubles up to ten minutes, and starts again after a success", () => {
  const backoff = new Backoff();
  const delays = Array.from({ length: 7 }, () => backoff.fail(0) / MINUTE);
  expect(delays).toEqual([0.5, 1, 2, 4, 8, 10, 10]);
  backoff.succeed();
  expect(backoff.fail(0) / MINUTE).toBe(0.5);
});

describe("the timer of a job", () => {
  const after = (outcome) => {
    const timer = new JobTimer(10 * MINUTE);
    timer.record("scheduled", "a", { failed: false, hasWaitingWork: false, ...outcome }, 0);
    return timer;
  };

  test.each([
    ["nothing new", {}, "a", 9, undefined],
    ["the interval has passed", {}, "a", 10, "scheduled"],
    ["new input", {}, "b", 0.1, "extra"],
    ["just after a failure", { failed: true }, "a", 0.1, undefined],
    ["a while after a failure", { failed: true }, "a", 0.5, "extra"],
    ["new input just after a failure", { failed: true }, "b", 0.1, "extra"],
    ["a series waits for its checks", { hasWaitingWork: true }, "a", 1, "extra"],
  ])("%s", (_, outcome, fingerprint, minutes, expected) => {
    expect(after(outcome).due(fingerprint, minutes * MINUTE)).toBe(expected);
  });
});

describe("the response cache", () => {
  /** Asks a server whose answer never changes. Returns whether that was a 304, and the response. */
  async function ask(cache, route, data, link?) {
    let wasFree = false;
    const response = await cache.request(route, { per_page: 100 }, async (headers) => {
      wasFree = headers["if-none-match"] === "tag";
      if (!wasFree) return { data, headers: { etag: "tag", link } };
      throw Object.assign(new Error(), { status: 304, response: { headers: { left: 7 } } });
    });
    return { wasFree, ...response };
  }

  test("fills in the body and the link of a 304, and keeps its other headers", async () => {
    const [cache, data, link] = [new ResponseCache(), Array(100).fill(1), 'rel="next"'];
    await ask(cache, "a", data, link);
    expect(await ask(cache, "a", [])).toEqual({ wasFree: true, data, headers: { left: 7, link } });
  });

  test("does not keep a full last page, which could hide a new page", async () => {
    const cache = new ResponseCache();
    await ask(cache, "a", Array(100).fill(1));
    expect((await ask(cache, "a", [])).wasFree).toBe(false);
  });

  test("drops what was used least recently", async () => {
    const cache = new ResponseCache(300);
    const free = [];
    for (const route of "abacab") free.push((await ask(cache, route, "x".repeat(100))).wasFree);
    expect(free).toEqual([false, false, true, false, true, false]);
  });
});
