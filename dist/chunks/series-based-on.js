import {
  listCommitsInRange,
  resolveSeriesRange
} from "./series-range.js";
import {
  mailKey,
  pullKey
} from "./run-context.js";
import {
  UserError
} from "./util-errors.js";

// src/series/based-on.ts
var trailersOf = (message) => message.trim().split("\n\n").at(-1)?.split("\n") ?? [];
var isLinkTo = (line, id) => /^Link: /i.test(line) && line.includes(`/${id}`);
var wasAppliedFromMail = (message, messageIds) => trailersOf(message).some(
  (line) => /^Message-ID: *\S+@/i.test(line) || messageIds.some((id) => isLinkTo(line, id))
);
async function headOfOwnSeries({ state }, id) {
  const mail = await state.get(mailKey(id));
  const record = mail?.pullRequestURL ? await state.get(pullKey(mail.pullRequestURL)) : void 0;
  const sent = record?.sent?.find(({ mails }) => mails.some(({ messageId }) => messageId === id));
  return sent?.head ?? (record?.coverLetterMessageId === id ? record.headCommit : void 0);
}
var countAppliedCommits = (commits, messageIds) => Math.max(
  commits.findIndex(
    ({ message }, index) => index === commits.length - 1 || !wasAppliedFromMail(message, messageIds)
  ),
  0
);
async function lastAppliedCommit(pull, range, messageIds) {
  const commits = await listCommitsInRange(pull.repo, range.base, range.head);
  return commits[countAppliedCommits(commits, messageIds) - 1]?.id;
}
async function resolvePullRange(context, pull, { basedOn, basedOnMails = [] }) {
  const without = (name, tip) => resolveSeriesRange(context, pull, name, tip);
  let range = await without(basedOn);
  let mismatch;
  for (const id of basedOnMails) {
    const tip = await headOfOwnSeries(context, id);
    try {
      const rest = tip ? await without(`<${id}>`, tip) : range;
      if (rest.count < range.count) range = rest;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      mismatch ??= error;
    }
  }
  const applied = basedOnMails.length && await lastAppliedCommit(pull, range, basedOnMails);
  if (applied) return without(`<${basedOnMails[0] ?? ""}>`, applied);
  if (mismatch) throw mismatch;
  return range;
}

export {
  countAppliedCommits,
  resolvePullRange
};
