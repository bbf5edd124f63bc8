import {
  overviewMarkdown
} from "./overview-markdown.js";
import {
  overviewKey
} from "./overview-model.js";
import {
  ISSUE_TITLE,
  TURN_ISSUES_ON,
  issuesAreOff,
  notPublished
} from "./overview-messages.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  MAX_BODY,
  paragraphs,
  toAccount,
  withKey
} from "./github-bot.js";
import {
  GitHubError,
  hasStatus,
  ignoreStatus
} from "./github-client.js";
import "./util-retry.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-time.js";

// src/overview/issue.ts
var KEY = "overview";
var LIST = "GET /repos/{owner}/{repo}/issues";
var EDIT = "PATCH /repos/{owner}/{repo}/issues/{issue_number}";
var FOOTER = "GitGitGadget keeps this issue up to date. It undoes edits, and reopens the issue. To stop that, set `overview: false` in its configuration.";
async function readIssue({ mirror }, number) {
  const route = "GET /repos/{owner}/{repo}/issues/{issue_number}";
  const issue = await ignoreStatus([404, 410], mirror.get(route, { issue_number: number }));
  const isHere = issue?.html_url.toLowerCase().includes(`/${mirror.name.toLowerCase()}/issues/`);
  return isHere ? issue : void 0;
}
async function findIssue({ mirror, bot, config }) {
  await bot.identify(mirror);
  const params = { state: "all", per_page: 100 };
  const creator = config.bot ?? "github-actions[bot]";
  const newest = await mirror.get(LIST, params);
  const own = await ignoreStatus([422], mirror.list(LIST, { ...params, creator })) ?? [];
  return [...newest, ...own].filter((issue) => !issue.pull_request).filter(({ user, body }) => bot.wrote({ author: toAccount(user), body: body ?? "" }, KEY)).sort((a, b) => a.number - b.number)[0];
}
async function startIssue(context, body, lost) {
  const { mirror, state, report } = context;
  if (!(await mirror.get("GET /repos/{owner}/{repo}")).has_issues) {
    report.warn(`${issuesAreOff(mirror.name)} ${TURN_ISSUES_ON}`);
    return void 0;
  }
  const issue = await findIssue(context) ?? await mirror.write(
    "POST /repos/{owner}/{repo}/issues",
    { title: ISSUE_TITLE, body },
    { what: "create the overview issue", onUnknownOutcome: () => findIssue(context) }
  );
  if (!issue) return void 0;
  const recorded = await state.update("note the overview issue", async (transaction) => {
    const stored = (await transaction.get(overviewKey))?.issue;
    if (stored !== lost && stored !== void 0) return stored;
    transaction.set(overviewKey, { issue: issue.number });
    return issue.number;
  });
  if (recorded === issue.number) return issue;
  await mirror.write(
    EDIT,
    { issue_number: issue.number, state: "closed", body: "Another issue has the overview." },
    { what: "close a second overview issue", onUnknownOutcome: "repeat" }
  );
  return void 0;
}
async function publishOverview(context, overview) {
  const { mirror, report } = context;
  const text = overviewMarkdown(overview, MAX_BODY - FOOTER.length - 2);
  const body = withKey(paragraphs(text, FOOTER), KEY);
  const number = (await readOrSkip(context, overviewKey))?.issue;
  try {
    const known = number === void 0 ? void 0 : await readIssue(context, number);
    const issue = known ?? await startIssue(context, body, number);
    if (!issue || issue.state === "open" && issue.body === body) return;
    await mirror.write(
      EDIT,
      { issue_number: issue.number, body, ...issue.state !== "open" && { state: "open" } },
      { what: "update the overview issue", onUnknownOutcome: "repeat" }
    );
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    report.warn(notPublished(error.message, hasStatus(error, 403, 404)));
  }
}
export {
  publishOverview
};
