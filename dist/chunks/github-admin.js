import {
  ignoreStatus
} from "./github-client.js";
import {
  OperationalError
} from "./util-errors.js";

// src/github/admin.ts
var ifAvailable = (call) => ignoreStatus([403, 404, 501], call);
async function isEnterpriseServer(repo) {
  if (/^(github|.+\.ghe)\.com$/.test(new URL(repo.webUrl).hostname)) return false;
  const meta = await ifAvailable(repo.get("GET /meta"));
  return meta && "installed_version" in meta;
}
async function collect(pages, pick) {
  const items = [];
  for await (const page of pages) items.push(...pick(page));
  return items;
}
async function describeRepository(repo) {
  const info = await ignoreStatus([404], repo.get("GET /repos/{owner}/{repo}"));
  if (info) return info;
  throw new OperationalError(
    `${repo.webUrl} does not exist, or the token cannot see it. Create it, or fork the project.`
  );
}
async function readEnvironment(repo, name) {
  const route = "GET /repos/{owner}/{repo}/environments/{environment_name}";
  const found = await ignoreStatus([404], repo.get(route, { environment_name: name }));
  if (!found) return void 0;
  const waits = found.protection_rules?.some(({ type }) => type !== "branch_policy") ?? false;
  if (!found.deployment_branch_policy?.custom_branch_policies) return { waits };
  const pages = repo.pages(`${route}/deployment-branch-policies`, { environment_name: name });
  const policies = await collect(pages, (page) => page.branch_policies);
  return { waits, refs: policies.map((p) => ({ name: p.name ?? "", isTag: p.type === "tag" })) };
}
async function listSecrets(repo, environment) {
  const pages = environment ? repo.pages("GET /repos/{owner}/{repo}/environments/{environment_name}/secrets", {
    environment_name: environment
  }) : repo.pages("GET /repos/{owner}/{repo}/actions/secrets");
  const secrets = collect(pages, (page) => page.secrets);
  return (await ignoreStatus([404], secrets) ?? []).map(({ name }) => name);
}
var listWorkflows = (repo) => collect(repo.pages("GET /repos/{owner}/{repo}/actions/workflows"), (page) => page.workflows);
async function listPolicyRules(repo) {
  const pages = repo.pages("GET /repos/{owner}/{repo}/actions/policies", { has_parents: true });
  const listed = await ignoreStatus(
    [404, 501],
    collect(pages, (page) => page.policies)
  );
  if (!listed) return void 0;
  const rules = [];
  for (const summary of listed.filter(({ enforcement }) => enforcement === "active")) {
    const route = "GET /repos/{owner}/{repo}/actions/policies/{policy_id}";
    const policy = await ifAvailable(repo.get(route, { policy_id: summary.id })) ?? summary;
    const conditions = policy.conditions;
    const { include = [], exclude = [] } = conditions?.workflow_path ?? {};
    for (const rule of policy.rules ?? []) {
      const isAboutEvents = rule.type === "restrict_action_events";
      const events = isAboutEvents ? rule.parameters?.allowed_events ?? [] : void 0;
      rules.push({
        type: rule.type,
        policy: policy.name,
        source: policy.source,
        include,
        exclude,
        events
      });
    }
  }
  return rules;
}
async function shareHistory(repo, one, other) {
  const params = { basehead: `${one}...${other}`, per_page: 1, page: 2 };
  const route = "GET /repos/{owner}/{repo}/compare/{basehead}";
  return await ignoreStatus([404], repo.get(route, params)) !== void 0;
}

export {
  ifAvailable,
  isEnterpriseServer,
  describeRepository,
  readEnvironment,
  listSecrets,
  listWorkflows,
  listPolicyRules,
  shareHistory
};
