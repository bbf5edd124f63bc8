import {
  settingsFor
} from "./part-LS25CFPU.js";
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
} from "./part-PHKJOYUS.js";
import "./part-YIJX5JK2.js";
import "./part-ZIQPDUS2.js";
import "./part-MCXAD3KY.js";
import "./part-7NMX7XXE.js";
import "./part-K473SCXG.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/run/run.ts
var JOBS = {
  "handle-comment": () => import("./part-ZFY3FUJV.js"),
  "handle-push": () => import("./part-5JXNCQRP.js"),
  "mirror-mailing-list": () => import("./part-7K7GTREW.js"),
  "update-prs": () => import("./part-4PDQYVXV.js"),
  "sync-upstream": () => import("./part-ERUABLXW.js")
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
