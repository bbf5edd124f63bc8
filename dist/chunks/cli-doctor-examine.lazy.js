import {
  DEFAULT_BRANCH_PATTERN,
  EVENTS,
  adviseOnFork,
  adviseOnUnlisted,
  findActionSteps,
  listBranchRulesets,
  listUnsyncedBranches,
  readInstallation,
  readProjectWorkflows,
  rulesFor,
  warnAboutCiRuns
} from "./cli-doctor-installation.js";
import {
  checkLint
} from "./cli-doctor-lint.js";
import "./cli-learn-sources.js";
import "./cli-learn-messages.js";
import {
  checkConfig
} from "./cli-doctor-configuration.js";
import {
  listBranches
} from "./cli-connect.js";
import {
  NO_CONFIG,
  adviseInit,
  error,
  info,
  skipped,
  warning
} from "./cli-doctor-finding.js";
import {
  detectArchiveType
} from "./archive-web-identify.js";
import "./archive-hyperkitty-api.js";
import "./archive-pipermail-volumes.js";
import "./archive-web-mbox.js";
import {
  describeRepository,
  isEnterpriseServer,
  listPolicyRules,
  listSecrets,
  listWorkflows,
  readEnvironment,
  shareHistory
} from "./github-admin.js";
import "./lint-check.js";
import {
  closeMailSources,
  listsByAddress,
  openMailSources
} from "./replies-inbound-sources.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import {
  TURN_ISSUES_ON,
  issuesAreOff
} from "./overview-messages.js";
import {
  Mailer
} from "./mail-smtp.js";
import "./mail-compose.js";
import {
  KEEP_ALIVE_FILE
} from "./schedules-workflows.js";
import "./github-labels.js";
import "./git-commits.js";
import "./archive-public-inbox-stored.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./outbox-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./util-report.js";
import {
  archiveKindOf
} from "./archive-kinds.js";
import {
  allLists,
  findList,
  mainBranchOf,
  matchesName
} from "./config-routes.js";
import {
  CONFIG_PATH,
  branchTip,
  mailKey,
  parsePullUrl,
  pullKey,
  readFile,
  rootKey
} from "./run-context.js";
import {
  InvalidRecordError
} from "./github-bot.js";
import "./config-lint.js";
import {
  hasStatus
} from "./github-client.js";
import {
  oauthLoginOf
} from "./mail-oauth.js";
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
import {
  GitError
} from "./git-git.js";
import "./util-limits.js";
import {
  CHECK_NAMES
} from "./cli-doctor-options.js";
import {
  ENVIRONMENT,
  JOB_NAMES,
  WORKFLOWS,
  readPackageFolder
} from "./cli-package.js";
import "./cli-terminal.js";
import {
  ALL_CREDENTIALS,
  CREDENTIALS,
  SYNC_SECRETS,
  SYNC_TOKEN_SECRET,
  missingCredentials,
  variableName,
  variableNames,
  variableNamesIn
} from "./run-credentials.js";
import {
  equalsIgnoringCase,
  formatList,
  oneLine,
  plural
} from "./util-text.js";
import {
  ExpectedError,
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import {
  DAY,
  HOUR,
  MINUTE
} from "./util-time.js";

// src/cli/doctor/workflows.ts
function isNeeded(action, { config, hasMailbox }) {
  if (action === "sync-upstream") return Boolean(config?.sync.length);
  if (action !== "mirror-mailing-list") return true;
  if (hasMailbox) return true;
  return !!config && allLists(config).some((list) => list.archive ?? list["archive-mirror"]);
}
var checkWorkflows = async function* (context) {
  const { steps, unreadable } = context.installation;
  const restore = `${adviseInit(context)} It asks before it replaces a file.`;
  for (const { path, reason } of unreadable) {
    yield error(
      `${path} is not a valid workflow: ${reason}.`,
      `Fix it, or restore the original. ${restore}`
    );
  }
  for (const action of JOB_NAMES.filter((name) => isNeeded(name, context))) {
    const events = steps.filter((step) => step.action === action).map((step) => step.events);
    if (!events.length) {
      yield error(`No workflow on the default branch runs ${action}.`, restore);
      continue;
    }
    for (const event of ["schedule", EVENTS[action] ?? []].flat()) {
      if (events.flat().includes(event)) continue;
      yield warning(`No workflow runs ${action} on \`${event}\`.`, "Add that event to its `on`.");
    }
  }
  for (const local of new Set(
    steps.flatMap((step) => /^(?:\$|\.(?=\/\.github))\/(.+)/.exec(step.uses)?.[1] ?? [])
  )) {
    if (await readFile(context.mirror, `${local}/action.yml`)) continue;
    yield error(`A workflow uses ${local}, which is not there.`, adviseInit(context));
  }
};
function missingPermissions({ permissions = {} }, needed = {}) {
  const rank = (level = "none") => ["none", "read", "write"].indexOf(level.replace("-all", ""));
  const granted = (scope) => typeof permissions === "string" ? permissions : permissions[scope];
  return Object.entries(needed).filter(([scope, level]) => rank(granted(scope)) < rank(level)).map(([scope, level]) => `\`${scope}: ${level}\``);
}
function templatePermissions(templates, step) {
  const hasEvent = ({ events }) => events.includes(EVENTS[step.action] ?? "");
  const { permissions } = templates.find((one) => one.action === step.action && hasEvent(one) === hasEvent(step)) ?? {};
  return typeof permissions === "object" ? permissions : {};
}
var checkPermissions = function* ({ installation }) {
  const templates = [...readPackageFolder("examples/workflows")].flatMap(
    ([path, text]) => findActionSteps(path, text)
  );
  for (const step of installation.steps) {
    const { token = "github.token" } = step.inputs;
    if (!/github[._]token/i.test(JSON.stringify(token))) continue;
    if (!step.permissions) {
      yield warning(
        `${step.action} in ${step.path} has the repository's default permissions, which may be too few.`,
        "Give the job the `permissions` that the workflow in examples/workflows/ has."
      );
      continue;
    }
    const { actions, ...needed } = templatePermissions(templates, step);
    if (actions === "write" && missingPermissions(step, { actions }).length) {
      yield warning(
        `${step.action} in ${step.path} cannot start the scheduled workflows that are overdue.`,
        "Add `actions: write` to the job's `permissions`."
      );
    }
    const missing = missingPermissions(step, needed);
    if (!missing.length) continue;
    yield error(
      `${step.action} in ${step.path} is not granted ${formatList(missing)}.`,
      "Add that to the job's `permissions`."
    );
  }
};

// src/cli/doctor/access.ts
var POLICIES = "Settings > Actions > Policies";
var ACTIONS_LOCK = `${WORKFLOWS}/actions.lock`;
var SELECTED_ACTIONS = "GET /repos/{owner}/{repo}/actions/permissions/selected-actions";
var checkPullRequests = function* ({ info: info2, config }) {
  const place = "under Settings > General > Features";
  if (info2.archived) yield error("The repository is archived.", "Unarchive it in its settings.");
  if (info2.has_pull_requests === false) {
    yield error("Pull requests are turned off.", `Turn them on ${place}.`);
  } else if (info2.pull_request_creation_policy === "collaborators_only") {
    yield warning("Only collaborators can open pull requests.", `Allow all users ${place}.`);
  }
  if (config?.overview && !info2.has_issues)
    yield warning(issuesAreOff(info2.full_name), TURN_ISSUES_ON);
};
function isSelected(uses, selected) {
  const name = uses.toLowerCase();
  const withoutFolder = name.replace(/^([^/]+\/[^/@]+)[^@]*/, "$1");
  const patterns = (selected.patterns_allowed ?? []).map((pattern) => pattern.trim().toLowerCase());
  const matches = (pattern) => [name, withoutFolder].some((one) => matchesName([pattern], one));
  if (patterns.some((pattern) => pattern.startsWith("!") && matches(pattern.slice(1))))
    return false;
  if (selected.github_owned_allowed && /^(actions|github)\//.test(name)) return true;
  return patterns.some((pattern) => /^[^!]/.test(pattern) && matches(pattern));
}
var checkActions = async function* (context) {
  const { mirror } = context;
  const actions = await mirror.get("GET /repos/{owner}/{repo}/actions/permissions");
  if (!actions.enabled) yield error("GitHub Actions is turned off.", adviseInit(context));
  const selected = actions.allowed_actions === "selected" ? await mirror.get(SELECTED_ACTIONS) : void 0;
  const published = context.installation.steps.filter(({ action }) => isNeeded(action, context)).flatMap(({ jobUses }) => jobUses.filter((uses) => /^\w/.test(uses)));
  for (const uses of new Set(published)) {
    const isOurs = context.installation.steps.some((step) => step.uses === uses);
    const alternative = isOurs ? "run init without --uses" : "remove that step";
    const allow = `Allow it under Settings > Actions > General, or ${alternative}.`;
    const isFromMirrorOwner = equalsIgnoringCase(uses.replace(/\/.*/, ""), mirror.owner);
    if (actions.allowed_actions === "local_only" && !isFromMirrorOwner) {
      yield error(`Only ${mirror.owner}'s own actions may run, and ${uses} is not one.`, allow);
    } else if (selected && !isFromMirrorOwner && !isSelected(uses, selected)) {
      yield selected.verified_allowed ? warning(`${uses} may run only if GitHub has verified its creator.`, allow) : error(`Only selected actions may run, and ${uses} is not one.`, allow);
    } else if (actions.sha_pinning_required && !/@[\da-f]{40}$/i.test(uses)) {
      yield error(
        `Actions must be pinned to a commit here, and ${uses} is not.`,
        `Put a full commit ID after its @, or ${alternative}.`
      );
    }
  }
};
var checkListed = async function* (context) {
  const { mirror, info: info2, installation } = context;
  const needed = installation.steps.filter(({ action }) => isNeeded(action, context));
  if (!needed.length) return;
  if (needed.some(({ uses }) => uses.startsWith("$/")) && await isEnterpriseServer(mirror)) {
    yield error(
      "The workflows use `$/`, which Enterprise Server does not know.",
      adviseInit(context)
    );
  }
  const listed = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  const paths = [...new Set(needed.map(({ path }) => path))];
  const unlisted = paths.filter((path) => !listed.some((workflow) => workflow.path === path));
  if (unlisted.length) {
    const which = unlisted.length === paths.length ? "any of the workflows" : formatList(unlisted);
    yield error(
      `GitHub does not list ${which}.`,
      `${adviseOnUnlisted(mirror, info2.fork)} ${adviseInit(context)}`
    );
  } else if (listed.some(({ path, state }) => paths.includes(path) && state === "disabled_fork")) {
    yield error(
      "GitHub has disabled workflows because this is a fork.",
      `${adviseOnFork(mirror)} ${adviseInit(context)}`
    );
  }
};
async function* checkOtherRule({ mirror }, rule, events) {
  const paths = [...events.keys()].filter((path) => rulesFor([rule], path).length);
  if (!paths.length) return;
  const policy = `The policy "${rule.policy}" of ${rule.source}`;
  const exempt = `Exclude ${WORKFLOWS}/gitgitgadget-*.yml from it, under ${POLICIES}.`;
  if (rule.type === "restrict_actions_actors") {
    const contributorEvents = Object.values(EVENTS);
    const hit = paths.filter(
      (path) => events.get(path)?.some((e) => contributorEvents.includes(e))
    );
    yield hit.length ? error(
      `${policy} lets only chosen actors start ${formatList(hit)}, so other contributors get no answer.`,
      exempt
    ) : warning(
      `${policy} lets only chosen actors start ${formatList(paths)}, so the bot may not start them.`,
      exempt
    );
  } else if (!rule.type.includes("lock")) {
    yield warning(
      `${policy} has the rule ${rule.type}, which may keep the workflows from running.`,
      exempt
    );
  } else if (!await readFile(mirror, ACTIONS_LOCK)) {
    yield error(
      `${policy} requires a lockfile, and the default branch has no ${ACTIONS_LOCK}.`,
      `${exempt} Or write that file with \`gh actions-lock\`, again after each upgrade.`
    );
  }
}
var checkPolicy = async function* (context) {
  const all = await listPolicyRules(context.mirror);
  if (!all) return;
  const eventsByPath = new Map(context.installation.steps.map((step) => [step.path, step.events]));
  for (const [path, events] of eventsByPath) {
    const rules = rulesFor(all, path).filter((rule) => rule.events);
    for (const { policy, source, events: allowed } of rules) {
      const blocked = events.filter((event) => !allowed?.includes(event));
      if (!blocked.length) continue;
      yield error(
        `The policy "${policy}" of ${source} keeps ${formatList(blocked)} from starting ${path}.`,
        `Allow that there, under ${POLICIES}.`
      );
    }
    if (events.includes("pull_request_target") && !rules.length && !context.info.private) {
      yield error(
        `No policy allows pull_request_target for ${path}, and GitHub blocks it by default.`,
        `${adviseInit(context)} Or allow it under ${POLICIES}.`
      );
    }
  }
  for (const rule of all) if (!rule.events) yield* checkOtherRule(context, rule, eventsByPath);
};

// src/cli/doctor/branches.ts
var checkBranches = async function* (context) {
  const { mirror, info: info2, config } = context;
  if (!config) return yield NO_CONFIG;
  const defaultBranch = info2.default_branch;
  const main = mainBranchOf(config) ?? defaultBranch;
  if (!await branchTip(mirror, main)) {
    yield error(`The main branch, ${main}, is not there.`, "Push it, or correct `main-branch`.");
  } else if (main !== defaultBranch && !await shareHistory(mirror, defaultBranch, main)) {
    yield error(
      `${defaultBranch} shares no history with ${main}, so GitHub cannot compare a topic with it.`,
      adviseInit(context, `--branch ${defaultBranch}`)
    );
  }
  const synced = config.sync.some((s) => !s.prefix && matchesName(s.branches ?? ["*"], main));
  if (main === defaultBranch && synced) {
    yield error(
      `The main branch, ${main}, is the default branch, which sync never touches.`,
      `The workflows need a branch of their own. ${adviseInit(context)}`
    );
  }
  const rulesets = main === defaultBranch ? [] : await listBranchRulesets(mirror) ?? [];
  for (const { name, source, isActive, include } of rulesets) {
    const namesMain = include.includes("~ALL") || matchesName(include, `refs/heads/${main}`);
    if (!isActive || namesMain || !include.includes(DEFAULT_BRANCH_PATTERN)) continue;
    yield warning(
      `The ruleset "${name}" of ${source} protects the default branch, ${defaultBranch}, and not ${main}.`,
      "Name the branch that it is meant for, under Settings > Rules."
    );
  }
};
async function tryListBranches(context, source) {
  try {
    return [...(await listBranches(context, source)).keys()];
  } catch (cause) {
    if (cause instanceof GitError) return oneLine(context.report.explain(cause.detail));
    throw cause;
  }
}
var checkUpstream = async function* (context) {
  const { mirror, config } = context;
  if (!config) return yield NO_CONFIG;
  const tracking = [config.upstream, ...config.routes.flatMap((route) => route.upstream ?? [])];
  const expected = [
    ...tracking.map(({ repository = mirror.name, branches = [], closing = [] }) => ({
      source: repository,
      patterns: [...branches, ...closing]
    })),
    ...tracking.flatMap(({ topics }) => topics ? { source: topics, patterns: [] } : []),
    ...config.sync.map(({ from, branches = [] }) => ({ source: from, patterns: branches }))
  ];
  for (const source of new Set(expected.map((entry) => entry.source))) {
    const heads2 = await tryListBranches(context, source);
    if (typeof heads2 === "string") {
      yield error(`${source} cannot be read: ${heads2}`, "Correct its name in the configuration.");
      continue;
    }
    const patterns = expected.flatMap((entry) => entry.source === source ? entry.patterns : []);
    const absent = [...new Set(patterns)].filter((p) => !heads2.some((h) => matchesName([p], h)));
    if (!absent.length) continue;
    yield warning(
      `${source} has no branch ${formatList(absent, "or")}.`,
      "Correct the configuration."
    );
  }
  if (!config.sync.length) return;
  const heads = await listBranches(context, mirror.name);
  const commit = heads.get(mainBranchOf(config) ?? context.info.default_branch);
  if (!commit) return;
  const flood = await warnAboutCiRuns(
    context,
    await listUnsyncedBranches(context, config, heads),
    () => readProjectWorkflows(context, { source: mirror.name, commit })
  );
  if (flood) yield flood;
};

// src/cli/doctor/patchwork.ts
var checkPatchwork = async function* ({ config }) {
  if (!config) return yield NO_CONFIG;
  if (!config.patchwork) return;
  const { PatchworkClient, PatchworkError } = await import("./patchwork-client.lazy.js");
  const client = new PatchworkClient(config.patchwork);
  try {
    const address = await client.listAddress();
    if (!address || findList(allLists(config), address)) return;
    yield warning(
      `Patchwork's project ${client.project} is for ${address}, which is not a configured list.`,
      "Check `patchwork.project`. If the list has two addresses, there is nothing to do."
    );
  } catch (cause) {
    if (!(cause instanceof PatchworkError)) throw cause;
    yield error(
      cause.message,
      `Check \`patchwork.url\` and \`patchwork.project\`: ${client.site}/project/${client.project}/list/ must show the project's patches, and the site must run Patchwork 2.2 or later.`
    );
  }
};

// src/cli/doctor/services.ts
async function* findingOnFailure({ report }, remedy, attempt) {
  try {
    await attempt();
  } catch (cause) {
    if (!(cause instanceof OperationalError)) throw cause;
    yield error(report.explain(cause), remedy);
  }
}
async function typeRemedy(list) {
  if (!list.archive || list["archive-mirror"]) return void 0;
  const type = await detectArchiveType(list.archive);
  if (!type || type === archiveKindOf(list)?.name) return void 0;
  return `This archive looks like ${type}. Set \`archive-type: ${type}\` beside \`archive\`.`;
}
var checkArchive = async function* (context) {
  const { config } = context;
  if (!config) return yield NO_CONFIG;
  const sources = await openMailSources({ ...context, config, repositories: [context.mirror] });
  try {
    for (const [address, list] of listsByAddress(config)) {
      if (!sources.some(({ lists }) => lists.includes(address))) {
        const remedy = `Set \`archive\` beside that address in the configuration. If the bot reads its mailbox instead, set ${formatList(variableNamesIn("imap", "secrets"))} here, and run doctor again.`;
        yield skipped(
          `${address} has no archive, so replies can come back only through the bot's mailbox.`,
          remedy
        );
      }
      for (const source of sources.filter(({ lists }) => lists[0] === address)) {
        for await (const finding of findingOnFailure(
          context,
          source.remedy,
          () => source.check()
        )) {
          const remedy = source.showsOwnMail ? await typeRemedy(list) : void 0;
          yield remedy ? { ...finding, remedy } : finding;
        }
      }
    }
  } finally {
    await closeMailSources(sources);
  }
};
var checkSmtp = async function* (context) {
  const { smtp } = context.settings;
  if (!smtp.host) {
    const remedy = `Set ${formatList(variableNames("smtp", "required"))} here, and run doctor again.`;
    if (context.sendTestMail)
      return yield error("No test mail was sent, as SMTP_HOST is not set.", remedy);
    return yield skipped("The login was not tried, as GitHub never shows a secret.", remedy);
  }
  const oauth = oauthLoginOf(context);
  let mailer;
  try {
    mailer = new Mailer(smtp, oauth);
    await mailer.connect();
    if (!context.sendTestMail) return;
    if (!context.config) return yield NO_CONFIG;
    const { checkTestMail } = await import("./cli-doctor-test-mail.lazy.js");
    yield* checkTestMail(context, mailer, context.config.sender);
  } catch (cause) {
    if (!(cause instanceof OperationalError)) throw cause;
    const remedy = `Correct the SMTP_* ${oauth ? "or OAUTH_* " : ""}variables here, then store the same values in the mirror.`;
    yield error(context.report.explain(cause), remedy);
  } finally {
    await mailer?.close();
  }
};
function* warnAboutOtherRepositories({ mirror, config }, urls) {
  const known = [mirror.name, config?.upstream.repository ?? ""];
  const names = urls.map((url) => parsePullUrl(url)?.repository ?? url);
  for (const name of new Set(names)) {
    if (known.some((other) => equalsIgnoringCase(name, other))) continue;
    const count = plural(names.filter((other) => other === name).length, "open pull request");
    yield warning(
      `The state tracks ${count} of ${name}, which is neither the mirror nor upstream.`,
      "If that is a former name of the mirror, add it to `names` in the record `gitgitgadget:repository`. Otherwise remove them from `openPRs`."
    );
  }
}
var checkState = async function* (context) {
  const { state, mirror } = context;
  const findings = /* @__PURE__ */ new Map();
  const read = async (key) => {
    try {
      return await state.get(key);
    } catch (cause) {
      if (!(cause instanceof InvalidRecordError)) throw cause;
      findings.set(cause.message, error(cause.message, `Add --repo ${mirror.name} to both.`));
      return void 0;
    }
  };
  const { openPRs = {}, activeMessageIDs = {} } = await read(rootKey) ?? {};
  const mails = [...Object.values(openPRs), ...Object.keys(activeMessageIDs)];
  const keys = [...Object.keys(openPRs).map(pullKey), ...mails.map(mailKey)];
  await Promise.all(keys.map(read));
  yield* findings.values();
  if (context.config) yield* warnAboutOtherRepositories(context, Object.keys(openPRs));
};

// src/cli/doctor/settings.ts
var requiredCredentials = (action) => ALL_CREDENTIALS.filter(({ required, actions }) => required && actions.includes(action));
var secretsIn = (value) => [...JSON.stringify(value ?? "").matchAll(/\bsecrets\.(\w+)/g)].map(
  ([, name = ""]) => name.toUpperCase()
);
async function* checkEnvironment(context, name) {
  const branch = context.info.default_branch;
  const environment = await readEnvironment(context.mirror, name);
  const place = `Settings > Environments > ${name}`;
  if (!environment?.refs) {
    const problem = environment ? "is not limited to the default branch" : "does not exist";
    yield error(`The environment ${name} ${problem}.`, adviseInit(context));
    return;
  }
  if (!environment.refs.some((ref) => !ref.isTag && matchesName([ref.name], branch))) {
    yield error(`The branch ${branch} may not use the environment ${name}.`, adviseInit(context));
  }
  const others = environment.refs.filter((ref) => ref.isTag || ref.name !== branch);
  if (others.length) {
    yield error(
      `Workflows on ${formatList(others.map((ref) => ref.name))} can read the secrets of ${name}.`,
      `Leave only the branch ${branch} under ${place}.`
    );
  }
  if (environment.waits) {
    yield warning(`Every job has to wait for ${name}.`, `Remove reviewers and timers: ${place}.`);
  }
}
async function* checkStepSecrets(context, step, repositorySecrets) {
  const { mirror, config } = context;
  const { action, inputs, environment, path } = step;
  const stored = [
    ...repositorySecrets,
    ...environment ? await listSecrets(mirror, environment) : []
  ];
  const set = (name) => `\`gh secret set ${name}${environment ? ` --env ${environment}` : ""} --repo ${mirror.name}\``;
  const isSet = ({ input }) => {
    const [name] = secretsIn(inputs[input]);
    return name ? stored.includes(name) : Boolean(inputs[input]);
  };
  const { tokenUrl } = CREDENTIALS.oauth;
  if (tokenUrl.actions.includes(action) && stored.includes(variableName(tokenUrl)) && !inputs[tokenUrl.input]) {
    yield warning(`${path} does not pass the OAUTH_* secrets to the action.`, adviseInit(context));
  }
  for (const { input } of missingCredentials(isSet).filter((row) => row.actions.includes(action))) {
    const [name] = secretsIn(inputs[input]);
    if (!name) continue;
    yield error(`The secret ${name}, which ${path} reads, is not set.`, `Set it: ${set(name)}.`);
  }
  const tokens = [...SYNC_SECRETS, ...secretsIn(inputs.token)];
  if (action === "sync-upstream" && config?.sync.length && !tokens.some((t) => stored.includes(t))) {
    yield warning(
      "Sync has no token of its own, so GitHub will refuse each branch that changes a workflow.",
      `Store one that may write contents and workflows: ${set(SYNC_TOKEN_SECRET)}.`
    );
  }
}
var checkSecrets = async function* (context) {
  const { steps } = context.installation;
  for (const name of new Set(steps.flatMap(({ environment }) => environment ?? []))) {
    yield* checkEnvironment(context, name);
  }
  const repositorySecrets = await listSecrets(context.mirror);
  const ours = [...SYNC_SECRETS, ...secretsIn(steps.map(({ inputs }) => inputs))];
  for (const name of repositorySecrets.filter((secret) => ours.includes(secret))) {
    yield error(
      `${name} is a secret of the whole repository, so a workflow on any branch can read it.`,
      "Store it in the environment, and delete it under Settings > Secrets and variables."
    );
  }
  for (const step of steps) {
    if (requiredCredentials(step.action).length > 0 || step.action === "sync-upstream") {
      yield* checkStepSecrets(context, step, repositorySecrets);
    }
  }
};

// src/cli/doctor/schedules.ts
var KEEP_ALIVE = `${WORKFLOWS}/${KEEP_ALIVE_FILE}`;
var MEASURED_RUNS = 20;
var formatGap = (gap) => gap < 2 * HOUR ? plural(Math.round(gap / MINUTE), "minute") : `${(gap / HOUR).toFixed(1)} hours`;
function describeGaps(startTimes) {
  const times = startTimes.map((time) => Date.parse(time)).sort((a, b) => a - b);
  const gaps = times.slice(1).map((time, index) => time - (times[index] ?? time));
  const median = gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
  if (median === void 0) return void 0;
  return `the median gap between its last ${times.length} scheduled runs was ${formatGap(median)}, and the longest ${formatGap(Math.max(...gaps))}`;
}
async function* checkRuns({ mirror }, workflow) {
  const { workflow_runs: runs } = await mirror.get(
    "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs",
    { workflow_id: workflow.id, event: "schedule", status: "completed", per_page: MEASURED_RUNS }
  );
  const gaps = describeGaps(runs.map((run) => run.created_at));
  if (gaps && workflow.path !== KEEP_ALIVE) yield info(`${workflow.path}: ${gaps}.`);
  const [last] = runs;
  const since = last?.created_at ?? workflow.created_at;
  if (Date.now() - Date.parse(since) > (workflow.path === KEEP_ALIVE ? 15 : 2) * DAY) {
    yield warning(
      `${workflow.path} has not run on its schedule since ${since}.`,
      "Disable and enable it in the Actions tab, and check its `cron` line."
    );
  } else if (last && !["success", "skipped"].includes(last.conclusion ?? "")) {
    yield warning(
      `The last scheduled run of ${workflow.path} ended in ${last.conclusion ?? "nothing"}.`,
      `Its summary says why: ${last.html_url}`
    );
  }
}
var checkSchedules = async function* (context) {
  const { mirror } = context;
  const { steps } = context.installation;
  const paths = steps.filter(({ action }) => isNeeded(action, context)).map(({ path }) => path);
  const workflows = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  const hasKeepAlive = workflows.some(({ path }) => path === KEEP_ALIVE);
  for (const workflow of workflows.filter(({ path }) => [...paths, KEEP_ALIVE].includes(path))) {
    const { path, state, id } = workflow;
    const events = steps.find((step) => step.path === path)?.events ?? ["schedule"];
    if (state !== "active") {
      const enable = `gh workflow enable ${id} --repo ${mirror.name}`;
      yield error(`${path} does not run (${state}).`, `Enable it: \`${enable}\`.`);
      continue;
    }
    if (!events.includes("schedule")) continue;
    const hasEvents = events.includes("issue_comment") || events.includes("pull_request_target");
    if (hasEvents && !hasKeepAlive && !context.info.private) {
      yield warning(
        `${path} has both events and a schedule. After 60 idle days, GitHub disables the whole file.`,
        "Move the schedule to a file of its own, as in examples/workflows/."
      );
    }
    yield* checkRuns(context, workflow);
  }
};

// src/cli/doctor/examine.ts
var needingWorkflows = (check) => (context) => context.installation.steps.length ? check(context) : [skipped("This check needs the workflows.", "Fix those first.")];
var inTurn = (...checks) => async function* (context) {
  for (const check of checks) yield* check(context);
};
var CHECKS = {
  actions: inTurn(checkPullRequests, checkActions),
  branches: checkBranches,
  upstream: checkUpstream,
  lint: checkLint,
  workflows: inTurn(checkWorkflows, checkListed),
  permissions: needingWorkflows(checkPermissions),
  policy: needingWorkflows(checkPolicy),
  schedules: needingWorkflows(checkSchedules),
  secrets: needingWorkflows(checkSecrets),
  archive: checkArchive,
  patchwork: checkPatchwork,
  smtp: checkSmtp,
  state: checkState
};
async function runCheck(check, context) {
  const findings = [];
  try {
    for await (const finding of check(context)) findings.push(finding);
  } catch (cause) {
    if (!(cause instanceof ExpectedError)) throw cause;
    if (hasStatus(cause, 501)) {
      return [
        ...findings,
        skipped("This server cannot show those settings.", "Check them by hand.")
      ];
    }
    findings.push(
      hasStatus(cause, 403) ? skipped("This token may not read those settings.", "Run doctor with an admin's token.") : error(context.report.explain(cause), "The check ended there. Run doctor again later.")
    );
  }
  return findings;
}
async function findConfig({ mirror, settings }, { steps }) {
  if (settings.config) return settings.config;
  for (const { path, inputs } of steps) {
    const { config: text2 } = inputs;
    if (typeof text2 !== "string" || text2.includes("${{")) continue;
    return { text: text2, source: `the \`config\` input in ${path}` };
  }
  const text = await readFile(mirror, CONFIG_PATH);
  return text && { text, source: CONFIG_PATH };
}
async function usesMailbox({ mirror, settings }, { steps }) {
  if (settings.imap.host) return true;
  const environments = /* @__PURE__ */ new Set([ENVIRONMENT, void 0, ...steps.map((step) => step.environment)]);
  const secrets = await Promise.allSettled(
    [...environments].map((one) => listSecrets(mirror, one))
  );
  const name = variableName(CREDENTIALS.imap.host);
  return secrets.some((listed) => listed.status === "fulfilled" && listed.value.includes(name));
}
async function* examine(services, only, sendTestMail = false) {
  const info2 = await describeRepository(services.mirror);
  const installation = await readInstallation(services.mirror);
  const hasMailbox = await usesMailbox(services, installation);
  const context = { ...services, info: info2, installation, hasMailbox, sendTestMail };
  const found = await findConfig(services, installation);
  const absent = `The default branch, ${info2.default_branch}, has no ${CONFIG_PATH}.`;
  const { config, findings } = found ? checkConfig(found.text, found.source) : { findings: [error(absent, adviseInit(context, "--list ADDRESS --sender ADDRESS"))] };
  yield { check: "configuration", findings };
  for (const check of CHECK_NAMES.filter((name) => !only || name === only)) {
    yield { check, findings: await runCheck(CHECKS[check], { ...context, config }) };
  }
}
export {
  examine
};
