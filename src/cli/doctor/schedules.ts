// Checks that the workflows are enabled, and measures how often GitHub really starts them.
import { listWorkflows, type Workflow } from "../../github/admin.ts";
import { KEEP_ALIVE_FILE } from "../../schedules/workflows.ts";
import { plural } from "../../util/text.ts";
import { DAY, HOUR, MINUTE } from "../../util/time.ts";
import { WORKFLOWS } from "../package.ts";
import {
  type DoctorCheck,
  type DoctorContext,
  type DoctorFinding,
  error,
  info,
  warning,
} from "./finding.ts";
import { isNeeded } from "./workflows.ts";

const KEEP_ALIVE = `${WORKFLOWS}/${KEEP_ALIVE_FILE}`;
/** How many of a workflow's latest scheduled runs are measured. */
const MEASURED_RUNS = 20;

const formatGap = (gap: number) =>
  gap < 2 * HOUR ? plural(Math.round(gap / MINUTE), "minute") : `${(gap / HOUR).toFixed(1)} hours`;

/** Describes the gaps between runs that started at these times. Undefined for fewer than two. */
export function describeGaps(startTimes: readonly string[]): string | undefined {
  const times = startTimes.map((time) => Date.parse(time)).sort((a, b) => a - b);
  const gaps = times.slice(1).map((time, index) => time - (times[index] ?? time));
  const median = gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
  if (median === undefined) return undefined;
  return (
    `the median gap between its last ${times.length} scheduled runs was ${formatGap(median)}, ` +
    `and the longest ${formatGap(Math.max(...gaps))}`
  );
}

/** Reports the gaps between scheduled runs, and checks that the last was recent and succeeded. */
async function* checkRuns(
  { mirror }: DoctorContext,
  workflow: Workflow,
): AsyncGenerator<DoctorFinding> {
  const { workflow_runs: runs } = await mirror.get(
    "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs",
    { workflow_id: workflow.id, event: "schedule", status: "completed", per_page: MEASURED_RUNS },
  );
  const gaps = describeGaps(runs.map((run) => run.created_at));
  if (gaps && workflow.path !== KEEP_ALIVE) yield info(`${workflow.path}: ${gaps}.`);
  const [last] = runs;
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
  const { mirror } = context;
  const { steps } = context.installation;
  const paths = steps.filter(({ action }) => isNeeded(action, context)).map(({ path }) => path);
  const workflows = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  const hasKeepAlive = workflows.some(({ path }) => path === KEEP_ALIVE);
  for (const workflow of workflows.filter(({ path }) => [...paths, KEEP_ALIVE].includes(path))) {
    const { path, state, id } = workflow;
    const events = steps.find((step) => step.path === path)?.events ?? ["schedule"];
    if (state !== "active") {
      const enable = `gh workflow enable ${id} --repo ${mirror.name}`;
      yield error(`${path} does not run (${state}).`, `Enable it: \`${enable}\`.`);
      continue;
    }
    if (!events.includes("schedule")) continue;
    const hasEvents = events.includes("issue_comment") || events.includes("pull_request_target");
    if (hasEvents && !hasKeepAlive && !context.info.private) {
      yield warning(
        `${path} has both events and a schedule. After 60 idle days, GitHub disables the whole file.`,
        "Move the schedule to a file of its own, as in examples/workflows/.",
      );
    }
    yield* checkRuns(context, workflow);
  }
};
