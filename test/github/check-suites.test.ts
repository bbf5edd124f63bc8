import { expect, test } from "vitest";
import { suiteState } from "../../src/github/check-suites.ts";

test.each([
  ["github-actions", "completed", "action_required", 0, "unapproved"],
  ["github-actions", "completed", "startup_failure", 0, "failed"],
  ["github-actions", "completed", "failure", 0, "failed"],
  ["github-actions", "queued", null, 0, "running"],
  ["github-actions", "in_progress", null, 2, "running"],
  ["github-actions", "completed", "skipped", 0, undefined],
  ["github-actions", "completed", "cancelled", 2, undefined],
  ["an-app", "queued", null, 0, undefined],
  ["an-app", "completed", "stale", 0, undefined],
  ["an-app", "in_progress", null, 0, "running"],
])("a suite of %s, %s, %s, with %i runs is %s", (slug, status, conclusion, runs, state) => {
  const suite = { app: { slug }, status, conclusion, latest_check_runs_count: runs };
  expect(suiteState(suite)).toBe(state);
});
