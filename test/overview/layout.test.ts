import { expect, test } from "vitest";
import { overviewText } from "../../src/cli/status/table.ts";
import { overviewMarkdown } from "../../src/overview/markdown.ts";
import { describeSeries } from "../../src/overview/series.ts";
import { columns } from "../../src/util/columns.ts";
import { PULL, recordsWith } from "./support.ts";

const HEALTH = { paused: false, unfinishedSends: 0, queuedReplies: 0, readsReplies: true };
const SERIES = describeSeries(PULL, recordsWith());
const overviewOf = (series, health = {}) => ({
  repository: PULL.repo.name,
  health: { ...HEALTH, unreadable: 0, ...health },
  series,
});
const many = (count, more) =>
  Array.from({ length: count }, (_, index) => ({ ...SERIES, number: index + 1, ...more }));

test("mentions no one, and refers to no pull request", () => {
  const title = "Fix #7 | GH-8 for @mia, see https://github.com/a/b/pull/9";
  const series = { ...SERIES, title, repliers: ["@remy", "rae@example.org"] };
  const text = overviewMarkdown(overviewOf([series]), 65_000);
  expect(text).not.toMatch(/@\w|(?<!\[)#\d|GH-\d|:\/\/github\.com/);
  expect(text).toContain("| [#1](https://redirect.github.com/gadget/teapot/pull/1) | Fix");
  expect(text).toContain("| ann | v2 2026-03-01 | no review yet |");
});

test("links to the pull request itself on another server", () => {
  const url = "https://git.example.org/gadget/teapot/pull/1";
  expect(overviewMarkdown(overviewOf([{ ...SERIES, url }]), 65_000)).toContain(`[#1](${url})`);
});

test("shortens the cells before it leaves a series out", () => {
  const text = overviewMarkdown(overviewOf(many(350, { title: "x".repeat(200) })), 65_000);
  expect(text.match(/^\| \[/gm)).toHaveLength(350);
  expect(text).toContain("was shortened");
  expect(text).not.toContain("Left out");
});

test("fits 2,000 series, keeps a small group whole, and counts what it leaves out", () => {
  const approved = many(10, { turn: { party: "maintainer", reason: "approved" } });
  const series = [...approved, ...many(1990, { title: "茶_".repeat(100) })];
  const text = overviewMarkdown(overviewOf(series), 65_000);
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(65_000);
  expect(Buffer.byteLength(text)).toBeGreaterThan(64_000);
  expect(text.match(/every patch is approved/g)).toHaveLength(10);
  const leftOut = Number(/Left out: the (\d+) newest/.exec(text)[1]);
  expect(text.match(/^\| \[/gm).length + leftOut).toBe(2000);
});

test("gives the time of the last reading only when it is overdue", () => {
  const readAt = (at, isOverdue) =>
    overviewMarkdown(overviewOf([], { repliesRead: { at, isExact: true, isOverdue } }), 1000);
  expect(readAt("2026-03-01T10:00:00Z", false)).toBe(readAt("2026-03-02T11:00:00Z", false));
  expect(readAt("2026-03-01T10:00:00Z", true)).toContain("not read replies since 2026-03-01");
});

test.each([30, 60, 80])("the table fits a terminal of %i columns", (width) => {
  const series = { ...SERIES, title: "茶".repeat(90), repliers: ["Rae Viewer", "S".repeat(90)] };
  const text = overviewText(overviewOf([series]), width);
  expect(Math.max(...text.split("\n").map(columns))).toBeLessThanOrEqual(width);
  expect(text).toMatch(width > 30 ? /#1 +茶+… +ann +v2 +2026-03-01/ : /#1 +茶/);
});
