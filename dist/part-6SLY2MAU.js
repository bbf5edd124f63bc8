import {
  settingsFor
} from "./part-NCWPVZYO.js";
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
} from "./part-SQOT5C4B.js";
import "./part-ES2IVJSS.js";
import "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/run/run.ts
var JOBS = {
  "handle-comment": () => import("./part-UOEIK53Z.js"),
  "handle-push": () => import("./part-PNRG7LBN.js"),
  "mirror-mailing-list": () => import("./part-SZWETO5E.js"),
  "update-prs": () => import("./part-EP4RTBOE.js"),
  "sync-upstream": () => import("./part-B6SWEKZU.js")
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
