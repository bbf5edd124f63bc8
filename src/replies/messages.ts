// What the bot says about incoming mail: first the comments, in Markdown, and then the warnings for
// the run's log, in plain text.
import { mailUrl } from "../archive/links.ts";
import { listName } from "../config/routes.ts";
import type { ListConfig } from "../config/schema.ts";
import type { Attachment, IncomingMail } from "../mail/incoming/parse.ts";
import { bullets, code, escape, fence, link, paragraphs } from "../util/markdown.ts";
import { formatList, plural, shortId, truncate } from "../util/text.ts";
import type { ReplyTarget } from "./inbound/reply-target.ts";
import type { Topic } from "./inbound/status-mail.ts";

/** A mail in a list's archive. */
interface ListMailRef {
  list: ListConfig;
  messageId: string;
}

/** The most characters of Cc in a `mailto:` link. Mail programs refuse very long links. */
const MAILTO_CC_LENGTH = 1000;
/** How many attachments are listed by name. */
const MAX_NAMED = 20;

/** Links the label to the mail in the archive. If it has no URL, adds its Message-ID. */
function archiveLink(label: string, { list, messageId }: ListMailRef): string {
  const url = mailUrl(list, messageId);
  if (url) return link(label, url);
  return `${list.archive ? link(label, list.archive) : label} (${code(`<${messageId}>`)})`;
}

/** The first addresses that together fit into a `mailto:` link. */
function fitIntoLink(addresses: readonly string[]): string[] {
  const fitting: string[] = [];
  let length = 0;
  for (const address of addresses) {
    length += address.length;
    if (length > MAILTO_CC_LENGTH) break;
    fitting.push(address);
  }
  return fitting;
}

/** A `mailto:` URL that opens a reply to all in the reader's mail program. */
function mailto({ list, messageId }: ListMailRef, mail: IncomingMail): string {
  const encode = (text: string) => encodeURIComponent(Buffer.from(text).toString());
  const to = [mail.replyTo[0]?.address, mail.from.address].find(Boolean) ?? list.address;
  const all = new Set([list.address, mail.from.address, ...mail.recipients.map((r) => r.address)]);
  const cc = fitIntoLink([...all].filter((address) => address && address !== to));
  const fields = [
    `In-Reply-To=${encode(`<${messageId}>`)}`,
    cc.length > 0 && `Cc=${cc.map(encode).join(",")}`,
    `Subject=${encode(truncate(mail.subject.replace(/^(?:re: ?)?/i, "Re: "), 200))}`,
  ];
  return `mailto:${encode(to).replace("%40", "@")}?${fields.filter(Boolean).join("&")}`;
}

/** Says which patch or version a reply is about. */
function about(
  { commit, version, position, aside }: ReplyTarget,
  subject: string | undefined,
): string {
  if (aside) return "about a patch that was sent in answer to this series";
  if (!commit) return version ? `about v${version}` : "about this series";
  const patch = position ? `patch ${position}` : "the patch";
  const title = subject ? `, ${code(truncate(subject, 100))}` : "";
  return `about ${patch}${version ? ` of v${version}` : ""} (${shortId(commit)}${title})`;
}

/** The first lines of the comments for a reply. `patchSubject` is that of the reviewed commit. */
export function replyHeadings(
  ref: ListMailRef,
  mail: IncomingMail,
  target: ReplyTarget,
  patchSubject?: string,
) {
  const name = `**${escape(mail.from.name || mail.from.address) || "Someone"}**`;
  const wrote = `${name} ${archiveLink(`wrote on ${escape(listName(ref.list))}`, ref)}`;
  const answer = `Answer ${link("by mail", mailto(ref, mail))}, or here with \`/reply\`.`;
  return {
    whole: `${wrote} ${about(target, patchSubject)}. ${answer}`,
    inline: `${wrote}. ${answer}`,
    continued: `${name} ${archiveLink("goes on", ref)}:`,
  };
}

export const quoteCut = (lines: number): string => `> [${plural(lines, "quoted line")} left out]`;

export const restInArchive = (): string =>
  "The rest is too long to show here. You can read the whole mail in the archive.";

export const attachedPatch = (name: string): string => `Attached: ${code(name)}`;

export function attached(files: readonly Attachment[]): string {
  const names = files.map(({ name, bytes }) => `${code(name)} (${plural(bytes, "byte")})`);
  const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  return `Attached, and in the archive: ${formatList([...names.slice(0, MAX_NAMED), ...more])}.`;
}

export const noLongerThere = (): string =>
  "could not be fetched from the archive or the mailbox again";

export const notShown = (problem: string): string =>
  `This mail is not shown here, because it ${escape(problem)}. Please follow the link to read it.`;

export const partNotShown = (problem: string): string =>
  `A part of this mail is not shown here, because it ${escape(problem)}.`;

export const forwarded = (writer: string): string =>
  writer ? `Forwarded, and written by ${code(writer)}:` : "Forwarded from another mail:";

export function statusNews(ref: ListMailRef, subject: string, topics: readonly Topic[]): string {
  const entries = topics.map(({ name, section, text }) => {
    const where = section ? `is listed under **${escape(section)}**` : "is listed";
    return paragraphs(`${code(name)} ${where}:`, fence(text));
  });
  return paragraphs(`News from the maintainer, in ${archiveLink(code(subject), ref)}.`, ...entries);
}

export function notInArchive(
  login: string | undefined,
  list: ListConfig,
  series: { version?: number; total: number; missing: { messageId: string; subject?: string }[] },
): string {
  const { version, total, missing } = series;
  const name = `the archive of ${escape(listName(list))}`;
  const archive = list.archive ? link(name, list.archive) : name;
  const sent = version ? `v${version}` : "This series";
  const some = `${missing.length} of its ${total} mails ${missing.length === 1 ? "is" : "are"}`;
  const share = missing.length === total ? "it is" : some;
  return paragraphs(
    `${login ? `@${login}: ` : ""}${sent} was sent, but ${share} still not in ${archive}:`,
    bullets(missing.map(({ subject, messageId }) => code(subject ?? `<${messageId}>`))),
    "A moderator may be holding it, or the list may have rejected it as too large or as spam. " +
      "The bot will comment here if it arrives. Ask the list's owner before you use `/resend`: " +
      "if the first copy is approved later, subscribers get the series twice.",
  );
}

export const offList = (login: string, commentUrl: string, inThread: boolean): string =>
  `@${login}: reviewers on the mailing list cannot see ${link("your answer", commentUrl)}, ` +
  `because comments stay on GitHub. To send it to them, post it again${inThread ? " in its thread," : ""} ` +
  "as a comment that starts with `/reply`.";

export const noArchive = (): string =>
  "There is no archive or mailbox to read replies from. Set `list.archive` in the configuration, " +
  "or the inputs `imap-host`, `imap-user` and `imap-pass`.";

export const sourceTooSlow = (minutes: number): string =>
  `It was not read within ${minutes} minutes. The next run tries again from the same position.`;

export const unreadable = (id: string, problem: string): string =>
  `The mail <${id}> ${problem}. Its pull request gets only a link to it.`;

export const ambiguousSubject = (id: string): string =>
  `The mail <${id}> is not shown. It has no thread headers, and several sent mails have its subject.`;

export const notFromMaintainer = (id: string): string =>
  `The mail <${id}> has the status mail's subject, but its writer is not \`upstream.status-mail.from\`.`;

export const pullDeleted = (id: string, url: string): string =>
  `The mail <${id}> is skipped, because ${url} no longer exists.`;

export const notServed = (id: string, url: string): string =>
  `The mail <${id}> is queued, because ${url} is in a repository that is not served. ` +
  "For upstream's pull requests, set `upstream-token`.";

export const pullLocked = (id: string, name: string): string =>
  `The mail <${id}> is queued until ${name} is unlocked.`;

export const statusLocked = (url: string): string =>
  `The status mail is not shown on ${url}, which is locked.`;

export const senderIgnored = (id: string): string =>
  `The mail <${id}> is not shown, because its sender is in \`mail.ignore-senders\`.`;

export const ccFull = (name: string, limit: number): string =>
  `The description of ${name} has ${limit} or more Cc addresses, so repliers are no longer added.`;

export const notCopied = (address: string, name: string, reason: string): string =>
  `${address} was not added to the description of ${name}: ${reason}`;
