import {
  settingsFor
} from "./cli-connect.js";
import {
  Report
} from "./util-report.js";
import {
  runJob
} from "./run-job.js";
import {
  noteEntry,
  print,
  printJson
} from "./cli-terminal.js";
import {
  OperationalError
} from "./util-errors.js";

// src/cli/run/run.ts
var JOBS = {
  "handle-comment": () => import("./commands-job.lazy.js"),
  "handle-push": () => import("./push-job.lazy.js"),
  "mirror-mailing-list": () => import("./replies-inbound-job.lazy.js"),
  "update-prs": () => import("./overview-job.lazy.js"),
  "sync-upstream": () => import("./sync-job.lazy.js")
};
async function run(name, options) {
  const { url } = options;
  if (url !== void 0 && !name.startsWith("handle-")) {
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

export {
  JOBS,
  run
};
