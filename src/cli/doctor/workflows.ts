import { allLists } from "../../config/routes.ts";
import { listWorkflows, type Workflow } from "../../github/admin.ts";
import { readFile } from "../../github/contents.ts";
import { listed } from "../../util/text.ts";
import { DAY } from "../../util/time.ts";
import { JOB_NAMES, type JobName, suiteFolder, WORKFLOWS } from "../package.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  runInit,
  type DoctorContext,
  warning,
} from "./finding.ts";
import { EVENTS, type Use, usesIn } from "./installation.ts";

const KEEP_ALIVE = `${WORKFLOWS}/gitgitgadget-keep-alive.yml`;

/** Whether the configuration gives an action any work. */
export function isNeeded(action: JobName, { config }: DoctorContext): boolean {
  if (action === "sync-upstream") return Boolean(config?.sync.length);
  if (action !== "mirror-mailing-list") return true;
  return !!config && allLists(config).some((list) => list.archive ?? list["archive-mirror"]);
}

export const checkWorkflows: DoctorCheck = async function* (subject) {
  const { uses, unreadable } = subject.installation;
  const restore = `${runInit(subject)} It asks before it replaces a file.`;
  for (const { path, reason } of unreadable) {
    yield error(
      `${path} is not a valid workflow: ${reason}.`,
      `Mend it, or start anew. ${restore}`,
    );
  }
  for (const action of JOB_NAMES.filter((name) => isNeeded(name, subject))) {
    const events = uses.filter((use) => use.action === action).map((use) => use.events);
    if (!events.length) {
      yield error(`No workflow on the default branch runs ${action}.`, restore);
      continue;
    }
    for (const event of ["schedule", EVENTS[action] ?? []].flat()) {
      if (events.flat().includes(event)) continue;
      yield warning(`No workflow runs ${action} on \`${event}\`.`, "Add that event to its `on`.");
    }
  }
  for (const local of new Set(uses.flatMap((use) => /^\$\/(.+)/.exec(use.uses)?.[1] ?? []))) {
    if (await readFile(subject.mirror, `${local}/action.yml`)) continue;
    yield error(`A workflow uses ${local}, which is not there.`, runInit(subject));
  }
};

function lacking({ permissions = {} }: Use, needed: Use["permissions"] = {}): string[] {
  const rank = (level = "none") => ["none", "read", "write"].indexOf(level.replace("-all", ""));
  const granted = (scope: string) =>
    typeof permissions === "string" ? permissions : permissions[scope];
  return Object.entries(needed)
    .filter(([scope, level]) => rank(granted(scope)) < rank(level))
    .map(([scope, level]) => `\`${scope}: ${level}\``);
}

/** The workflows that init writes say what each action needs. */
export const checkPermissions: DoctorCheck = function* ({ installation }) {
  const models = [...suiteFolder("examples/workflows")].flatMap(([path, text]) =>
    usesIn(path, text),
  );
  for (const use of installation.uses) {
    const { token = "github.token" } = use.inputs;
    if (!/github[._]token/i.test(JSON.stringify(token))) continue;
    if (!use.permissions) {
      yield warning(
        `${use.action} in ${use.path} has the repository's default permissions, which may be too few.`,
        "Give the job the `permissions` that the workflow in examples/workflows/ has.",
      );
      continue;
    }
    const missing = lacking(use, models.find(({ action }) => action === use.action)?.permissions);
    if (!missing.length) continue;
    yield error(
      `${use.action} in ${use.path} is not granted ${listed(missing)}.`,
      "Add that to the job's `permissions`.",
    );
  }
};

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

export const checkSchedules: DoctorCheck = async function* (subject) {
  const { mirror, info } = subject;
  const { uses } = subject.installation;
  const paths = uses.filter(({ action }) => isNeeded(action, subject)).map(({ path }) => path);
  const workflows = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  if (paths.length && !info.private && !workflows.some(({ path }) => path === KEEP_ALIVE)) {
    yield warning(
      "Nothing keeps GitHub from disabling the schedules after 60 idle days.",
      `Restore ${KEEP_ALIVE}. ${runInit(subject)}`,
    );
  }
  for (const workflow of workflows.filter(({ path }) => [...paths, KEEP_ALIVE].includes(path))) {
    const { path, state, id } = workflow;
    const scheduled = !uses.some((use) => use.path === path && !use.events.includes("schedule"));
    if (state !== "active") {
      const enable = `gh workflow enable ${id} --repo ${mirror.name}`;
      yield error(`${path} does not run (${state}).`, `Enable it: \`${enable}\`.`);
    } else if (scheduled) yield* checkRuns(subject, workflow);
  }
};
