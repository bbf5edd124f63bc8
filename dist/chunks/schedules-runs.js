import {
  DRY_RUN_TITLE
} from "./schedules-workflows.js";

// src/schedules/runs.ts
var RUNS_READ = 3;
async function latestRun(repo, file, status) {
  const { workflow_runs: runs } = await repo.get(
    "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs",
    { workflow_id: file, status, per_page: RUNS_READ }
  );
  const run = runs.find(({ display_title: title }) => title !== DRY_RUN_TITLE);
  return run && { createdAt: Date.parse(run.created_at), isFinished: run.status === "completed" };
}

export {
  latestRun
};
