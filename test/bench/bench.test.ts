import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { generateHistory } from "../../bench/generate/history.ts";
import { Store } from "../../bench/generate/store.ts";
import type { Figures } from "../../bench/meter.ts";
import { judge } from "../../bench/rows.ts";
import { sizesFor } from "../../bench/sizes.ts";
import { table } from "../../bench/table.ts";
import { root } from "../support/sandbox.ts";

const folder = mkdtempSync(join(tmpdir(), "bench-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("scales one size and leaves the others", () => {
  const usual = sizesFor(1, {});
  expect(sizesFor(1, { history: 10 })).toEqual({ ...usual, commits: 800_000 });
  expect(sizesFor(0.1, { archive: 10 })).toMatchObject({ notes: 3000, mails: 20_000, patches: 8 });
});

test("holds the medians against the budget", () => {
  const sample = (seconds: number, gitRequests: number) => ({
    checked: "9 mails",
    figures: {
      seconds,
      serverSeconds: 0.25,
      gitRequests,
      memoryBytes: 9e7,
      trafficBytes: 3e6,
      apiCalls: 18,
      writes: 15,
    } as Figures,
  });
  const result = judge("submit", [sample(9, 25), sample(1, 30), sample(2, 20)]);

  expect(result.over).toEqual(["gitRequests"]);
  expect(table([result]).split("\n")[1]?.split(/ {2,}/)).toEqual([
    ...["/submit", "2.00 of 2.6", "0.25", "90 of 300", "3.00 of 3", "25 OVER 24", "18", "15"],
  ]);
});

test("generates the history that is asked for, the same each time, and only once", async () => {
  const sizes = { commits: 300, files: 120, tags: 12, pullRefs: 20, topics: 15, open: 8 };
  const store = (name: string) => new Store(join(folder, name), join(root, "bench"));
  const { git, facts } = await store("one").get("history", sizes, generateHistory);
  const again = await store("two").get("history", sizes, generateHistory);
  const kept = await store("one").get("history", sizes, () => Promise.reject(new Error("again")));

  expect(again.git.refs()).toEqual(git.refs());
  expect(kept.facts).toEqual(facts);
  const count = (...args: string[]) => git.lines(args).length;
  expect(count("rev-list", "master")).toBeGreaterThanOrEqual(300);
  expect(count("rev-list", "master")).toBeLessThan(380);
  expect(count("ls-tree", "-r", "master")).toBe(120);
  expect(
    ["tags", "pull", "heads/??/*"].map((refs) => count("for-each-ref", `refs/${refs}`)),
  ).toEqual([12, 20, 15]);
  expect(facts).toHaveLength(8);
  // git's own comparison of patches has to agree with where each series is said to be.
  for (const { stage, commits, base } of facts) {
    const head = commits.at(-1)?.id ?? "";
    const has = (branch: string) => !git.run(["cherry", branch, head, base]).includes("+");
    expect(["master", "next", "seen"].find(has)).toBe(stage);
  }
});

test("measures the rows that are picked, with a delay for each request", () => {
  const args =
    "--size 0.001 --only comment sync --scale notes archive=2 --delay 300 --json --keep".split(" ");
  const run = spawnSync(process.execPath, [join(root, "bench/run.js"), ...args, folder], {
    encoding: "utf8",
  });

  expect(run.status, run.stderr).toBe(0);
  const [comment, sync, ...others] = JSON.parse(run.stdout).results;
  expect(others).toEqual([]);
  expect(JSON.parse(run.stdout).sizes).toMatchObject({ notes: 300, mails: 40 });
  expect(comment).toMatchObject({ row: "comment", figures: { requests: 0 }, over: [] });
  expect(sync).toMatchObject({ row: "sync", figures: { commandsPerRepository: 1, writes: 0 } });
  expect(sync.figures.seconds).toBeGreaterThan(0.6);
  expect(sync.figures.memoryBytes).toBeGreaterThan(30e6);
});
