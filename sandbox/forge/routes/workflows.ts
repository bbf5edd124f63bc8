// The routes for workflows and their runs. A dispatch is only recorded: no action is run.
import { boolean, object, record, string, unknown } from "zod";
import { adminOf, type WorkflowRun } from "../admin.ts";
import { type Call, noContent, type Routes } from "../call.ts";
import { ApiError, found } from "../errors.ts";
import { ids, repositoryJson } from "../json.ts";
import { counted } from "./settings.ts";

function workflowFile(call: Call): string {
  const [admin, given] = [adminOf(call.repository), call.param("workflow_id")];
  return found(admin.listedFiles.find((f) => [f, String(admin.workflow(f).id)].includes(given)));
}

/** Refuses a token that lacks `actions: write`. */
function checkMayWrite({ repository, user }: Call): void {
  if (user.login.endsWith("[bot]") && !adminOf(repository).botsMayWriteActions) {
    throw new ApiError(403, "Resource not accessible by integration");
  }
}

function workflowJson({ repository }: Call, file: string) {
  const { id, state, createdAt } = adminOf(repository).workflow(file);
  const url = `${repository.apiUrl}/actions/workflows/${id}`;
  return {
    ...{ ...ids(id), name: file, path: `.github/workflows/${file}`, state },
    ...{ url, html_url: url, badge_url: url, created_at: createdAt, updated_at: createdAt },
  };
}

const runIds = new WeakMap<WorkflowRun, number>();
const eventOf = (run: WorkflowRun) => run.event ?? "schedule";
const statusOf = (run: WorkflowRun) => run.status ?? (run.conclusion ? "completed" : "queued");

function runJson({ repository, forge }: Call, file: string, run: WorkflowRun) {
  const { id: workflow_id, runs } = adminOf(repository).workflow(file);
  const id = runIds.get(run) ?? forge.nextId();
  runIds.set(run, id);
  const url = `${repository.url}/actions/runs/${id}`;
  const links = "jobs logs check_suite cancel rerun artifacts workflow".split(" ");
  return {
    ...{
      ...ids(id),
      run_number: runs.indexOf(run) + 1,
      workflow_id,
      display_title: run.title ?? file,
    },
    ...{ event: eventOf(run), status: statusOf(run), conclusion: run.conclusion },
    ...{ path: `.github/workflows/${file}`, pull_requests: [], url, html_url: url },
    ...{ head_branch: null, head_sha: "", head_commit: null },
    ...{ created_at: run.createdAt, updated_at: run.createdAt },
    ...{ repository: repositoryJson(repository), head_repository: repositoryJson(repository) },
    ...Object.fromEntries(links.map((name) => [`${name}_url`, url])),
  };
}

/** Refuses a dispatch as GitHub does: of a disabled workflow, or with an input that it lacks. */
function checkDispatch({ repository }: Call, file: string, inputs: object): void {
  const text = repository.git.run([
    "show",
    `${repository.defaultBranch}:.github/workflows/${file}`,
  ]);
  if (adminOf(repository).workflow(file).state !== "active") {
    throw new ApiError(422, "Cannot trigger a 'workflow_dispatch' on a disabled workflow");
  }
  if (!text.includes("workflow_dispatch")) {
    throw new ApiError(422, "Workflow does not have 'workflow_dispatch' trigger");
  }
  const unexpected = Object.keys(inputs).filter((name) => !text.includes(` ${name}:\n`));
  if (unexpected.length) {
    throw new ApiError(422, `Unexpected inputs provided: ${JSON.stringify(unexpected)}`);
  }
}

export const workflowRoutes: Routes = {
  "GET /repos/{owner}/{repo}/actions/workflows": (call) => {
    const files = adminOf(call.repository).listedFiles;
    return call.page(files, (file) => workflowJson(call, file), counted("workflows", files));
  },

  "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}": (call) =>
    workflowJson(call, workflowFile(call)),

  "PUT /repos/{owner}/{repo}/actions/workflows/{workflow_id}/enable": (call) => {
    checkMayWrite(call);
    adminOf(call.repository).workflow(workflowFile(call)).state = "active";
    return noContent();
  },

  "POST /repos/{owner}/{repo}/actions/workflows/{workflow_id}/dispatches": (call) => {
    checkMayWrite(call);
    const [admin, file] = [adminOf(call.repository), workflowFile(call)];
    const { inputs, return_run_details } = call.input(
      object({
        ref: string(),
        inputs: record(string(), unknown()).default({}),
        return_run_details: boolean().optional(),
      }),
    );
    checkDispatch(call, file, inputs);
    const createdAt = call.forge.clock.iso();
    const run = { createdAt, event: "workflow_dispatch", inputs, ...admin.dispatchResult };
    admin.workflow(file).runs.push(run);
    const { id, url } = runJson(call, file, run);
    return return_run_details ? { workflow_run_id: id, run_url: url, html_url: url } : noContent();
  },

  "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs": (call) => {
    const file = workflowFile(call);
    const [event, status] = [call.query("event"), call.query("status")];
    const runs = adminOf(call.repository)
      .workflow(file)
      .runs.filter((run) => !event || eventOf(run) === event)
      .filter((run) => !status || [statusOf(run), run.conclusion].includes(status))
      .reverse();
    return call.page(runs, (run) => runJson(call, file, run), counted("workflow_runs", runs));
  },

  "GET /repos/{owner}/{repo}/actions/runs/{run_id}": (call) => {
    const admin = adminOf(call.repository);
    const all = admin.workflowFiles.flatMap((file) =>
      admin.workflow(file).runs.map((run) => runJson(call, file, run)),
    );
    return found(all.find(({ id }) => id === Number(call.param("run_id"))));
  },
};
