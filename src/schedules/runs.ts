// Reads when the scheduled workflows have run.
import type { Repo } from "../github/client.ts";
import { DRY_RUN_TITLE } from "./workflows.ts";

export interface WorkflowRunSummary {
  /** When the run was requested, in milliseconds since the epoch. */
  createdAt: number;
  isFinished: boolean;
}

/** Each run is about 15 KB of JSON, so only a few are read to find one that is not a dry run. */
const RUNS_READ = 3;

/** Returns a workflow's latest run that was not a dry run. */
export async function latestRun(
  repo: Repo,
  file: string,
  status?: "success",
): Promise<WorkflowRunSummary | undefined> {
  const { workflow_runs: runs } = await repo.get(
    "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs",
    { workflow_id: file, status, per_page: RUNS_READ },
  );
  const run = runs.find(({ display_title: title }) => title !== DRY_RUN_TITLE);
  return run && { createdAt: Date.parse(run.created_at), isFinished: run.status === "completed" };
}
