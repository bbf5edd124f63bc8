// What the bot says about permissions and about the limits on sending.
import type { Config } from "../../config/schema.ts";
import { code, paragraphs } from "../../util/markdown.ts";
import { formatShortList, plural } from "../../util/text.ts";
import { isoTime } from "../../util/time.ts";
import { command, quoted } from "../messages.ts";

// Who may use a command

export const authorOnly = (name: string, author: string | undefined): string =>
  author
    ? `Only the author, ${code(author)}, can use ${command(name)} here. Ask them, or open a pull request of your own.`
    : `Only the author can use ${command(name)}, and that account was deleted. To continue, open a pull request of your own.`;

export const useOnBehalf = (name: string): string =>
  `A maintainer can send the series under the maintainer's own name, with ${command(`${name} --on-behalf`)}.`;

const whoMayAllow = ({ permissions }: Config) =>
  permissions["who-may-allow"] === "maintainers"
    ? "a maintainer"
    : "a maintainer, or anyone who is permitted,";

export const notPermitted = (name: string, login: string, config: Config): string =>
  `${code(login)} is not yet permitted to use ${command(name)}. Ask ${whoMayAllow(config)} to comment ${code(`/allow ${login}`)}. Then post the command again.`;

export const blocked = (name: string, login: string, maintainer: string): string =>
  `${code(login)} is not permitted to use ${command(name)}, because ${code(maintainer)} has disallowed this account. Only a maintainer can change that, with ${code(`/allow ${login}`)}. Then post the command again.`;

export const writtenWhileBlocked = (name: string): string =>
  `I did nothing, because this ${command(name)} was written before a maintainer allowed you again. If you still want it, post it again.`;

export const writtenBeforeAllowed = (name: string): string =>
  `I did nothing, because you were not yet permitted when you wrote this ${command(name)}. You are now, so if you still want it, post it again.`;

export const maintainersOnly = (name: string): string =>
  `${command(name)} needs write access to this repository. Please ask a maintainer to post it.`;

export const authorNotPermitted = (login: string, config: Config, isBlocked: boolean): string =>
  isBlocked
    ? `A maintainer has disallowed ${code(login)}. Only a maintainer can change that, with ${command("allow")}.`
    : `${code(login)} is not yet permitted to send. Ask ${whoMayAllow(config)} to comment ${command("allow")}.`;

export const tooManyCommands = (limit: number): string =>
  `You have posted more than ${limit} commands within an hour. I will not answer this one, or any more until you slow down. Users who are permitted to send have no such limit.`;

// /allow and /disallow

export const oneLogin = (text: string): string =>
  `I cannot read ${quoted(text)} as one GitHub login. Give one login after the command, or none for the author.`;

export const authorGone = "The author's account was deleted. Give a login after the command.";

export const unknownUser = (login: string): string =>
  `There is no GitHub user ${quoted(login)}. Check the spelling, and post the command again.`;

export const superseded = (login: string): string =>
  `A later ${command("allow")} or ${command("disallow")} for ${code(login)} has already been applied, so this one changed nothing. To override that, post it again.`;

export const cannotLift = (login: string, maintainer: string): string =>
  `I changed nothing, because the maintainer ${code(maintainer)} has disallowed ${code(login)}. Only someone with write access can lift that. Please ask a maintainer to comment ${code(`/allow ${login}`)}.`;

export const allowed = (login: string, voucher: string): string =>
  `${code(login)} is now permitted to use ${command("preview")} and ${command("submit")}, thanks to ${code(voucher)}.`;

export const alreadyAllowed = (login: string): string => `${code(login)} is already permitted.`;

interface DisallowResult {
  changed: boolean;
  isBlocked: boolean;
  canWrite: boolean;
  /** The logins that this user has added to the allow list. */
  vouchedFor: readonly string[];
  /** The new login of an allowed account that used to have this login. */
  formerOwner?: string;
}

export function disallowed(login: string, result: DisallowResult): string {
  const { changed, isBlocked, canWrite, vouchedFor, formerOwner } = result;
  const sentences = [`${code(login)} ${changed ? "is no longer" : "was not"} on the allow list.`];
  if (canWrite) sentences.push("Their write access to the repository still permits them.");
  else if (isBlocked) sentences.push("Only someone with write access can allow them from now on.");
  return paragraphs(
    sentences.join(" "),
    vouchedFor.length > 0 &&
      `${code(login)} vouched for ${formatShortList(100, vouchedFor.map(code))}, who ${vouchedFor.length > 1 ? "are" : "is"} still permitted. To remove anyone, use ${command("disallow")} with their login.`,
    formerOwner &&
      `Another account used to have this login. It is now called ${code(formerOwner)}, and is still permitted.`,
  );
}

// Limits on sending

/** `pause` is the sentence from `describePause`. */
export const paused = (pause: string, isPartlySent: boolean): string =>
  paragraphs(
    `${isPartlySent ? "The remaining mails were not sent" : "Nothing was sent"}. ${pause}`,
    "This command is not kept for later. Please post it again when the pause is over.",
  );

/** Formats the first whole minute that is not before `time`. */
const formatTime = (time: number) =>
  `${isoTime(time + 59_999)
    .slice(0, 16)
    .replace("T", " ")} UTC`;

export const tooSoon = (version: number, hours: number, allowedAt: number): string =>
  `Nothing was sent, because this project wants at least ${plural(hours, "hour")} between two versions, so that reviewers have time to read v${version}. Please post ${command("submit")} again after ${formatTime(allowedAt)}.`;

/** `problem` is the sentence from `describeTooManyRecipients`. */
export const replyToTooMany = (problem: string): string =>
  `Nothing was sent. ${problem} Please answer with a mail program, or ask a maintainer to raise the limit.`;

/** `fitsAt` is the time from which the mails are within the limit, or Infinity if they never are. */
export function overDailyLimit(
  mails: number,
  { scope, limit, fitsAt }: { scope: "person" | "bot"; limit: number; fitsAt: number },
): string {
  const [who, setting] =
    scope === "person" ? ["one person", "daily-limit-per-person"] : ["the bot", "daily-limit"];
  const rule = `${who} may send at most ${plural(limit, "mail")} in 24 hours (${code(`mail.${setting}`)})`;
  return fitsAt === Infinity
    ? `Nothing was sent, because this needs ${plural(mails, "mail")}, and ${rule}. Please split the series, or ask a maintainer to raise the limit.`
    : `Nothing was sent, because ${rule}, and ${plural(mails, "more mail")} would exceed that. Please post the command again after ${formatTime(fitsAt)}.`;
}
