import {
  job
} from "./chunks/replies-inbound-job.js";
import "./chunks/replies-inbound-threading.js";
import "./chunks/replies-inbound-session.js";
import "./chunks/replies-inbound-sources.js";
import "./chunks/replies-notices-reasons.js";
import "./chunks/outbox-own-mail.js";
import "./chunks/util-time-limit.js";
import "./chunks/archive-summary.js";
import "./chunks/mail-incoming-headers.js";
import "./chunks/mail-incoming-charset.js";
import "./chunks/replies-messages.js";
import "./chunks/replies-inbound-comment-keys.js";
import "./chunks/replies-inbound-state.js";
import "./chunks/archive-public-inbox-stored.js";
import "./chunks/series-verdicts.js";
import "./chunks/mail-providers.js";
import "./chunks/mail-headers.js";
import "./chunks/outbox-records.js";
import "./chunks/replies-has-source.js";
import "./chunks/replies-records.js";
import "./chunks/run-read-or-skip.js";
import "./chunks/series-message-id.js";
import {
  runAction
} from "./chunks/actions-run-action.js";
import "./chunks/util-report.js";
import "./chunks/run-job.js";
import "./chunks/archive-links.js";
import "./chunks/archive-kinds.js";
import "./chunks/config-routes.js";
import "./chunks/run-context.js";
import "./chunks/github-bot.js";
import "./chunks/config-lint.js";
import "./chunks/github-client.js";
import "./chunks/mail-oauth.js";
import "./chunks/mail-oauth-types.js";
import "./chunks/archive-hyperkitty-links.js";
import "./chunks/archive-pipermail-links.js";
import "./chunks/archive-sourcehut-links.js";
import "./chunks/archive-public-inbox-links.js";
import "./chunks/mail-address.js";
import "./chunks/git-fetch-pack.js";
import "./chunks/git-transfer.js";
import "./chunks/util-retry.js";
import "./chunks/archive-types.js";
import "./chunks/git-objects.js";
import "./chunks/git-git.js";
import "./chunks/util-limits.js";
import "./chunks/run-credentials.js";
import "./chunks/util-text.js";
import "./chunks/util-errors.js";
import "./chunks/util-http.js";
import "./chunks/util-time.js";

// src/actions/mirror-mailing-list.ts
await runAction(job);
