import {
  JOBS,
  run
} from "./cli-run-run.js";
import "./cli-connect.js";
import "./util-report.js";
import "./run-job.js";
import "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./cli-terminal.js";
import "./run-credentials.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";
export {
  JOBS,
  run
};
