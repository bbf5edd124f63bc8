// A repository's settings, and what GitHub Actions knows about its workflows.
import type { Call } from "./call.ts";
import { ApiError } from "./errors.ts";
import type { ForgeServices } from "./model.ts";
import type { Repository } from "./repository.ts";

export interface Environment {
  /** The refs that may use the environment. Undefined means every ref. */
  refs?: { name: string; type: string }[];
  waitMinutes?: number;
  secrets: string[];
  /** The values of the secrets and variables that were stored through the API. */
  values?: Record<string, string>;
}

export interface Ruleset {
  name: string;
  enforcement: string;
  [field: string]: unknown;
}

export interface Policy {
  name: string;
  enforcement: string;
  conditions?: unknown;
  rules?: unknown[];
}

export interface WorkflowRun {
  createdAt: string;
  /** Null while the run has not ended. */
  conclusion: string | null;
  /** Default: `schedule`. */
  event?: string;
  /** Default: `completed`, or `queued` without a conclusion. */
  status?: string;
  /** The `run-name`. Default: the name of the file. */
  title?: string;
  inputs?: Record<string, unknown>;
}

interface Workflow {
  id: number;
  state: string;
  createdAt: string;
  /** The workflow's runs, oldest first. */
  runs: WorkflowRun[];
}

/** Set a version here to make a forge present itself as GitHub Enterprise Server. */
export const enterpriseVersions = new WeakMap<ForgeServices, string>();

/** A repository's settings. Tests may read and change all of them. */
export class Admin {
  actions = { enabled: true, allowed_actions: "all" };
  environments = new Map<string, Environment>();
  secrets: string[] = [];
  /** The Actions policies. Undefined simulates a server without this feature. */
  policies: Policy[] | undefined = [];
  /** The actions that may run if `allowed_actions` is `selected`. */
  selectedActions = {
    github_owned_allowed: false,
    verified_allowed: false,
    patterns_allowed: [] as string[],
  };
  pulls = { has_pull_requests: true, pull_request_creation_policy: "all" };
  rulesets: Ruleset[] = [];
  /** The repository's size in kilobytes, as the API reports it. */
  size = 0;
  /** True for a fork in which nobody has pressed the button on the Actions tab yet. */
  awaitsButton = false;
  /** False simulates a workflow whose token lacks `actions: write`. */
  botsMayWriteActions = true;
  /** How a run that is started through the API ends. No action is really run. */
  dispatchResult: Pick<WorkflowRun, "conclusion" | "status"> = { conclusion: "success" };
  /** The default branch's commit when it became the default through the API. */
  #tipAtSwitch?: string;
  readonly #workflows = new Map<string, Workflow>();

  constructor(private readonly repository: Repository) {}

  /** The names of the workflow files on the default branch. */
  get workflowFiles(): string[] {
    const { git, defaultBranch } = this.repository;
    const listing = git.attempt(["ls-tree", "--name-only", `${defaultBranch}:.github/workflows`]);
    return listing ? listing.split("\n") : [];
  }

  /**
   * The workflow files that the API lists. A file that came only with a change of the default branch
   * is left out until a push touches it.
   */
  get listedFiles(): string[] {
    if (this.awaitsButton) return [];
    if (!this.#tipAtSwitch) return this.workflowFiles;
    const { git, defaultBranch } = this.repository;
    const range = `${this.#tipAtSwitch}..refs/heads/${defaultBranch}`;
    const touched = git.lines(["log", "--format=", "--name-only", range]);
    return this.workflowFiles.filter((file) => touched.includes(`.github/workflows/${file}`));
  }

  changeDefaultBranch(branch: string): void {
    if (branch === this.repository.defaultBranch) return;
    this.repository.defaultBranch = branch;
    this.#tipAtSwitch = this.repository.git.tip(branch);
  }

  /** Does what GitHub does after 60 idle days: it disables each file that has a schedule. */
  disableIdleSchedules(): void {
    const { git, defaultBranch } = this.repository;
    for (const file of this.workflowFiles) {
      const text = git.run(["show", `${defaultBranch}:.github/workflows/${file}`]);
      const workflow = this.workflow(file);
      if (workflow.state === "active" && /^ +schedule:/m.test(text))
        workflow.state = "disabled_inactivity";
    }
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

export function asAdmin({ repository, user }: Call): Admin {
  if (repository.permissionOf(user) === "admin") return adminOf(repository);
  throw new ApiError(403, "Must have admin rights to Repository.");
}
