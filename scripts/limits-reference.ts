// The tables of docs/limits.md. The words are here, and each figure comes from the code.
import * as backlog from "../src/commands/catch-up/backlog.ts";
import * as strangers from "../src/commands/permissions/strangers.ts";
import { GIT_TIME_LIMIT } from "../src/git/git.ts";
import { TRANSFER_TIME } from "../src/git/smart-http.ts";
import * as transfer from "../src/git/transfer.ts";
import * as archive from "../src/git/upload-pack.ts";
import * as github from "../src/github/client.ts";
import { MAX_COMMENT_FAILURES } from "../src/github/comment-refusals.ts";
import * as rate from "../src/github/rate-limiter.ts";
import { DATA_ANSWER_TIMEOUT, SMTP_TIME_LIMIT, TIMEOUTS } from "../src/mail/smtp.ts";
import { RETRIES } from "../src/outbox/catch-up.ts";
import { CC_RETRY_TIME } from "../src/outbox/deferred.ts";
import { LEASE_TIME } from "../src/outbox/lease.ts";
import { UNCONFIRMED_TRIES } from "../src/outbox/progress.ts";
import { TAG_PUSH_TIMEOUT } from "../src/outbox/tag.ts";
import { RUN_TIME } from "../src/run/context.ts";
import { CONFLICT_RETRY_TIMEOUT } from "../src/state/store.ts";
import { LIMITS } from "../src/util/limits.ts";
import { table } from "../src/util/markdown.ts";
import { MINUTE, SECOND } from "../src/util/time.ts";

const count = (value: number) => value.toLocaleString("en-US");

const duration = (ms: number) =>
  ms > MINUTE && ms % MINUTE === 0 ? `${ms / MINUTE} minutes` : `${ms / SECOND} seconds`;

function size(bytes: number): string {
  const power = [3, 2, 1].find((exponent) => bytes % 1024 ** exponent === 0) ?? 0;
  return `${count(bytes / 1024 ** power)} ${["bytes", "KiB", "MiB", "GiB"][power] ?? ""}`;
}

type SizeRow =
  | [table: "markdown" | "series" | "mail", what: string]
  | [table: "other", what: string, then: string];

/** The type makes the compiler ask for a row when a limit is added. */
const SIZES: Record<keyof typeof LIMITS, SizeRow> = {
  commentLength: ["markdown", "Characters (GitHub's own limit)"],
  markdownLines: ["markdown", "Lines"],
  markdownNesting: ["markdown", "Levels of quotes and lists on one line, or of square brackets"],
  markdownMarkers: ["markdown", "Quote and list marks in total"],
  markdownBrackets: ["markdown", "Square brackets"],
  markdownBars: ["markdown", "Vertical bars"],
  markdownLinks: ["markdown", "Links and images"],
  markdownComments: ["markdown", "HTML comments"],
  addressesACommand: ["markdown", "Addresses in one `/cc`"],

  seriesCommits: ["series", "Commits, even with the label that lifts the lint rule"],
  seriesFiles: ["series", "Changed files, added up over the commits"],
  seriesBytes: ["series", "All diffs together"],
  fileBytes: ["series", "One changed file"],
  fileLines: ["series", "Lines in one changed file"],
  commitMessageBytes: ["series", "One commit's message and author"],
  seriesMessageBytes: ["series", "All messages and authors together"],
  pathLength: ["series", "Characters in a path"],
  pathNesting: ["series", "Levels of a path"],
  fileNameLength: ["series", "Characters in the name of a file or folder"],

  incomingMailBytes: ["mail", "Size"],
  incomingMailParts: ["mail", "MIME parts"],
  incomingMailNesting: ["mail", "Levels of MIME parts"],
  incomingMailAllLines: ["mail", "Lines in all parts"],
  incomingHtmlBytes: ["mail", "Size of the HTML"],
  incomingHtmlTags: ["mail", "HTML tags"],
  incomingHtmlNesting: ["mail", "Levels of HTML"],

  incomingMailLines: [
    "other",
    "Lines of a mail that are searched",
    "Plain text is shown without inline comments, and later trailers and topics are missed. HTML is not shown",
  ],
  configBytes: ["other", "Size of the configuration", "The run fails and names the limit"],
  configNesting: ["other", "Levels of the configuration", "The run fails and names the limit"],
  maintainersBytes: [
    "other",
    "Size of all maintainers' files",
    "Nothing is sent, and the answer names the limit",
  ],
  manifestBytes: [
    "other",
    "The archive's manifest, compressed or not",
    "The manifest is ignored, and the run asks for each epoch instead",
  ],
  mailsARun: ["other", "Mails from one archive in one run", "The next run reads the rest"],
  mailboxMailsARun: [
    "other",
    "List mails from the bot's mailbox in one run",
    "The next run reads the rest",
  ],
  archivePageBytes: [
    "other",
    "A web archive's index page, or HyperKitty's list of mails",
    "The rest of the page is ignored. HyperKitty is read through its export",
  ],
  archivePackBytes: [
    "other",
    "One download from an archive",
    "The run fails, and no mail is skipped",
  ],
  gitOutputBytes: ["other", "The output of one git command", "git is stopped, and that task fails"],
};

function sizeRows(wanted: SizeRow[0]): string[][] {
  return Object.entries(SIZES).flatMap(([name, [group, what, ...then]]) => {
    const value = LIMITS[name as keyof typeof LIMITS];
    return group === wanted
      ? [[what, (name.endsWith("Bytes") ? size : count)(value), ...then]]
      : [];
  });
}

const LEFT = "A later run does the rest";
const NO_MAIL_SKIPPED = "The run fails, and no mail is skipped";
const SEND_LATER = "A scheduled run continues the send";

const WAITS = {
  runs: [
    ["One run", duration(RUN_TIME), "It starts no new task"],
    [
      "Retrying a change to the state while other runs change it first",
      duration(CONFLICT_RETRY_TIMEOUT),
      "The run fails",
    ],
    [
      "Scheduled runs that try a failing command",
      count(backlog.TRIES),
      "The bot tells the person who wrote the command",
    ],
    [
      "Commands per hour by one user who is not permitted",
      count(strangers.STRANGER_COMMANDS_AN_HOUR),
      "The next one gets a notice, and further ones are ignored",
    ],
    [
      "Answers to `/help`, `/status` and `/test`, and hints, per scheduled run",
      count(strangers.MINOR_COMMANDS_A_RUN),
      LEFT,
    ],
  ],
  github: [
    ["One API request", duration(github.TIME_LIMIT), "It counts as a failed attempt"],
    [
      "Attempts after a 5xx or no answer",
      count(github.TRIES),
      "The task fails. A write is repeated only if that is harmless, or if its result is not found",
    ],
    [
      "Failed comments in a row on one pull request",
      count(MAX_COMMENT_FAILURES),
      "The run posts no more there, and a later run tries again",
    ],
    ["Total wait for a rate limit to end", duration(rate.MAX_RATE_LIMIT_WAIT), LEFT],
    [
      "Requests per hour that scheduled runs keep for commands (at most a tenth of the token's limit)",
      count(rate.RESERVE),
      LEFT,
    ],
    [
      "New comments, reviews, labels and statuses per minute",
      count(rate.CREATIONS_A_MINUTE),
      "The run pauses",
    ],
    ["The same per hour, including those kept for commands", count(rate.CREATIONS_AN_HOUR), LEFT],
  ],
  git: [
    [
      "No data from a git server or the archive",
      duration(transfer.IDLE_TIMEOUT),
      "The transfer fails",
    ],
    ["One fetch or push", duration(transfer.TIME_LIMIT), "The transfer fails"],
    [
      "Attempts to fetch after a 5xx, a 429 or a lost connection",
      count(transfer.TRIES),
      "The task fails",
    ],
    [
      "One attempt to push a version's tag",
      duration(TAG_PUSH_TIMEOUT),
      "After the last attempt, the series is sent without a tag",
    ],
    ["One pack that `sync-upstream` copies", duration(TRANSFER_TIME), "The transfer fails"],
    ["One local git command", duration(GIT_TIME_LIMIT), "git is stopped"],
    ["One answer from the archive", duration(archive.TIME_LIMIT), NO_MAIL_SKIPPED],
    ["Attempts of a request to the archive", count(archive.TRIES), NO_MAIL_SKIPPED],
  ],
  smtp: [
    ["The server's greeting", duration(TIMEOUTS.greetingTimeout), SEND_LATER],
    ["Logging in, or naming a mail's recipients", duration(SMTP_TIME_LIMIT), SEND_LATER],
    [
      "The answer to a mail's data",
      duration(DATA_ANSWER_TIMEOUT),
      "A later run looks for the mail in the archive",
    ],
    ["Tries of a mail that gets no answer", count(UNCONFIRMED_TRIES), "The bot asks the author"],
    [
      "Retries of a Cc address that gets a 4xx",
      duration(CC_RETRY_TIME),
      "The bot tells the author",
    ],
    [
      "A run's lease on a send",
      duration(LEASE_TIME),
      "Another run takes over, and this one sends no more",
    ],
    [
      "Scheduled runs that retry one mail",
      count(RETRIES),
      "The bot tells the author. `/submit` continues with that mail",
    ],
  ],
};

/** Each table by the name of its `generated` marker in the page. */
export function limitTables(): Record<string, string> {
  const tableOf = (rows: string[][]) =>
    table(["What", "Limit", "What happens at the limit"].slice(0, rows[0]?.length), rows);
  const sizes = Object.values(SIZES).map(([group]) => [group, sizeRows(group)] as const);
  return Object.fromEntries(
    [...sizes, ...Object.entries(WAITS)].map(([name, rows]) => [name, tableOf(rows)]),
  );
}
