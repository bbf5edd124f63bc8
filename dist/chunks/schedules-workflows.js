import {
  HOUR,
  MINUTE
} from "./util-time.js";

// src/schedules/workflows.ts
var REPLIES_FILE = "gitgitgadget-replies.yml";
var KEEP_ALIVE_FILE = "gitgitgadget-keep-alive.yml";
var DRY_RUN_TITLE = "Dry run";
var SCHEDULED_WORKFLOWS = [
  {
    job: "handle-comment",
    file: "gitgitgadget-comment-catch-up.yml",
    interval: 10 * MINUTE,
    eventFile: "gitgitgadget-comment.yml"
  },
  {
    job: "handle-push",
    file: "gitgitgadget-push-catch-up.yml",
    interval: HOUR,
    eventFile: "gitgitgadget-push.yml"
  },
  { job: "mirror-mailing-list", file: REPLIES_FILE, interval: 10 * MINUTE },
  { job: "sync-upstream", file: "gitgitgadget-sync.yml", interval: 30 * MINUTE },
  { job: "update-prs", file: "gitgitgadget-upstream.yml", interval: 30 * MINUTE }
];

export {
  REPLIES_FILE,
  KEEP_ALIVE_FILE,
  DRY_RUN_TITLE,
  SCHEDULED_WORKFLOWS
};
