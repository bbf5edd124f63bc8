// Plans the changes to the mirror's settings. Each function reads the current settings, and returns
// steps only for what has to change.
import type { Config } from "../../config/schema.ts";
import { listPolicyRules, readEnvironment, type RepositoryInfo } from "../../github/admin.ts";
import { type Params, type Repo, ignoreStatus } from "../../github/client.ts";
import { hasLabel, labelFor } from "../../github/labels.ts";
import { formatList } from "../../util/text.ts";
import { rulesFor } from "../policy.ts";
import { ENVIRONMENT, WORKFLOWS } from "../package.ts";

/** One change to the mirror in init's plan. */
export interface Step {
  /** The step's line in the plan, in the imperative: "create the labels". */
  what: string;
  details?: string[];
  /** If true and this step fails, the later steps are not run. */
  stopsOnFailure?: boolean;
  run(): Promise<unknown>;
}

const PUSH_WORKFLOW = `${WORKFLOWS}/gitgitgadget-push.yml`;

/** Plans to turn GitHub Actions on. */
export async function actionsSteps(repo: Repo): Promise<Step[]> {
  if ((await repo.get("GET /repos/{owner}/{repo}/actions/permissions")).enabled) return [];
  const what = "turn GitHub Actions on";
  const route = "PUT /repos/{owner}/{repo}/actions/permissions";
  return [
    { what, run: () => repo.write(route, { enabled: true }, { what, onUnknownOutcome: "repeat" }) },
  ];
}

/** Returns a step that changes the repository's general settings. */
function settingStep(
  repo: Repo,
  what: string,
  params: Params<"PATCH /repos/{owner}/{repo}">,
): Step {
  const run = () =>
    repo.write("PATCH /repos/{owner}/{repo}", params, { what, onUnknownOutcome: "repeat" });
  return { what, run };
}

/**
 * Plans to turn on pull requests, and issues if the overview needs them. Only a first set-up opens
 * pull requests to everyone: a limit that someone set later is meant.
 */
export function featureSteps(
  repo: Repo,
  info: RepositoryInfo,
  config: Config,
  isFirstSetup: boolean,
): Step[] {
  const steps: Step[] = [];
  if (info.has_pull_requests === false)
    steps.push(settingStep(repo, "turn pull requests on", { has_pull_requests: true }));
  if (info.pull_request_creation_policy === "collaborators_only" && isFirstSetup) {
    const what = "let everyone open pull requests, not only collaborators";
    steps.push(settingStep(repo, what, { pull_request_creation_policy: "all" }));
  }
  if (config.overview && !info.has_issues)
    steps.push(settingStep(repo, "turn issues on, for the overview", { has_issues: true }));
  return steps;
}

/** Plans to create the environment for the secrets, and to limit it to `branch`. */
export async function environmentSteps(repo: Repo, branch: string): Promise<Step[]> {
  const environment = await readEnvironment(repo, ENVIRONMENT);
  const limit = `limit the environment ${ENVIRONMENT} to chosen branches`;
  const create = environment ? limit : `create the environment ${ENVIRONMENT}, for the secrets`;
  const allowBranch = `let the branch ${branch} use that environment`;
  const route = "/repos/{owner}/{repo}/environments/{environment_name}";
  const place = { environment_name: ENVIRONMENT };
  const steps: Step[] = [];
  if (!environment?.refs) {
    const deployment_branch_policy = { protected_branches: false, custom_branch_policies: true };
    const params = { ...place, deployment_branch_policy };
    const run = () =>
      repo.write(`PUT ${route}`, params, { what: create, onUnknownOutcome: "repeat" });
    steps.push({ what: create, run });
  }
  if (!environment?.refs?.some(({ name, isTag }) => name === branch && !isTag)) {
    const params = { ...place, name: branch, type: "branch" as const };
    const run = () =>
      repo.write(`POST ${route}/deployment-branch-policies`, params, { what: allowBranch });
    steps.push({ what: allowBranch, run });
  }
  return steps;
}

/** Plans an Actions policy that lets pull_request_target start the push workflow. */
export async function policySteps(repo: Repo): Promise<Step[]> {
  const rules = await listPolicyRules(repo);
  const allows = ({ events }: { events?: string[] }) => events?.includes("pull_request_target");
  if (!rules || rulesFor(rules, PUSH_WORKFLOW).some(allows)) return [];
  const what = `add an Actions policy that allows pull_request_target for ${PUSH_WORKFLOW}`;
  const run = () =>
    repo.write(
      "POST /repos/{owner}/{repo}/actions/policies",
      {
        name: "GitGitGadget",
        enforcement: "active",
        conditions: { workflow_path: { include: [PUSH_WORKFLOW], exclude: [] } },
        rules: [
          {
            type: "restrict_action_events",
            parameters: {
              allowed_events: ["pull_request_target", "schedule", "workflow_dispatch"],
            },
          },
        ],
      },
      { what },
    );
  return [{ what, run }];
}

export const defaultBranchStep = (repo: Repo, branch: string): Step => ({
  ...settingStep(repo, `make ${branch} the default branch`, { default_branch: branch }),
  stopsOnFailure: true,
});

function wantedLabels(config: Config, main: string) {
  const tracked = config.upstream.branches ?? [main];
  return [
    { name: "new user", color: "c5def5", description: "The author was welcomed here" },
    { name: "unsent changes", color: "fbca04", description: "Differs from the last version sent" },
    { name: config.lint["large-series-label"], color: "d4c5f9", description: "May be this long" },
    ...tracked.map((name) => ({
      name,
      color: "0e8a16",
      description: "Is in this upstream branch",
    })),
  ].map((label) => ({ ...label, name: labelFor(label.name) }));
}

/** Plans to create the labels that the bot uses. */
export async function labelSteps(repo: Repo, config: Config, main: string): Promise<Step[]> {
  const labels = (await repo.list("GET /repos/{owner}/{repo}/labels")).map(({ name }) => name);
  const missing = wantedLabels(config, main).filter(({ name }) => !hasLabel({ labels }, name));
  if (!missing.length) return [];
  const run = async () => {
    for (const label of missing) {
      const options = {
        what: `create the label ${label.name}`,
        onUnknownOutcome: "repeat",
      } as const;
      await ignoreStatus([422], repo.write("POST /repos/{owner}/{repo}/labels", label, options));
    }
  };
  return [{ what: `create the labels ${formatList(missing.map(({ name }) => `"${name}"`))}`, run }];
}
