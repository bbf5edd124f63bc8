import {
  listCommitsInRange,
  resolveCommitRange
} from "./series-range.js";
import {
  parseDescription
} from "./description-description.js";
import {
  destinationOf
} from "./config-routes.js";
import {
  commitKey
} from "./run-context.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  parseMailboxes
} from "./mail-address.js";

// src/legacy/versions.ts
async function resolveLegacyRange(pull, record) {
  if (!record?.headCommit) return void 0;
  const base = record.baseCommit ?? pull.base.branch;
  const range = await resolveCommitRange(pull.repo, base, record.headCommit);
  return range?.count ? range : void 0;
}
function subjectPrefix(pull, version, index, total) {
  const position = `${String(index).padStart(String(total).length, "0")}/${total}`;
  const words = [pull.draft && "RFC", "PATCH", version > 1 && `v${version}`, total > 1 && position];
  return `[${words.filter(Boolean).join(" ")}]`;
}
async function reconstructLegacyVersion(context, pull, record) {
  const { baseCommit, headCommit: head, coverLetterMessageId: firstId } = record;
  const version = record.iteration ?? 1;
  if (!baseCommit || !head || !firstId) return void 0;
  const [range, commits = []] = await Promise.all([
    resolveCommitRange(pull.repo, baseCommit, head),
    ignoreStatus([404, 422], listCommitsInRange(pull.repo, baseCommit, head))
  ]);
  const ids = await Promise.all(commits.map(({ id }) => context.state.get(commitKey(id))));
  const isSingle = commits.length === 1;
  const prefix = (index) => subjectPrefix(pull, version, index, commits.length);
  const patches = commits.map(({ id, subject = "" }, index) => ({
    messageId: isSingle ? firstId : ids[index]?.at(-1) ?? firstId,
    subject: `${prefix(index + 1)} ${subject}`,
    commit: id
  }));
  const cover = { messageId: firstId, subject: `${prefix(0)} ${pull.title}` };
  const { list, cc } = destinationOf(context.config, pull.base.branch, []);
  return {
    version,
    base: range?.base ?? baseCommit,
    head,
    sentAt: "",
    list: list.address,
    cc: [...parseDescription(pull.body).cc, ...parseMailboxes(cc.join(", ")).mailboxes],
    mails: isSingle ? patches : [cover, ...patches]
  };
}

export {
  resolveLegacyRange,
  reconstructLegacyVersion
};
