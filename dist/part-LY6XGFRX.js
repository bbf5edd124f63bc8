import {
  settingsFor
} from "./part-OLYMQDCZ.js";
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
} from "./part-7UU7D3IF.js";
import "./part-PAA4L6U5.js";
import "./part-I3FCOHL5.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/run/run.ts
var JOBS = {
  "handle-comment": () => import("./part-KRQGD4IQ.js"),
  "handle-push": () => import("./part-5H3TSU2M.js"),
  "mirror-mailing-list": () => import("./part-PZ5J6Y2T.js"),
  "update-prs": () => import("./part-6FBVVSPA.js"),
  "sync-upstream": () => import("./part-GYEWZTHN.js")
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
