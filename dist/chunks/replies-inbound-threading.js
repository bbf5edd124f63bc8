import {
  allLists
} from "./config-routes.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import {
  DAY,
  HOUR,
  isoTime
} from "./util-time.js";

// src/replies/inbound/threading.ts
var PARENT_WAIT = HOUR;
var ORPHANS = { count: 500, age: 7 * DAY };
var isFrom = ({ from }, address) => equalsIgnoringCase(from.address, address);
function isOwn(mail, { sender }) {
  if (mail.originalId !== void 0 || mail.messageId.endsWith(`.${sender.address}`)) return true;
  if (mail.from.name.includes(` via ${sender.name} via `)) return true;
  return isFrom(mail, sender.address) && mail.from.name.includes(` via ${sender.name}`);
}
var mayBeRewritten = (mail, config) => /[ (]via /.test(mail.from.name) || allLists(config).some(
  ({ address, aliases = [] }) => [address, ...aliases].some((own) => isFrom(mail, own))
);
function isStatusMail(mail, config) {
  const wanted = config.upstream["status-mail"];
  const plain = (text) => text.toLowerCase().replaceAll("’", "'");
  if (!wanted || !(isFrom(mail, wanted.from) || mayBeRewritten(mail, config))) return false;
  const subjects = [mail.subject, mail.subject.replace(/^\[[^\]]*\] /, "")];
  return subjects.some((subject) => plain(subject).startsWith(plain(wanted.subject)));
}
function mergeWithQueue(queue, results, sources, config) {
  const now = Date.now();
  const seenAt = isoTime(now);
  const pending = /* @__PURE__ */ new Map();
  for (const mail of queue) {
    const result = results.find(({ source }) => source.id === mail.sourceId);
    if (result?.removed.includes(mail.messageId)) continue;
    pending.set(mail.messageId, { ...mail, isNew: false, time: Date.parse(mail.seenAt) });
  }
  const isBetterCopy = (source, known) => {
    const knownFidelity = sources.find(({ id }) => id === known.sourceId)?.fidelity ?? 0;
    return source.fidelity > knownFidelity || source.fidelity === knownFidelity && !known.isNew;
  };
  for (const { source, mails } of results) {
    for (const mail of mails) {
      const { messageId, ancestors, parents, list, locator } = mail;
      const known = pending.get(messageId);
      if (known && !isBetterCopy(source, known)) {
        known.aliasId ??= mail.aliasId;
        continue;
      }
      pending.set(messageId, {
        messageId,
        aliasId: mail.aliasId ?? known?.aliasId,
        ancestors,
        parents,
        list,
        locator,
        sourceId: source.id,
        // `classifyMails` later turns the orphans of our threads into replies.
        kind: known?.kind ?? (isStatusMail(mail, config) ? "status" : "orphan"),
        seenAt: known?.seenAt ?? seenAt,
        time: known?.time ?? Math.min(mail.time, now),
        parked: known?.parked,
        isNew: true,
        isOwn: isOwn(mail, config),
        hasReplacedId: mail.originalId !== void 0
      });
    }
  }
  return [...pending.values()];
}
function parentsFirst(mails) {
  const unvisited = new Map(mails.map((mail) => [mail.messageId, mail]));
  const ordered = [];
  for (const start of mails) {
    if (!unvisited.delete(start.messageId)) continue;
    const stack = [start];
    for (let mail = stack.pop(); mail; mail = stack.pop()) {
      const ancestor = unvisited.get(mail.ancestors.find((id) => unvisited.has(id)) ?? "");
      if (ancestor) {
        unvisited.delete(ancestor.messageId);
        stack.push(mail, ancestor);
      } else {
        ordered.push(mail);
      }
    }
  }
  return ordered;
}
var parentsOf = ({ ancestors, parents }) => ancestors.slice(ancestors.length - parents);
function classifyMails(mails, recorded, now) {
  const groups = { replies: [], awaitingParent: [], orphans: [] };
  const isOurs = new Map(recorded);
  const present = new Set(mails.map(({ messageId }) => messageId));
  const waiting = /* @__PURE__ */ new Set();
  for (const mail of parentsFirst(mails)) {
    const { messageId, ancestors } = mail;
    if (recorded.has(messageId)) continue;
    const parents = parentsOf(mail);
    if (mail.kind !== "status" && ancestors.some((id) => isOurs.get(id))) {
      const hasParent = parents.some((id) => present.has(id) || recorded.has(id));
      const isEarly = !hasParent && now - mail.time < PARENT_WAIT;
      const waits = !mail.isOwn && (isEarly || ancestors.some((id) => waiting.has(id)));
      if (waits) waiting.add(messageId);
      isOurs.set(messageId, true);
      (waits ? groups.awaitingParent : groups.replies).push({ ...mail, kind: "reply" });
    } else if (mail.kind === "status" || !parents.length || parents.some((id) => isOurs.has(id))) {
      isOurs.set(messageId, false);
    } else if (!mail.isOwn) {
      groups.orphans.push(mail);
    }
  }
  return groups;
}
function toQueuedMail(mail) {
  const { kind, messageId, ancestors, parents, list, sourceId, locator, seenAt, parked } = mail;
  const kept = kind === "orphan" ? ancestors.slice(-parents) : ancestors;
  const thread = { messageId, aliasId: mail.aliasId, ancestors: kept, parents };
  return { kind, ...thread, list, sourceId, locator, seenAt, parked };
}
var newestOrphans = (orphans, now) => orphans.filter(({ seenAt }) => now - Date.parse(seenAt) < ORPHANS.age).slice(-ORPHANS.count);

export {
  PARENT_WAIT,
  mergeWithQueue,
  classifyMails,
  toQueuedMail,
  newestOrphans
};
