import {
  mailUrl
} from "./archive-links.js";
import {
  listName
} from "./config-routes.js";
import {
  bullets,
  code,
  escape,
  fence,
  link,
  paragraphs
} from "./github-bot.js";
import {
  formatList,
  plural,
  shortId,
  truncate
} from "./util-text.js";

// src/replies/messages.ts
var MAILTO_CC_LENGTH = 1e3;
var MAX_NAMED = 20;
function archiveLink(label, { list, messageId }) {
  const url = mailUrl(list, messageId);
  if (url) return link(label, url);
  return `${list.archive ? link(label, list.archive) : label} (${code(`<${messageId}>`)})`;
}
function fitIntoLink(addresses) {
  const fitting = [];
  let length = 0;
  for (const address of addresses) {
    length += address.length;
    if (length > MAILTO_CC_LENGTH) break;
    fitting.push(address);
  }
  return fitting;
}
function mailto({ list, messageId }, mail) {
  const encode = (text) => encodeURIComponent(Buffer.from(text).toString());
  const to = [mail.replyTo[0]?.address, mail.from.address].find(Boolean) ?? list.address;
  const all = /* @__PURE__ */ new Set([list.address, mail.from.address, ...mail.recipients.map((r) => r.address)]);
  const cc = fitIntoLink([...all].filter((address) => address && address !== to));
  const fields = [
    `In-Reply-To=${encode(`<${messageId}>`)}`,
    cc.length > 0 && `Cc=${cc.map(encode).join(",")}`,
    `Subject=${encode(truncate(mail.subject.replace(/^(?:re: ?)?/i, "Re: "), 200))}`
  ];
  return `mailto:${encode(to).replace("%40", "@")}?${fields.filter(Boolean).join("&")}`;
}
function about({ commit, version, position, aside }, subject) {
  if (aside) return "about a patch that was sent in answer to this series";
  if (!commit) return version ? `about v${version}` : "about this series";
  const patch = position ? `patch ${position}` : "the patch";
  const title = subject ? `, ${code(truncate(subject, 100))}` : "";
  return `about ${patch}${version ? ` of v${version}` : ""} (${shortId(commit)}${title})`;
}
function replyHeadings(ref, mail, target, patchSubject) {
  const name = `**${escape(mail.from.name || mail.from.address) || "Someone"}**`;
  const wrote = `${name} ${archiveLink(`wrote on ${escape(listName(ref.list))}`, ref)}`;
  const answer = `Answer ${link("by mail", mailto(ref, mail))}, or here with \`/reply\`.`;
  return {
    whole: `${wrote} ${about(target, patchSubject)}. ${answer}`,
    inline: `${wrote}. ${answer}`,
    continued: `${name} ${archiveLink("goes on", ref)}:`
  };
}
var quoteCut = (lines) => `> [${plural(lines, "quoted line")} left out]`;
var restInArchive = () => "The rest is too long to show here. You can read the whole mail in the archive.";
var attachedPatch = (name) => `Attached: ${code(name)}`;
function attached(files) {
  const names = files.map(({ name, bytes }) => `${code(name)} (${plural(bytes, "byte")})`);
  const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  return `Attached, and in the archive: ${formatList([...names.slice(0, MAX_NAMED), ...more])}.`;
}
var noLongerThere = () => "could not be fetched from the archive or the mailbox again";
var notShown = (problem) => `This mail is not shown here, because it ${escape(problem)}. Please follow the link to read it.`;
var partNotShown = (problem) => `A part of this mail is not shown here, because it ${escape(problem)}.`;
var forwarded = (writer) => writer ? `Forwarded, and written by ${code(writer)}:` : "Forwarded from another mail:";
function statusNews(ref, subject, topics) {
  const entries = topics.map(({ name, section, text }) => {
    const where = section ? `is listed under **${escape(section)}**` : "is listed";
    return paragraphs(`${code(name)} ${where}:`, fence(text));
  });
  return paragraphs(`News from the maintainer, in ${archiveLink(code(subject), ref)}.`, ...entries);
}
function notInArchive(login, list, series) {
  const { version, total, missing } = series;
  const name = `the archive of ${escape(listName(list))}`;
  const archive = list.archive ? link(name, list.archive) : name;
  const sent = version ? `v${version}` : "This series";
  const some = `${missing.length} of its ${total} mails ${missing.length === 1 ? "is" : "are"}`;
  const share = missing.length === total ? "it is" : some;
  return paragraphs(
    `${login ? `@${login}: ` : ""}${sent} was sent, but ${share} still not in ${archive}:`,
    bullets(missing.map(({ subject, messageId }) => code(subject ?? `<${messageId}>`))),
    "A moderator may be holding it, or the list may have rejected it as too large or as spam. The bot will comment here if it arrives. Ask the list's owner before you use `/resend`: if the first copy is approved later, subscribers get the series twice."
  );
}
var offList = (login, commentUrl, inThread) => `@${login}: reviewers on the mailing list cannot see ${link("your answer", commentUrl)}, because comments stay on GitHub. To send it to them, post it again${inThread ? " in its thread," : ""} as a comment that starts with \`/reply\`.`;
var noArchive = () => "There is no archive or mailbox to read replies from. Set `list.archive` in the configuration, or the inputs `imap-host`, `imap-user` and `imap-pass`.";
var sourceTooSlow = (minutes) => `It was not read within ${minutes} minutes. The next run tries again from the same position.`;
var unreadable = (id, problem) => `The mail <${id}> ${problem}. Its pull request gets only a link to it.`;
var ambiguousSubject = (id) => `The mail <${id}> is not shown. It has no thread headers, and several sent mails have its subject.`;
var notFromMaintainer = (id) => `The mail <${id}> has the status mail's subject, but its writer is not \`upstream.status-mail.from\`.`;
var pullDeleted = (id, url) => `The mail <${id}> is skipped, because ${url} no longer exists.`;
var notServed = (id, url) => `The mail <${id}> is queued, because ${url} is in a repository that is not served. For upstream's pull requests, set \`upstream-token\`.`;
var pullLocked = (id, name) => `The mail <${id}> is queued until ${name} is unlocked.`;
var statusLocked = (url) => `The status mail is not shown on ${url}, which is locked.`;
var senderIgnored = (id) => `The mail <${id}> is not shown, because its sender is in \`mail.ignore-senders\`.`;
var ccFull = (name, limit) => `The description of ${name} has ${limit} or more Cc addresses, so repliers are no longer added.`;
var notCopied = (address, name, reason) => `${address} was not added to the description of ${name}: ${reason}`;

export {
  replyHeadings,
  quoteCut,
  restInArchive,
  attachedPatch,
  attached,
  noLongerThere,
  notShown,
  partNotShown,
  forwarded,
  statusNews,
  notInArchive,
  offList,
  noArchive,
  sourceTooSlow,
  unreadable,
  ambiguousSubject,
  notFromMaintainer,
  pullDeleted,
  notServed,
  pullLocked,
  statusLocked,
  senderIgnored,
  ccFull,
  notCopied
};
