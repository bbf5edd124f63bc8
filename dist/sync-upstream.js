import {
  job
} from "./chunks/sync-job.js";
import "./chunks/sync-sources.js";
import "./chunks/description-based-on.js";
import "./chunks/description-description.js";
import "./chunks/util-columns.js";
import "./chunks/config-tracked.js";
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

// src/actions/sync-upstream.ts
await runAction(job);
