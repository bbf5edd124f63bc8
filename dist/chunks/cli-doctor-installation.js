import {
  listBranches,
  remoteOf
} from "./cli-connect.js";
import {
  warning
} from "./cli-doctor-finding.js";
import {
  ifAvailable,
  listWorkflows
} from "./github-admin.js";
import {
  coversBranch
} from "./config-tracked.js";
import {
  matchesName
} from "./config-routes.js";
import {
  readFile
} from "./run-context.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  fetch,
  fetchMissing
} from "./git-transfer.js";
import {
  readObjects
} from "./git-objects.js";
import {
  GitError
} from "./git-git.js";
import {
  JOB_NAMES,
  WORKFLOWS
} from "./cli-package.js";
import {
  decodeFile,
  formatList
} from "./util-text.js";
import {
  messageOf
} from "./util-errors.js";

// src/cli/doctor/installation.ts
import { parse } from "../vendor/yaml.js";
import * as z from "../vendor/zod.js";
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
function findActionSteps(path, text) {
  const workflow = workflowSchema.parse(parse(text, { logLevel: "error" }));
  const events = Array.isArray(workflow.on) ? workflow.on : Object.keys(workflow.on);
  return Object.values(workflow.jobs).flatMap(
    ({ steps, environment, permissions: permissions2 }) => steps.flatMap(
      ({ uses, with: inputs }) => actionsOf(uses, inputs.job, events).map((action) => ({
        action,
        path,
        events,
        uses,
        inputs,
        jobUses: steps.map((step) => step.uses),
        permissions: permissions2 ?? workflow.permissions,
        environment: typeof environment === "object" ? environment.name : environment
      }))
    )
  );
}
async function readInstallation(repo) {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const listing = await ignoreStatus([404], repo.get(route, { path: WORKFLOWS }));
  const installation = { steps: [], unreadable: [] };
  for (const { path } of Array.isArray(listing) ? listing : []) {
    const bytes = /\.ya?ml$/.test(path) ? await readFile(repo, path) : void 0;
    if (!bytes) continue;
    try {
      installation.steps.push(...findActionSteps(path, decodeFile(bytes)));
    } catch (error) {
      const field = error instanceof z.ZodError ? error.issues[0]?.path.join(".") : void 0;
      const reason = field === void 0 ? messageOf(error) : `\`${field || "jobs"}\` is wrong`;
      installation.unreadable.push({ path, reason: reason.replace(/:?\n.*/s, "") });
    }
  }
  return installation;
}

// src/cli/policy.ts
var rulesFor = (rules, path) => rules.filter(
  ({ include, exclude }) => (!include.length || include.includes("~ALL") || matchesName(include, path)) && !matchesName(exclude, path)
);
var adviseOnFork = (repo) => `In a fork, open the Actions tab (${repo.webUrl}/actions). If it has the button "I understand my workflows, go ahead and enable them", press it.`;
var adviseOnUnlisted = (repo, isFork) => isFork ? adviseOnFork(repo) : `Look for an error on the Actions tab (${repo.webUrl}/actions). GitHub may notice a workflow only after a push changes its file.`;

// src/github/rulesets.ts
var DEFAULT_BRANCH_PATTERN = "~DEFAULT_BRANCH";
async function listBranchRulesets(repo) {
  const route = "GET /repos/{owner}/{repo}/rulesets";
  const listed = await ifAvailable(repo.list(route, { includes_parents: true }));
  if (!listed) return void 0;
  const rulesets = [];
  for (const summary of listed.filter(({ target = "branch" }) => target === "branch")) {
    const details = await ifAvailable(
      repo.get(`${route}/{ruleset_id}`, { ruleset_id: summary.id })
    );
    const { id, name, source, source_type, enforcement, conditions, rules } = details ?? summary;
    const { include = [], exclude = [] } = conditions?.ref_name ?? {};
    rulesets.push({
      id,
      name,
      source,
      include,
      exclude,
      isOwn: (source_type ?? "Repository") === "Repository",
      isActive: enforcement === "active",
      rules: rules?.map(({ type }) => type) ?? []
    });
  }
  return rulesets;
}

// src/cli/project-workflows.ts
import { parse as parse2 } from "../vendor/yaml.js";
import * as z2 from "../vendor/zod.js";
var CONCURRENT_JOBS = 20;
var SYNC_STARTS_ITSELF = "Once the workflows are installed, the sync starts by itself: on its schedule, or after anyone's next comment or push on a pull request.";
var names = z2.union([z2.string().transform((name) => [name]), z2.array(z2.string())]);
var eventsSchema = z2.union([
  names.transform((events) => Object.fromEntries(events.map((event) => [event, null]))),
  z2.record(z2.string(), z2.unknown())
]);
var filtersSchema = z2.partialRecord(z2.string(), names).catch({});
function parseEvents(text) {
  try {
    return z2.object({ on: eventsSchema }).parse(parse2(text, { logLevel: "error" })).on;
  } catch {
    return {};
  }
}
async function readProjectWorkflows(services, { source, commit }) {
  const remote = remoteOf(services, source);
  const git = await services.workspace.repository("project-workflows");
  await fetch(git, remote, { wants: [commit], depth: 1, filter: "blob:none" });
  const listing = await git.text(["ls-tree", "-z", commit, `${WORKFLOWS}/`]);
  const files = [...listing.matchAll(/ blob (\w+)\t([^\0]+\.ya?ml)\0/g)].map(([, id = "", path = ""]) => ({ id, path })).filter(({ path }) => !path.startsWith(`${WORKFLOWS}/gitgitgadget-`));
  if (!files.length) return [];
  const ids = files.map(({ id }) => id);
  await fetchMissing(git, remote, ids);
  const blobs = await readObjects(git, ids);
  return files.map(({ id, path }) => ({
    path,
    events: parseEvents(decodeFile(blobs.get(id)?.data ?? Buffer.alloc(0)))
  }));
}
function startsOnPush({ events }, branch) {
  if (!("push" in events)) return false;
  const { branches, "branches-ignore": ignored, ...others } = filtersSchema.parse(events.push);
  if (ignored) return !matchesName(ignored, branch);
  if (!branches) return !others.tags && !others["tags-ignore"];
  const last = branches.findLast((pattern) => matchesName([pattern.replace(/^!/, "")], branch));
  return last !== void 0 && !last.startsWith("!");
}
async function listUnsyncedBranches(services, config, heads) {
  const unsynced = /* @__PURE__ */ new Set();
  for (const entry of config.sync) {
    const supplied = await listBranches(services, entry.from).catch((error) => {
      if (error instanceof GitError) return /* @__PURE__ */ new Map();
      throw error;
    });
    for (const [name, commit] of supplied) {
      const branch = (entry.prefix ?? "") + name;
      if (coversBranch(entry, branch) && heads.get(branch) !== commit) unsynced.add(branch);
    }
  }
  return [...unsynced];
}
async function warnAboutCiRuns({ mirror }, branches, readWorkflows) {
  if (branches.length <= CONCURRENT_JOBS) return void 0;
  const listed = await ifAvailable(listWorkflows(mirror)) ?? [];
  const disabled = listed.filter(({ state }) => state === "disabled_manually");
  const workflows = (await readWorkflows()).filter(({ path }) => !disabled.some((other) => other.path === path)).filter((workflow) => branches.some((branch) => startsOnPush(workflow, branch)));
  const count = branches.filter((b) => workflows.some((one) => startsOnPush(one, b))).length;
  if (count <= CONCURRENT_JOBS) return void 0;
  const files = workflows.map(({ path }) => path.slice(WORKFLOWS.length + 1));
  const disableCi = files.map((file) => `\`gh workflow disable ${file} --repo ${mirror.name}\``);
  return warning(
    `The next sync will start the project's CI (${formatList(files)}) on ${count} branches, and the bot's jobs will wait behind those runs. ${SYNC_STARTS_ITSELF}`,
    `Before that, name fewer \`branches\` under \`sync\`, or disable the CI until that sync has ended: ${formatList(disableCi)}.`
  );
}

export {
  rulesFor,
  adviseOnFork,
  adviseOnUnlisted,
  EVENTS,
  findActionSteps,
  readInstallation,
  DEFAULT_BRANCH_PATTERN,
  listBranchRulesets,
  SYNC_STARTS_ITSELF,
  readProjectWorkflows,
  listUnsyncedBranches,
  warnAboutCiRuns
};
