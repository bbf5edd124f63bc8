import {
  correctMatch,
  formatUpstreamStatus
} from "./track.js";
import "./track-sent-route.js";
import "./state-digest.js";
import "./track-upstream-config.js";
import "./track-messages.js";
import "./track-records.js";
import "./series-range.js";
import "./git-commits.js";
import "./config-tracked.js";
import "./run-job.js";
import "./config-routes.js";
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
import "./run-credentials.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";
export {
  correctMatch,
  formatUpstreamStatus
};
