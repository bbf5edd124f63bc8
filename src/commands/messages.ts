import { listName } from "../config/routes.ts";
import type { ListConfig } from "../config/schema.ts";
import { type Mailbox, showMailbox } from "../mail/address.ts";
import { code, escape, fence, link, paragraphs, table } from "../util/markdown.ts";
import { formatShortList, plural, shortId, truncate } from "../util/text.ts";
import { isoTime } from "../util/time.ts";
import type { CommandComment } from "./invocation.ts";
import type { ReviewerCandidate } from "./reviewers/rank.ts";

export const command = (name: string): string => code(`/${name}`);
export const quoted = (text: string): string => code(truncate(text, 100));
const quotedList = (items: readonly string[]) => formatShortList(6, items.map(quoted));

// Any command

/**
 * Adds a link to the command's comment if that is in a review thread, because the answer appears in
 * the conversation. A text that already links to it, like a stored `/reply` answer, is unchanged.
 */
export function withThreadLink(text: string, { kind, url }: CommandComment): string {
  const sentence = `This answers ${link("a comment on the diff", url)}.`;
  return paragraphs(text, kind === "review" && !text.includes(`(${url})`) && sentence);
}

/** The hint for a command that is not at the start of the comment. */
export const buried = (name: string): string =>
  `I did nothing: a command counts only at the start of a comment. If you meant it, post ${command(name)} in a new comment.`;

export const inSummary = (name: string): string =>
  `I did nothing: in the summary of a review, only ${command("reply")} works. If you meant it, post ${command(name)} in a new comment.`;

export const secondCommand = (name: string): string =>
  `I run only one command per comment, so ${command(name)} was not run. Please post it in a new one.`;

export const misspelt = (typed: string, name: string): string =>
  `I do not know ${quoted(typed)}. Did you mean ${command(name)}? If so, post that in a new comment. ${command("help")} lists all commands.`;

export const edited = (name: string): string =>
  `The comment with ${command(name)} was edited before I read it, so I did nothing. Please post the command in a new comment.`;

export const repeated = (name: string, url: string): string =>
  `I skipped an earlier ${command(name)}, because you ${link("posted it again", url)}.`;

export const stale = (name: string, writtenAt: string): string =>
  `Sorry, I have only now found the ${command(name)} of ${writtenAt.slice(0, 10)}. It is too old, so I sent nothing. If you still want it, post it again.`;

export const unexpectedArguments = (
  words: string,
  name: string,
  usage: string | undefined,
): string =>
  `Nothing was sent, because I do not understand ${quoted(words)} after the command. Post ${command(name)} alone on its line${usage ? `, or with ${usage.replace(/[[\]]/g, "").split(" ").map(code).join(" or ")}` : ""}.`;

export const failed = (
  name: string,
  reason: string,
  runUrl: string | undefined,
  final: boolean,
): string =>
  paragraphs(
    `Sorry, ${command(name)} failed${runUrl ? ` in ${link("this run", runUrl)}` : ""}:`,
    fence(truncate(reason, 3000)),
    final
      ? "I have stopped trying. Once a maintainer has fixed the cause, please post the command again."
      : "Where it is safe, a scheduled run tries again and answers here. If this persists, please tell a maintainer.",
  );

// /help and /test

export const help = (commands: string): string =>
  paragraphs(
    "Start a new comment with one of these:",
    commands,
    "Permitted users are those with write access, and those who were added with `/allow`.",
  );

export const echo = (block: string): string =>
  block ? paragraphs("Your test arrived, with this text:", block) : "Your test arrived.";

// /reply

export const leftOutOfReview = (count: number): string =>
  `I did not send ${plural(count, "comment")} of your review. Edited comments are left out, and if some comments start with ${command("reply")}, only those are sent.`;

// /cc

export const ccUnreadable = (parts: readonly string[]): string =>
  `I added no one, because ${parts.length ? `I cannot read ${quotedList(parts)} as a mail address` : "no address follows the command"}. Write ${code("/cc Name <name@example.org>")}, with commas between people.${parts.some((part) => part.startsWith("@")) ? " A GitHub login is not enough, because the series is sent by mail." : ""}`;

export const ccTooMany = (limit: number): string =>
  `I added no one, because a mail cannot go to more than ${limit} people. Please pick fewer.`;

export const ccDone = (mailboxes: readonly Mailbox[]): string =>
  `The description's Cc now includes ${quotedList(mailboxes.map(showMailbox))}, from the next version on.`;

// /preview and /submit --when-green

export const wouldBlock = (findings: string): string =>
  paragraphs(`Before ${command("submit")} can send this, please fix:`, findings);

const AGAIN = `comment ${command("submit")} or ${command("submit --when-green")} again`;
const CANCELLED = `Nothing was sent, and ${command("submit --when-green")} is cancelled`;

export const waiting = (head: string): string =>
  `I will send ${shortId(head)} once its checks have passed. This is cancelled if a check fails, you push, you delete your command, or a day passes. I look at the checks in scheduled runs, which GitHub may start hours late. Any command here, such as ${command("status")}, makes me look at once.`;

export const checksFailed = (names: readonly string[]): string =>
  `${CANCELLED}: ${quotedList(names)} failed. Once that is fixed, ${AGAIN}.`;

export function waitedADay(running: readonly string[], total: number): string {
  let detail = "";
  if (running.length) detail = `, and ${quotedList(running)} did not finish`;
  else if (!total) detail = ", and no check has started";
  return `${CANCELLED}: a day has passed${detail}. To send it, ${AGAIN}.`;
}

/** `pause` is the sentence from `describePause`. */
export const cancelledByPause = (pause: string): string =>
  `${CANCELLED}. ${pause} When the pause is over, ${AGAIN}.`;

export const cancelled = {
  closed: `${CANCELLED}: this pull request was closed. To send it, reopen it and ${AGAIN}.`,
  pushed: `${CANCELLED}: there was a push to the branch. To send the new commits, ${AGAIN}.`,
  reworded: `${CANCELLED}: the title or description has changed, and it would go out under the name of the maintainer. To send it, post the command again.`,
  withdrawn: `${CANCELLED}: its comment was edited or deleted. To send it, ${AGAIN}.`,
};

// /status

export const nothingSent = (open: boolean): string =>
  `Nothing has been sent yet.${open ? ` ${command("preview")} mails the series to you alone, and ${command("submit")} to the list.` : ""}`;

export function sent(
  last: { version: number; at?: string; url?: string; isCurrent: boolean },
  list: ListConfig,
): string {
  const { version, at, url, isCurrent } = last;
  const name = url ? link(`v${version}`, url) : `v${version}`;
  const since = isCurrent
    ? "The branch has not changed since."
    : `The branch has unsent changes, which ${command("submit")} sends as the next version.`;
  return `${name} went to ${escape(listName(list))}${at ? ` on ${at.slice(0, 10)}` : ""}. ${since}`;
}

export const ccOfNext = (cc: readonly Mailbox[]): string =>
  `The description adds ${quotedList(cc.map(showMailbox))} to Cc.`;

// /reviewers

export const listedMaintainers = (people: readonly Mailbox[]): string =>
  people.length
    ? paragraphs(
        "The project's maintainers' file gives these recipients. Each gets the cover letter and the patches that concern them:",
        fence(people.map(showMailbox).join("\n")),
      )
    : "The project's maintainers' file adds no one to this series.";

export function reviewers(
  people: readonly (ReviewerCandidate & { isCopied: boolean })[],
  { paths, isPartial }: { paths: number; isPartial: boolean },
): string {
  const where = isPartial
    ? `the ${plural(paths, "path")} that you change most`
    : "the files that you change";
  if (!people.length) {
    return `I found no one else in the recent history of ${where}. The list gets the series anyway.`;
  }
  const rows = people.map((person) => [
    `${code(showMailbox(person))}${person.isCopied ? " (in Cc)" : ""}`,
    ...[person.wrote, person.reviewed].map(String),
    isoTime(person.time).slice(0, 7),
  ]);
  const missing = people.filter(({ isCopied }) => !isCopied).map(showMailbox);
  return paragraphs(
    `These people know ${where}, based on recent commits:`,
    table(["Person", "Wrote", "Reviewed", "Last"], rows),
    missing.length > 0 &&
      "I added no one. To add them, post this, without anyone you would rather leave out:",
    missing.length > 0 && fence(`/cc ${missing.join(", ")}`),
  );
}
