import { array, enum as oneOf, object, string } from "zod";
import type { Call, Routes } from "../call.ts";
import { countLines } from "../diff.ts";
import { association, commitJson, fileJson, ids, repositoryJson, userJson } from "../json.ts";
import type { Pull } from "../pull.ts";
import { labelsJson } from "./labels.ts";

const changes = object({
  title: string().optional(),
  body: string().nullable().optional(),
  base: string().optional(),
  state: oneOf(["open", "closed"]).optional(),
});

function sharedJson(pull: Pull) {
  const { repository } = pull;
  return {
    ...ids(pull.id),
    number: pull.number,
    html_url: pull.url,
    comments_url: `${repository.apiUrl}/issues/${pull.number}/comments`,
    state: pull.state,
    locked: pull.locked,
    draft: pull.draft,
    title: pull.title,
    body: pull.body,
    user: userJson(repository.forge, pull.author),
    author_association: association(repository, pull.author),
    labels: labelsJson(pull),
    assignee: null,
    milestone: null,
    created_at: pull.createdAt,
    updated_at: pull.updatedAt,
    closed_at: pull.closedAt,
  };
}

export function issueJson(pull: Pull) {
  const { apiUrl } = pull.repository;
  const url = `${apiUrl}/issues/${pull.number}`;
  return {
    ...sharedJson(pull),
    ...{ url, repository_url: apiUrl, events_url: `${url}/events`, labels_url: `${url}/labels` },
    comments: pull.comments.length,
    pull_request: {
      url: `${apiUrl}/pulls/${pull.number}`,
      ...{ html_url: pull.url, diff_url: `${pull.url}.diff`, patch_url: `${pull.url}.patch` },
    },
  };
}

/**
 * Returns a pull request as it appears in a list, without the fields that GitHub has to compute.
 */
function listedPullJson(pull: Pull) {
  const { repository, headRepository } = pull;
  const { forge, apiUrl } = repository;
  const url = `${apiUrl}/pulls/${pull.number}`;
  const issue = `${apiUrl}/issues/${pull.number}`;
  const headOwner = headRepository?.owner ?? pull.author;
  const links = {
    commits: `${url}/commits`,
    statuses: `${apiUrl}/statuses/${pull.head}`,
    review_comments: `${url}/comments`,
    review_comment: `${apiUrl}/pulls/comments`,
    comments: `${issue}/comments`,
    issue,
    html: pull.url,
  };
  return {
    ...sharedJson(pull),
    ...{ url, diff_url: `${pull.url}.diff`, patch_url: `${pull.url}.patch` },
    ...Object.fromEntries(Object.entries(links).map(([name, href]) => [`${name}_url`, href])),
    _links: Object.fromEntries(
      Object.entries({ ...links, self: url }).map(([name, href]) => [name, { href }]),
    ),
    base: {
      label: `${repository.owner.login}:${pull.base}`,
      ref: pull.base,
      sha: pull.baseSha,
      user: userJson(forge, repository.owner),
      repo: repositoryJson(repository),
    },
    head: {
      label: `${headOwner.login}:${pull.branch}`,
      ref: pull.branch,
      sha: pull.head,
      user: userJson(forge, headOwner),
      repo: headRepository && repositoryJson(headRepository),
    },
    ...{ merge_commit_sha: null, merged_at: null, auto_merge: null },
  };
}

export function pullJson(pull: Pull) {
  const counts = pull.files().map(countLines);
  const mergeable = pull.mergeable === undefined ? pull.mergesCleanly : pull.mergeable;
  return {
    ...listedPullJson(pull),
    mergeable,
    mergeable_state: mergeable === null ? "unknown" : mergeable ? "clean" : "dirty",
    commits: pull.commits.length,
    changed_files: counts.length,
    additions: counts.reduce((sum, { additions }) => sum + additions, 0),
    deletions: counts.reduce((sum, { deletions }) => sum + deletions, 0),
    comments: pull.comments.length,
    review_comments: pull.reviewComments.length,
    ...{ merged: false, merged_by: null, maintainer_can_modify: false },
  };
}

export function matchingPulls(call: Call): Pull[] {
  const [state = "open", base, head, creator, labels] = [
    "state",
    "base",
    "head",
    "creator",
    "labels",
  ].map((name) => call.query(name));
  const pulls = call.repository.pulls.filter(
    (pull) =>
      (state === "all" || pull.state === state) &&
      (!base || pull.base === base) &&
      (!head || `${pull.author.login}:${pull.branch}` === head) &&
      (!creator || pull.author === call.forge.findUser(creator)) &&
      (!labels || labels.split(",").every((label) => pull.labels.includes(label))),
  );
  return call.select(pulls, "desc");
}

function update(call: Call): Pull {
  const { pull } = call;
  const { state, ...fields } = call.input(changes);
  pull.edit(fields);
  if (state === "closed") pull.close(call.user);
  if (state === "open") pull.reopen(call.user);
  return pull;
}

export function editPullAsIssue(call: Call) {
  const { pull } = call;
  const { labels = pull.labels } = call.input(object({ labels: array(string()).optional() }));
  const unwanted = pull.labels.filter((name) => !labels.includes(name));
  for (const name of unwanted) pull.removeLabel(name, call.user);
  for (const name of labels) pull.addLabel(name, call.user);
  return issueJson(update(call));
}

function listEvents(call: Call) {
  const { pull, repository } = call;
  return call.page(pull.events, ({ id, event, actor, label, createdAt }) => ({
    ...ids(id),
    url: `${repository.apiUrl}/issues/events/${id}`,
    event,
    actor: userJson(call.forge, actor ?? repository.owner),
    label: label === undefined ? undefined : { name: label, color: "ededed" },
    ...{ commit_id: null, commit_url: null, performed_via_github_app: null },
    created_at: createdAt,
  }));
}

export const pullRoutes: Routes = {
  "GET /repos/{owner}/{repo}/pulls": (call) => call.page(matchingPulls(call), listedPullJson),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}": (call) => pullJson(call.pull),
  "PATCH /repos/{owner}/{repo}/pulls/{pull_number}": (call) => pullJson(update(call)),

  "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits": (call) =>
    call.page(call.pull.commits.slice(0, 250), (commit) => commitJson(call.repository, commit)),

  "GET /repos/{owner}/{repo}/pulls/{pull_number}/files": (call) =>
    call.page(call.pull.files().slice(0, 3000), (file) => fileJson(call.repository, file)),

  "GET /repos/{owner}/{repo}/issues/{issue_number}/events": listEvents,
};
