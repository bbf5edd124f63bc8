// Decides which mails belong to our threads, and which must wait for their parent. It does no I/O.
import type { MailSource, MailSummary } from "../../archive/types.ts";
import { allLists } from "../../config/routes.ts";
import type { Config } from "../../config/schema.ts";
import type { ThreadHeaders } from "../../mail/incoming/headers.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import type { QueuedMail } from "./state.ts";
import type { SourceResult } from "./sources.ts";

/** A mail that is new, or comes from the queue. */
export interface PendingMail extends QueuedMail {
  /** Whether a source has reported the mail in this run. */
  isNew: boolean;
  /** Whether the bot sent the mail. Such a mail is recorded, but not posted. */
  isOwn?: boolean;
  /** Whether it is the bot's mail under a provider's Message-ID. Its answers may be in the queue. */
  hasReplacedId?: boolean;
  /** When the mail reached the list, as far as we know, in milliseconds. */
  time: number;
}

/** How long a reply waits for its parent. After that, the parent is probably private or lost. */
export const PARENT_WAIT = HOUR;
/** How many orphans stay in the queue, and for how long. */
const ORPHANS = { count: 500, age: 7 * DAY };

const isFrom = ({ from }: MailSummary, address: string) =>
  equalsIgnoringCase(from.address, address);

/** Whether the bot sent the mail. */
function isOwn(mail: MailSummary, { sender }: Config): boolean {
  if (mail.originalId !== undefined || mail.messageId.endsWith(`.${sender.address}`)) return true;
  // The list has wrapped the mail, and the archive has kept only the wrapper.
  if (mail.from.name.includes(` via ${sender.name} via `)) return true;
  // A mail server may have replaced our Message-ID, so look at From too. The name must match as
  // well, because a person may send from the bot's address.
  return isFrom(mail, sender.address) && mail.from.name.includes(` via ${sender.name}`);
}

/** Whether a list may have put its own address into From. */
const mayBeRewritten = (mail: MailSummary, config: Config) =>
  /[ (]via /.test(mail.from.name) ||
  allLists(config).some(({ address, aliases = [] }) =>
    [address, ...aliases].some((own) => isFrom(mail, own)),
  );

/**
 * Whether the mail may be the maintainer's regular report on all topics. If the list has rewritten
 * From, status.ts checks the real writer once the whole mail is loaded.
 */
function isStatusMail(mail: MailSummary, config: Config): boolean {
  const wanted = config.upstream["status-mail"];
  const plain = (text: string) => text.toLowerCase().replaceAll("’", "'");
  if (!wanted || !(isFrom(mail, wanted.from) || mayBeRewritten(mail, config))) return false;
  // A list may add a tag such as "[dev]" to the subject.
  const subjects = [mail.subject, mail.subject.replace(/^\[[^\]]*\] /, "")];
  return subjects.some((subject) => plain(subject).startsWith(plain(wanted.subject)));
}

/**
 * Combines the queue with the new mails, and drops queued mails that their source has removed.
 * Each Message-ID occurs once in the result. If several sources have it, the fullest copy is used.
 */
export function mergeWithQueue(
  queue: readonly QueuedMail[],
  results: readonly SourceResult[],
  sources: readonly MailSource[],
  config: Config,
): PendingMail[] {
  const now = Date.now();
  const seenAt = isoTime(now);
  const pending = new Map<string, PendingMail>();
  for (const mail of queue) {
    const result = results.find(({ source }) => source.id === mail.sourceId);
    if (result?.removed.includes(mail.messageId)) continue;
    pending.set(mail.messageId, { ...mail, isNew: false, time: Date.parse(mail.seenAt) });
  }

  const isBetterCopy = (source: MailSource, known: PendingMail) => {
    const knownFidelity = sources.find(({ id }) => id === known.sourceId)?.fidelity ?? 0;
    // A new copy replaces an equal one from the queue, whose locator may be out of date.
    return source.fidelity > knownFidelity || (source.fidelity === knownFidelity && !known.isNew);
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
        hasReplacedId: mail.originalId !== undefined,
      });
    }
  }
  return [...pending.values()];
}

/**
 * Sorts mails so that each comes after its ancestors, and otherwise keeps their order. This is a
 * depth-first search with its own stack, as a thread can be too deep for recursion. Cycles are cut.
 */
function parentsFirst<Mail extends ThreadHeaders>(mails: readonly Mail[]): Mail[] {
  const unvisited = new Map(mails.map((mail) => [mail.messageId, mail]));
  const ordered: Mail[] = [];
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

/** The Message-IDs that may be the mail's direct parent. */
const parentsOf = ({ ancestors, parents }: ThreadHeaders) =>
  ancestors.slice(ancestors.length - parents);

export interface ClassifiedMails {
  /** The replies that can be posted now, parents first. */
  replies: PendingMail[];
  /** Replies in our threads whose parent may still come, and the answers to those. */
  awaitingParent: PendingMail[];
  /** Mails whose parent is unknown. They may still turn out to belong to one of our threads. */
  orphans: PendingMail[];
}

/**
 * Sorts the mails into groups. Mails of other threads, and mails that already have a record, are
 * dropped. `recorded` says for each recorded Message-ID whether it belongs to a pull request.
 */
export function classifyMails(
  mails: readonly PendingMail[],
  recorded: ReadonlyMap<string, boolean>,
  now: number,
): ClassifiedMails {
  const groups: ClassifiedMails = { replies: [], awaitingParent: [], orphans: [] };
  const isOurs = new Map(recorded);
  const present = new Set(mails.map(({ messageId }) => messageId));
  const waiting = new Set<string>();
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
      // The mail starts a thread, or its parent is known not to be ours.
      isOurs.set(messageId, false);
    } else if (!mail.isOwn) {
      groups.orphans.push(mail);
    }
  }
  return groups;
}

/** Reduces a mail to what the queue stores. */
export function toQueuedMail(mail: PendingMail): QueuedMail {
  const { kind, messageId, ancestors, parents, list, sourceId, locator, seenAt, parked } = mail;
  // Most orphans belong to other threads, so only their parents are stored, to save space.
  const kept = kind === "orphan" ? ancestors.slice(-parents) : ancestors;
  const thread = { messageId, aliasId: mail.aliasId, ancestors: kept, parents };
  return { kind, ...thread, list, sourceId, locator, seenAt, parked };
}

/** The orphans that stay in the queue. */
export const newestOrphans = (orphans: readonly PendingMail[], now: number): PendingMail[] =>
  orphans.filter(({ seenAt }) => now - Date.parse(seenAt) < ORPHANS.age).slice(-ORPHANS.count);
