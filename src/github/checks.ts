import type { Check } from "./check.ts";
import { checksOfSuites, isWorkflow, listSuites } from "./check-suites.ts";
import type { Data, Repo } from "./client.ts";
import { isOurStatus } from "./statuses.ts";

/**
 * Matches the check runs of the bot's own jobs, which are named after GitGitGadget or one of its
 * actions.
 */
const OUR_RUN = /^gitgitgadget(?![\w-])|(^|[ /])handle-(push|comment)$/i;

const CHECK_RUNS = "GET /repos/{owner}/{repo}/commits/{ref}/check-runs";

const STATES: Record<string, Check["state"]> = {
  success: "passed",
  neutral: "passed",
  skipped: "skipped",
  pending: "running",
  // The check waits for something that a person must do.
  action_required: "running",
};

/**
 * Lists the checks on a commit, except the bot's own and cancelled runs that were started again.
 */
export async function listChecks(repo: Repo, ref: string): Promise<Check[]> {
  // Read the suites first. A suite that finishes between the requests then counts as running.
  const suites = await listSuites(repo, ref);
  const checks: Check[] = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/commits/{ref}/status", { ref })) {
    for (const { context, state } of page.statuses) {
      if (!isOurStatus(context)) checks.push({ name: context, state: STATES[state] ?? "failed" });
    }
  }
  const runs: Data<typeof CHECK_RUNS>["check_runs"] = [];
  for await (const page of repo.pages(CHECK_RUNS, { ref })) runs.push(...page.check_runs);
  const newest = new Map(runs.sort((a, b) => Number(a.id) - Number(b.id)).map((r) => [r.name, r]));
  for (const run of runs) {
    const { name, conclusion } = run;
    const wasReplaced = conclusion === "cancelled" && newest.get(name) !== run;
    if (OUR_RUN.test(name) || wasReplaced) continue;
    const suite = suites.find(({ id }) => id === run.check_suite?.id);
    const state = STATES[conclusion ?? "pending"] ?? "failed";
    checks.push({ name, state, isWorkflow: suite && isWorkflow(suite) });
  }
  const hasOnlyOurJobs = (suiteId: number | bigint) => {
    const jobs = runs.filter((run) => run.check_suite?.id === suiteId);
    return jobs.length > 0 && jobs.every(({ name }) => OUR_RUN.test(name));
  };
  const others = suites.filter(({ id }) => !hasOnlyOurJobs(id));
  return [...checks, ...(await checksOfSuites(repo, ref, others))];
}

/** Returns the names of the checks that are in one of these states. */
export const checkNamesInState = (
  checks: readonly Check[],
  ...states: Check["state"][]
): string[] => checks.filter((check) => states.includes(check.state)).map(({ name }) => name);

/** Whether at least one check has passed, and none has failed or is still running. */
export const isGreen = (checks: readonly Check[]): boolean =>
  checks.some(({ state }) => state === "passed") &&
  checks.every(({ state }) => state === "passed" || state === "skipped");
