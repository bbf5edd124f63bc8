import {
  job
} from "./sync-job.js";
import "./sync-sources.js";
import "./description-based-on.js";
import "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./run-job.js";
import "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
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
  job
};
