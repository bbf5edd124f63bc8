import { expect, test } from "vitest";
import { parseDiff, placeInPull } from "../../../src/replies/inline-comments/index.ts";

const file = (hunks: string, header = "diff --git a/menu b/menu") =>
  parseDiff(`${header}\n${hunks}`);
const at = (side, line, path = "menu") => ({ kind: "line", path, side, line });

// The base has tea, milk, sugar and lemon. An earlier patch puts two lines on top.
const before = file("@@ -1,1 +1,3 @@\n+water\n+ice\n tea\n");
const diffs = {
  before,
  patch: file("@@ -1,6 +1,5 @@\n water\n-ice\n+steam\n tea\n milk\n-sugar\n lemon\n"),
  pull: file("@@ -1,4 +1,5 @@\n+water\n+steam\n tea\n milk\n-sugar\n lemon\n"),
};

test.each([
  ["an added line keeps its number", at("RIGHT", 2), at("RIGHT", 2)],
  ["a removed line gets its number in the base", at("LEFT", 5), at("LEFT", 3)],
  ["a line that the base never had gives way to its successor", at("LEFT", 2), at("RIGHT", 2)],
  [
    "a line outside the diff gives way to its file",
    at("RIGHT", 30),
    { kind: "file", path: "menu" },
  ],
  ["a file that is as in the base is no place", at("RIGHT", 1, "other"), { kind: "none" }],
  ["a thread stays", { kind: "thread", thread: 7 }, { kind: "thread", thread: 7 }],
])("%s", (_, target, placed) => {
  expect(placeInPull(target, diffs)).toEqual(placed);
});

test("follows a file that is renamed and then deleted", () => {
  const renamed = file("", "diff --git a/card b/menu\nrename from card\nrename to menu");
  const removal = "@@ -1,2 +0,0 @@\n-tea\n-milk\n";
  const series = {
    before: renamed,
    patch: file(removal),
    pull: file(removal, "diff --git a/card b/card"),
  };
  expect(placeInPull(at("LEFT", 2), series)).toEqual(at("LEFT", 2, "card"));
});

test.each([
  ["diff --git a/two words b/two words", "two words"],
  ['diff --git "a/caf\\303\\251\\t\\"" "b/caf\\303\\251\\t\\""', 'café\t"'],
  ["diff --git a/a b/c b/d\nrename from a b/c\nrename to d", "d"],
])("reads the path of %j", (header, path) => {
  expect(file("", header)[0].path).toBe(path);
});

test("numbers lines that look like headers, and those of a new file", () => {
  const [{ hunks }] = file(
    "--- /dev/null\n+++ b/menu\n@@ -0,0 +1,2 @@\n+++ b/x\n+end\n\\ No newline at end of file\n",
  );
  expect(hunks[0].lines).toEqual([
    { sign: "+", text: "++ b/x", left: 1, right: 1 },
    { sign: "+", text: "end", left: 1, right: 2 },
  ]);
});
