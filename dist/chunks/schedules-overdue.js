import {
  listWorkflows
} from "./github-admin.js";
import {
  latestRun
} from "./schedules-runs.js";
import {
  SCHEDULED_WORKFLOWS
} from "./schedules-workflows.js";
import {
  defaultBranchOf
} from "./run-context.js";
import {
  defineRecord
} from "./github-bot.js";
import {
  hasStatus,
  ignoreStatus
} from "./github-client.js";
import {
  HOUR,
  isoTime
} from "./util-time.js";

// src/schedules/records.ts
import * as z from "../vendor/zod.js";
var dispatchesKey = defineRecord(
  "gitgitgadget:dispatches",
  z.object({ at: z.record(z.string(), z.string()) })
);

// src/schedules/messages.ts
var noPermission = "This run may not start the scheduled workflows that are overdue, so they wait for GitHub's schedule. To change that, run `gitgitgadget init` again, or give this job `actions: write`.";
var notStarted = (reason) => `Overdue workflows were left to GitHub's schedule: ${reason}`;
var cannotEnable = (file, repository) => `GitHub has disabled ${file} after 60 days without activity, and this run may not enable it. Enable it in the Actions tab, or with \`gh workflow enable ${file} --repo ${repository}\`.`;

// src/schedules/overdue.ts
var STUCK_AFTER = 6 * HOUR;
function isOverdue(last, interval, now) {
  return !last || now - last.createdAt >= (last.isFinished ? interval : STUCK_AFTER);
}
async function enable({ mirror, report }, { id }, file) {
  try {
    await mirror.write(
      "PUT /repos/{owner}/{repo}/actions/workflows/{workflow_id}/enable",
      { workflow_id: id },
      { what: `enable ${file}, which GitHub had disabled`, onUnknownOutcome: "repeat" }
    );
    return true;
  } catch (error) {
    if (!hasStatus(error, 403, 404, 501)) throw error;
    report.warn(cannotEnable(file, mirror.name));
    return false;
  }
}
async function findActive(context) {
  const { mirror, config } = context;
  const needed = SCHEDULED_WORKFLOWS.filter(
    ({ job }) => job !== "sync-upstream" || config.sync.length
  );
  const listed = await listWorkflows(mirror);
  if (!listed.length) return needed;
  const active = [];
  for (const scheduled of needed) {
    const workflow = listed.find(({ path }) => path === `.github/workflows/${scheduled.file}`);
    const isActive = workflow?.state === "disabled_inactivity" ? await enable(context, workflow, scheduled.file) : workflow?.state === "active";
    if (isActive) active.push(scheduled);
  }
  return active;
}
async function withoutRecent(state, workflows) {
  const at = (await state.get(dispatchesKey))?.at;
  return workflows.filter(
    ({ file, interval }) => !(Date.now() - Date.parse(at?.[file] ?? "") < interval)
  );
}
var claim = ({ state }, workflows) => state.update("note the start of overdue workflows", async (transaction) => {
  const claimed = await withoutRecent(transaction, workflows);
  if (!claimed.length) return [];
  const times = Object.fromEntries(claimed.map(({ file }) => [file, isoTime(Date.now())]));
  await transaction.change(dispatchesKey, (stored) => ({ at: { ...stored?.at, ...times } }));
  return claimed;
});
async function dispatchOverdue(context) {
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
        { what: `start ${file}, which is overdue` }
      );
    } catch (error) {
      if (hasStatus(error, 403)) throw error;
      report.info(notStarted(report.explain(error)));
    }
  }
}
async function startOverdueWorkflows(context) {
  const { mirror, report } = context;
  if (!mirror.hasSpareRequests || Date.now() > context.deadline) return;
  await ignoreStatus([404], dispatchOverdue(context)).catch((error) => {
    const isRefused = hasStatus(error, 403) && !error.isRateLimit;
    report.info(isRefused ? noPermission : notStarted(report.explain(error)));
  });
}

export {
  dispatchesKey,
  startOverdueWorkflows
};
