import {
  mailUrl
} from "./part-AA2JGJGX.js";
import {
  listName
} from "./part-ITH5LZLN.js";
import {
  mailboxSchema,
  record
} from "./part-ES2IVJSS.js";
import {
  code,
  escape,
  fence,
  link,
  paragraphs
} from "./part-FKBFPS4A.js";
import {
  listed,
  plural,
  shortId,
  truncate
} from "./part-PMHVKY62.js";

// src/replies/records.ts
import * as z from "./vendor/zod.js";
var text = z.string().optional();
var partSchema = z.object({
  /** A stretch of the mail, with its quotes cut to their last lines. */
  text: z.string(),
  /** The first comment of the review thread that shows it. Absent in the conversation. */
  thread: z.number().optional()
});
var replySchema = z.object({
  from: mailboxSchema,
  replyTo: z.array(mailboxSchema),
  /** To and Cc. */
  recipients: z.array(mailboxSchema),
  subject: z.string(),
  /** The Date header as it was written. */
  date: text,
  /** The first and the nearest of its ancestors, oldest first. */
  references: z.array(z.string()),
  /** The address of the list in whose archive it was found. */
  list: z.string(),
  /** The text, in order. That of a very long mail is cut. */
  parts: z.array(partSchema)
});
var threadMailSchema = z.object({
  messageID: text,
  pullRequestURL: text,
  /** The patch that this mail is, or that it is below. */
  originalCommit: text,
  /** The review thread that an answer joins if it quotes no other. */
  issueCommentId: z.number().optional(),
  version: z.number().optional(),
  /** The Message-ID of the patch or cover letter that this mail is below. */
  below: text,
  /** Set for a patch that someone sent into the thread, and for all below it. */
  aside: z.literal(true).optional(),
  /** Absent for the bot's own mails, and for those that the older program mirrored. */
  reply: replySchema.optional()
});
var mirroredSchema = z.object({
  messageId: z.string(),
  /** The writer's address. */
  from: z.string(),
  /** The first comment of each review thread that it started or joined. */
  threads: z.array(z.number()),
  /** The URL of each review and comment that shows a part of it. */
  urls: z.array(z.string())
});
var givenTrailerSchema = z.object({
  /** Such as "Acked-by: Name <address>". */
  trailer: z.string(),
  /** The mail that gave it. */
  messageId: z.string(),
  /** The Message-ID of the patch or cover letter that it is for. */
  below: text,
  /** Absent for a cover letter. */
  commit: text,
  version: z.number().optional()
});
var discussionSchema = z.object({
  /** The newest mirrored mails, oldest first. */
  mails: z.array(mirroredSchema).optional(),
  trailers: z.array(givenTrailerSchema).optional(),
  /** A digest of what the maintainer's status mail last said, and that mail's time. */
  status: z.object({ digest: z.string(), at: z.string() }).optional()
});
var threadMailSlot = (messageId) => record(
  /^(?:gitgitgadget|https?):/.test(messageId) ? `<${messageId}>` : messageId,
  threadMailSchema
);
var discussionSlot = (url) => record(`gitgitgadget:replies:${url}`, discussionSchema);

// src/replies/messages.ts
var MAILTO_CC_LENGTH = 1e3;
var MAX_NAMED = 20;
var archiveLink = (label, { list, messageId }) => list.archive ? link(label, mailUrl(list.archive, messageId)) : `${label} (${code(`<${messageId}>`)})`;
function mailto({ list, messageId }, mail) {
  const encode = (text2) => encodeURIComponent(Buffer.from(text2).toString());
  const to = [mail.replyTo[0]?.address, mail.from.address].find(Boolean) ?? list.address;
  const all = /* @__PURE__ */ new Set([list.address, mail.from.address, ...mail.recipients.map((r) => r.address)]);
  let length = 0;
  const cc = [...all].filter((address) => address && address !== to).filter((address) => (length += address.length) <= MAILTO_CC_LENGTH);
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
function heads(source, mail, origin, patchSubject) {
  const name = `**${escape(mail.from.name || mail.from.address) || "Someone"}**`;
  const wrote = `${name} ${archiveLink(`wrote on ${escape(listName(source.list))}`, source)}`;
  const answer = `Answer ${link("by mail", mailto(source, mail))}, or here with \`/reply\`.`;
  return {
    whole: `${wrote} ${about(origin, patchSubject)}. ${answer}`,
    remark: `${wrote}. ${answer}`,
    continued: `${name} ${archiveLink("goes on", source)}:`
  };
}
var quoteCut = (lines) => `> [${plural(lines, "quoted line")} left out]`;
var restInArchive = () => "The rest is too long to show. The archive has it all.";
var attachedPatch = (name) => `Attached: ${code(name)}`;
function attached(files) {
  const names = files.map(({ name, bytes }) => `${code(name)} (${plural(bytes, "byte")})`);
  const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  return `Attached, and in the archive: ${listed([...names.slice(0, MAX_NAMED), ...more])}.`;
}
var noLongerThere = () => "could not be fetched from the archive again";
var notShown = (problem) => `This mail is not shown here, because it ${escape(problem)}. Please follow the link to read it.`;
function statusNews(source, subject, topics) {
  const entries = topics.map(({ name, section, text: text2 }) => {
    const where = section ? `is listed under **${escape(section)}**` : "is listed";
    return paragraphs(`${code(name)} ${where}:`, fence(text2));
  });
  return paragraphs(
    `News from the maintainer, in ${archiveLink(code(subject), source)}.`,
    ...entries
  );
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
    missing.map(({ subject, messageId }) => `- ${code(subject ?? `<${messageId}>`)}`).join("\n"),
    "A list may hold mail back for moderation, or drop it as too large or as spam. If it stays missing, `/resend` sends this version again."
  );
}
var offList = (login, commentUrl, inThread) => `@${login}: reviewers on the mailing list cannot see ${link("your answer", commentUrl)}, as comments stay on GitHub. To send it to them, post it again${inThread ? " in its thread," : ""} as a comment that starts with \`/reply\`.`;
var noArchive = () => "There is no archive to read replies from. Set `list.archive` in the configuration.";
var unreadable = (id, problem) => `The mail <${id}> ${problem}. Its pull request gets only a link to it.`;
var pullDeleted = (id, url) => `The mail <${id}> is skipped, because ${url} no longer exists.`;
var notServed = (id, url) => `The mail <${id}> is queued, because ${url} is in a repository that is not served. For upstream's pull requests, set \`upstream-token\`.`;
var pullLocked = (id, name) => `The mail <${id}> is queued until ${name} is unlocked.`;
var statusLocked = (url) => `The status mail is not shown on ${url}, which is locked.`;
var notCopied = (address, name, reason) => `${address} was not added to the description of ${name}: ${reason}`;

export {
  threadMailSlot,
  discussionSlot,
  heads,
  quoteCut,
  restInArchive,
  attachedPatch,
  attached,
  noLongerThere,
  notShown,
  statusNews,
  notInArchive,
  offList,
  noArchive,
  unreadable,
  pullDeleted,
  notServed,
  pullLocked,
  statusLocked,
  notCopied
};
