// The routes that `init` and `doctor` use: settings, policies, environments, secrets and workflows.
import { array, boolean, looseObject, object, string, unknown } from "zod";
import { type Call, created, noContent, type Routes } from "./call.ts";
import { ApiError, found, invalid } from "./errors.ts";
import { ids, LONG_AGO, repositoryJson } from "./json.ts";
import type { Repository } from "./repository.ts";
import { fullRepositoryJson } from "./routes/repositories.ts";

export interface Environment {
  /** The refs that may use the environment. Undefined means every ref. */
  refs?: { name: string; type: string }[];
  waitMinutes?: number;
  secrets: string[];
}

export interface Policy {
  name: string;
  enforcement: string;
  conditions?: unknown;
  rules?: unknown[];
}

interface Workflow {
  id: number;
  state: string;
  createdAt: string;
  /** The workflow's scheduled runs, oldest first. */
  runs: { createdAt: string; conclusion: string }[];
}

/** A repository's settings. Tests may read and change all of them. */
export class Admin {
  actions = { enabled: true, allowed_actions: "all" };
  environments = new Map<string, Environment>();
  secrets: string[] = [];
  /** The Actions policies. Undefined simulates a server without this feature. */
  policies: Policy[] | undefined = [];
  readonly #workflows = new Map<string, Workflow>();

  constructor(private readonly repository: Repository) {}

  /** The names of the workflow files on the default branch. */
  get workflowFiles(): string[] {
    const { git, defaultBranch } = this.repository;
    const listing = git.attempt(["ls-tree", "--name-only", `${defaultBranch}:.github/workflows`]);
    return listing ? listing.split("\n") : [];
  }

  workflow(file: string): Workflow {
    const { forge, parent } = this.repository;
    const state = parent ? "disabled_fork" : "active";
    const fresh = { id: forge.nextId(), state, createdAt: forge.clock.iso(), runs: [] };
    const workflow = this.#workflows.get(file) ?? fresh;
    this.#workflows.set(file, workflow);
    return workflow;
  }
}

const admins = new WeakMap<Repository, Admin>();

/** Returns a repository's settings, creating the defaults on first use. */
export function adminOf(repository: Repository): Admin {
  const admin = admins.get(repository) ?? new Admin(repository);
  admins.set(repository, admin);
  return admin;
}

function asAdmin({ repository, user }: Call): Admin {
  if (repository.permissionOf(user) === "admin") return adminOf(repository);
  throw new ApiError(403, "Must have admin rights to Repository.");
}

const TIMES = { created_at: LONG_AGO, updated_at: LONG_AGO };
const counted = (key: string, items: unknown[]) => (page: unknown[]) => ({
  total_count: items.length,
  [key]: page,
});

const environmentOf = (call: Call, admin = adminOf(call.repository)) =>
  found(admin.environments.get(call.param("environment_name")));

function environmentJson(call: Call) {
  const { refs, waitMinutes } = environmentOf(call);
  const name = call.param("environment_name");
  const url = `${call.repository.apiUrl}/environments/${name}`;
  const rules = [refs && "branch_policy", waitMinutes && "wait_timer"].filter(Boolean);
  return {
    ...{ ...ids(1), ...TIMES, name, url, html_url: url },
    protection_rules: rules.map((type, index) => ({ ...ids(index), type })),
    deployment_branch_policy: refs
      ? { protected_branches: false, custom_branch_policies: true }
      : null,
  };
}

const secretsPage = (call: Call, names: string[]) =>
  call.page(names, (name) => ({ name, ...TIMES }), counted("secrets", names));

function policyJson(call: Call, policy: Policy) {
  const id = found(asAdmin(call).policies).indexOf(policy) + 1;
  return {
    id,
    target: "actions",
    source_type: "Repository",
    source: call.repository.name,
    ...policy,
  };
}

function workflowFile(call: Call): string {
  const [admin, given] = [adminOf(call.repository), call.param("workflow_id")];
  return found(admin.workflowFiles.find((f) => [f, String(admin.workflow(f).id)].includes(given)));
}

function workflowJson({ repository }: Call, file: string) {
  const { id, state, createdAt } = adminOf(repository).workflow(file);
  const url = `${repository.apiUrl}/actions/workflows/${id}`;
  return {
    ...{ ...ids(id), name: file, path: `.github/workflows/${file}`, state },
    ...{ url, html_url: url, badge_url: url, created_at: createdAt, updated_at: createdAt },
  };
}

function runsPage(call: Call) {
  const { repository } = call;
  const file = workflowFile(call);
  const { id, runs } = adminOf(repository).workflow(file);
  const toJson = (run: Workflow["runs"][number]) => {
    const number = runs.indexOf(run) + 1;
    const url = `${repository.url}/actions/runs/${number}`;
    const links = "html jobs logs check_suite cancel rerun artifacts workflow".split(" ");
    return {
      ...{ ...ids(number), run_number: number, workflow_id: id, path: file, display_title: file },
      ...{ event: "schedule", status: "completed", conclusion: run.conclusion, pull_requests: [] },
      ...{ head_branch: null, head_sha: "", head_commit: null, url },
      ...{ created_at: run.createdAt, updated_at: run.createdAt },
      ...{ repository: repositoryJson(repository), head_repository: repositoryJson(repository) },
      ...Object.fromEntries(links.map((name) => [`${name}_url`, url])),
    };
  };
  return call.page(runs.toReversed(), toJson, counted("workflow_runs", runs));
}

export const adminRoutes: Routes = {
  "PATCH /repos/{owner}/{repo}": (call) => {
    asAdmin(call);
    const branch = call.input(object({ default_branch: string() })).default_branch;
    if (!call.repository.git.resolve(`refs/heads/${branch}`)) {
      throw invalid("Repository", "default_branch", `The branch ${branch} was not found.`);
    }
    call.repository.defaultBranch = branch;
    return fullRepositoryJson(call);
  },

  "GET /repos/{owner}/{repo}/actions/permissions": (call) => asAdmin(call).actions,

  "PUT /repos/{owner}/{repo}/actions/permissions": (call) => {
    Object.assign(asAdmin(call).actions, call.input(looseObject({ enabled: boolean() })));
    return noContent();
  },

  "GET /repos/{owner}/{repo}/actions/policies": (call) => {
    const policies = found(asAdmin(call).policies);
    const brief = (p: Policy) => ({
      ...policyJson(call, p),
      conditions: undefined,
      rules: undefined,
    });
    return call.page(policies, brief, counted("policies", policies));
  },

  "POST /repos/{owner}/{repo}/actions/policies": (call) => {
    const fields = { name: string(), enforcement: string(), rules: array(unknown()).optional() };
    const policy = call.input(looseObject(fields));
    found(asAdmin(call).policies).push(policy);
    return created(policyJson(call, policy));
  },

  "GET /repos/{owner}/{repo}/actions/policies/{policy_id}": (call) =>
    policyJson(call, found(asAdmin(call).policies?.[Number(call.param("policy_id")) - 1])),

  "GET /repos/{owner}/{repo}/environments/{environment_name}": environmentJson,

  "PUT /repos/{owner}/{repo}/environments/{environment_name}": (call) => {
    const { environments } = asAdmin(call);
    const limit = object({ custom_branch_policies: boolean() }).nullish();
    const policy = call.input(object({ deployment_branch_policy: limit })).deployment_branch_policy;
    const old = environments.get(call.param("environment_name"));
    const refs = policy?.custom_branch_policies ? (old?.refs ?? []) : undefined;
    environments.set(call.param("environment_name"), { secrets: [], ...old, refs });
    return environmentJson(call);
  },

  "GET /repos/{owner}/{repo}/environments/{environment_name}/deployment-branch-policies": (
    call,
  ) => {
    const refs = found(environmentOf(call).refs);
    return call.page(refs, (ref) => ref, counted("branch_policies", refs));
  },

  "POST /repos/{owner}/{repo}/environments/{environment_name}/deployment-branch-policies": (
    call,
  ) => {
    const ref = call.input(object({ name: string(), type: string().default("branch") }));
    found(environmentOf(call, asAdmin(call)).refs).push(ref);
    return ref;
  },

  "GET /repos/{owner}/{repo}/environments/{environment_name}/secrets": (call) =>
    secretsPage(call, environmentOf(call, asAdmin(call)).secrets),

  "GET /repos/{owner}/{repo}/actions/secrets": (call) => secretsPage(call, asAdmin(call).secrets),

  "GET /repos/{owner}/{repo}/actions/workflows": (call) => {
    const files = adminOf(call.repository).workflowFiles;
    return call.page(files, (file) => workflowJson(call, file), counted("workflows", files));
  },

  "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}": (call) =>
    workflowJson(call, workflowFile(call)),

  "PUT /repos/{owner}/{repo}/actions/workflows/{workflow_id}/enable": (call) => {
    adminOf(call.repository).workflow(workflowFile(call)).state = "active";
    return noContent();
  },

  "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs": runsPage,
};
