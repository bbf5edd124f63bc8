import {
  checkLint,
  checkLintLocally,
  judgeLint,
  measureLintLocally
} from "./cli-doctor-lint.js";
import "./cli-learn-sources.js";
import "./cli-learn-messages.js";
import "./cli-connect.js";
import "./cli-doctor-finding.js";
import "./lint-check.js";
import "./github-labels.js";
import "./git-commits.js";
import "./util-columns.js";
import "./util-report.js";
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
import "./cli-package.js";
import "./cli-terminal.js";
import "./run-credentials.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";
export {
  checkLint,
  checkLintLocally,
  judgeLint,
  measureLintLocally
};
