import { expect, test } from "vitest";
import { ScanCache } from "../../src/track/scan-cache.ts";
import { plan, type PullRecords, type PlanInput } from "../../src/track/plan.ts";
import type { BranchStatus } from "../../src/track/records.ts";
import { HOUR } from "../../src/util/time.ts";

const NOW = Date.parse("2026-06-01T00:00:00Z");
const BRANCHES = ["seen", "next", "master"];
const FRESH: PullRecords = { record: { headCommit: "head" }, trackingRecord: undefined };

function planInput(
  where: Record<string, BranchStatus["extent"]>,
  more: Partial<PlanInput> = {},
): PlanInput {
  const names = Object.keys(where);
  const matches = names.length
    ? [{ commits: ["twin"], branches: names, repository: "up/stream" }]
    : [];
  const branches = Object.entries(where).map(([name, extent]) => [
    name,
    { extent, version: 1, merge: `${name}-merge` },
  ]);
  const status = {
    ...{ version: 1, head: "head", repository: "up/stream" },
    patches: [{ commit: "head", subject: "brew: steep", twins: matches }],
    branches: Object.fromEntries(branches) as Record<string, BranchStatus>,
  };
  return {
    result: { standing: status, amendments: [], since: NOW / 1000 },
    upstreamConfig: { repository: "up/stream", branches: BRANCHES, closing: ["master"] },
    ...{ searchedBranches: BRANCHES, isListed: true, now: NOW, dropNoticeHours: 24 },
    serverUrl: "https://forge.example",
    ...more,
  };
}

/** Plans each step twice, as a run after a failure would. */
function after(start: PullRecords, ...steps: PlanInput[]): PullRecords {
  return steps.reduce((records, step) => {
    const next = plan(records, step);
    expect(plan(next, step)).toEqual(next);
    return next;
  }, start);
}

const news = ({ trackingRecord }: PullRecords) =>
  trackingRecord?.news?.map(({ body }) => body.slice(0, 35)) ?? [];
const later = (hours: number) => ({ now: NOW + hours * HOUR });
const ENTERED = "This series was merged into `seen` ";
const DROPPED = "This series is no longer in `seen`.";

test("a series that is not upstream gets no record", () => {
  expect(after(FRESH, planInput({}))).toEqual(FRESH);
});

test("announces a long absence from a branch and the return, but not a short absence", () => {
  const seen = (hours: number) => planInput({ seen: "whole" }, later(hours));
  const gone = (hours: number) => planInput({}, later(hours));
  const back = after(FRESH, seen(0), gone(1), gone(24), seen(25), gone(26), gone(49));
  expect(news(back)).toEqual([ENTERED]);
  expect(news(after(back, gone(50), gone(99), seen(100)))).toEqual([ENTERED, DROPPED, ENTERED]);
});

test("a branch that cannot be read drops nothing and closes nothing", () => {
  const blind = { searchedBranches: ["next"], dropNoticeHours: 0 };
  const records = after(FRESH, planInput({ seen: "whole" }), planInput({ master: "whole" }, blind));
  expect(news(records)).not.toContain(DROPPED);
  expect(records.trackingRecord?.accepted).toBeUndefined();
  expect(records.record.mergedIntoUpstream?.seen).toBe("seen-merge");
});

test.each(["part", "earlier"] as const)(
  "the extent %s in a closing branch is announced, but does not count as accepted",
  (extent) => {
    const records = after(FRESH, planInput({ master: extent }));
    expect(news(records)).toHaveLength(1);
    expect([records.trackingRecord?.accepted, records.record.mergedIntoUpstream]).toEqual([
      undefined,
      undefined,
    ]);
  },
);

test("does not repeat what legacy GitGitGadget has reported", () => {
  const record = { headCommit: "head", mergedIntoUpstream: { seen: "old", pu: "older" } };
  const records = after({ record, trackingRecord: undefined }, planInput({ seen: "whole" }));
  expect(records.trackingRecord).toMatchObject({ news: [], quiet: true });
  expect(records.record.mergedIntoUpstream).toEqual({ seen: "seen-merge", pu: "older" });
});

test("a pull request that legacy GitGitGadget closed and a person reopened stays open", () => {
  const start = {
    record: { headCommit: "head", mergedIntoUpstream: { master: "m" } },
    trackingRecord: undefined,
  };
  const closed = (isListed: boolean) =>
    after(start, planInput({ master: "whole" }, { isListed })).trackingRecord?.accepted?.closed;
  expect([closed(false), closed(true)]).toEqual([true, undefined]);
});

test("the cache restores what was saved, and is empty if the text was altered", () => {
  const cache = new ScanCache();
  cache.releases.set("key", "v1.0");
  const text = cache.serialize();
  const read = (saved: string) => new ScanCache(saved).releases.get("key");
  expect([text, text.replace("v1.0", "v2.0"), text.slice(0, -9)].map(read)).toEqual([
    "v1.0",
    undefined,
    undefined,
  ]);
});
