import { expect, test } from "vitest";
import { findHunk } from "../../../src/replies/reply-command/hunk.ts";

const patch = (path: string, hunk: string) => ({
  diff: `diff --git a/${path} b/${path}\n${hunk}\n`,
});
const patches = [
  patch("menu", "@@ -1,2 +1,3 @@\n tea\n-milk\n+cream\n+end"),
  patch("menu", "@@ -1,3 +1,5 @@\n+water\n+end\n tea\n cream\n end"),
  patch("other", "@@ -1 +1,2 @@\n tea\n+cream"),
];
const WHOLE = "@@ -1,2 +1,5 @@\n+water\n+end\n tea\n-milk\n+cream\n+end".split("\n");
const find = (count: number, side = "RIGHT") =>
  findHunk(patches, { path: "menu", line: 1, side, hunk: WHOLE.slice(0, count + 1).join("\n") });

test.each([
  ["an added line that a later patch only shows", 5, "RIGHT", 0],
  ["a removed line", 4, "LEFT", 0],
  ["the first of two equal lines", 2, "RIGHT", 1],
  ["the second of two equal lines", 6, "RIGHT", 0],
])("finds the patch of %s", (_, count, side, index) => {
  expect(find(count, side).patch).toBe(patches[index]);
});

test("quotes the patch's own hunk down to the line", () => {
  expect(find(5).quote).toBe("diff --git a/menu b/menu\n@@ -1,2 +1,3 @@\n tea\n-milk\n+cream");
});

test("picks the last patch that changes a file, and no patch for an unsent line", () => {
  expect(findHunk(patches, { path: "menu", side: "RIGHT", hunk: "" }).patch).toBe(patches[1]);
  expect(
    findHunk(patches, { path: "menu", line: 1, side: "RIGHT", hunk: "@@ -0,0 +1 @@\n+new" }),
  ).toBeUndefined();
});
