import {
  offerTrailers
} from "./replies-trailers.js";
import "./replies-trailers-messages.js";
import "./series-based-on.js";
import "./replies-trailers-collect.js";
import "./legacy-posted-mails.js";
import "./replies-trailers-parse.js";
import "./mail-incoming-header-block.js";
import "./series-fixed-series.js";
import "./legacy-versions.js";
import "./description.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./replies-has-source.js";
import "./replies-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
import "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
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

// src/commands/trailers.ts
var trailers = (context, { pull }) => offerTrailers(context, pull);
export {
  trailers
};
