// Works out how the outcome of an SMTP transaction changes an outbox entry. A wrong result here
// sends a mail twice, so these functions are pure, and test/outbox/progress.test.ts lists their cases.
import { SES_RECIPIENTS } from "../mail/providers.ts";
import type { Rejection } from "../mail/smtp.ts";
import { isoTime, MINUTE } from "../util/time.ts";
import { LEASE_TIME } from "./lease.ts";
import type { OutboxEntry } from "./records.ts";

/** The number of recipients that every SMTP server must accept in one transaction. */
const RECIPIENTS_AT_ONCE = 100;
/** How often a mail is sent without an answer, in all runs together, before the author is asked. */
export const UNCONFIRMED_TRIES = 3;
/** How long a mail may take to appear in the archive. Scheduled runs wait this long for it. */
const ARCHIVE_DELAY = 5 * MINUTE;

export const batchSizeOf = ({ batchSize }: OutboxEntry): number => batchSize ?? RECIPIENTS_AT_ONCE;

/** Returns the batch size to try after a server has refused a mail for its `count` recipients. */
export const smallerBatch = (count: number): number =>
  count > SES_RECIPIENTS ? SES_RECIPIENTS : Math.ceil(count / 2);

/** Returns the recipients of the next SMTP transaction, given all recipients of the next mail. */
export const nextRecipients = (entry: OutboxEntry, all: readonly string[]): string[] =>
  (entry.owed ?? all).slice(0, batchSizeOf(entry));

/**
 * Returns the changes after a transaction to `nextRecipients` that reached all but `rejections`.
 *
 * A recipient with a temporary rejection gets another transaction at once if the server accepted
 * someone else, because the server may only limit the number of recipients. Otherwise the recipient
 * is deferred, and the series goes on.
 */
export function afterTransaction(
  entry: OutboxEntry,
  all: readonly string[],
  rejections: readonly Rejection[],
): Partial<OutboxEntry> {
  const reachedSomeone = rejections.length < nextRecipients(entry, all).length;
  const owed = (entry.owed ?? all).slice(batchSizeOf(entry));
  let { refused, deferred } = entry;
  for (const { address, reply, permanent } of rejections) {
    const earlier = deferred?.recipients[address]?.mails;
    if (permanent) {
      refused = { ...refused, [address]: reply };
    } else if (reachedSomeone && !earlier) {
      owed.push(address);
    } else {
      const mails = [...(earlier ?? []), entry.delivered];
      const recipients = { ...deferred?.recipients, [address]: { mails, reply } };
      deferred = { since: deferred?.since ?? isoTime(), recipients };
    }
  }
  const position = owed.length ? { owed } : { owed: undefined, delivered: entry.delivered + 1 };
  const cleared = { unconfirmed: undefined, rejections: undefined, retries: undefined };
  return { ...position, ...cleared, refused, deferred };
}

/** Counts one more try of the next mail that got no answer. */
export const withUnconfirmedTry = (
  { unconfirmed }: OutboxEntry,
  time: number,
): OutboxEntry["unconfirmed"] => ({ tries: (unconfirmed?.tries ?? 0) + 1, at: isoTime(time) });

/**
 * Returns the unanswered tries of the next mail, for an entry on which no run is working. A run
 * that never released its lease may have sent that mail after it last renewed the lease.
 */
export function unconfirmedTries(entry: OutboxEntry): OutboxEntry["unconfirmed"] {
  const { lease, delivered, total, unconfirmed } = entry;
  if (!lease || delivered === total) return unconfirmed;
  return withUnconfirmedTry(entry, Date.parse(lease.until) - LEASE_TIME);
}

/** Returns true if the next mail may be on its way to the archive, so its absence proves nothing. */
export function isAwaitingArchive(entry: OutboxEntry): boolean {
  const { unconfirmed, owed } = entry;
  return !!unconfirmed && !owed && Date.now() < Date.parse(unconfirmed.at) + ARCHIVE_DELAY;
}

export interface UnconfirmedMail {
  tries: number;
  /** False if the archive that would show the mail could not be read. */
  isAbsenceKnown: boolean;
  /** True if the last try was less than `ARCHIVE_DELAY` ago. */
  isRecent: boolean;
  /** True if this run has already sent the mail a second time. */
  wasRepeated: boolean;
  /** True if the user was told that the mail may have arrived, and gave the command again. */
  isRequested: boolean;
}

/** Decides what to do with a mail that got no answer and that was not found on the list. */
export function decideUnconfirmed(mail: UnconfirmedMail): "send" | "postpone" | "ask" {
  if (mail.isRequested && !mail.wasRepeated) return "send";
  if (mail.tries >= UNCONFIRMED_TRIES) return mail.isRecent ? "postpone" : "ask";
  return mail.isAbsenceKnown && !mail.wasRepeated ? "send" : "postpone";
}
