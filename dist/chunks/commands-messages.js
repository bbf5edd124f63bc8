import {
  listName
} from "./config-routes.js";
import {
  code,
  escape,
  fence,
  link,
  paragraphs,
  table
} from "./github-bot.js";
import {
  showMailbox
} from "./mail-address.js";
import {
  formatShortList,
  plural,
  shortId,
  truncate
} from "./util-text.js";
import {
  isoTime
} from "./util-time.js";

// src/commands/messages.ts
var command = (name) => code(`/${name}`);
var quoted = (text) => code(truncate(text, 100));
var quotedList = (items) => formatShortList(6, items.map(quoted));
function withThreadLink(text, { kind, url }) {
  const sentence = `This answers ${link("a comment on the diff", url)}.`;
  return paragraphs(text, kind === "review" && !text.includes(`(${url})`) && sentence);
}
var buried = (name) => `I did nothing: a command counts only at the start of a comment. If you meant it, post ${command(name)} in a new comment.`;
var inSummary = (name) => `I did nothing: in the summary of a review, only ${command("reply")} works. If you meant it, post ${command(name)} in a new comment.`;
var secondCommand = (name) => `I run only one command per comment, so ${command(name)} was not run. Please post it in a new one.`;
var misspelt = (typed, name) => `I do not know ${quoted(typed)}. Did you mean ${command(name)}? If so, post that in a new comment. ${command("help")} lists all commands.`;
var edited = (name) => `The comment with ${command(name)} was edited before I read it, so I did nothing. Please post the command in a new comment.`;
var repeated = (name, url) => `I skipped an earlier ${command(name)}, because you ${link("posted it again", url)}.`;
var stale = (name, writtenAt) => `Sorry, I have only now found the ${command(name)} of ${writtenAt.slice(0, 10)}. It is too old, so I sent nothing. If you still want it, post it again.`;
var unexpectedArguments = (words, name, usage) => `Nothing was sent, because I do not understand ${quoted(words)} after the command. Post ${command(name)} alone on its line${usage ? `, or with ${usage.replace(/[[\]]/g, "").split(" ").map(code).join(" or ")}` : ""}.`;
var failed = (name, reason, runUrl, final) => paragraphs(
  `Sorry, ${command(name)} failed${runUrl ? ` in ${link("this run", runUrl)}` : ""}:`,
  fence(truncate(reason, 3e3)),
  final ? "I have stopped trying. Once a maintainer has fixed the cause, please post the command again." : "Where it is safe, a scheduled run tries again and answers here. If this persists, please tell a maintainer."
);
var help = (commands) => paragraphs(
  "Start a new comment with one of these:",
  commands,
  "Permitted users are those with write access, and those who were added with `/allow`."
);
var echo = (block) => block ? paragraphs("Your test arrived, with this text:", block) : "Your test arrived.";
var leftOutOfReview = (count) => `I did not send ${plural(count, "comment")} of your review. Edited comments are left out, and if some comments start with ${command("reply")}, only those are sent.`;
var ccUnreadable = (parts) => `I added no one, because ${parts.length ? `I cannot read ${quotedList(parts)} as a mail address` : "no address follows the command"}. Write ${code("/cc Name <name@example.org>")}, with commas between people.${parts.some((part) => part.startsWith("@")) ? " A GitHub login is not enough, because the series is sent by mail." : ""}`;
var ccTooMany = (limit) => `I added no one, because a mail cannot go to more than ${limit} people. Please pick fewer.`;
var ccDone = (mailboxes) => `The description's Cc now includes ${quotedList(mailboxes.map(showMailbox))}, from the next version on.`;
var wouldBlock = (findings) => paragraphs(`Before ${command("submit")} can send this, please fix:`, findings);
var AGAIN = `comment ${command("submit")} or ${command("submit --when-green")} again`;
var CANCELLED = `Nothing was sent, and ${command("submit --when-green")} is cancelled`;
var waiting = (head) => `I will send ${shortId(head)} once its checks have passed. This is cancelled if a check fails, you push, you delete your command, or a day passes. I look at the checks in scheduled runs, which GitHub may start hours late. Any command here, such as ${command("status")}, makes me look at once.`;
var checksFailed = (names) => `${CANCELLED}: ${quotedList(names)} failed. Once that is fixed, ${AGAIN}.`;
function waitedADay(running, total) {
  let detail = "";
  if (running.length) detail = `, and ${quotedList(running)} did not finish`;
  else if (!total) detail = ", and no check has started";
  return `${CANCELLED}: a day has passed${detail}. To send it, ${AGAIN}.`;
}
var cancelledByPause = (pause) => `${CANCELLED}. ${pause} When the pause is over, ${AGAIN}.`;
var cancelled = {
  closed: `${CANCELLED}: this pull request was closed. To send it, reopen it and ${AGAIN}.`,
  pushed: `${CANCELLED}: there was a push to the branch. To send the new commits, ${AGAIN}.`,
  reworded: `${CANCELLED}: the title or description has changed, and it would go out under the name of the maintainer. To send it, post the command again.`,
  withdrawn: `${CANCELLED}: its comment was edited or deleted. To send it, ${AGAIN}.`
};
var nothingSent = (open) => `Nothing has been sent yet.${open ? ` ${command("preview")} mails the series to you alone, and ${command("submit")} to the list.` : ""}`;
function sent(last, list) {
  const { version, at, url, isCurrent } = last;
  const name = url ? link(`v${version}`, url) : `v${version}`;
  const since = isCurrent ? "The branch has not changed since." : `The branch has unsent changes, which ${command("submit")} sends as the next version.`;
  return `${name} went to ${escape(listName(list))}${at ? ` on ${at.slice(0, 10)}` : ""}. ${since}`;
}
var ccOfNext = (cc) => `The description adds ${quotedList(cc.map(showMailbox))} to Cc.`;
var listedMaintainers = (people) => people.length ? paragraphs(
  "The project's maintainers' file gives these recipients. Each gets the cover letter and the patches that concern them:",
  fence(people.map(showMailbox).join("\n"))
) : "The project's maintainers' file adds no one to this series.";
function reviewers(people, { paths, isPartial }) {
  const where = isPartial ? `the ${plural(paths, "path")} that you change most` : "the files that you change";
  if (!people.length) {
    return `I found no one else in the recent history of ${where}. The list gets the series anyway.`;
  }
  const rows = people.map((person) => [
    `${code(showMailbox(person))}${person.isCopied ? " (in Cc)" : ""}`,
    ...[person.wrote, person.reviewed].map(String),
    isoTime(person.time).slice(0, 7)
  ]);
  const missing = people.filter(({ isCopied }) => !isCopied).map(showMailbox);
  return paragraphs(
    `These people know ${where}, based on recent commits:`,
    table(["Person", "Wrote", "Reviewed", "Last"], rows),
    missing.length > 0 && "I added no one. To add them, post this, without anyone you would rather leave out:",
    missing.length > 0 && fence(`/cc ${missing.join(", ")}`)
  );
}

export {
  command,
  quoted,
  withThreadLink,
  buried,
  inSummary,
  secondCommand,
  misspelt,
  edited,
  repeated,
  stale,
  unexpectedArguments,
  failed,
  help,
  echo,
  leftOutOfReview,
  ccUnreadable,
  ccTooMany,
  ccDone,
  wouldBlock,
  waiting,
  checksFailed,
  waitedADay,
  cancelledByPause,
  cancelled,
  nothingSent,
  sent,
  ccOfNext,
  listedMaintainers,
  reviewers
};
