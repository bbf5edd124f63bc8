// Reads a repository's settings. Most of these routes need an admin's token.
import { OperationalError } from "../util/errors.ts";
import { type Data, type Repo, ignoreStatus } from "./client.ts";

export type RepositoryInfo = Data<"GET /repos/{owner}/{repo}">;
export type Workflow = Data<"GET /repos/{owner}/{repo}/actions/workflows">["workflows"][number];

/** The protection rules of a deployment environment in GitHub Actions. */
export interface DeploymentEnvironment {
  /**
   * Patterns for the refs that may use the environment. Absent if there is no restriction by name.
   */
  refs?: { name: string; isTag: boolean }[];
  /** Whether a job has to wait for a reviewer or a timer. */
  waits: boolean;
}

/** A rule of an active Actions policy. */
export interface PolicyRule {
  /** GitHub's name for the kind of rule, such as `restrict_action_events`. */
  type: string;
  policy: string;
  /** The repository, organization or enterprise that the policy belongs to. */
  source: string;
  /** Patterns for the paths of workflows. */
  include: string[];
  exclude: string[];
  /** The only events that may start the workflows. Absent in other kinds of rule. */
  events?: string[];
}

/**
 * Awaits a request for a feature that a server, a plan or a token may lack. Returns undefined if it
 * is not available.
 */
export const ifAvailable = <T>(call: Promise<T>): Promise<T | undefined> =>
  ignoreStatus([403, 404, 501], call);

/**
 * Whether the server is GitHub Enterprise Server, which alone reports an installed version. Returns
 * undefined if a server that is not github.com does not say.
 */
export async function isEnterpriseServer(repo: Repo): Promise<boolean | undefined> {
  if (/^(github|.+\.ghe)\.com$/.test(new URL(repo.webUrl).hostname)) return false;
  const meta = await ifAvailable(repo.get("GET /meta"));
  return meta && "installed_version" in meta;
}

/** Reads all pages, and joins the lists that `pick` takes from each. */
async function collect<Page, T>(pages: AsyncIterable<Page>, pick: (page: Page) => T[]) {
  const items: T[] = [];
  for await (const page of pages) items.push(...pick(page));
  return items;
}

export async function describeRepository(repo: Repo): Promise<RepositoryInfo> {
  const info = await ignoreStatus([404], repo.get("GET /repos/{owner}/{repo}"));
  if (info) return info;
  throw new OperationalError(
    `${repo.webUrl} does not exist, or the token cannot see it. Create it, or fork the project.`,
  );
}

/** Returns undefined if the repository has no environment of this name. */
export async function readEnvironment(
  repo: Repo,
  name: string,
): Promise<DeploymentEnvironment | undefined> {
  const route = "GET /repos/{owner}/{repo}/environments/{environment_name}";
  const found = await ignoreStatus([404], repo.get(route, { environment_name: name }));
  if (!found) return undefined;
  const waits = found.protection_rules?.some(({ type }) => type !== "branch_policy") ?? false;
  if (!found.deployment_branch_policy?.custom_branch_policies) return { waits };
  const pages = repo.pages(`${route}/deployment-branch-policies`, { environment_name: name });
  const policies = await collect(pages, (page) => page.branch_policies);
  return { waits, refs: policies.map((p) => ({ name: p.name ?? "", isTag: p.type === "tag" })) };
}

/**
 * Lists the names of an environment's secrets or, without `environment`, of the repository's
 * secrets.
 */
export async function listSecrets(repo: Repo, environment?: string): Promise<string[]> {
  const pages = environment
    ? repo.pages("GET /repos/{owner}/{repo}/environments/{environment_name}/secrets", {
        environment_name: environment,
      })
    : repo.pages("GET /repos/{owner}/{repo}/actions/secrets");
  const secrets = collect(pages, (page) => page.secrets);
  return ((await ignoreStatus([404], secrets)) ?? []).map(({ name }) => name);
}

export const listWorkflows = (repo: Repo): Promise<Workflow[]> =>
  collect(repo.pages("GET /repos/{owner}/{repo}/actions/workflows"), (page) => page.workflows);

/** Lists the rules of the active Actions policies. Returns undefined if the server has no policies. */
export async function listPolicyRules(repo: Repo): Promise<PolicyRule[] | undefined> {
  const pages = repo.pages("GET /repos/{owner}/{repo}/actions/policies", { has_parents: true });
  const listed = await ignoreStatus(
    [404, 501],
    collect(pages, (page) => page.policies),
  );
  if (!listed) return undefined;
  const rules: PolicyRule[] = [];
  for (const summary of listed.filter(({ enforcement }) => enforcement === "active")) {
    // The listing leaves out conditions and rules.
    const route = "GET /repos/{owner}/{repo}/actions/policies/{policy_id}";
    const policy = (await ifAvailable(repo.get(route, { policy_id: summary.id }))) ?? summary;
    const conditions = policy.conditions as { workflow_path?: Partial<PolicyRule> } | null;
    const { include = [], exclude = [] } = conditions?.workflow_path ?? {};
    for (const rule of policy.rules ?? []) {
      const isAboutEvents = rule.type === "restrict_action_events";
      const events = isAboutEvents ? (rule.parameters?.allowed_events ?? []) : undefined;
      rules.push({
        type: rule.type,
        policy: policy.name,
        source: policy.source,
        include,
        exclude,
        events,
      });
    }
  }
  return rules;
}

/** Whether two branches have a common ancestor. */
export async function shareHistory(repo: Repo, one: string, other: string): Promise<boolean> {
  // Ask for page 2, because page 1 includes the diff, which can be as large as the whole project.
  const params = { basehead: `${one}...${other}`, per_page: 1, page: 2 };
  const route = "GET /repos/{owner}/{repo}/compare/{basehead}";
  return (await ignoreStatus([404], repo.get(route, params))) !== undefined;
}
