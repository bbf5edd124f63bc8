import type { Repo } from "./client.ts";
import { isOurStatus } from "./statuses.ts";

/** A check run or a commit status. */
export interface Check {
  name: string;
  state: "passed" | "failed" | "running" | "skipped";
}

/**
 * Matches the check runs of the bot's own jobs, which are named after GitGitGadget or one of its
 * actions.
 */
const OUR_RUN = /^gitgitgadget(?![\w-])|(^|[ /])handle-(push|comment)$/i;

const STATES: Record<string, Check["state"]> = {
  success: "passed",
  neutral: "passed",
  skipped: "skipped",
  pending: "running",
  // A first-time contributor's workflows have this conclusion until a maintainer approves them.
  action_required: "running",
};

/**
 * Lists the checks on a commit, except the bot's own and cancelled runs that were started again.
 */
export async function listChecks(repo: Repo, ref: string): Promise<Check[]> {
  const checks: Check[] = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/commits/{ref}/status", { ref })) {
    for (const { context, state } of page.statuses) {
      if (!isOurStatus(context)) checks.push({ name: context, state: STATES[state] ?? "failed" });
    }
  }
  const runs = [];
  const route = "GET /repos/{owner}/{repo}/commits/{ref}/check-runs";
  for await (const page of repo.pages(route, { ref })) runs.push(...page.check_runs);
  const newest = new Map(runs.sort((a, b) => Number(a.id) - Number(b.id)).map((r) => [r.name, r]));
  for (const run of runs) {
    const { name, conclusion } = run;
    const wasReplaced = conclusion === "cancelled" && newest.get(name) !== run;
    if (OUR_RUN.test(name) || wasReplaced) continue;
    checks.push({ name, state: STATES[conclusion ?? "pending"] ?? "failed" });
  }
  return checks;
}

/** Returns the names of the checks that are in this state. */
export const checkNamesInState = (checks: readonly Check[], state: Check["state"]): string[] =>
  checks.filter((check) => check.state === state).map(({ name }) => name);

/** Whether at least one check has passed, and none has failed or is still running. */
export const isGreen = (checks: readonly Check[]): boolean =>
  checks.some(({ state }) => state === "passed") &&
  checks.every(({ state }) => state === "passed" || state === "skipped");
