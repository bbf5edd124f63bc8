import { listName } from "../config/routes.ts";
import type { ListConfig } from "../config/schema.ts";
import { describeFindings, type LintFinding, isError, summarizeCounts } from "../lint/index.ts";
import type { Identity } from "../series/people.ts";
import { code, escape, link, paragraphs } from "../util/markdown.ts";
import { shortId } from "../util/text.ts";

export interface Newcomer {
  login: string;
  /** True if the author is on the allow list, so the welcome need not mention `/allow`. */
  permitted: boolean;
  /** The name and address that the list will see. Undefined if no address was found. */
  identity: Identity | undefined;
  /** Whether replies from the list are shown on the pull request. */
  hasSource: boolean;
}

function defaultWelcome({ login, permitted, hasSource }: Newcomer, list: ListConfig): string {
  const name = escape(listName(list));
  const steps = [
    "Get the commits ready. I check them at each push, and say so here if something needs a change.",
    "Write the title and description for reviewers: they go out with the patches. A line `Cc: Name <address>` adds a recipient.",
    ...(permitted
      ? []
      : ["Ask a maintainer, or anyone who has been allowed, to comment `/allow`."]),
    "Comment `/preview` to get the mails yourself, and `/submit` to send them.",
    "For a new version, amend your commits, force-push, say in the description what changed, and `/submit` again.",
  ];
  return paragraphs(
    `Welcome, @${login}! This project reviews patches by mail, on ${list.archive ? link(name, list.archive) : name}. I send your pull request there when you say so${hasSource ? ", and bring the replies back here" : ". Replies do not show here: they come to your own inbox, and you answer them by mail"}.`,
    steps.map((step, index) => `${index + 1}. ${step}`).join("\n"),
    "`/help` lists all commands.",
  );
}

/** Fills in the project's own welcome text. Adds a mention if it has none, to notify the author. */
function customWelcome({ login }: Newcomer, template: string): string {
  const text = template.replaceAll("{login}", login);
  return template.includes("@{login}") ? text : paragraphs(`Welcome, @${login}!`, text);
}

function howYouAppear(identity: Identity | undefined): string {
  if (!identity) {
    return "**I cannot find an address for you**, and the list needs one. Make one public in your GitHub profile, or commit with one that is verified for your account.";
  }
  const source =
    identity.addressFrom === "profile"
      ? "your GitHub profile"
      : "your commits, as your profile shows none";
  return `The list will see you as **${escape(identity.name)}**, with the address from ${source}. Both become public. To use another name or address, change your profile before you submit.`;
}

export const welcome = (newcomer: Newcomer, list: ListConfig, template?: string): string =>
  paragraphs(
    template ? customWelcome(newcomer, template) : defaultWelcome(newcomer, list),
    howYouAppear(newcomer.identity),
  );

/** Says that the base branch was changed. `rebase` has the commands to run, if any are needed. */
export function retargeted(from: string, to: string, rebase?: string): string {
  const moved = `${code(from)} only holds this repository's workflows, so I am moving this pull request to ${code(to)}.`;
  if (!rebase)
    return `${moved} GitHub does not start the project's CI after such a move. To start it, close this pull request and reopen it, or push again.`;
  return paragraphs(
    `${moved} Your branch starts from ${code(from)}, so it has commits that are not yours. To leave them out, run this on your branch:`,
    rebase,
    "GitHub starts the project's CI when you push again.",
  );
}

export const describeChanges = (version: number): string =>
  `The branch has changed since v${version}, and the description has not. Before the next \`/submit\`, please add a few lines to it under "Changes since v${version}", so that reviewers know what to look at. This is only a reminder.`;

export const allIsWell = (head: string): string =>
  `All is well now: I found nothing more to fix in the commits up to ${shortId(head)}.`;

export const cannotCheck = (head: string, reason: string): string =>
  paragraphs(`As of ${shortId(head)}, this pull request cannot be submitted.`, reason);

export function findings(head: string, all: readonly LintFinding[], advice: string): string {
  const ofWarnings = all.some(({ rule }) => rule === "maintainers")
    ? "`/submit` sends nothing while I cannot read the maintainers' file."
    : "Warnings do not block `/submit`.";
  const meaning = all.some(isError) ? "Errors block `/submit`." : ofWarnings;
  return paragraphs(
    `I checked the commits up to ${shortId(head)} and found ${summarizeCounts(all)}. ${meaning}`,
    describeFindings(all),
    advice,
  );
}

export const statusOf = (all: readonly LintFinding[]): string =>
  all.length ? `Found ${summarizeCounts(all)}` : "Found nothing to fix in the commits";

export const statusCannotSubmit = "This pull request cannot be submitted as it is";

export const notServed = (url: string, repositories: readonly string[]): string =>
  `The input \`pr-url\` is "${url}", which is not a pull request of ${repositories.join(" or ")}. Copy the address from the pull request's page. For one on the upstream repository, also set \`upstream-token\`.`;
