import {
  DAY,
  HOUR,
  equalsIgnoringCase,
  isoTime
} from "./part-PMHVKY62.js";

// src/replies/mirror/threading.ts
var PARENT_PATIENCE = HOUR;
var ORPHANS = { count: 500, age: 7 * DAY };
var MAX_RETRIES = 300;
function isFrom({ from }, address) {
  const bracketed = [...from.matchAll(/<([^<>]*)>/g)].at(-1)?.[1];
  return equalsIgnoringCase(bracketed ?? from.replace(/\(.*/, "").trim(), address);
}
function isOwn(mail, { sender }) {
  if (mail.messageId.endsWith(`.${sender.address}`)) return true;
  return isFrom(mail, sender.address) && mail.from.includes(` via ${sender.name}`);
}
function isStatusMail(mail, { upstream }) {
  const wanted = upstream["status-mail"];
  const plain = (text) => text.toLowerCase().replaceAll("’", "'");
  if (!wanted || !isFrom(mail, wanted.from)) return false;
  const subjects = [mail.subject, mail.subject.replace(/^\[[^\]]*\] /, "")];
  return subjects.some((subject) => plain(subject).startsWith(plain(wanted.subject)));
}
function gather(queue, intakes, config) {
  const now = Date.now();
  const seenAt = isoTime(now);
  const candidates = /* @__PURE__ */ new Map();
  for (const entry of queue) {
    if (intakes.some(({ removed }) => removed.has(entry.place.blob))) continue;
    candidates.set(entry.messageId, { ...entry, isNew: false, time: Date.parse(entry.seenAt) });
  }
  for (const { list, mails } of intakes) {
    for (const mail of mails) {
      const { messageId, ancestors, parents, place } = mail;
      const queued = candidates.get(messageId);
      if (queued?.isNew) continue;
      candidates.set(messageId, {
        kind: isStatusMail(mail, config) ? "status" : "orphan",
        seenAt,
        time: Math.min(mail.time, now),
        ...queued,
        ...{ messageId, ancestors, parents, list, place },
        isNew: true,
        isOwn: isOwn(mail, config)
      });
    }
  }
  return [...candidates.values()];
}
function parentsFirst(mails) {
  const unvisited = new Map(mails.map((mail) => [mail.messageId, mail]));
  const ordered = [];
  for (const first of mails) {
    const path = unvisited.delete(first.messageId) ? [first] : [];
    for (let mail; mail = path.at(-1); ) {
      const ancestor = unvisited.get(mail.ancestors.find((id) => unvisited.has(id)) ?? "");
      if (ancestor) unvisited.delete(ancestor.messageId);
      if (ancestor) path.push(ancestor);
      else ordered.push(...path.splice(-1));
    }
  }
  return ordered;
}
var parentsOf = ({ ancestors, parents }) => ancestors.slice(ancestors.length - parents);
function sortOut(candidates, recorded, now) {
  const sorted = { replies: [], early: [], orphans: [] };
  const isOurs = new Map(recorded);
  const present = new Set(candidates.map(({ messageId }) => messageId));
  const waiting = /* @__PURE__ */ new Set();
  for (const mail of parentsFirst(candidates)) {
    const { messageId, ancestors } = mail;
    if (recorded.has(messageId)) continue;
    const parents = parentsOf(mail);
    if (mail.kind !== "status" && ancestors.some((id) => isOurs.get(id))) {
      const hasParent = parents.some((id) => present.has(id) || recorded.has(id));
      const isEarly = !hasParent && now - mail.time < PARENT_PATIENCE;
      const waits = !mail.isOwn && (isEarly || ancestors.some((id) => waiting.has(id)));
      if (waits) waiting.add(messageId);
      isOurs.set(messageId, true);
      (waits ? sorted.early : sorted.replies).push({ ...mail, kind: "reply" });
    } else if (mail.kind === "status" || !parents.length || parents.some((id) => isOurs.has(id))) {
      isOurs.set(messageId, false);
    } else if (!mail.isOwn) {
      sorted.orphans.push(mail);
    }
  }
  return sorted;
}
function toEntry(mail) {
  const { kind, messageId, ancestors, parents, list, place, seenAt, parked } = mail;
  const kept = kind === "orphan" ? ancestors.slice(-parents) : ancestors;
  return { kind, messageId, ancestors: kept, parents, list, place, seenAt, parked };
}
var isOverfull = (queue) => queue.filter(({ kind, parked }) => kind !== "orphan" && !parked).length > MAX_RETRIES;
var newestOrphans = (orphans, now) => orphans.filter(({ seenAt }) => now - Date.parse(seenAt) < ORPHANS.age).slice(-ORPHANS.count);

export {
  PARENT_PATIENCE,
  gather,
  sortOut,
  toEntry,
  isOverfull,
  newestOrphans
};
