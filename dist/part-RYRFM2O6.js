import {
  settingsFor
} from "./part-UZAVS4YV.js";
import {
  Report
} from "./part-U6XSO6AR.js";
import {
  noteEntry,
  print,
  printJson
} from "./part-PXFWRL4B.js";
import {
  runJob
} from "./part-ZUARKRDH.js";
import "./part-E6MWFAUK.js";
import "./part-HDAIGR2J.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/run/run.ts
var JOBS = {
  "handle-comment": () => import("./part-RIQK2QHF.js"),
  "handle-push": () => import("./part-C5VUNS6U.js"),
  "mirror-mailing-list": () => import("./part-FLN7IPT3.js"),
  "update-prs": () => import("./part-SVKO6PXH.js"),
  "sync-upstream": () => import("./part-QMHBY4S5.js")
};
async function run(name, options) {
  const { url } = options;
  if (url !== void 0 && !name.startsWith("handle-")) {
    throw new Fault(`${name} takes no --url. Leave it out.`);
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
  run
};
