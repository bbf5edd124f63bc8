import type { GitDirectory } from "../plumbing/directory.ts";
import { checkLength, invalid } from "./errors.ts";
import type {
  Activity,
  CheckRun,
  CheckSuite,
  ForgeServices,
  Issue,
  Label,
  Permission,
  Status,
  User,
} from "./model.ts";

/**
 * A repository on the forge. The type of its pull requests is a parameter, because pull.ts imports
 * this file. All other code uses `Repository`, which fills the parameter in.
 */
export class BaseRepository<PullType extends { number: number }> {
  readonly id: number;
  readonly owner: User;
  /** The names that it had before, which still lead to it. */
  readonly formerNames: string[] = [];
  readonly pulls: PullType[] = [];
  readonly issues: Issue[] = [];
  readonly labels: Label[] = [];
  /** The commit statuses, oldest first. `checkRuns` and `activity` have the same order. */
  readonly statuses: Status[] = [];
  readonly checkRuns: CheckRun[] = [];
  readonly checkSuites: CheckSuite[] = [];
  /** If true, the first page of a comparison, which has the diff, is answered with 422. */
  hasSlowDiffs = false;
  readonly activity: Activity[] = [];
  /** The permission of each collaborator, by login. Everyone else can read. */
  readonly collaborators = new Map<string, Permission>();
  /** If true, a push with new workflow files is refused unless the token has that permission. */
  guardsWorkflows = false;
  /** Refuse pushes to the refs that match these shell patterns, such as `refs/tags/*`. */
  refusedRefs: string[] = [];
  /** The reason given for `refusedRefs`. */
  refusal = "GH013: Repository rule violations found";
  hasIssues = true;
  archived = false;
  isPrivate = false;
  #defaultBranch: string;

  constructor(
    readonly forge: ForgeServices,
    /** `owner/name`. */
    public name: string,
    readonly git: GitDirectory,
    defaultBranch: string,
    readonly parent?: BaseRepository<PullType>,
  ) {
    const [owner = ""] = name.split("/");
    this.id = forge.nextId();
    this.owner = forge.findUser(owner) ?? forge.addUser({ login: owner, type: "Organization" });
    this.#defaultBranch = defaultBranch;
  }

  get url(): string {
    return `${this.forge.url}/${this.name}`;
  }

  get apiUrl(): string {
    return `${this.forge.apiUrl}/repos/${this.name}`;
  }

  get defaultBranch(): string {
    return this.#defaultBranch;
  }

  set defaultBranch(branch: string) {
    this.git.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
    this.#defaultBranch = branch;
  }

  /** The number of the next issue or pull request. The two share one sequence. */
  nextNumber(): number {
    return Math.max(this.pulls.at(-1)?.number ?? 0, this.issues.at(-1)?.number ?? 0) + 1;
  }

  permissionOf(user: User): Permission {
    return user === this.owner ? "admin" : (this.collaborators.get(user.login) ?? "read");
  }

  findLabel(name: string): Label | undefined {
    return this.labels.find((label) => label.name.toLowerCase() === name.toLowerCase());
  }

  addLabel(name: string, color = "ededed", description: string | null = null): Label {
    checkLength("Label", "name", name, 50);
    checkLength("Label", "description", description ?? "", 100);
    if (!/^[0-9a-f]{6}$/i.test(color)) throw invalid("Label", "color", "color is invalid");
    const label = { id: this.forge.nextId(), name, color, description };
    this.labels.push(label);
    return label;
  }

  /** Returns a commit's latest status for each context. */
  statusesOf(commit: string): Status[] {
    const all = this.statuses.filter((status) => status.commit === commit);
    return [...new Map(all.map((status) => [status.context.toLowerCase(), status])).values()];
  }

  addStatus(status: Pick<Status, "commit" | "context" | "state"> & Partial<Status>): Status {
    const { forge } = this;
    const defaults = { description: null, targetUrl: null, creator: forge.actionsBot };
    const added = { id: forge.nextId(), createdAt: forge.clock.iso(), ...defaults, ...status };
    this.statuses.push(added);
    return added;
  }

  /** Adds a check run, or changes the one of that name. A null conclusion means still running. */
  setCheck(commit: string, name: string, conclusion: string | null, runId?: number): CheckRun {
    const known = this.checkRuns.find((run) => run.commit === commit && run.name === name);
    if (known) return Object.assign(known, { conclusion });
    const startedAt = this.forge.clock.iso();
    const added = { id: this.forge.nextId(), commit, name, conclusion, runId, startedAt };
    this.checkRuns.push(added);
    return added;
  }
}
