import {
  command,
  quoted
} from "./commands-messages.js";
import {
  code,
  paragraphs
} from "./github-bot.js";
import {
  formatShortList,
  plural
} from "./util-text.js";
import {
  isoTime
} from "./util-time.js";

// src/commands/permissions/messages.ts
var authorOnly = (name, author) => author ? `Only the author, ${code(author)}, can use ${command(name)} here. Ask them, or open a pull request of your own.` : `Only the author can use ${command(name)}, and that account was deleted. To continue, open a pull request of your own.`;
var useOnBehalf = (name) => `A maintainer can send the series under the maintainer's own name, with ${command(`${name} --on-behalf`)}.`;
var whoMayAllow = ({ permissions }) => permissions["who-may-allow"] === "maintainers" ? "a maintainer" : "a maintainer, or anyone who is permitted,";
var notPermitted = (name, login, config) => `${code(login)} is not yet permitted to use ${command(name)}. Ask ${whoMayAllow(config)} to comment ${code(`/allow ${login}`)}. Then post the command again.`;
var blocked = (name, login, maintainer) => `${code(login)} is not permitted to use ${command(name)}, because ${code(maintainer)} has disallowed this account. Only a maintainer can change that, with ${code(`/allow ${login}`)}. Then post the command again.`;
var writtenWhileBlocked = (name) => `I did nothing, because this ${command(name)} was written before a maintainer allowed you again. If you still want it, post it again.`;
var writtenBeforeAllowed = (name) => `I did nothing, because you were not yet permitted when you wrote this ${command(name)}. You are now, so if you still want it, post it again.`;
var maintainersOnly = (name) => `${command(name)} needs write access to this repository. Please ask a maintainer to post it.`;
var authorNotPermitted = (login, config, isBlocked) => isBlocked ? `A maintainer has disallowed ${code(login)}. Only a maintainer can change that, with ${command("allow")}.` : `${code(login)} is not yet permitted to send. Ask ${whoMayAllow(config)} to comment ${command("allow")}.`;
var tooManyCommands = (limit) => `You have posted more than ${limit} commands within an hour. I will not answer this one, or any more until you slow down. Users who are permitted to send have no such limit.`;
var oneLogin = (text) => `I cannot read ${quoted(text)} as one GitHub login. Give one login after the command, or none for the author.`;
var authorGone = "The author's account was deleted. Give a login after the command.";
var unknownUser = (login) => `There is no GitHub user ${quoted(login)}. Check the spelling, and post the command again.`;
var superseded = (login) => `A later ${command("allow")} or ${command("disallow")} for ${code(login)} has already been applied, so this one changed nothing. To override that, post it again.`;
var cannotLift = (login, maintainer) => `I changed nothing, because the maintainer ${code(maintainer)} has disallowed ${code(login)}. Only someone with write access can lift that. Please ask a maintainer to comment ${code(`/allow ${login}`)}.`;
var allowed = (login, voucher) => `${code(login)} is now permitted to use ${command("preview")} and ${command("submit")}, thanks to ${code(voucher)}.`;
var alreadyAllowed = (login) => `${code(login)} is already permitted.`;
function disallowed(login, result) {
  const { changed, isBlocked, canWrite, vouchedFor, formerOwner } = result;
  const sentences = [`${code(login)} ${changed ? "is no longer" : "was not"} on the allow list.`];
  if (canWrite) sentences.push("Their write access to the repository still permits them.");
  else if (isBlocked) sentences.push("Only someone with write access can allow them from now on.");
  return paragraphs(
    sentences.join(" "),
    vouchedFor.length > 0 && `${code(login)} vouched for ${formatShortList(100, vouchedFor.map(code))}, who ${vouchedFor.length > 1 ? "are" : "is"} still permitted. To remove anyone, use ${command("disallow")} with their login.`,
    formerOwner && `Another account used to have this login. It is now called ${code(formerOwner)}, and is still permitted.`
  );
}
var paused = (pause, isPartlySent) => paragraphs(
  `${isPartlySent ? "The remaining mails were not sent" : "Nothing was sent"}. ${pause}`,
  "This command is not kept for later. Please post it again when the pause is over."
);
var formatTime = (time) => `${isoTime(time + 59999).slice(0, 16).replace("T", " ")} UTC`;
var tooSoon = (version, hours, allowedAt) => `Nothing was sent, because this project wants at least ${plural(hours, "hour")} between two versions, so that reviewers have time to read v${version}. Please post ${command("submit")} again after ${formatTime(allowedAt)}.`;
var replyToTooMany = (problem) => `Nothing was sent. ${problem} Please answer with a mail program, or ask a maintainer to raise the limit.`;
function overDailyLimit(mails, { scope, limit, fitsAt }) {
  const [who, setting] = scope === "person" ? ["one person", "daily-limit-per-person"] : ["the bot", "daily-limit"];
  const rule = `${who} may send at most ${plural(limit, "mail")} in 24 hours (${code(`mail.${setting}`)})`;
  return fitsAt === Infinity ? `Nothing was sent, because this needs ${plural(mails, "mail")}, and ${rule}. Please split the series, or ask a maintainer to raise the limit.` : `Nothing was sent, because ${rule}, and ${plural(mails, "more mail")} would exceed that. Please post the command again after ${formatTime(fitsAt)}.`;
}

export {
  authorOnly,
  useOnBehalf,
  notPermitted,
  blocked,
  writtenWhileBlocked,
  writtenBeforeAllowed,
  maintainersOnly,
  authorNotPermitted,
  tooManyCommands,
  oneLogin,
  authorGone,
  unknownUser,
  superseded,
  cannotLift,
  allowed,
  alreadyAllowed,
  disallowed,
  paused,
  tooSoon,
  replyToTooMany,
  overDailyLimit
};
