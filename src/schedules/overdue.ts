// GitHub often starts a schedule hours late. So a run that a person's comment or push has started
// also starts ("dispatches") the scheduled workflows that are overdue.
//
// This cannot feed itself: a dispatched run dispatches nothing, and neither does a bot's event.
// GitHub's own list of runs limits how often it happens, so nothing is stored.
import { listWorkflows, type Workflow } from "../github/admin.ts";
import { hasStatus } from "../github/client.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { HOUR } from "../util/time.ts";
import * as messages from "./messages.ts";
import { latestRun, type WorkflowRunSummary } from "./runs.ts";
import { SCHEDULED_WORKFLOWS, type ScheduledWorkflow } from "./workflows.ts";

/** A run that has not finished after this time no longer keeps a new one from being started. */
const STUCK_AFTER = 6 * HOUR;

/** Whether a workflow should be started, given its latest run. */
export function isOverdue(last: WorkflowRunSummary | undefined, interval: number, now: number) {
  return !last || now - last.createdAt >= (last.isFinished ? interval : STUCK_AFTER);
}

/** Enables a workflow that GitHub has disabled for inactivity. If that is refused, says how. */
async function enable({ mirror, report }: Context, { id }: Workflow, file: string) {
  try {
    await mirror.write(
      "PUT /repos/{owner}/{repo}/actions/workflows/{workflow_id}/enable",
      { workflow_id: id },
      { what: `enable ${file}, which GitHub had disabled`, onUnknownOutcome: "repeat" },
    );
    return true;
  } catch (error) {
    if (!hasStatus(error, 403, 404, 501)) throw error;
    report.warn(messages.cannotEnable(file, mirror.name));
    return false;
  }
}

async function startIfOverdue(
  context: Context,
  workflow: Workflow,
  { file, interval }: ScheduledWorkflow,
): Promise<void> {
  const { mirror } = context;
  // Any other state means that a maintainer has disabled the workflow, or has never enabled it.
  const isIdle = workflow.state === "disabled_inactivity";
  const isActive = isIdle ? await enable(context, workflow, file) : workflow.state === "active";
  if (!isActive || !isOverdue(await latestRun(mirror, workflow.id), interval, Date.now())) return;
  await mirror.write(
    "POST /repos/{owner}/{repo}/actions/workflows/{workflow_id}/dispatches",
    { workflow_id: file, ref: await defaultBranchOf(context) },
    { what: `start ${file}, which is overdue` },
  );
}

/**
 * Starts the scheduled workflows that are overdue. Call it last, so that it delays no answer. It
 * never fails: whatever it cannot start is left to the schedules.
 */
export async function startOverdueWorkflows(context: Context): Promise<void> {
  const { mirror, config, report } = context;
  if (!mirror.hasSpareRequests || Date.now() > context.deadline) return;
  const notes = new Set<string>();
  const noteError = (error: unknown) => {
    const isRefused = hasStatus(error, 403) && !error.isRateLimit;
    notes.add(isRefused ? messages.noPermission : messages.notStarted(report.explain(error)));
  };
  const workflows = (await listWorkflows(mirror).catch(noteError)) ?? [];
  for (const scheduled of SCHEDULED_WORKFLOWS) {
    const workflow = workflows.find(({ path }) => path === `.github/workflows/${scheduled.file}`);
    if (!workflow || (scheduled.job === "sync-upstream" && !config.sync.length)) continue;
    // After one refusal, only a disabled workflow is still worth a request and a warning.
    if (notes.has(messages.noPermission) && workflow.state === "active") continue;
    await startIfOverdue(context, workflow, scheduled).catch(noteError);
  }
  for (const note of notes) report.info(note);
}
