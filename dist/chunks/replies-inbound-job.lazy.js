import {
  importReplies,
  job
} from "./replies-inbound-job.js";
import "./replies-inbound-threading.js";
import "./replies-inbound-session.js";
import "./replies-inbound-sources.js";
import "./replies-notices-reasons.js";
import "./outbox-own-mail.js";
import "./util-time-limit.js";
import "./archive-summary.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import "./replies-messages.js";
import "./replies-inbound-comment-keys.js";
import "./replies-inbound-state.js";
import "./archive-public-inbox-stored.js";
import "./series-verdicts.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./outbox-records.js";
import "./replies-has-source.js";
import "./replies-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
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
  importReplies,
  job
};
