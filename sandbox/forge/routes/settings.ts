// The routes for a repository's settings, policies, environments and rulesets.
import { array, boolean, looseObject, object, string, unknown } from "zod";
import { adminOf, asAdmin, enterpriseVersions, type Policy, type Ruleset } from "../admin.ts";
import { type Call, created, noContent, type Routes } from "../call.ts";
import { ApiError, found, invalid } from "../errors.ts";
import { ids, LONG_AGO } from "../json.ts";
import { fullRepositoryJson } from "./repositories.ts";

export const TIMES = { created_at: LONG_AGO, updated_at: LONG_AGO };
export const counted = (key: string, items: unknown[]) => (page: unknown[]) => ({
  total_count: items.length,
  [key]: page,
});

export const environmentOf = (call: Call, admin = adminOf(call.repository)) =>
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

function rulesetJson(call: Call, ruleset: Ruleset) {
  const id = adminOf(call.repository).rulesets.indexOf(ruleset) + 1;
  return {
    id,
    target: "branch",
    source_type: "Repository",
    source: call.repository.name,
    ...ruleset,
  };
}

const rulesetOf = (call: Call) =>
  found(adminOf(call.repository).rulesets[Number(call.param("ruleset_id")) - 1]);

export const settingRoutes: Routes = {
  "GET /meta": ({ forge }) => ({
    verifiable_password_authentication: false,
    installed_version: enterpriseVersions.get(forge),
  }),

  "PATCH /repos/{owner}/{repo}": (call) => {
    const admin = asAdmin(call);
    const {
      default_branch: branch,
      has_issues: hasIssues,
      ...pulls
    } = call.input(
      object({
        default_branch: string().optional(),
        has_issues: boolean().optional(),
        has_pull_requests: boolean().optional(),
        pull_request_creation_policy: string().optional(),
      }),
    );
    if (branch && !call.repository.git.resolve(`refs/heads/${branch}`)) {
      throw invalid("Repository", "default_branch", `The branch ${branch} was not found.`);
    }
    if (branch) admin.changeDefaultBranch(branch);
    if (hasIssues !== undefined) call.repository.hasIssues = hasIssues;
    Object.assign(admin.pulls, pulls);
    return fullRepositoryJson(call);
  },

  "GET /repos/{owner}/{repo}/rulesets": (call) =>
    call.page(adminOf(call.repository).rulesets, (ruleset) => ({
      ...rulesetJson(call, ruleset),
      conditions: undefined,
      rules: undefined,
    })),

  "POST /repos/{owner}/{repo}/rulesets": (call) => {
    const ruleset = call.input(looseObject({ name: string(), enforcement: string() }));
    const { rulesets } = asAdmin(call);
    if (rulesets.some(({ name }) => name === ruleset.name)) {
      throw invalid("Ruleset", "name", "Name must be unique");
    }
    rulesets.push(ruleset);
    return created(rulesetJson(call, ruleset));
  },

  "GET /repos/{owner}/{repo}/rulesets/{ruleset_id}": (call) => rulesetJson(call, rulesetOf(call)),

  "PUT /repos/{owner}/{repo}/rulesets/{ruleset_id}": (call) => {
    asAdmin(call);
    if (rulesetOf(call).source_type === "Organization") throw new ApiError(404, "Not Found");
    return rulesetJson(call, Object.assign(rulesetOf(call), call.input(looseObject({}))));
  },

  "GET /repos/{owner}/{repo}/actions/permissions/selected-actions": (call) =>
    asAdmin(call).selectedActions,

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
};
