// The routes of issues. GitHub serves pull requests on the same routes, as a kind of issue.
import { enum as oneOf, object, string } from "zod";
import { type Call, created, type Routes } from "../call.ts";
import { ApiError, checkBody } from "../errors.ts";
import { association, ids, userJson } from "../json.ts";
import type { Issue } from "../model.ts";
import { editPullAsIssue, issueJson as pullJson, matchingPulls } from "./pulls.ts";

const newIssue = object({ title: string(), body: string() });
const changes = newIssue.extend({ state: oneOf(["open", "closed"]) }).partial();

function issueJson({ repository, forge }: Call, issue: Issue) {
  const { id, number, title, body, state, user } = issue;
  const url = `${repository.apiUrl}/issues/${number}`;
  return {
    ...{ ...ids(id), number, title, body, state, url, repository_url: repository.apiUrl },
    ...{ events_url: `${url}/events`, labels_url: `${url}/labels` },
    comments_url: `${url}/comments`,
    html_url: `${repository.url}/issues/${number}`,
    user: userJson(forge, user),
    author_association: association(repository, user),
    ...{ locked: false, labels: [], assignee: null, milestone: null, comments: 0 },
    created_at: issue.createdAt,
    updated_at: issue.updatedAt,
    closed_at: state === "closed" ? issue.updatedAt : null,
  };
}

function checkIssuesAreOn({ repository }: Call): void {
  if (!repository.hasIssues) throw new ApiError(410, "Issues are disabled for this repo");
}

/** Returns the requested issue, or undefined if the number is not that of an issue. */
function findIssue(call: Call): Issue | undefined {
  const number = Number(call.param("issue_number"));
  const issue = call.repository.issues.find((one) => one.number === number);
  if (issue) checkIssuesAreOn(call);
  if (issue?.deleted) throw new ApiError(410, "This issue was deleted");
  return issue;
}

function matchingIssues(call: Call): Issue[] {
  const { repository, forge } = call;
  const [state = "open", creator] = [call.query("state"), call.query("creator")];
  if (!repository.hasIssues || call.query("labels")) return [];
  return repository.issues
    .filter((issue) => !issue.deleted && (state === "all" || issue.state === state))
    .filter(({ user }) => !creator || user === forge.findUser(creator));
}

export const issueRoutes: Routes = {
  "GET /repos/{owner}/{repo}/issues": (call) =>
    call.page(call.select([...matchingPulls(call), ...matchingIssues(call)], "desc"), (one) =>
      "repository" in one ? pullJson(one) : issueJson(call, one),
    ),

  "POST /repos/{owner}/{repo}/issues": (call) => {
    checkIssuesAreOn(call);
    const { repository, forge, user } = call;
    const { title, body } = call.input(newIssue);
    checkBody("Issue", body);
    const now = forge.clock.iso();
    const issue: Issue = {
      ...{ id: forge.nextId(), number: repository.nextNumber(), title, body, user },
      ...{ createdAt: now, updatedAt: now },
      state: "open",
    };
    repository.issues.push(issue);
    return created(issueJson(call, issue));
  },

  "GET /repos/{owner}/{repo}/issues/{issue_number}": (call) => {
    const issue = findIssue(call);
    return issue ? issueJson(call, issue) : pullJson(call.pull);
  },

  "PATCH /repos/{owner}/{repo}/issues/{issue_number}": (call) => {
    const issue = findIssue(call);
    if (!issue) return editPullAsIssue(call);
    const fields = call.input(changes);
    checkBody("Issue", fields.body ?? issue.body);
    return issueJson(call, Object.assign(issue, fields, { updatedAt: call.forge.clock.iso() }));
  },
};
