import {
  settingsFor
} from "./part-3FGSYUB4.js";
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
} from "./part-GDTQQI6O.js";
import "./part-I4X2MCXK.js";
import "./part-OATXGQWP.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/run/run.ts
var JOBS = {
  "handle-comment": () => import("./part-X6ENKKJL.js"),
  "handle-push": () => import("./part-5QI6LK2Z.js"),
  "mirror-mailing-list": () => import("./part-3OVBTWEU.js"),
  "update-prs": () => import("./part-OF2RS46R.js"),
  "sync-upstream": () => import("./part-LE7OYNOC.js")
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
