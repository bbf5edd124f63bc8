import { enum as oneOf, object, string } from "zod";
import { type Call, created, type Routes } from "../call.ts";
import { checkLength, invalid } from "../errors.ts";
import { ids, repositoryJson, userJson } from "../json.ts";
import type { CheckRun, CheckSuite, Status } from "../model.ts";

const newStatus = object({
  state: oneOf(["error", "failure", "pending", "success"]),
  context: string().default("default"),
  description: string().nullable().default(null),
  target_url: string().nullable().default(null),
});

function statusJson({ forge, repository }: Call, status: Status) {
  return {
    ...ids(status.id),
    url: `${repository.apiUrl}/statuses/${status.commit}`,
    state: status.state,
    context: status.context,
    description: status.description,
    target_url: status.targetUrl,
    avatar_url: null,
    creator: userJson(forge, status.creator),
    created_at: status.createdAt,
    updated_at: status.createdAt,
  };
}

function checkRunJson({ repository }: Call, run: CheckRun) {
  const url = `${repository.apiUrl}/check-runs/${run.id}`;
  const page = `${repository.url}/actions/runs/${run.runId ?? run.id}/job/${run.id}`;
  return {
    ...ids(run.id),
    name: run.name,
    head_sha: run.commit,
    status: run.conclusion ? "completed" : "in_progress",
    conclusion: run.conclusion,
    started_at: run.startedAt,
    completed_at: run.conclusion && run.startedAt,
    ...{ url, html_url: page, details_url: page, external_id: null, app: null, pull_requests: [] },
    check_suite: { id: run.runId ?? run.id },
    output: { title: null, summary: null, text: null, annotations_count: 0, annotations_url: url },
  };
}

/** Returns the fields that a check suite has in common with its workflow run. */
function suiteFields({ repository }: Call, suite: CheckSuite) {
  const hasRuns = repository.checkRuns.some(({ runId }) => runId === suite.id);
  const time = new Date(0).toISOString();
  const person = { name: "Author", email: "author@example.com" };
  return {
    ...ids(suite.id),
    status: suite.conclusion ? "completed" : hasRuns ? "in_progress" : "queued",
    conclusion: suite.conclusion,
    url: `${repository.apiUrl}/check-suites/${suite.id}`,
    ...{ head_sha: suite.commit, head_branch: null, pull_requests: [] },
    ...{ created_at: time, updated_at: time, repository: repositoryJson(repository) },
    head_commit: {
      ...{ id: suite.commit, tree_id: suite.commit, message: "", timestamp: time },
      ...{ author: person, committer: person },
    },
  };
}

function checkSuiteJson(call: Call, suite: CheckSuite) {
  const { forge, repository } = call;
  const fields = suiteFields(call, suite);
  const { url, created_at, updated_at } = fields;
  return {
    ...{ ...fields, before: null, after: null, check_runs_url: `${url}/check-runs` },
    latest_check_runs_count: repository.checkRuns.filter(({ runId }) => runId === suite.id).length,
    app: {
      ...{ ...ids(1), slug: suite.app ?? "github-actions", description: null },
      name: suite.app ? suite.name : "GitHub Actions",
      ...{ owner: userJson(forge, repository.owner), external_url: url, html_url: url },
      ...{ created_at, updated_at, permissions: {}, events: [] },
    },
  };
}

function suiteRunJson(call: Call, suite: CheckSuite) {
  const fields = suiteFields(call, suite);
  const links = "html jobs logs check_suite cancel rerun artifacts workflow".split(" ");
  return {
    ...{ ...fields, name: suite.name, display_title: suite.name, check_suite_id: suite.id },
    ...{ run_number: 1, workflow_id: 1, event: "pull_request", path: ".github/workflows/ci.yml" },
    head_repository: fields.repository,
    ...Object.fromEntries(links.map((name) => [`${name}_url`, fields.url])),
  };
}

function combinedState(statuses: Status[]): string {
  const states = statuses.map(({ state }) => state);
  if (states.includes("failure") || states.includes("error")) return "failure";
  return states.length === 0 || states.includes("pending") ? "pending" : "success";
}

export const checkRoutes: Routes = {
  "POST /repos/{owner}/{repo}/statuses/{sha}": (call) => {
    const { target_url: targetUrl, ...fields } = call.input(newStatus);
    const commit = call.commit(call.param("sha"));
    checkLength("Status", "description", fields.description ?? "", 140);
    if (/[\u{10000}-\u{10ffff}]/u.test(fields.description ?? "")) {
      throw invalid("Status", "description", "description doesn't accept 4-byte Unicode");
    }
    const same = (other: Status) => other.commit === commit && other.context === fields.context;
    if (call.repository.statuses.filter(same).length >= 1000) {
      throw invalid(
        "Status",
        "context",
        "This SHA and context has reached the maximum number of statuses.",
      );
    }
    const status = call.repository.addStatus({ ...fields, commit, targetUrl, creator: call.user });
    return created(statusJson(call, status));
  },

  "GET /repos/{owner}/{repo}/commits/{ref}/statuses": (call) => {
    const commit = call.commit(call.param("ref"));
    const statuses = call.repository.statuses.filter((status) => status.commit === commit);
    return call.page(statuses.reverse(), (status) => statusJson(call, status));
  },

  "GET /repos/{owner}/{repo}/commits/{ref}/status": (call) => {
    const { repository } = call;
    const sha = call.commit(call.param("ref"));
    const latest = repository.statusesOf(sha);
    const commit_url = `${repository.apiUrl}/commits/${sha}`;
    return call.page(
      latest,
      (status) => ({ ...statusJson(call, status), creator: undefined }),
      (statuses) => ({
        ...{ sha, commit_url, url: `${commit_url}/status`, repository: repositoryJson(repository) },
        state: combinedState(latest),
        total_count: latest.length,
        statuses,
      }),
    );
  },

  "GET /repos/{owner}/{repo}/commits/{ref}/check-suites": (call) => {
    const commit = call.commit(call.param("ref"));
    const suites = call.repository.checkSuites.filter((suite) => suite.commit === commit);
    return call.page(
      suites,
      (suite) => checkSuiteJson(call, suite),
      (check_suites) => ({ total_count: suites.length, check_suites }),
    );
  },

  "GET /repos/{owner}/{repo}/actions/runs": (call) => {
    const commit = call.query("head_sha");
    const suites = call.repository.checkSuites
      .filter((suite) => !suite.app && (!commit || suite.commit === commit))
      .reverse();
    return call.page(
      suites,
      (suite) => suiteRunJson(call, suite),
      (workflow_runs) => ({ total_count: suites.length, workflow_runs }),
    );
  },

  "GET /repos/{owner}/{repo}/commits/{ref}/check-runs": (call) => {
    const commit = call.commit(call.param("ref"));
    const runs = call.repository.checkRuns.filter((run) => run.commit === commit).reverse();
    return call.page(
      runs,
      (run) => checkRunJson(call, run),
      (check_runs) => ({ total_count: runs.length, check_runs }),
    );
  },
};
