import {
  settingsFor
} from "./part-C4NRPAT7.js";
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
} from "./part-F4IGPCFN.js";
import "./part-XCR3J3H6.js";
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
  "handle-comment": () => import("./part-KXGFWVX4.js"),
  "handle-push": () => import("./part-GQARUUCE.js"),
  "mirror-mailing-list": () => import("./part-A2XK5L7Q.js"),
  "update-prs": () => import("./part-JTSKGHXE.js"),
  "sync-upstream": () => import("./part-KPL7H7QE.js")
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
