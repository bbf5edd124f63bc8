import { setOutput, setSecret, summary } from "@actions/core";
import { basicCredential } from "../git/transfer.ts";
import { githubTokensOf } from "../run/context.ts";
import { type Job, runJob } from "../run/job.ts";
import { Report } from "../util/report.ts";
import { readSettings, readTrigger } from "./inputs.ts";
import { printEntry, summarize } from "./output.ts";

/**
 * Runs a job as a GitHub action: reads the inputs, runs the job, and writes the outputs and the
 * summary. `urlInput` names the input that selects one comment or pull request, if there is one.
 */
export async function runAction(job: Job, urlInput?: string): Promise<void> {
  const report = new Report(printEntry, setSecret);
  let title = job.name;
  try {
    const trigger = readTrigger(urlInput);
    const settings = readSettings(trigger);
    for (const token of githubTokensOf(settings)) setSecret(basicCredential(token));
    if (settings.dryRun) title += " (dry run)";
    await runJob(job, settings, trigger, report);
  } catch (error) {
    report.fail(error);
  }
  for (const [name, value] of Object.entries(report.outputs)) setOutput(name, value);
  if (process.env.GITHUB_STEP_SUMMARY) await summary.addRaw(summarize(title, report)).write();
  process.exitCode = report.failed ? 1 : 0;
}
