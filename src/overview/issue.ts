// Keeps the overview in one issue of the mirror. The issue is created first and recorded afterwards,
// so a run that finds no record looks for the issue's hidden key before it creates one.
import { toAccount } from "../github/accounts.ts";
import { MAX_BODY, withKey } from "../github/bot.ts";
import { GitHubError, hasStatus, ignoreStatus, type Item } from "../github/client.ts";
import type { Context } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { paragraphs } from "../util/markdown.ts";
import { overviewMarkdown } from "./markdown.ts";
import * as messages from "./messages.ts";
import type { Overview } from "./model.ts";
import { overviewKey } from "./records.ts";

const KEY = "overview";
const LIST = "GET /repos/{owner}/{repo}/issues";
const EDIT = "PATCH /repos/{owner}/{repo}/issues/{issue_number}";
const FOOTER =
  "GitGitGadget keeps this issue up to date. It undoes edits, and reopens the issue. To stop that, set `overview: false` in its configuration.";

type ApiIssue = Item<typeof LIST>;

/** Reads an issue. Undefined if it was deleted or moved elsewhere, or if issues are turned off. */
async function readIssue({ mirror }: Context, number: number): Promise<ApiIssue | undefined> {
  const route = "GET /repos/{owner}/{repo}/issues/{issue_number}";
  const issue = await ignoreStatus([404, 410], mirror.get(route, { issue_number: number }));
  const isHere = issue?.html_url.toLowerCase().includes(`/${mirror.name.toLowerCase()}/issues/`);
  return isHere ? issue : undefined;
}

/**
 * Looks for the oldest overview issue that the bot has created. GitHub lists pull requests as
 * issues, so only the newest page of all is read, and the issues of the bot's usual login.
 */
async function findIssue({ mirror, bot, config }: Context): Promise<ApiIssue | undefined> {
  await bot.identify(mirror);
  const params = { state: "all", per_page: 100 } as const;
  const creator = config.bot ?? "github-actions[bot]";
  const newest = await mirror.get(LIST, params);
  const own = (await ignoreStatus([422], mirror.list(LIST, { ...params, creator }))) ?? [];
  return [...newest, ...own]
    .filter((issue) => !issue.pull_request)
    .filter(({ user, body }) => bot.wrote({ author: toAccount(user), body: body ?? "" }, KEY))
    .sort((a, b) => a.number - b.number)[0];
}

/**
 * Finds or creates the issue, and records it in place of `lost`. Returns undefined in a dry run, if
 * issues are turned off, and if another run has recorded its own issue first.
 */
async function startIssue(context: Context, body: string, lost: number | undefined) {
  const { mirror, state, report } = context;
  if (!(await mirror.get("GET /repos/{owner}/{repo}")).has_issues) {
    report.warn(`${messages.issuesAreOff(mirror.name)} ${messages.TURN_ISSUES_ON}`);
    return undefined;
  }
  const issue =
    (await findIssue(context)) ??
    (await mirror.write(
      "POST /repos/{owner}/{repo}/issues",
      { title: messages.ISSUE_TITLE, body },
      { what: "create the overview issue", onUnknownOutcome: () => findIssue(context) },
    ));
  if (!issue) return undefined;
  const recorded = await state.update("note the overview issue", async (transaction) => {
    const stored = (await transaction.get(overviewKey))?.issue;
    if (stored !== lost && stored !== undefined) return stored;
    transaction.set(overviewKey, { issue: issue.number });
    return issue.number;
  });
  if (recorded === issue.number) return issue;
  await mirror.write(
    EDIT,
    { issue_number: issue.number, state: "closed", body: "Another issue has the overview." },
    { what: "close a second overview issue", onUnknownOutcome: "repeat" },
  );
  return undefined;
}

/** Creates or edits the issue. If nothing has changed, this costs one request. */
export async function publishOverview(context: Context, overview: Overview): Promise<void> {
  const { mirror, report } = context;
  const text = overviewMarkdown(overview, MAX_BODY - FOOTER.length - 2);
  const body = withKey(paragraphs(text, FOOTER), KEY);
  const number = (await readOrSkip(context, overviewKey))?.issue;
  try {
    const known = number === undefined ? undefined : await readIssue(context, number);
    const issue = known ?? (await startIssue(context, body, number));
    if (!issue || (issue.state === "open" && issue.body === body)) return;
    await mirror.write(
      EDIT,
      { issue_number: issue.number, body, ...(issue.state !== "open" && { state: "open" }) },
      { what: "update the overview issue", onUnknownOutcome: "repeat" },
    );
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    report.warn(messages.notPublished(error.message, hasStatus(error, 403, 404)));
  }
}
