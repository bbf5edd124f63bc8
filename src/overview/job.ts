// The `update-prs` job. It tracks the series upstream (track/job.ts), and then shows the overview in
// the run's summary and, if `overview` is set, in an issue.
import { repliesLastRead } from "../replies/last-read.ts";
import type { Context } from "../run/context.ts";
import type { Job } from "../run/job.ts";
import { TRACKING_OUTPUTS, trackPulls } from "../track/job.ts";
import { paragraphs } from "../util/markdown.ts";
import { overviewMarkdown } from "./markdown.ts";
import { repliesReadAt } from "./messages.ts";
import { completeOlderMails, storeCompletedMails } from "./older-mails.ts";
import { overviewKeys, readOverview } from "./read.ts";

/** The most bytes of the overview in the run's summary. */
const SUMMARY_BYTES = 200_000;

async function run(context: Context): Promise<void> {
  const { config, report } = context;
  const pulls = await trackPulls(context, (urls) => overviewKeys(context, urls));
  if (config.overview) await storeCompletedMails(context, await completeOlderMails(context, pulls));
  const lastRead = config.overview ? await repliesLastRead(context) : undefined;
  const overview = await readOverview(context, pulls, { lastRead });
  report.addSection(
    paragraphs(
      "## Open series",
      overviewMarkdown(overview, SUMMARY_BYTES),
      repliesReadAt(overview.health),
    ),
  );
  if (config.overview) await (await import("./issue.ts")).publishOverview(context, overview);
}

export const job: Job = {
  name: "update-prs",
  outputs: TRACKING_OUTPUTS,
  priority: () => "background",
  run,
};
