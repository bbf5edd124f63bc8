import { setFlagsFromString } from "node:v8";
import { setOutput, setSecret, summary } from "@actions/core";
import { basicCredential } from "../git/transfer.ts";
import { type Job, runJob } from "../run/job.ts";
import { Report } from "../util/report.ts";
import { readSettings, readTrigger } from "./inputs.ts";
import { printEntry, summarize } from "./output.ts";

/** The whole of an action's entry point. `urlInput` names its input for a dispatch, if any. */
export async function runAction(job: Job, urlInput?: string): Promise<void> {
  // Node 20 would spend longer on optimizing the HTTP parser, which is WebAssembly, than a run takes.
  setFlagsFromString("--liftoff-only");
  const report = new Report(printEntry);
  let title = job.name;
  try {
    const trigger = readTrigger(urlInput);
    const settings = readSettings(trigger);
    for (const token of new Set([settings.token, settings.pushToken, settings.upstreamToken])) {
      if (token) setSecret(basicCredential(token));
    }
    if (settings.dryRun) title += " (dry run)";
    await runJob(job, settings, trigger, report);
  } catch (error) {
    report.fail(error);
  }
  for (const [name, value] of Object.entries(report.outputs)) setOutput(name, value);
  if (process.env.GITHUB_STEP_SUMMARY) await summary.addRaw(summarize(title, report)).write();
  process.exitCode = report.failed ? 1 : 0;
}
