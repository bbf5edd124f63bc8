// GitHub often starts a schedule hours late. So a run that a person's comment or push has started
// also starts ("dispatches") the scheduled workflows that are overdue.
//
// This cannot feed itself: a dispatched run dispatches nothing, and neither does a bot's event.
import { listWorkflows, type Workflow } from "../github/admin.ts";
import { hasStatus, ignoreStatus } from "../github/client.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import type { StateReader } from "../state/transaction.ts";
import { HOUR, isoTime } from "../util/time.ts";
import * as messages from "./messages.ts";
import { dispatchesKey } from "./records.ts";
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

/** Returns the scheduled workflows that are installed and active, after enabling the idle ones. */
async function findActive(context: Context): Promise<ScheduledWorkflow[]> {
  const { mirror, config } = context;
  const needed = SCHEDULED_WORKFLOWS.filter(
    ({ job }) => job !== "sync-upstream" || config.sync.length,
  );
  const listed = await listWorkflows(mirror);
  // A list that lacks even this run's workflow tells nothing, so the files are asked for by name.
  if (!listed.length) return needed;
  const active = [];
  for (const scheduled of needed) {
    const workflow = listed.find(({ path }) => path === `.github/workflows/${scheduled.file}`);
    // Any other state means that a maintainer has disabled the workflow, or has never enabled it.
    const isActive =
      workflow?.state === "disabled_inactivity"
        ? await enable(context, workflow, scheduled.file)
        : workflow?.state === "active";
    if (isActive) active.push(scheduled);
  }
  return active;
}

/** Leaves out the workflows that were dispatched less than their interval ago. */
async function withoutRecent(state: StateReader, workflows: ScheduledWorkflow[]) {
  const at = (await state.get(dispatchesKey))?.at;
  return workflows.filter(
    ({ file, interval }) => !(Date.now() - Date.parse(at?.[file] ?? "") < interval),
  );
}

/**
 * Stores the time of the dispatch, and returns the workflows for which no other run did that first.
 * GitHub lists a dispatched run only after a while, so its list cannot prevent a second dispatch.
 */
const claim = ({ state }: Context, workflows: ScheduledWorkflow[]) =>
  state.update("note the start of overdue workflows", async (transaction) => {
    const claimed = await withoutRecent(transaction, workflows);
    if (!claimed.length) return [];
    const times = Object.fromEntries(claimed.map(({ file }) => [file, isoTime(Date.now())]));
    await transaction.change(dispatchesKey, (stored) => ({ at: { ...stored?.at, ...times } }));
    return claimed;
  });

async function dispatchOverdue(context: Context): Promise<void> {
  const { mirror, state, report } = context;
  const overdue = [];
  for (const workflow of await withoutRecent(state, await findActive(context))) {
    const last = await latestRun(mirror, workflow.file);
    if (isOverdue(last, workflow.interval, Date.now())) overdue.push(workflow);
  }
  if (!overdue.length) return;
  for (const { file } of await claim(context, overdue)) {
    try {
      await mirror.write(
        "POST /repos/{owner}/{repo}/actions/workflows/{workflow_id}/dispatches",
        { workflow_id: file, ref: await defaultBranchOf(context) },
        { what: `start ${file}, which is overdue` },
      );
    } catch (error) {
      // Without the permission, the other workflows cannot be started either.
      if (hasStatus(error, 403)) throw error;
      report.info(messages.notStarted(report.explain(error)));
    }
  }
}

/**
 * Starts the scheduled workflows that are overdue. Call it last, so that it delays no answer. It
 * never fails: whatever it cannot start is left to the schedules.
 */
export async function startOverdueWorkflows(context: Context): Promise<void> {
  const { mirror, report } = context;
  if (!mirror.hasSpareRequests || Date.now() > context.deadline) return;
  // A 404 means that the files are not installed.
  await ignoreStatus([404], dispatchOverdue(context)).catch((error: unknown) => {
    const isRefused = hasStatus(error, 403) && !error.isRateLimit;
    report.info(isRefused ? messages.noPermission : messages.notStarted(report.explain(error)));
  });
}
