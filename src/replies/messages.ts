// What the mirror says: first in comments, as Markdown, then in the run's report, as plain text.
import { mailUrl } from "../archive/links.ts";
import { listName } from "../config/routes.ts";
import type { ListConfig } from "../config/schema.ts";
import type { Attachment, IncomingMail } from "../mail/incoming/parse.ts";
import { code, escape, fence, link, paragraphs } from "../util/markdown.ts";
import { listed, plural, shortId, truncate } from "../util/text.ts";
import type { ReplyTarget } from "./inbound/reply-target.ts";
import type { Topic } from "./inbound/status-mail.ts";

/** A mail in a list's archive. */
interface MailHeading {
  list: ListConfig;
  messageId: string;
}

/** Mail programs and browsers refuse much longer links. */
const MAILTO_CC_LENGTH = 1000;
const MAX_NAMED = 20;

const archiveLink = (label: string, { list, messageId }: MailHeading) =>
  list.archive
    ? link(label, mailUrl(list.archive, messageId))
    : `${label} (${code(`<${messageId}>`)})`;

function mailto({ list, messageId }: MailHeading, mail: IncomingMail): string {
  const encode = (text: string) => encodeURIComponent(Buffer.from(text).toString());
  const to = [mail.replyTo[0]?.address, mail.from.address].find(Boolean) ?? list.address;
  const all = new Set([list.address, mail.from.address, ...mail.recipients.map((r) => r.address)]);
  let length = 0;
  const cc = [...all]
    .filter((address) => address && address !== to)
    .filter((address) => (length += address.length) <= MAILTO_CC_LENGTH);
  const fields = [
    `In-Reply-To=${encode(`<${messageId}>`)}`,
    cc.length > 0 && `Cc=${cc.map(encode).join(",")}`,
    `Subject=${encode(truncate(mail.subject.replace(/^(?:re: ?)?/i, "Re: "), 200))}`,
  ];
  return `mailto:${encode(to).replace("%40", "@")}?${fields.filter(Boolean).join("&")}`;
}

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

/** `patchSubject` is that of the commit that the mail is about. */
export function heads(
  source: MailHeading,
  mail: IncomingMail,
  origin: ReplyTarget,
  patchSubject?: string,
) {
  const name = `**${escape(mail.from.name || mail.from.address) || "Someone"}**`;
  const wrote = `${name} ${archiveLink(`wrote on ${escape(listName(source.list))}`, source)}`;
  const answer = `Answer ${link("by mail", mailto(source, mail))}, or here with \`/reply\`.`;
  return {
    whole: `${wrote} ${about(origin, patchSubject)}. ${answer}`,
    remark: `${wrote}. ${answer}`,
    continued: `${name} ${archiveLink("goes on", source)}:`,
  };
}

export const quoteCut = (lines: number): string => `> [${plural(lines, "quoted line")} left out]`;

export const restInArchive = (): string => "The rest is too long to show. The archive has it all.";

export const attachedPatch = (name: string): string => `Attached: ${code(name)}`;

export function attached(files: readonly Attachment[]): string {
  const names = files.map(({ name, bytes }) => `${code(name)} (${plural(bytes, "byte")})`);
  const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  return `Attached, and in the archive: ${listed([...names.slice(0, MAX_NAMED), ...more])}.`;
}

export const noLongerThere = (): string => "could not be fetched from the archive again";

export const notShown = (problem: string): string =>
  `This mail is not shown here, because it ${escape(problem)}. Please follow the link to read it.`;

export function statusNews(source: MailHeading, subject: string, topics: readonly Topic[]): string {
  const entries = topics.map(({ name, section, text }) => {
    const where = section ? `is listed under **${escape(section)}**` : "is listed";
    return paragraphs(`${code(name)} ${where}:`, fence(text));
  });
  return paragraphs(
    `News from the maintainer, in ${archiveLink(code(subject), source)}.`,
    ...entries,
  );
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
    missing.map(({ subject, messageId }) => `- ${code(subject ?? `<${messageId}>`)}`).join("\n"),
    "A list may hold mail back for moderation, or drop it as too large or as spam. " +
      "If it stays missing, `/resend` sends this version again.",
  );
}

export const offList = (login: string, commentUrl: string, inThread: boolean): string =>
  `@${login}: reviewers on the mailing list cannot see ${link("your answer", commentUrl)}, ` +
  `as comments stay on GitHub. To send it to them, post it again${inThread ? " in its thread," : ""} ` +
  "as a comment that starts with `/reply`.";

export const noArchive = (): string =>
  "There is no archive to read replies from. Set `list.archive` in the configuration.";

export const unreadable = (id: string, problem: string): string =>
  `The mail <${id}> ${problem}. Its pull request gets only a link to it.`;

export const pullDeleted = (id: string, url: string): string =>
  `The mail <${id}> is skipped, because ${url} no longer exists.`;

export const notServed = (id: string, url: string): string =>
  `The mail <${id}> is queued, because ${url} is in a repository that is not served. ` +
  "For upstream's pull requests, set `upstream-token`.";

export const pullLocked = (id: string, name: string): string =>
  `The mail <${id}> is queued until ${name} is unlocked.`;

export const statusLocked = (url: string): string =>
  `The status mail is not shown on ${url}, which is locked.`;

export const notCopied = (address: string, name: string, reason: string): string =>
  `${address} was not added to the description of ${name}: ${reason}`;
