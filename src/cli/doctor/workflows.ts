import { allLists } from "../../config/routes.ts";
import { listWorkflows, type Workflow } from "../../github/admin.ts";
import { readFile } from "../../github/contents.ts";
import { formatList } from "../../util/text.ts";
import { DAY } from "../../util/time.ts";
import { JOB_NAMES, type JobName, readPackageFolder, WORKFLOWS } from "../package.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  adviseInit,
  type DoctorContext,
  warning,
} from "./finding.ts";
import { EVENTS, type ActionStep, findActionSteps } from "./installation.ts";

const KEEP_ALIVE = `${WORKFLOWS}/gitgitgadget-keep-alive.yml`;

/** Returns whether the configuration gives an action any work to do. */
export function isNeeded(action: JobName, { config }: DoctorContext): boolean {
  if (action === "sync-upstream") return Boolean(config?.sync.length);
  if (action !== "mirror-mailing-list") return true;
  return !!config && allLists(config).some((list) => list.archive ?? list["archive-mirror"]);
}

/** Checks that each needed action is run by a valid workflow, on the right events. */
export const checkWorkflows: DoctorCheck = async function* (context) {
  const { steps, unreadable } = context.installation;
  const restore = `${adviseInit(context)} It asks before it replaces a file.`;
  for (const { path, reason } of unreadable) {
    yield error(
      `${path} is not a valid workflow: ${reason}.`,
      `Fix it, or restore the original. ${restore}`,
    );
  }
  for (const action of JOB_NAMES.filter((name) => isNeeded(name, context))) {
    const events = steps.filter((step) => step.action === action).map((step) => step.events);
    if (!events.length) {
      yield error(`No workflow on the default branch runs ${action}.`, restore);
      continue;
    }
    for (const event of ["schedule", EVENTS[action] ?? []].flat()) {
      if (events.flat().includes(event)) continue;
      yield warning(`No workflow runs ${action} on \`${event}\`.`, "Add that event to its `on`.");
    }
  }
  for (const local of new Set(steps.flatMap((step) => /^\$\/(.+)/.exec(step.uses)?.[1] ?? []))) {
    if (await readFile(context.mirror, `${local}/action.yml`)) continue;
    yield error(`A workflow uses ${local}, which is not there.`, adviseInit(context));
  }
};

/** Returns the permissions in `needed` that a step's job does not have, formatted for a message. */
function missingPermissions(
  { permissions = {} }: ActionStep,
  needed: ActionStep["permissions"] = {},
): string[] {
  const rank = (level = "none") => ["none", "read", "write"].indexOf(level.replace("-all", ""));
  const granted = (scope: string) =>
    typeof permissions === "string" ? permissions : permissions[scope];
  return Object.entries(needed)
    .filter(([scope, level]) => rank(granted(scope)) < rank(level))
    .map(([scope, level]) => `\`${scope}: ${level}\``);
}

/** Checks that each job has at least the permissions of the workflow template that init writes. */
export const checkPermissions: DoctorCheck = function* ({ installation }) {
  const templates = [...readPackageFolder("examples/workflows")].flatMap(([path, text]) =>
    findActionSteps(path, text),
  );
  for (const step of installation.steps) {
    const { token = "github.token" } = step.inputs;
    if (!/github[._]token/i.test(JSON.stringify(token))) continue;
    if (!step.permissions) {
      yield warning(
        `${step.action} in ${step.path} has the repository's default permissions, which may be too few.`,
        "Give the job the `permissions` that the workflow in examples/workflows/ has.",
      );
      continue;
    }
    const missing = missingPermissions(
      step,
      templates.find(({ action }) => action === step.action)?.permissions,
    );
    if (!missing.length) continue;
    yield error(
      `${step.action} in ${step.path} is not granted ${formatList(missing)}.`,
      "Add that to the job's `permissions`.",
    );
  }
};

/** Checks that a workflow ran on its schedule recently, and that the last such run succeeded. */
async function* checkRuns(
  { mirror }: DoctorContext,
  workflow: Workflow,
): AsyncGenerator<DoctorFinding> {
  const { workflow_runs } = await mirror.get(
    "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs",
    { workflow_id: workflow.id, event: "schedule", status: "completed", per_page: 1 },
  );
  const [last] = workflow_runs;
  const since = last?.created_at ?? workflow.created_at;
  if (Date.now() - Date.parse(since) > (workflow.path === KEEP_ALIVE ? 15 : 2) * DAY) {
    yield warning(
      `${workflow.path} has not run on its schedule since ${since}.`,
      "Disable and enable it in the Actions tab, and check its `cron` line.",
    );
  } else if (last && !["success", "skipped"].includes(last.conclusion ?? "")) {
    yield warning(
      `The last scheduled run of ${workflow.path} ended in ${last.conclusion ?? "nothing"}.`,
      `Its summary says why: ${last.html_url}`,
    );
  }
}

/** Checks that the workflows are enabled and run on their schedules. */
export const checkSchedules: DoctorCheck = async function* (context) {
  const { mirror, info } = context;
  const { steps } = context.installation;
  const paths = steps.filter(({ action }) => isNeeded(action, context)).map(({ path }) => path);
  const workflows = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  if (paths.length && !info.private && !workflows.some(({ path }) => path === KEEP_ALIVE)) {
    yield warning(
      "Nothing keeps GitHub from disabling the schedules after 60 idle days.",
      `Restore ${KEEP_ALIVE}. ${adviseInit(context)}`,
    );
  }
  for (const workflow of workflows.filter(({ path }) => [...paths, KEEP_ALIVE].includes(path))) {
    const { path, state, id } = workflow;
    const scheduled = !steps.some(
      (step) => step.path === path && !step.events.includes("schedule"),
    );
    if (state !== "active") {
      const enable = `gh workflow enable ${id} --repo ${mirror.name}`;
      yield error(`${path} does not run (${state}).`, `Enable it: \`${enable}\`.`);
    } else if (scheduled) yield* checkRuns(context, workflow);
  }
};
