import {
  unless
} from "./part-FKBFPS4A.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/github/admin.ts
async function collect(pages, pick) {
  const items = [];
  for await (const page of pages) items.push(...pick(page));
  return items;
}
async function describeRepository(repo) {
  const info = await unless([404], repo.get("GET /repos/{owner}/{repo}"));
  if (info) return info;
  throw new Fault(
    `${repo.webUrl} does not exist, or the token cannot see it. Create it, or fork the project.`
  );
}
async function readEnvironment(repo, name) {
  const route = "GET /repos/{owner}/{repo}/environments/{environment_name}";
  const found = await unless([404], repo.get(route, { environment_name: name }));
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
  return (await unless([404], secrets) ?? []).map(({ name }) => name);
}
var listWorkflows = (repo) => collect(repo.pages("GET /repos/{owner}/{repo}/actions/workflows"), (page) => page.workflows);
async function listEventRules(repo) {
  const pages = repo.pages("GET /repos/{owner}/{repo}/actions/policies", { has_parents: true });
  const listed = await unless(
    [404],
    collect(pages, (page) => page.policies)
  );
  if (!listed) return void 0;
  const rules = [];
  for (const brief of listed.filter(({ enforcement }) => enforcement === "active")) {
    const route = "GET /repos/{owner}/{repo}/actions/policies/{policy_id}";
    const policy = await unless([403, 404], repo.get(route, { policy_id: brief.id })) ?? brief;
    const conditions = policy.conditions;
    const { include = [], exclude = [] } = conditions?.workflow_path ?? {};
    for (const rule of policy.rules ?? []) {
      if (rule.type !== "restrict_action_events") continue;
      const events = rule.parameters?.allowed_events ?? [];
      rules.push({ policy: policy.name, source: policy.source, include, exclude, events });
    }
  }
  return rules;
}
async function shareHistory(repo, one, other) {
  const params = { basehead: `${one}...${other}`, per_page: 1, page: 2 };
  const route = "GET /repos/{owner}/{repo}/compare/{basehead}";
  return await unless([404], repo.get(route, params)) !== void 0;
}

export {
  describeRepository,
  readEnvironment,
  listSecrets,
  listWorkflows,
  listEventRules,
  shareHistory
};
