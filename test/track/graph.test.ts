import { describe, expect, test } from "vitest";
import type { Commit } from "../../src/git/commits.ts";
import { Branch } from "../../src/track/upstream/graph.ts";
import { isRelease, releaseFinder } from "../../src/track/upstream/releases.ts";
import { nameTopics } from "../../src/track/upstream/topics.ts";

/** Each row is an ID, its parents and its message. Later rows are newer. */
function history(...rows: [string, string, string?][]): Map<string, Commit> {
  return new Map(
    rows.map(([id, parents, message = id], time) => {
      const who = { name: "Mia", address: "mia@example.org", time, zone: "+0000" };
      const subject = message.split("\n")[0] ?? "";
      const links = { id, tree: "", parents: parents.split(" ").filter(Boolean) };
      return [id, { ...links, author: who, committer: who, message, subject }];
    }),
  );
}

const [MERGE, REVERT] = ["a".repeat(40), "b".repeat(40)];
const TOPIC: [string, string, string?][] = [
  ["root", ""],
  ["one", "root"],
  ["two", "one"],
  ["early", "root one", "Merge branch 'cc/tea' (early part) into next"],
  [MERGE, "early two", "Merge branch 'cc/tea' into next"],
];

describe("a branch", () => {
  test("names the merge that completed a series", () => {
    const next = new Branch("next", history(...TOPIC, ["later", MERGE]), "later");
    expect([next.mergeOf(["one"]), next.mergeOf(["one", "two"])]).toEqual(["early", MERGE]);
  });

  test.each([
    ["git's sentence", `Undo\n\nThis reverts commit ${MERGE}, reversing\nchanges made to x.`],
    ["a short ID", "Undo\n\nThis reverts commit aaaaaaaa (Merge branch, 2026-01-01)."],
    ["the subject alone", `Revert "Merge branch 'cc/tea' into next"\n\nIt broke the build.`],
  ])("loses what a merge brought in by a revert with %s", (_, message) => {
    const next = new Branch("next", history(...TOPIC, [REVERT, MERGE, message]), REVERT);
    expect(["one", "two"].map((id) => next.contains(id))).toEqual([true, false]);
  });

  test("contains a commit again once its revert is reverted", () => {
    const commits = history(
      ...TOPIC,
      [REVERT, MERGE, `Undo\n\nThis reverts commit ${MERGE}.`],
      ["again", REVERT, `Reapply\n\nThis reverts commit ${REVERT}.`],
    );
    expect(new Branch("next", commits, "again").contains("two")).toBe(true);
  });

  test("contains reverted commits again once they are merged a second time", () => {
    const commits = history(
      ...TOPIC,
      [REVERT, MERGE, `Undo\n\nThis reverts commit ${MERGE}.`],
      ["again", `${REVERT} two`, "Merge branch 'cc/tea' into next"],
    );
    const next = new Branch("next", commits, "again");
    expect([next.contains("two"), next.mergeOf(["one", "two"])]).toEqual([true, "again"]);
  });

  test("keeps a later commit with the subject of a reverted one", () => {
    const commits = history(
      ["root", ""],
      ["first", "root", "brew: steep"],
      ["undo", "first", 'Revert "brew: steep"'],
      ["second", "undo", "brew: steep"],
    );
    const master = new Branch("master", commits, "second");
    expect([master.contains("first"), master.contains("second")]).toEqual([false, true]);
  });
});

describe("topics", () => {
  const commits = history(
    ["root", ""],
    ["lower", "root"],
    ["upper", "lower"],
    ["fix", "root"],
    ["foreign", "root"],
    ["m1", "root upper", "Merge branch 'cc/upper' into seen"],
    ["m2", "m1 fix", "Merge branch 'maint'"],
    ["theme", "foreign"],
    ["gui", "foreign theme", "Merge branch 'nn/theme'"],
    ["m3", "m2 gui", "Merge branch 'main' of https://example.org/gui"],
  );
  const name = (published: Record<string, string>) =>
    Object.fromEntries(
      nameTopics(
        commits,
        [new Branch("seen", commits, "m3")],
        new Map(Object.entries(published)),
        (n) => n === "maint",
      ),
    );

  test("come from merges, but not those of tracked or foreign branches", () => {
    expect(name({})).toEqual({ lower: "cc/upper", upper: "cc/upper", theme: "nn/theme" });
  });

  test("keep their name when another is built on them, and prefer the published name", () => {
    const published = { "cc/lower": "lower", "cc/renamed": "upper", jch: "m1" };
    expect(name(published)).toEqual({ lower: "cc/lower", upper: "cc/renamed", theme: "nn/theme" });
  });
});

describe("releases", () => {
  test("are tags that end in their number", () => {
    const releases = ["v2.50.0", "n7.1", "2026.01", "widget-1.4", "v3"];
    const others = [
      "v2.50.0-rc1",
      "v2.50.0.rc1",
      "n7.1-dev",
      "rc-1",
      "pr-12/carl/tea-v2",
      "latest",
    ];
    expect([...releases, ...others].filter(isRelease)).toEqual(releases);
  });

  test("the first release is the oldest that has every commit, whatever its number", () => {
    const commits = history(
      ["root", ""],
      ["one", "root"],
      ["two", "one"],
      ["new", "two"],
      ["old", "two"],
    );
    const tags = { "v1.0": "one", "v1.0.1": "old", "v2.0": "new" };
    const find = releaseFinder(commits, new Map(Object.entries(tags)));
    expect([find(["one", "two"], 0), find(["unreleased"], 0)]).toEqual(["v2.0", undefined]);
  });
});
