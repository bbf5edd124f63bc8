import {
  prepareNextVersion
} from "./submit-prepare.js";
import {
  formatSeries,
  holdWarnings
} from "./submit-format-series.js";
import "./series-recipient-limit.js";
import "./maintainers.js";
import {
  holdFinding
} from "./lint.js";
import "./lint-check.js";
import "./series-based-on.js";
import "./outbox-tag.js";
import "./mail-compose.js";
import "./series-people.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./series-fixed-series.js";
import "./legacy-versions.js";
import "./description.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./series-verdicts.js";
import "./mail-headers.js";
import "./series-message-id.js";
import "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  pullKey
} from "./run-context.js";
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
import {
  UserError
} from "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/push/hold-findings.ts
async function holdFindings(context, pull) {
  try {
    const record = await context.state.get(pullKey(pull.url));
    const minVersion = 1;
    const { input } = await prepareNextVersion(context, { pull }, record, minVersion);
    return holdWarnings(input.destination.list, formatSeries(input)).map(holdFinding);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}
export {
  holdFindings
};
