import {
  isRfc
} from "./series-subject.js";
import {
  lastSent
} from "./run-context.js";

// src/series/versions.ts
var lastVersion = (record) => record?.iteration ?? (record?.headCommit ? 1 : 0);
var firstMailsOf = (record) => [
  ...record?.referencesMessageIds ?? [],
  ...record?.coverLetterMessageId ? [record.coverLetterMessageId] : []
];
function wasRfc(record) {
  const sent = record?.sent?.find(({ version }) => version === lastVersion(record));
  return isRfc(sent?.mails[0]?.subject ?? "");
}
function isAlreadySent(record, { head, draft, askedAt }) {
  if (record?.headCommit !== head) return false;
  return draft || !wasRfc(record) || Date.parse(lastSent(record)?.sentAt ?? "") > Date.parse(askedAt);
}

export {
  lastVersion,
  firstMailsOf,
  wasRfc,
  isAlreadySent
};
