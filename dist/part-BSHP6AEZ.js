import {
  rulesFor
} from "./part-HYK7INPY.js";
import {
  NO_CONFIG,
  checkConfig,
  error,
  runInit,
  skipped,
  warning
} from "./part-U6W4FAVG.js";
import {
  describeRepository,
  listEventRules,
  listSecrets,
  listWorkflows,
  readEnvironment,
  shareHistory
} from "./part-GPDIPSDQ.js";
import {
  headsOf
} from "./part-NCWPVZYO.js";
import {
  archivedLists
} from "./part-Z6Y3F3OB.js";
import "./part-U6XSO6AR.js";
import {
  CHECK_NAMES
} from "./part-C77OJP23.js";
import {
  JOB_NAMES,
  SYNC_SECRETS,
  WORKFLOWS,
  suiteFolder
} from "./part-QU6VMSFW.js";
import "./part-PXFWRL4B.js";
import {
  Mailer
} from "./part-YKGPWE53.js";
import "./part-UJIST4E4.js";
import "./part-5Z2L6AE5.js";
import {
  allLists,
  mainBranchOf,
  matchesName
} from "./part-ITH5LZLN.js";
import {
  DamagedRecord,
  mailSlot,
  pullSlot,
  rootSlot
} from "./part-ES2IVJSS.js";
import {
  CONFIG_PATH,
  branchTip,
  hasStatus,
  parsePullUrl,
  readFile,
  unless
} from "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import {
  DAY,
  GitError,
  decodeFile,
  equalsIgnoringCase,
  listed,
  oneLine,
  plural
} from "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Explained,
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/cli/doctor/branches.ts
var checkBranches = async function* (subject) {
  const { mirror, info, config } = subject;
  if (!config) return yield NO_CONFIG;
  const home = info.default_branch;
  const main = mainBranchOf(config) ?? home;
  if (!await branchTip(mirror, main)) {
    yield error(`The main branch, ${main}, is not there.`, "Push it, or correct `main-branch`.");
  } else if (main !== home && !await shareHistory(mirror, home, main)) {
    yield error(
      `${home} shares no history with ${main}, so GitHub cannot compare a topic with it.`,
      runInit(subject, `--branch ${home}`)
    );
  }
  const synced = config.sync.some((s) => !s.prefix && matchesName(s.branches ?? ["*"], main));
  if (main === home && synced) {
    yield error(
      `The main branch, ${main}, is the default branch, which sync never touches.`,
      `The workflows need a branch of their own. ${runInit(subject)}`
    );
  }
};
async function tryHeads(subject, source) {
  try {
    return [...(await headsOf(subject, source)).keys()];
  } catch (cause) {
    if (cause instanceof GitError) return oneLine(subject.report.explain(cause.detail));
    throw cause;
  }
}
var checkUpstream = async function* (subject) {
  const { mirror, config } = subject;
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
    const heads = await tryHeads(subject, source);
    if (typeof heads === "string") {
      yield error(`${source} cannot be read: ${heads}`, "Correct its name in the configuration.");
      continue;
    }
    const patterns = expected.flatMap((entry) => entry.source === source ? entry.patterns : []);
    const absent = [...new Set(patterns)].filter((p) => !heads.some((h) => matchesName([p], h)));
    if (!absent.length) continue;
    yield warning(`${source} has no branch ${listed(absent, "or")}.`, "Correct the configuration.");
  }
};

// src/cli/doctor/installation.ts
import { parse } from "./vendor/yaml.js";
import * as z from "./vendor/zod.js";
var mapping = z.record(z.string(), z.unknown());
var permissions = z.union([z.string(), z.record(z.string(), z.string())]).optional();
var workflowSchema = z.object({
  on: z.union([z.string().transform((event) => [event]), z.array(z.string()), mapping]),
  permissions,
  jobs: z.record(
    z.string(),
    z.object({
      permissions,
      environment: z.union([z.string(), z.object({ name: z.string() })]).optional(),
      steps: z.array(z.object({ uses: z.string().default(""), with: mapping.default({}) })).default([])
    })
  )
});
var EVENTS = {
  "handle-comment": "issue_comment",
  "handle-push": "pull_request_target"
};
function actionsOf(uses, job, events) {
  const named = /\/actions\/([\w-]+)(@|$)/.exec(uses)?.[1] ?? job;
  if (named) return JOB_NAMES.filter((name) => name === named);
  if (!/gitgitgadget(@|$)/i.test(uses)) return [];
  return JOB_NAMES.filter((name) => events.some((e) => e === "schedule" || e === EVENTS[name]));
}
function usesIn(path, text) {
  const workflow = workflowSchema.parse(parse(text, { logLevel: "error" }));
  const events = Array.isArray(workflow.on) ? workflow.on : Object.keys(workflow.on);
  return Object.values(workflow.jobs).flatMap(
    ({ steps, environment, permissions: permissions2 }) => steps.flatMap(
      ({ uses, with: inputs }) => actionsOf(uses, inputs.job, events).map((action) => ({
        ...{ action, path, events, uses, inputs },
        jobUses: steps.map((step) => step.uses),
        permissions: permissions2 ?? workflow.permissions,
        environment: typeof environment === "object" ? environment.name : environment
      }))
    )
  );
}
async function readInstallation(repo) {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const listing = await unless([404], repo.get(route, { path: WORKFLOWS }));
  const installation = { uses: [], unreadable: [] };
  for (const { path } of Array.isArray(listing) ? listing : []) {
    const bytes = /\.ya?ml$/.test(path) ? await readFile(repo, path) : void 0;
    if (!bytes) continue;
    try {
      installation.uses.push(...usesIn(path, decodeFile(bytes)));
    } catch (error2) {
      const field = error2 instanceof z.ZodError ? error2.issues[0]?.path.join(".") : void 0;
      const reason = field === void 0 ? messageOf(error2) : `\`${field || "jobs"}\` is wrong`;
      installation.unreadable.push({ path, reason: reason.replace(/:?\n.*/s, "") });
    }
  }
  return installation;
}

// src/cli/doctor/services.ts
async function* trying({ report }, remedy, attempt) {
  try {
    await attempt();
  } catch (cause) {
    if (!(cause instanceof Fault)) throw cause;
    yield error(report.explain(cause), remedy);
  }
}
var checkArchive = async function* (subject) {
  const { config } = subject;
  if (!config) return yield NO_CONFIG;
  const lists = archivedLists({ ...subject, config, served: [subject.mirror] });
  for (const address of new Set(allLists(config).map((list) => list.address.toLowerCase()))) {
    const archive = lists.get(address)?.archive;
    if (!archive) {
      const remedy2 = "Set `archive` beside that address in the configuration.";
      yield skipped(`${address} has no archive, so no reply is brought back.`, remedy2);
      continue;
    }
    const remedy = "Use the URL of the inbox's front page. If it bars git, set `archive-mirror`.";
    const findTip = () => archive.readAfter(void 0, () => Promise.resolve(void 0));
    yield* trying(subject, remedy, findTip);
  }
};
var checkSmtp = async function* (subject) {
  const { smtp } = subject.settings;
  if (!smtp.host) {
    const remedy2 = "Set SMTP_HOST, SMTP_USER and SMTP_PASS here, and run doctor again.";
    return yield skipped("The login was not tried, as GitHub never shows a secret.", remedy2);
  }
  const remedy = "Correct the SMTP_* variables here, then store the same values in the mirror.";
  yield* trying(subject, remedy, async () => {
    const mailer = new Mailer(smtp);
    await mailer.connect();
    await mailer.close();
  });
};
function* strays({ mirror, config }, urls) {
  const known = [mirror.name, config?.upstream.repository ?? ""];
  const names = urls.map((url) => parsePullUrl(url)?.repository ?? url);
  for (const name of new Set(names)) {
    if (known.some((other) => equalsIgnoringCase(name, other))) continue;
    const count = plural(names.filter((other) => other === name).length, "open pull request");
    yield warning(
      `The state tracks ${count} of ${name}, which is neither the mirror nor upstream.`,
      "If the mirror was renamed, give it its old name back. Else take those out of `openPRs`."
    );
  }
}
var checkState = async function* (subject) {
  const { state, mirror } = subject;
  const findings = /* @__PURE__ */ new Map();
  const read = async (slot) => {
    try {
      return await state.get(slot);
    } catch (cause) {
      if (!(cause instanceof DamagedRecord)) throw cause;
      findings.set(cause.message, error(cause.message, `Add --repo ${mirror.name} to both.`));
      return void 0;
    }
  };
  const { openPRs = {}, activeMessageIDs = {} } = await read(rootSlot) ?? {};
  const mails = [...Object.values(openPRs), ...Object.keys(activeMessageIDs)];
  const slots = [...Object.keys(openPRs).map(pullSlot), ...mails.map(mailSlot)];
  await Promise.all(slots.map(read));
  yield* findings.values();
  if (subject.config) yield* strays(subject, Object.keys(openPRs));
};

// src/cli/doctor/workflows.ts
var KEEP_ALIVE = `${WORKFLOWS}/gitgitgadget-keep-alive.yml`;
function isNeeded(action, { config }) {
  if (action === "sync-upstream") return Boolean(config?.sync.length);
  if (action !== "mirror-mailing-list") return true;
  return !!config && allLists(config).some((list) => list.archive ?? list["archive-mirror"]);
}
var checkWorkflows = async function* (subject) {
  const { uses, unreadable } = subject.installation;
  const restore = `${runInit(subject)} It asks before it replaces a file.`;
  for (const { path, reason } of unreadable) {
    yield error(
      `${path} is not a valid workflow: ${reason}.`,
      `Mend it, or start anew. ${restore}`
    );
  }
  for (const action of JOB_NAMES.filter((name) => isNeeded(name, subject))) {
    const events = uses.filter((use) => use.action === action).map((use) => use.events);
    if (!events.length) {
      yield error(`No workflow on the default branch runs ${action}.`, restore);
      continue;
    }
    for (const event of ["schedule", EVENTS[action] ?? []].flat()) {
      if (events.flat().includes(event)) continue;
      yield warning(`No workflow runs ${action} on \`${event}\`.`, "Add that event to its `on`.");
    }
  }
  for (const local of new Set(uses.flatMap((use) => /^\$\/(.+)/.exec(use.uses)?.[1] ?? []))) {
    if (await readFile(subject.mirror, `${local}/action.yml`)) continue;
    yield error(`A workflow uses ${local}, which is not there.`, runInit(subject));
  }
};
function lacking({ permissions: permissions2 = {} }, needed = {}) {
  const rank = (level = "none") => ["none", "read", "write"].indexOf(level.replace("-all", ""));
  const granted = (scope) => typeof permissions2 === "string" ? permissions2 : permissions2[scope];
  return Object.entries(needed).filter(([scope, level]) => rank(granted(scope)) < rank(level)).map(([scope, level]) => `\`${scope}: ${level}\``);
}
var checkPermissions = function* ({ installation }) {
  const models = [...suiteFolder("examples/workflows")].flatMap(
    ([path, text]) => usesIn(path, text)
  );
  for (const use of installation.uses) {
    const { token = "github.token" } = use.inputs;
    if (!/github[._]token/i.test(JSON.stringify(token))) continue;
    if (!use.permissions) {
      yield warning(
        `${use.action} in ${use.path} has the repository's default permissions, which may be too few.`,
        "Give the job the `permissions` that the workflow in examples/workflows/ has."
      );
      continue;
    }
    const missing = lacking(use, models.find(({ action }) => action === use.action)?.permissions);
    if (!missing.length) continue;
    yield error(
      `${use.action} in ${use.path} is not granted ${listed(missing)}.`,
      "Add that to the job's `permissions`."
    );
  }
};
async function* checkRuns({ mirror }, workflow) {
  const { workflow_runs } = await mirror.get(
    "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs",
    { workflow_id: workflow.id, event: "schedule", status: "completed", per_page: 1 }
  );
  const [last] = workflow_runs;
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
var checkSchedules = async function* (subject) {
  const { mirror, info } = subject;
  const { uses } = subject.installation;
  const paths = uses.filter(({ action }) => isNeeded(action, subject)).map(({ path }) => path);
  const workflows = (await listWorkflows(mirror)).filter(({ state }) => state !== "deleted");
  if (paths.length && !info.private && !workflows.some(({ path }) => path === KEEP_ALIVE)) {
    yield warning(
      "Nothing keeps GitHub from disabling the schedules after 60 idle days.",
      `Restore ${KEEP_ALIVE}. ${runInit(subject)}`
    );
  }
  for (const workflow of workflows.filter(({ path }) => [...paths, KEEP_ALIVE].includes(path))) {
    const { path, state, id } = workflow;
    const scheduled = !uses.some((use) => use.path === path && !use.events.includes("schedule"));
    if (state !== "active") {
      const enable = `gh workflow enable ${id} --repo ${mirror.name}`;
      yield error(`${path} does not run (${state}).`, `Enable it: \`${enable}\`.`);
    } else if (scheduled) yield* checkRuns(subject, workflow);
  }
};

// src/cli/doctor/settings.ts
var POLICIES = "Settings > Actions > Policies";
var checkActions = async function* (subject) {
  const { mirror, info } = subject;
  if (info.archived) yield error("The repository is archived.", "Unarchive it in its settings.");
  const actions = await mirror.get("GET /repos/{owner}/{repo}/actions/permissions");
  if (!actions.enabled) yield error("GitHub Actions is turned off.", runInit(subject));
  const published = subject.installation.uses.filter(({ action }) => isNeeded(action, subject)).flatMap(({ jobUses }) => jobUses.filter((uses) => /^\w/.test(uses)));
  for (const uses of new Set(published)) {
    const isOurs = subject.installation.uses.some((use) => use.uses === uses);
    const without = isOurs ? "run init without --uses" : "remove that step";
    const isOwn = equalsIgnoringCase(uses.replace(/\/.*/, ""), mirror.owner);
    if (actions.allowed_actions === "local_only" && !isOwn) {
      yield error(
        `Only ${mirror.owner}'s own actions may run, and ${uses} is not one.`,
        `Allow it under Settings > Actions > General, or ${without}.`
      );
    } else if (actions.sha_pinning_required && !/@[\da-f]{40}$/i.test(uses)) {
      yield error(
        `Actions must be pinned to a commit here, and ${uses} is not.`,
        `Put a full commit ID after its @, or ${without}.`
      );
    }
  }
};
var checkPolicy = async function* (subject) {
  const all = await listEventRules(subject.mirror);
  if (!all) return;
  const { uses } = subject.installation;
  for (const [path, events] of new Map(uses.map((use) => [use.path, use.events]))) {
    const rules = rulesFor(all, path);
    for (const { policy, source, events: allowed } of rules) {
      const blocked = events.filter((event) => !allowed.includes(event));
      if (!blocked.length) continue;
      yield error(
        `The policy "${policy}" of ${source} keeps ${listed(blocked)} from starting ${path}.`,
        `Allow that there, under ${POLICIES}.`
      );
    }
    if (events.includes("pull_request_target") && !rules.length && !subject.info.private) {
      yield error(
        `No policy allows pull_request_target for ${path}, and GitHub blocks it by default.`,
        `${runInit(subject)} Or allow it under ${POLICIES}.`
      );
    }
  }
};
var secretsIn = (value) => [...JSON.stringify(value ?? "").matchAll(/\bsecrets\.(\w+)/g)].map(
  ([, name = ""]) => name.toUpperCase()
);
async function* checkEnvironment(subject, name) {
  const branch = subject.info.default_branch;
  const environment = await readEnvironment(subject.mirror, name);
  const place = `Settings > Environments > ${name}`;
  if (!environment?.refs) {
    const fault = environment ? "is not limited to the default branch" : "does not exist";
    yield error(`The environment ${name} ${fault}.`, runInit(subject));
    return;
  }
  if (!environment.refs.some((ref) => !ref.isTag && matchesName([ref.name], branch))) {
    yield error(`The branch ${branch} may not use the environment ${name}.`, runInit(subject));
  }
  const others = environment.refs.filter((ref) => ref.isTag || ref.name !== branch);
  if (others.length) {
    yield error(
      `Workflows on ${listed(others.map((ref) => ref.name))} can read the secrets of ${name}.`,
      `Leave only the branch ${branch} under ${place}.`
    );
  }
  if (environment.waits) {
    yield warning(`Every job has to wait for ${name}.`, `Remove reviewers and timers: ${place}.`);
  }
}
async function* checkUse(subject, use, shared) {
  const { mirror, config } = subject;
  const { action, inputs, environment, path } = use;
  const stored = [...shared, ...environment ? await listSecrets(mirror, environment) : []];
  const set = (name) => `\`gh secret set ${name}${environment ? ` --env ${environment}` : ""} --repo ${mirror.name}\``;
  for (const input of action === "handle-comment" ? ["smtp-host", "smtp-user", "smtp-pass"] : []) {
    const [name] = secretsIn(inputs[input]);
    if (!name || stored.includes(name)) continue;
    yield error(`The secret ${name}, which ${path} reads, is not set.`, `Set it: ${set(name)}.`);
  }
  const tokens = [...SYNC_SECRETS, ...secretsIn(inputs.token)];
  if (action === "sync-upstream" && config?.sync.length && !tokens.some((t) => stored.includes(t))) {
    yield warning(
      "Sync has no token of its own, so GitHub will refuse each branch that changes a workflow.",
      `Store one that may write contents and workflows: ${set("SYNC_TOKEN")}.`
    );
  }
}
var checkSecrets = async function* (subject) {
  const { uses } = subject.installation;
  for (const name of new Set(uses.flatMap(({ environment }) => environment ?? []))) {
    yield* checkEnvironment(subject, name);
  }
  const shared = await listSecrets(subject.mirror);
  const ours = [...SYNC_SECRETS, ...secretsIn(uses.map(({ inputs }) => inputs))];
  for (const name of shared.filter((secret) => ours.includes(secret))) {
    yield error(
      `${name} is a secret of the whole repository, so a workflow on any branch can read it.`,
      "Store it in the environment, and delete it under Settings > Secrets and variables."
    );
  }
  for (const use of uses) {
    if (use.action === "handle-comment" || use.action === "sync-upstream") {
      yield* checkUse(subject, use, shared);
    }
  }
};

// src/cli/doctor/examine.ts
var ofWorkflows = (check) => (subject) => subject.installation.uses.length ? check(subject) : [skipped("This check needs the workflows.", "Mend those first.")];
var CHECKS = {
  actions: checkActions,
  branches: checkBranches,
  upstream: checkUpstream,
  workflows: checkWorkflows,
  permissions: ofWorkflows(checkPermissions),
  policy: ofWorkflows(checkPolicy),
  schedules: ofWorkflows(checkSchedules),
  secrets: ofWorkflows(checkSecrets),
  archive: checkArchive,
  smtp: checkSmtp,
  state: checkState
};
async function findingsOf(check, subject) {
  const findings = [];
  try {
    for await (const finding of check(subject)) findings.push(finding);
  } catch (cause) {
    if (!(cause instanceof Explained)) throw cause;
    findings.push(
      hasStatus(cause, 403) ? skipped("This token may not read those settings.", "Run doctor with an admin's token.") : error(subject.report.explain(cause), "The check ended there. Run doctor again later.")
    );
  }
  return findings;
}
async function findConfig({ mirror, settings }, { uses }) {
  if (settings.config) return settings.config;
  for (const { path, inputs } of uses) {
    const { config: text2 } = inputs;
    if (typeof text2 !== "string" || text2.includes("${{")) continue;
    return { text: text2, source: `the \`config\` input in ${path}` };
  }
  const text = await readFile(mirror, CONFIG_PATH);
  return text && { text, source: CONFIG_PATH };
}
async function* examine(services, only) {
  const info = await describeRepository(services.mirror);
  const installation = await readInstallation(services.mirror);
  const subject = { ...services, info, installation };
  const found = await findConfig(services, installation);
  const absent = `The default branch, ${info.default_branch}, has no ${CONFIG_PATH}.`;
  const { config, findings } = found ? checkConfig(found.text, found.source) : { findings: [error(absent, runInit(subject, "--list ADDRESS --sender ADDRESS"))] };
  yield { check: "configuration", findings };
  for (const check of only ? [only] : CHECK_NAMES) {
    yield { check, findings: await findingsOf(CHECKS[check], { ...subject, config }) };
  }
}
export {
  examine
};
