import { enum as oneOf, object, string } from "zod";
import { type Call, created, type Routes } from "../call.ts";
import { checkLength, invalid } from "../errors.ts";
import { ids, repositoryJson, userJson } from "../json.ts";
import type { CheckRun, Status } from "../model.ts";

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
