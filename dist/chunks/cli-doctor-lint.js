import {
  findCheckout,
  openLocalProject,
  openRemoteProject
} from "./cli-learn-sources.js";
import {
  MAX_BLOCKED_SHARE,
  MIN_COMMITS,
  countBlocked,
  describeBlocked,
  learnStyle
} from "./cli-learn-messages.js";
import {
  NO_CONFIG,
  info,
  skipped,
  warning
} from "./cli-doctor-finding.js";
import {
  mainBranchOf
} from "./config-routes.js";
import {
  Workspace
} from "./run-context.js";
import {
  GitError
} from "./git-git.js";
import {
  formatList,
  oneLine
} from "./util-text.js";

// src/cli/doctor/lint.ts
import { tmpdir } from "node:os";
function adviseSettings(patches, lint) {
  const countErrors = (settings) => countBlocked(patches, settings).byRule.reduce((sum, [, count]) => sum + count, 0);
  const errors = countErrors(lint);
  const helpful = learnStyle(patches).findings.filter(({ key, value }) => countErrors({ ...lint, [key]: value }) < errors).map(({ key, value }) => `\`${key}: ${value}\``);
  return helpful.length ? `To fit the project's history, set ${formatList(helpful)} under \`lint\`.` : "Set a rule to `warn` if the project accepts such commits. Keep the rules that protect the patch: see docs/learning.md.";
}
function judgeLint(patches, lint, branch) {
  if (!patches.length) return [];
  const blocked = countBlocked(patches, lint);
  const text = describeBlocked(blocked, branch);
  if (blocked.total < MIN_COMMITS) return [info(`${text} The history is too short to judge.`)];
  const isFine = blocked.count <= MAX_BLOCKED_SHARE * blocked.total;
  return [isFine ? info(text) : warning(text, adviseSettings(patches, lint))];
}
async function judgeProject({ lint }, open) {
  try {
    const source = await open();
    if (source) return judgeLint(await source.readPatches(), lint, source.name);
    return [skipped("This check needs the main branch.", "Push it, or correct `main-branch`.")];
  } catch (cause) {
    if (!(cause instanceof GitError)) throw cause;
    const text = `The history cannot be read: ${oneLine(cause.detail)}`;
    return [skipped(text, "Run doctor again later.")];
  }
}
var checkLint = async function* (context) {
  const { config, mirror, info: repository } = context;
  if (!config) return yield NO_CONFIG;
  const main = mainBranchOf(config) ?? repository.default_branch;
  yield* await judgeProject(config, () => openRemoteProject(context, mirror.name, main));
};
async function checkLintLocally(config) {
  const checkout = await findCheckout(".");
  if (!checkout) return void 0;
  const main = mainBranchOf(config) ?? await checkout.guessMainBranch();
  const workspace = new Workspace(tmpdir());
  try {
    return await judgeProject(config, () => openLocalProject(workspace, checkout, main));
  } finally {
    await workspace.dispose();
  }
}
async function measureLintLocally(config) {
  const [finding] = await checkLintLocally(config) ?? [];
  if (!finding || finding.level === "skipped") return void 0;
  const advice = finding.remedy && ` This matters only if that is the project's checkout. ${finding.remedy}`;
  return [info(finding.text + advice)];
}

export {
  judgeLint,
  checkLint,
  checkLintLocally,
  measureLintLocally
};
