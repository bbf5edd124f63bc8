import { expect, test } from "vitest";
import { compare } from "../../src/series/compare.ts";

const COMPARISON = { merge_base_commit: { sha: "fork" }, ahead_by: 2, behind_by: 1, commits: [] };

test.each([
  [{ ...COMPARISON, base_commit: { sha: "tip" } }, "tip"],
  [COMPARISON, undefined],
])("a comparison gives the range, and the base's tip if it is named", async (response, baseTip) => {
  const repo = { get: async () => response };

  const comparison = await compare(repo, "master", "head", 0);

  expect(comparison.range).toEqual({ base: "fork", head: "head", count: 2 });
  expect(comparison.baseTip).toBe(baseTip);
});
