// The scheduled workflows that `init` writes. A test checks this table against the files.
import { HOUR, MINUTE } from "../util/time.ts";

export interface ScheduledWorkflow {
  job: string;
  /** The name of the file in .github/workflows. */
  file: string;
  /** The time between two runs that the file's `cron` line asks for, in milliseconds. */
  interval: number;
  /** The workflow that runs the same job on an event, if there is one. */
  eventFile?: string;
}

export const REPLIES_FILE = "gitgitgadget-replies.yml";
export const KEEP_ALIVE_FILE = "gitgitgadget-keep-alive.yml";
/** The `run-name` that the scheduled workflows give to a dry run. */
export const DRY_RUN_TITLE = "Dry run";

export const SCHEDULED_WORKFLOWS: readonly ScheduledWorkflow[] = [
  {
    job: "handle-comment",
    file: "gitgitgadget-comment-catch-up.yml",
    interval: 10 * MINUTE,
    eventFile: "gitgitgadget-comment.yml",
  },
  {
    job: "handle-push",
    file: "gitgitgadget-push-catch-up.yml",
    interval: HOUR,
    eventFile: "gitgitgadget-push.yml",
  },
  { job: "mirror-mailing-list", file: REPLIES_FILE, interval: 10 * MINUTE },
  { job: "sync-upstream", file: "gitgitgadget-sync.yml", interval: 30 * MINUTE },
  { job: "update-prs", file: "gitgitgadget-upstream.yml", interval: 30 * MINUTE },
];
