import { type Job, runJob } from "../../run/job.ts";
import { OperationalError } from "../../util/errors.ts";
import { Report } from "../../util/report.ts";
import { settingsFor } from "../connect.ts";
import type { JobName } from "../package.ts";
import { noteEntry, print, printJson } from "../terminal.ts";
import type { RunOptions } from "./options.ts";

/** Loads the code of each job. */
export const JOBS: Record<JobName, () => Promise<{ job: Job }>> = {
  "handle-comment": () => import("../../commands/job.ts"),
  "handle-push": () => import("../../push/job.ts"),
  "mirror-mailing-list": () => import("../../replies/inbound/job.ts"),
  "update-prs": () => import("../../overview/job.ts"),
  "sync-upstream": () => import("../../sync/job.ts"),
};

/** Runs one job as a `workflow_dispatch` would, prints its outputs, and sets the exit code. */
export async function run(name: JobName, options: RunOptions): Promise<void> {
  const { url } = options;
  if (url !== undefined && !name.startsWith("handle-")) {
    throw new OperationalError(`${name} takes no --url. Leave it out.`);
  }
  const settings = await settingsFor(options);
  const { job } = await JOBS[name]();
  const report = new Report(noteEntry);
  await runJob(job, settings, { event: "workflow_dispatch", payload: {}, url }, report);
  const { failed, outputs, entries } = report;
  if (options.json) printJson({ ok: !failed, outputs, entries });
  else for (const [key, value] of Object.entries(outputs)) print(`${key}: ${String(value)}`);
  if (failed) process.exitCode = 1;
}
