// Finds the checks that no check run shows. A workflow that awaits approval, is queued or failed to
// start has a check suite, but no check run.
import type { Check } from "./check.ts";
import { type Data, ignoreStatus, type Repo } from "./client.ts";

const SUITES = "GET /repos/{owner}/{repo}/commits/{ref}/check-suites";
const RUNS = "GET /repos/{owner}/{repo}/actions/runs";

export type ApiCheckSuite = Data<typeof SUITES>["check_suites"][number];
type ApiRunOfSuite = Data<typeof RUNS>["workflow_runs"][number];

const OUR_WORKFLOW_NAME = /^gitgitgadget(?![\w-])/i;
const OUR_WORKFLOW_PATH = /\/gitgitgadget-[\w-]+\.ya?ml(@|$)/;

export const isWorkflow = ({ app }: ApiCheckSuite): boolean => app?.slug === "github-actions";

/** Returns the state of a suite, or undefined if the suite adds nothing to its check runs. */
export function suiteState(suite: ApiCheckSuite): Check["state"] | undefined {
  const { status, conclusion, latest_check_runs_count: runCount } = suite;
  if (isWorkflow(suite)) {
    if (conclusion === "action_required") return "unapproved";
    if (conclusion === "startup_failure") return "failed";
    // A job that needs other jobs gets its check run only when those have finished.
    if (status !== "completed") return "running";
  }
  if (runCount) return undefined;
  // GitHub queues a suite for every App that may write checks. Many Apps never use theirs.
  if (status !== "completed") return status === "in_progress" ? "running" : undefined;
  if (conclusion === "action_required") return "running";
  const isHarmless = ["success", "neutral", "skipped", "stale"].includes(conclusion ?? "neutral");
  return isHarmless ? undefined : "failed";
}

export async function listSuites(repo: Repo, ref: string): Promise<ApiCheckSuite[]> {
  const suites = [];
  for await (const page of repo.pages(SUITES, { ref })) suites.push(...page.check_suites);
  return suites;
}

async function listWorkflowRuns(repo: Repo, commit: string): Promise<ApiRunOfSuite[]> {
  const runs = [];
  for await (const page of repo.pages(RUNS, { head_sha: commit })) runs.push(...page.workflow_runs);
  return runs;
}

/** Whether the workflow is the bot's own, or has been started again for the same event. */
function isIrrelevant(run: ApiRunOfSuite, all: readonly ApiRunOfSuite[]): boolean {
  if (OUR_WORKFLOW_NAME.test(run.name ?? "") || OUR_WORKFLOW_PATH.test(run.path)) return true;
  const fields = ["workflow_id", "name", "event"] as const;
  return all.some((other) => other.id > run.id && fields.every((key) => other[key] === run[key]));
}

/** Returns a check for each of the suites that is unfinished, or that failed without a check run. */
export async function checksOfSuites(
  repo: Repo,
  commit: string,
  suites: readonly ApiCheckSuite[],
): Promise<Check[]> {
  // Only the workflow run tells whose suite it is. Without `actions: read`, every suite counts.
  const needsRuns = suites.some((suite) => isWorkflow(suite) && suiteState(suite));
  const runs = (needsRuns && (await ignoreStatus([403], listWorkflowRuns(repo, commit)))) || [];
  return suites.flatMap((suite) => {
    const state = suiteState(suite);
    const run = runs.find((one) => (one.check_suite_id ?? one.id) === suite.id);
    if (!state || (run && isIrrelevant(run, runs))) return [];
    return [
      {
        name: run?.name ?? suite.app?.name ?? "GitHub Actions",
        state,
        isWorkflow: isWorkflow(suite),
      },
    ];
  });
}
