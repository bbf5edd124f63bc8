// Decides which of the bot's mails a notice is about, and what it says on that mail. It does no I/O.
import { stillHeld, type Verdict } from "../../series/verdicts.ts";
import { oneLine } from "../../util/text.ts";
import { DAY, isoTime, MINUTE } from "../../util/time.ts";
import type { Notice } from "./parse.ts";
import { listReasons, moderatorComment } from "./reasons.ts";

/** A mail that the bot has sent, and that a notice may be about. The addresses are in lower case. */
export interface SentMail extends Pick<
  Verdict,
  "url" | "sendId" | "version" | "list" | "messageId" | "subject"
> {
  cc: readonly string[];
  /** The Message-ID on the list. It differs from `messageId` if the provider has replaced that. */
  sentAs?: string;
  /** When it was sent, in milliseconds. */
  time: number;
}

/** How far the list's clock may be behind ours. */
const CLOCK_SKEW = 5 * MINUTE;
/** How long after a send a list can start to hold it. Mail servers retry for up to five days. */
const HOLD_DELAY = 5 * DAY;

const HELD = /mod[eé]r[ae]|\bheld\b|approval/i;
const REJECTED = /reject|refus|denied|not allowed|abgelehnt|zurückgewiesen|rejet|rechaz|rifiut/i;

/**
 * Whether the text has this subject, on lines of its own or in quotes. Mailman's notices on held
 * mail have no Message-ID. "Re: a" and "a, part 2" are not the subject "a".
 */
function quotesSubject(text: string, subject: string): boolean {
  if (!oneLine(text).includes(oneLine(subject))) return false;
  const words = oneLine(subject)
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replaceAll(" ", "\\s+");
  return new RegExp(`(?:^[ \\t]{0,20}(?:Subject: )?|["«„“] ?)${words} ?(?:$|["»“”])`, "m").test(
    text,
  );
}

/** What a list's notice says. Undefined for other news, such as a confirmation of receipt. */
function kindOf(notice: Notice, { subject = "" }: SentMail): "held" | "rejected" | undefined {
  // The words of our own subject must not count.
  const withoutSubject = (text: string) => oneLine(text).replaceAll(oneLine(subject), "");
  for (const words of [notice.subject, notice.text].map(withoutSubject)) {
    if (REJECTED.test(words)) return "rejected";
    if (HELD.test(words)) return "held";
  }
  return notice.returnsMail ? "rejected" : undefined;
}

const isNamedBy = ({ messageIds }: Notice, { messageId, sentAs = messageId }: SentMail) =>
  messageIds.includes(messageId) || messageIds.includes(sentAs);

/** Finds the mail of a list's notice. Two pull requests can have mails with the same subject. */
function findMail(
  notice: Notice,
  mails: readonly SentMail[],
  verdicts: readonly Verdict[],
  arrived: ReadonlySet<string>,
): SentMail | undefined {
  const onList = mails.filter(({ list }) => list === notice.list);
  const named = onList.find((mail) => isNamedBy(notice, mail));
  if (named || notice.returnsMail) return named;

  const held = new Set(stillHeld(verdicts).map(({ messageId }) => messageId));
  const fitting = onList.filter((mail) => {
    const { subject, time, messageId } = mail;
    if (!subject || time > notice.time + CLOCK_SKEW || !quotesSubject(notice.text, subject))
      return false;
    const kind = kindOf(notice, mail);
    if (kind === "held" && notice.time - time > HOLD_DELAY) return false;
    return !verdicts.some((known) => known.messageId === messageId && known.kind === kind);
  });
  // Prefer a mail that is known to be held, then one that was sent before the notice and has not
  // arrived, and then the newest.
  const score = ({ messageId, time }: SentMail) =>
    4 * Number(held.has(messageId)) +
    2 * Number(time <= notice.time) +
    Number(!arrived.has(messageId));
  return fitting.sort((a, b) => score(b) - score(a) || b.time - a.time)[0];
}

function verdictOn(
  mail: SentMail,
  notice: Notice,
  kind: Verdict["kind"],
  reasons: string[],
): Verdict {
  const { url, sendId, version, list, messageId, subject } = mail;
  const source = { notice: notice.hash, at: isoTime(notice.time) };
  return { kind, url, sendId, version, list, messageId, subject, reasons, ...source };
}

/** A failure counts only for an address that we sent to. Any other address may be private. */
function deliveryVerdicts(notice: Notice, mails: readonly SentMail[]): Verdict[] {
  const mail = mails.find((one) => isNamedBy(notice, one));
  if (!mail) return [];
  return notice.failures.flatMap(({ addresses, reasons }) => {
    if (addresses.includes(mail.list)) return verdictOn(mail, notice, "bounced", reasons);
    const recipient = mail.cc.find((address) => addresses.includes(address));
    return recipient ? { ...verdictOn(mail, notice, "cc-bounced", reasons), recipient } : [];
  });
}

function listVerdicts(notice: Notice, mail: SentMail | undefined, known: readonly Verdict[]) {
  const kind = mail && kindOf(notice, mail);
  if (!kind) return [];
  const wasHeld = stillHeld(known).some(({ messageId }) => messageId === mail.messageId);
  const comment = notice.isVerified && wasHeld ? moderatorComment(notice.text) : undefined;
  const reasons = listReasons(oneLine(notice.text).replaceAll(oneLine(mail.subject ?? ""), ""));
  return [verdictOn(mail, notice, kind, comment ? [comment] : reasons)];
}

export const isSameVerdict = (a: Verdict, b: Verdict): boolean =>
  a.messageId === b.messageId && a.kind === b.kind && a.recipient === b.recipient;

/** Returns `known` and the new verdicts. `arrived` are the Message-IDs that were seen on a list. */
export function addVerdicts(
  known: readonly Verdict[],
  notices: readonly Notice[],
  mails: readonly SentMail[],
  arrived: ReadonlySet<string>,
): Verdict[] {
  const verdicts = [...known];
  for (const notice of notices) {
    if (verdicts.some((verdict) => verdict.notice === notice.hash)) continue;
    const found = notice.list
      ? listVerdicts(notice, findMail(notice, mails, verdicts, arrived), verdicts)
      : deliveryVerdicts(notice, mails);
    for (const verdict of found) {
      // A mail that the list has is neither held nor lost, whatever a notice says.
      const isOutdated = verdict.kind !== "cc-bounced" && arrived.has(verdict.messageId);
      if (!isOutdated && !verdicts.some((other) => isSameVerdict(other, verdict)))
        verdicts.push(verdict);
    }
  }
  return verdicts;
}

/** Returns `known` and a verdict "arrived" for each held or refused mail that the list now has. */
export function addArrivals(known: readonly Verdict[], arrived: ReadonlySet<string>): Verdict[] {
  const verdicts = [...known];
  for (const verdict of known) {
    if (verdict.kind === "cc-bounced" || !arrived.has(verdict.messageId)) continue;
    const changes = { reasons: [], at: isoTime(), notice: undefined, told: undefined };
    const arrival: Verdict = { ...verdict, ...changes, kind: "arrived" };
    if (!verdicts.some((other) => isSameVerdict(other, arrival))) verdicts.push(arrival);
  }
  return verdicts;
}
