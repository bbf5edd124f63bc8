import {
  taggedCommit
} from "./outbox-tag.js";
import {
  setVersionLabels
} from "./series-labels.js";
import {
  firstMailsOf,
  lastVersion
} from "./series-versions.js";
import {
  pullSlug
} from "./series-fixed-series.js";
import {
  outboxKey,
  spoolKey,
  unfinishedKey
} from "./outbox-records.js";
import {
  isSeriesId,
  ownIdOf
} from "./series-message-id.js";
import {
  mailUrl
} from "./archive-links.js";
import {
  allLists
} from "./config-routes.js";
import {
  StateBehindError,
  commitKey,
  formatPullRef,
  labelledVersion,
  mailKey,
  pullKey,
  rootKey,
  submittedIdIn,
  tagPrefix
} from "./run-context.js";
import {
  code,
  link
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  ExpectedError,
  OperationalError
} from "./util-errors.js";
import {
  DAY
} from "./util-time.js";

// src/outbox/entries.ts
import { isDeepStrictEqual } from "node:util";
var StaleStateError = class extends Error {
};
var entryId = ({ commands: [first = ""] }) => first;
var isUnfinished = ({ status }) => status === "open" || status === "stopped";
var hasReachedList = ({ delivered, owed }) => delivered > 0 || owed !== void 0;
var mayHaveReachedList = (entry) => hasReachedList(entry) || entry.unconfirmed !== void 0 || entry.lease !== void 0;
var needsCatchUp = ({ status, unanswered, deferred }) => status === "open" || unanswered === true || status === "done" && deferred !== void 0;
var findRepeatedSend = (entries, digest) => entries.filter(
  (entry) => [entry, ...entry.combined ?? []].some((part) => digest && part.digest === digest)
).findLast(
  (entry) => isUnfinished(entry) || Date.now() < Date.parse(entry.sentLateAt ?? "") + DAY
);
async function readOutbox(state, url) {
  return await state.get(outboxKey(url)) ?? { sendings: [] };
}
async function readEntries(state, url) {
  return (await readOutbox(state, url)).sendings;
}
async function storeEntry(transaction, url, entry) {
  const outbox = await readOutbox(transaction, url);
  const index = outbox.sendings.findIndex((other) => entryId(other) === entryId(entry));
  const entries = index < 0 ? [...outbox.sendings, entry] : outbox.sendings.with(index, entry);
  transaction.set(outboxKey(url), { ...outbox, sendings: entries });
  await transaction.change(unfinishedKey, (unfinished) => {
    const others = unfinished?.pulls.filter((other) => other !== url) ?? [];
    return { pulls: entries.some(needsCatchUp) ? [...others, url].sort() : others };
  });
}
async function expectUnchanged(transaction, url, entry) {
  const entries = await readEntries(transaction, url);
  if (!entries.some((stored) => isDeepStrictEqual(stored, entry))) throw new StaleStateError();
}
function deleteSpool(transaction, url, entry) {
  transaction.set(spoolKey(url, entryId(entry)), void 0);
}
var GIVEN_UP = {
  status: "given up",
  lease: void 0,
  version: void 0,
  receipt: "",
  unanswered: void 0,
  deferred: void 0
};
async function abandonSend(transaction, url, entry) {
  deleteSpool(transaction, url, entry);
  await storeEntry(transaction, url, { ...entry, ...GIVEN_UP });
}

// src/outbox/replaced-ids.ts
function rethread(mail, ids) {
  const end = mail.bytes.indexOf("\n\n");
  const head = mail.bytes.toString("latin1", 0, end).replace(
    /^(?:In-Reply-To|References):.*(?:\n[ \t].*)*/gm,
    (header) => header.replace(/<([^<>]+@[^<>]+)>/g, (_, id) => `<${ids[id] ?? id}>`)
  );
  const marked = Buffer.from(`${head}
X-Original-Message-ID: <${mail.messageId}>`, "latin1");
  return { ...mail, bytes: Buffer.concat([marked, mail.bytes.subarray(end)]) };
}
function replaceIdInComment(config, text, from, to) {
  let result = text.replaceAll(code(from), () => code(to));
  for (const list of allLists(config)) {
    const [before, after] = [mailUrl(list, from), mailUrl(list, to)];
    const target = (url) => link("", url).slice("[]".length);
    if (before && after) result = result.replaceAll(target(before), () => target(after));
  }
  return result;
}
function withIds(sent, ids) {
  const mails = sent.mails.map((mail) => {
    const originalId = ownIdOf(mail);
    const messageId = ids[originalId];
    return messageId ? { ...mail, messageId, originalId } : mail;
  });
  return { ...sent, mails };
}
function withReplacedId(config, { replacedIds, receipt, version }, ownId, id) {
  if (id === ownId) return {};
  return {
    replacedIds: { ...replacedIds, [ownId]: id },
    receipt: replaceIdInComment(config, receipt, replacedIds?.[ownId] ?? ownId, id),
    version: version && { ...version, sent: withIds(version.sent, { [ownId]: id }) }
  };
}
var withCopyId = (entry, ownId, id) => id === ownId ? {} : { copyIds: { ...entry.copyIds, [id]: ownId } };
async function withKnownIds(transaction, sent) {
  const read = async (id) => [id, (await transaction.get(mailKey(id)))?.sentAs];
  return withIds(sent, Object.fromEntries(await Promise.all(sent.mails.map(ownIdOf).map(read))));
}
function originalIdsOf({ openPRs = {}, originalIds = {} }, mails) {
  const pairs = Object.values(openPRs).flatMap((id) => {
    const original = mails.find(({ messageId }) => messageId === id)?.originalId ?? originalIds[id];
    return original ? [[id, original]] : [];
  });
  return pairs.length ? Object.fromEntries(pairs) : void 0;
}
async function recordCopyId(transaction, ownId, id) {
  const [own, stored] = await Promise.all([ownId, id].map((one) => transaction.get(mailKey(one))));
  if (!own || stored) return;
  const below = own.below ?? (isSeriesId(ownId) ? ownId : void 0);
  const sentAs = own.sentAs === id ? void 0 : own.sentAs ?? ownId;
  transaction.set(mailKey(id), { ...own, messageID: id, originalId: ownId, below, sentAs });
}
async function recordReplacedId(transaction, url, ownId, id) {
  await transaction.prefetch([mailKey(ownId), mailKey(id), pullKey(url), rootKey]);
  const own = await transaction.get(mailKey(ownId));
  if (!own || own.sentAs === id) return;
  const isInSeries = isSeriesId(ownId);
  transaction.set(mailKey(ownId), { ...own, sentAs: id, below: isInSeries ? id : own.below });
  await recordCopyId(transaction, ownId, id);
  await transaction.change(mailKey(id), (record) => record && { ...record, sentAs: void 0 });
  if (!isInSeries) return;
  if (own.originalCommit) {
    await transaction.change(commitKey(own.originalCommit), (ids = []) => [
      .../* @__PURE__ */ new Set([...ids, id])
    ]);
  }
  const pull = await transaction.get(pullKey(url));
  if (!pull?.sent?.some(({ mails }) => mails.map(ownIdOf).includes(ownId))) return;
  const rename = (other) => other === (own.sentAs ?? ownId) ? id : other;
  transaction.set(pullKey(url), {
    ...pull,
    coverLetterMessageId: pull.coverLetterMessageId && rename(pull.coverLetterMessageId),
    referencesMessageIds: pull.referencesMessageIds?.map(rename),
    sent: pull.sent.map((sent) => withIds(sent, { [ownId]: id }))
  });
  await transaction.change(rootKey, (root = {}) => {
    const open = Object.entries(root.openPRs ?? {});
    const active = Object.entries(root.activeMessageIDs ?? {});
    const renamed = {
      ...root,
      openPRs: Object.fromEntries(open.map(([key, first]) => [key, rename(first)])),
      activeMessageIDs: Object.fromEntries(active.map(([key, commit]) => [rename(key), commit]))
    };
    const originalIds = originalIdsOf(renamed, [{ messageId: id, originalId: ownId }]);
    return { ...renamed, originalIds };
  });
}
async function recordNewIds(transaction, url, stored, { replacedIds = {}, copyIds = {} }) {
  for (const [ownId, id] of Object.entries(replacedIds)) {
    if (!stored.replacedIds?.[ownId]) await recordReplacedId(transaction, url, ownId, id);
  }
  for (const [id, ownId] of Object.entries(copyIds)) {
    if (!stored.copyIds?.[id]) await recordCopyId(transaction, ownId, id);
  }
}

// src/outbox/sent-version.ts
function withVersion(record, url, version) {
  const { sent, baseLabel, headLabel } = version;
  const earlierFirstMails = firstMailsOf(record);
  const withSent = { ...record, sent: [...record?.sent ?? [], sent] };
  if (sent.resend) return withSent;
  return {
    ...withSent,
    pullRequestURL: url,
    baseCommit: sent.base,
    baseLabel,
    headCommit: sent.head,
    headLabel,
    iteration: sent.version,
    coverLetterMessageId: sent.mails[0]?.messageId,
    latestTag: sent.tag,
    referencesMessageIds: earlierFirstMails.length ? earlierFirstMails : void 0
  };
}
var patchesOf = ({ mails }) => mails.flatMap(({ messageId, commit }) => commit ? [[messageId, commit]] : []);
async function recordVersion(transaction, url, pending) {
  const sent = await withKnownIds(transaction, pending.sent);
  const version = { ...pending, sent };
  const before = await transaction.get(pullKey(url));
  const record = withVersion(before, url, version);
  transaction.set(pullKey(url), record);
  const superseded = before?.sent?.filter((other) => other.version !== sent.version) ?? [];
  const supersededIds = new Set(superseded.flatMap(patchesOf).map(([messageId]) => messageId));
  await transaction.change(rootKey, (root) => {
    const stillActive = Object.entries(root?.activeMessageIDs ?? {}).filter(
      ([messageId]) => !supersededIds.has(messageId)
    );
    const openPRs = { ...root?.openPRs, [url]: record.coverLetterMessageId ?? "" };
    return {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      originalIds: originalIdsOf({ ...root, openPRs }, sent.mails),
      activeMessageIDs: Object.fromEntries([...stillActive, ...patchesOf(sent)])
    };
  });
  const lastSent = { version: sent.version, wording: version.wording, extent: version.extent };
  transaction.set(outboxKey(url), { ...await readOutbox(transaction, url), lastSent });
}
async function updateVersionLabels({ state, report }, pull) {
  try {
    await setVersionLabels(pull, await state.get(pullKey(pull.url)));
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(`The labels of ${formatPullRef(pull)} are not up to date: ${error.message}`);
  }
}

// src/outbox/state-behind.ts
function findSuccessAnswer({ bot }, comments, { commands, receipt }) {
  const withoutIds = (text) => text.replace(/`[^`\n]*`|\]\([^)\n]*\)/g, "");
  const [firstLine] = withoutIds(receipt).split("\n", 1);
  return comments.find(
    (comment) => !!firstLine && withoutIds(comment.body).startsWith(firstLine) && commands.some((key) => bot.wrote(comment, key))
  );
}
async function findLaterTag(services, pull, version, entries) {
  const { mirror } = services;
  const start = Number(/^\W*Version\W+v?(\d{1,4})/im.exec(pull.body)?.[1] ?? 0);
  for (const later of start > version + 1 ? [version + 1, start] : [version + 1]) {
    const name = `${tagPrefix(pullSlug(services, pull), pull.head.label)}${later}`;
    if (entries.some(({ unusedTag }) => unusedTag === name)) continue;
    const request = mirror.get("GET /repos/{owner}/{repo}/git/ref/{ref}", { ref: `tags/${name}` });
    const target = (await ignoreStatus([404, 409], request))?.object.sha;
    const commit = target && await taggedCommit(mirror, name);
    if (commit && (commit !== target || commit === pull.head.commit)) {
      return { name, commit, version: later };
    }
  }
  return void 0;
}
async function findEvidence(services, pull) {
  const { state, bot } = services;
  const [record, entries, comments] = await Promise.all([
    state.get(pullKey(pull.url)),
    readEntries(state, pull.url),
    services.comments.all(pull)
  ]);
  const unfinished = entries.filter(isUnfinished);
  for (const entry of unfinished) {
    const answer = findSuccessAnswer(services, comments, entry);
    if (answer) return `it has ${entry.name} as unfinished, but ${answer.url} reports it as sent`;
  }
  const recorded = [
    ...firstMailsOf(record),
    ...(record?.sent ?? []).map((v) => v.mails[0]?.messageId)
  ];
  for (const comment of comments.filter((one) => bot.certainlyWrote(one))) {
    const id = submittedIdIn(comment);
    if (id && !recorded.includes(id) && !await state.get(mailKey(id))) {
      return `it lacks the send that ${comment.url} reports`;
    }
  }
  const labelled = labelledVersion(pull.labels);
  if (labelled > lastVersion(record)) {
    return `it lacks v${labelled}, but ${formatPullRef(pull)} has that label (remove the label if someone added it by hand)`;
  }
  const started = unfinished.map(({ version }) => version?.sent.version ?? 0);
  const tag = await findLaterTag(
    services,
    pull,
    Math.max(lastVersion(record), ...started),
    entries
  );
  return tag && `it lacks v${tag.version}, but the tag ${tag.name} exists`;
}
async function checkStateIsCurrent(services, pull) {
  const { mirror, state } = services;
  if (pull.repo.name === mirror.name && !pull.url.includes(`/${mirror.name}/pull/`)) {
    throw new OperationalError(
      `${mirror.name} was renamed after this run started. The next scheduled run does its work.`
    );
  }
  if (!await findEvidence(services, pull)) return;
  state.refresh();
  const evidence = await findEvidence(services, pull);
  if (evidence) throw new StateBehindError(mirror, evidence);
}

export {
  StaleStateError,
  entryId,
  isUnfinished,
  hasReachedList,
  mayHaveReachedList,
  needsCatchUp,
  findRepeatedSend,
  readOutbox,
  readEntries,
  storeEntry,
  expectUnchanged,
  deleteSpool,
  GIVEN_UP,
  abandonSend,
  rethread,
  replaceIdInComment,
  withReplacedId,
  withCopyId,
  recordCopyId,
  recordReplacedId,
  recordNewIds,
  withVersion,
  recordVersion,
  updateVersionLabels,
  findSuccessAnswer,
  findLaterTag,
  checkStateIsCurrent
};
