import { expect, test } from "vitest";
import { ScanCache } from "../../src/track/scan-cache.ts";
import { plan, type Records, type PlanInput } from "../../src/track/plan.ts";
import type { BranchStatus } from "../../src/track/records.ts";
import { HOUR } from "../../src/util/time.ts";

const NOW = Date.parse("2026-06-01T00:00:00Z");
const BRANCHES = ["seen", "next", "master"];
const FRESH: Records = { record: { headCommit: "head" }, track: undefined };

function situation(
  where: Record<string, BranchStatus["extent"]>,
  more: Partial<PlanInput> = {},
): PlanInput {
  const names = Object.keys(where);
  const twins = names.length
    ? [{ commits: ["twin"], branches: names, repository: "up/stream" }]
    : [];
  const branches = Object.entries(where).map(([name, extent]) => [
    name,
    { extent, version: 1, merge: `${name}-merge` },
  ]);
  const standing = {
    ...{ version: 1, head: "head", repository: "up/stream" },
    patches: [{ commit: "head", subject: "brew: steep", twins }],
    branches: Object.fromEntries(branches) as Record<string, BranchStatus>,
  };
  return {
    finding: { standing, amendments: [], since: NOW / 1000 },
    tracking: { repository: "up/stream", branches: BRANCHES, closing: ["master"] },
    ...{ certain: BRANCHES, isListed: true, now: NOW, dropNoticeHours: 24 },
    serverUrl: "https://forge.example",
    ...more,
  };
}

/** Plans each step twice, as a run after a failure would. */
function after(start: Records, ...steps: PlanInput[]): Records {
  return steps.reduce((records, step) => {
    const next = plan(records, step);
    expect(plan(next, step)).toEqual(next);
    return next;
  }, start);
}

const news = ({ track }: Records) => track?.news?.map(({ body }) => body.slice(0, 35)) ?? [];
const later = (hours: number) => ({ now: NOW + hours * HOUR });
const ENTERED = "This series was merged into `seen` ";
const DROPPED = "This series is no longer in `seen`.";

test("a series that is nowhere gets no record", () => {
  expect(after(FRESH, situation({}))).toEqual(FRESH);
});

test("a short absence is no news, a long one is, and so is the return", () => {
  const seen = (hours: number) => situation({ seen: "whole" }, later(hours));
  const gone = (hours: number) => situation({}, later(hours));
  const back = after(FRESH, seen(0), gone(1), gone(24), seen(25), gone(26), gone(49));
  expect(news(back)).toEqual([ENTERED]);
  expect(news(after(back, gone(50), gone(99), seen(100)))).toEqual([ENTERED, DROPPED, ENTERED]);
});

test("a branch that cannot be read drops nothing and closes nothing", () => {
  const blind = { certain: ["next"], dropNoticeHours: 0 };
  const records = after(FRESH, situation({ seen: "whole" }), situation({ master: "whole" }, blind));
  expect(news(records)).not.toContain(DROPPED);
  expect(records.track?.accepted).toBeUndefined();
  expect(records.record.mergedIntoUpstream?.seen).toBe("seen-merge");
});

test.each(["part", "earlier"] as const)(
  "%s in a closing branch is news, and no acceptance",
  (extent) => {
    const records = after(FRESH, situation({ master: extent }));
    expect(news(records)).toHaveLength(1);
    expect([records.track?.accepted, records.record.mergedIntoUpstream]).toEqual([
      undefined,
      undefined,
    ]);
  },
);

test("what the older program has said is not said again", () => {
  const record = { headCommit: "head", mergedIntoUpstream: { seen: "old", pu: "older" } };
  const records = after({ record, track: undefined }, situation({ seen: "whole" }));
  expect(records.track).toMatchObject({ news: [], quiet: true });
  expect(records.record.mergedIntoUpstream).toEqual({ seen: "seen-merge", pu: "older" });
});

test("one that the older program closed and a person reopened stays open", () => {
  const start = {
    record: { headCommit: "head", mergedIntoUpstream: { master: "m" } },
    track: undefined,
  };
  const closed = (isListed: boolean) =>
    after(start, situation({ master: "whole" }, { isListed })).track?.accepted?.closed;
  expect([closed(false), closed(true)]).toEqual([true, undefined]);
});

test("the memo comes back as it was saved, and not at all once it is altered", () => {
  const memo = new ScanCache();
  memo.releases.set("key", "v1.0");
  const text = memo.serialize();
  const read = (saved: string) => new ScanCache(saved).releases.get("key");
  expect([text, text.replace("v1.0", "v2.0"), text.slice(0, -9)].map(read)).toEqual([
    "v1.0",
    undefined,
    undefined,
  ]);
});
