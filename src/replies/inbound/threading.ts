// Sorts mails into those of our threads, those of others, and those that have to wait. Pure.
import type { ArchivedMail } from "../../archive/public-inbox/batch.ts";
import type { Config } from "../../config/schema.ts";
import type { ThreadHeaders } from "../../mail/incoming/headers.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import type { QueuedMail } from "./state.ts";
import type { ListFetchResult } from "./lists.ts";

/** A mail that is new, or comes from the queue. */
export interface PendingMail extends QueuedMail {
  /** Whether this run found it in the archive. */
  isNew: boolean;
  isOwn?: boolean;
  /** When it reached the list, as far as can be told. */
  time: number;
}

/** A parent that has not come by then was sent in private, or is lost. */
export const PARENT_WAIT = HOUR;
const ORPHANS = { count: 500, age: 7 * DAY };
const MAX_RETRIES = 300;

function isFrom({ from }: ArchivedMail, address: string): boolean {
  const bracketed = [...from.matchAll(/<([^<>]*)>/g)].at(-1)?.[1];
  return equalsIgnoringCase(bracketed ?? from.replace(/\(.*/, "").trim(), address);
}

function isOwn(mail: ArchivedMail, { sender }: Config): boolean {
  if (mail.messageId.endsWith(`.${sender.address}`)) return true;
  // A mail server may replace the ID. And a person may share the bot's mailbox.
  return isFrom(mail, sender.address) && mail.from.includes(` via ${sender.name}`);
}

function isStatusMail(mail: ArchivedMail, { upstream }: Config): boolean {
  const wanted = upstream["status-mail"];
  const plain = (text: string) => text.toLowerCase().replaceAll("’", "'");
  if (!wanted || !isFrom(mail, wanted.from)) return false;
  // A list may put its name in front.
  const subjects = [mail.subject, mail.subject.replace(/^\[[^\]]*\] /, "")];
  return subjects.some((subject) => plain(subject).startsWith(plain(wanted.subject)));
}

/** The queue and the new mails, each Message-ID once, and none that an archive has removed. */
export function mergeWithQueue(
  queue: readonly QueuedMail[],
  intakes: readonly ListFetchResult[],
  config: Config,
) {
  const now = Date.now();
  const seenAt = isoTime(now);
  const candidates = new Map<string, PendingMail>();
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
        isOwn: isOwn(mail, config),
      });
    }
  }
  return [...candidates.values()];
}

/** In the given order, except that a mail comes after its ancestors. A loop is cut anywhere. */
export function parentsFirst<Mail extends ThreadHeaders>(mails: readonly Mail[]): Mail[] {
  const unvisited = new Map(mails.map((mail) => [mail.messageId, mail]));
  const ordered: Mail[] = [];
  for (const first of mails) {
    const path = unvisited.delete(first.messageId) ? [first] : [];
    for (let mail; (mail = path.at(-1));) {
      const ancestor = unvisited.get(mail.ancestors.find((id) => unvisited.has(id)) ?? "");
      if (ancestor) unvisited.delete(ancestor.messageId);
      if (ancestor) path.push(ancestor);
      else ordered.push(...path.splice(-1));
    }
  }
  return ordered;
}

const parentsOf = ({ ancestors, parents }: ThreadHeaders) =>
  ancestors.slice(ancestors.length - parents);

export interface Sorted {
  /** To be posted, parents first. */
  replies: PendingMail[];
  /** Replies in our threads whose parent may still come, and the answers to those. */
  awaitingParent: PendingMail[];
  orphans: PendingMail[];
}

/** `recorded` has each Message-ID that the state knows, and says whether it is a pull request's. */
export function classifyMails(
  candidates: readonly PendingMail[],
  recorded: ReadonlyMap<string, boolean>,
  now: number,
): Sorted {
  const sorted: Sorted = { replies: [], awaitingParent: [], orphans: [] };
  const isOurs = new Map(recorded);
  const present = new Set(candidates.map(({ messageId }) => messageId));
  const waiting = new Set<string>();
  for (const mail of parentsFirst(candidates)) {
    const { messageId, ancestors } = mail;
    if (recorded.has(messageId)) continue;
    const parents = parentsOf(mail);
    if (mail.kind !== "status" && ancestors.some((id) => isOurs.get(id))) {
      const hasParent = parents.some((id) => present.has(id) || recorded.has(id));
      const isEarly = !hasParent && now - mail.time < PARENT_WAIT;
      const waits = !mail.isOwn && (isEarly || ancestors.some((id) => waiting.has(id)));
      if (waits) waiting.add(messageId);
      isOurs.set(messageId, true);
      (waits ? sorted.awaitingParent : sorted.replies).push({ ...mail, kind: "reply" });
    } else if (mail.kind === "status" || !parents.length || parents.some((id) => isOurs.has(id))) {
      isOurs.set(messageId, false);
    } else if (!mail.isOwn) {
      sorted.orphans.push(mail);
    }
  }
  return sorted;
}

export function toEntry(mail: PendingMail): QueuedMail {
  const { kind, messageId, ancestors, parents, list, place, seenAt, parked } = mail;
  // Most orphans are of other threads and wait in vain, so they are kept small.
  const kept = kind === "orphan" ? ancestors.slice(-parents) : ancestors;
  return { kind, messageId, ancestors: kept, parents, list, place, seenAt, parked };
}

/** If so, the cursors stay where they are. Parked mails may wait for years, so they do not count. */
export const isOverfull = (queue: readonly QueuedMail[]): boolean =>
  queue.filter(({ kind, parked }) => kind !== "orphan" && !parked).length > MAX_RETRIES;

export const newestOrphans = (orphans: readonly PendingMail[], now: number): PendingMail[] =>
  orphans.filter(({ seenAt }) => now - Date.parse(seenAt) < ORPHANS.age).slice(-ORPHANS.count);
