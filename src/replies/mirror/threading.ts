// Sorts mails into those of our threads, those of others, and those that have to wait. Pure.
import type { ArchivedMail } from "../../archive/stretch.ts";
import type { Config } from "../../config/schema.ts";
import type { Lineage } from "../../mail/incoming/headers.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import type { Entry } from "./ledger.ts";
import type { Intake } from "./lists.ts";

/** A mail that is new, or comes from the queue. */
export interface Candidate extends Entry {
  /** Whether this run found it in the archive. */
  isNew: boolean;
  isOwn?: boolean;
  /** When it reached the list, as far as can be told. */
  time: number;
}

/** A parent that has not come by then was sent in private, or is lost. */
export const PARENT_PATIENCE = HOUR;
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
export function gather(queue: readonly Entry[], intakes: readonly Intake[], config: Config) {
  const now = Date.now();
  const seenAt = isoTime(now);
  const candidates = new Map<string, Candidate>();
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
export function parentsFirst<Mail extends Lineage>(mails: readonly Mail[]): Mail[] {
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

const parentsOf = ({ ancestors, parents }: Lineage) => ancestors.slice(ancestors.length - parents);

export interface Sorted {
  /** To be posted, parents first. */
  replies: Candidate[];
  /** Replies in our threads whose parent may still come, and the answers to those. */
  early: Candidate[];
  orphans: Candidate[];
}

/** `recorded` has each Message-ID that the state knows, and says whether it is a pull request's. */
export function sortOut(
  candidates: readonly Candidate[],
  recorded: ReadonlyMap<string, boolean>,
  now: number,
): Sorted {
  const sorted: Sorted = { replies: [], early: [], orphans: [] };
  const isOurs = new Map(recorded);
  const present = new Set(candidates.map(({ messageId }) => messageId));
  const waiting = new Set<string>();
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

export function toEntry(mail: Candidate): Entry {
  const { kind, messageId, ancestors, parents, list, place, seenAt, parked } = mail;
  // Most orphans are of other threads and wait in vain, so they are kept small.
  const kept = kind === "orphan" ? ancestors.slice(-parents) : ancestors;
  return { kind, messageId, ancestors: kept, parents, list, place, seenAt, parked };
}

/** If so, the cursors stay where they are. Parked mails may wait for years, so they do not count. */
export const isOverfull = (queue: readonly Entry[]): boolean =>
  queue.filter(({ kind, parked }) => kind !== "orphan" && !parked).length > MAX_RETRIES;

export const newestOrphans = (orphans: readonly Candidate[], now: number): Candidate[] =>
  orphans.filter(({ seenAt }) => now - Date.parse(seenAt) < ORPHANS.age).slice(-ORPHANS.count);
