// Carries out one outbox entry whose lease this run holds: pushes the tag, delivers the mails, and
// records the success or the failure.
import { isMissingRef } from "../git/transfer.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import { SmtpError } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { fetchSeries, type Series } from "../series/series.ts";
import { BudgetExceededError, OperationalError, UserError } from "../util/errors.ts";
import { isoTime } from "../util/time.ts";
import {
  cancellationOf,
  checkNotPaused,
  deleteUnusedTag,
  findStopReason,
  type FindWithdrawal,
  SendWithdrawnError,
} from "./cancel.ts";
import { deleteSpool, entryId, hasReachedList } from "./entries.ts";
import { type Lease, LeaseLostError } from "./lease.ts";
import type { MailSender } from "./mail-sender.ts";
import * as messages from "./messages.ts";
import { type SpooledMails, spoolKey, type StoredMail } from "./records.ts";
import { progressCommentKey } from "./recover.ts";
import { recordVersion } from "./sent-version.ts";
import { withCancellation } from "./signals.ts";
import { pushTag, taggedCommit } from "./tag.ts";

interface SendAttempt {
  context: Context;
  pull: Pull;
  lease: Lease;
  sender: MailSender;
  /** The version's commits, if this run has already fetched them. */
  series?: Series;
  /** If set, the command is checked again just before the first mail. */
  findWithdrawal?: FindWithdrawal;
  /** True if an earlier run has worked on the entry. */
  isResumed?: boolean;
  /** True if the user asks to send the next mail again although it may have arrived. */
  isRepeatRequested?: boolean;
}

/** Sends what is left of the leased entry. Returns the comment to post, in Markdown. */
export function sendEntry(attempt: SendAttempt): Promise<string> {
  const { context, pull, lease, sender, isRepeatRequested } = attempt;
  return withCancellation(context, lease, sender, async () => {
    try {
      const spool = await context.state.get(spoolKey(pull.url, entryId(lease.entry)));
      if (!spool) throw new SmtpError(messages.mailsMissing, "permanent");
      const mails = await pushTagOrFallBack(attempt, spool);
      const checkWanted = () => checkStillWanted(attempt);
      await sender.deliver(lease, mails, { checkWanted, isRepeatRequested });
      await Promise.all([recordSendSuccess(attempt), sender.close()]);
      const firstId = mails[0]?.messageId ?? "";
      context.report.output("message-id", lease.entry.replacedIds?.[firstId] ?? firstId);
      return messages.sendSucceeded(lease.entry);
    } catch (error) {
      if (error instanceof SendWithdrawnError) throw await recordWithdrawal(attempt, error.message);
      throw await recordSendFailure(attempt, error);
    }
  });
}

/** Throws a SendWithdrawnError if the command was withdrawn while its mails were prepared. */
async function checkStillWanted({ context, pull, lease, findWithdrawal }: SendAttempt) {
  if (!findWithdrawal) return;
  const [current, withdrawal] = await Promise.all([
    getPull(pull),
    findWithdrawal(context, pull, lease.entry.commands),
    checkNotPaused(context),
  ]);
  const reason = findStopReason(context, current) ?? withdrawal;
  if (reason) throw new SendWithdrawnError(reason);
}

/**
 * Cancels the entry or, if the list may have part of it, stops it until the command is given again.
 * Returns the error to throw.
 */
async function recordWithdrawal({ context, pull, lease }: SendAttempt, reason: string) {
  const { entry } = lease;
  if (hasReachedList(entry) || entry.unconfirmed) {
    await lease.release(`stop ${entry.name}`, { status: "stopped", error: reason });
    return new UserError(messages.sendStopped(lease.entry));
  }
  const cancelled = { ...cancellationOf(entry, reason), unanswered: entry.unanswered };
  await lease.release(`cancel ${entry.name}`, cancelled, (transaction) =>
    deleteSpool(transaction, pull.url, entry),
  );
  await deleteUnusedTag(context, entry);
  return new UserError(messages.sendCancelled(lease.entry));
}

/**
 * Pushes the version's tag, if one is needed, and returns the mails to send. If the tag cannot be
 * pushed, the first mail is replaced by its stored variant that mentions no tag.
 *
 * No mail is sent until either the tag exists or that replacement is stored. A missing tag
 * therefore proves that nobody has received the first mail, so it is safe to replace it.
 */
async function pushTagOrFallBack(attempt: SendAttempt, spool: SpooledMails): Promise<StoredMail[]> {
  const { context, pull, lease } = attempt;
  const { version } = lease.entry;
  if (!spool.tag || !version?.sent.tag || hasReachedList(lease.entry)) return spool.mails;
  const tag = { name: version.sent.tag, commit: version.sent.head };
  let { series } = attempt;
  if (!series) {
    // This is a resumed send, so an earlier run may have pushed the tag.
    if ((await taggedCommit(context.mirror, tag.name)) === tag.commit) return spool.mails;
    series = await fetchSeries(context, pull, version.extent).catch((error: unknown) => {
      if (isMissingRef(error)) return undefined;
      throw error;
    });
  }
  if (series && (await pushTag(context, series.git, tag, spool.tag.object))) return spool.mails;

  const mails = spool.mails.with(0, spool.tag.untaggedMail);
  const changes = {
    receipt: spool.tag.untaggedReceipt,
    version: { ...version, sent: { ...version.sent, tag: undefined } },
  };
  await lease.renew("continue without a tag", changes, (transaction) => {
    transaction.set(spoolKey(pull.url, entryId(lease.entry)), { mails });
  });
  return mails;
}

/**
 * Marks the entry as done and records its version, in one push. The stored mails are deleted too,
 * unless a Cc recipient still needs them.
 */
async function recordSendSuccess({ context, pull, lease, isResumed }: SendAttempt): Promise<void> {
  const { name, version, deferred, digest } = lease.entry;
  const sentLateAt = digest && isResumed ? isoTime() : undefined;
  const done = { status: "done", version: undefined, error: undefined, sentLateAt } as const;
  await lease.release(`record ${name} as sent`, done, async (transaction) => {
    if (!deferred) deleteSpool(transaction, pull.url, lease.entry);
    if (version) await recordVersion(transaction, pull.url, version);
  });
  if (!version) return;
  context.report.output("version", version.sent.version);
  context.report.output("tag", version.sent.tag ?? "");
}

/**
 * Saves the progress of a failed send and releases the lease. Returns the error to throw: for an
 * expected failure, its message also says how many mails were sent and what happens next.
 */
async function recordSendFailure(
  { context, pull, lease }: SendAttempt,
  cause: unknown,
): Promise<unknown> {
  const { report, comments } = context;
  const { entry } = lease;
  const permanent = cause instanceof SmtpError && cause.kind === "permanent";
  const changes = { status: permanent ? "stopped" : "open", error: report.explain(cause) } as const;
  try {
    await lease.release(`record the failure to send ${entry.name}`, changes);
  } catch (saveError) {
    // A lost lease needs no action here, because the run that took it finishes the send.
    if (!(saveError instanceof LeaseLostError)) {
      report.warn(report.explain(saveError));
      if (lease.hasUnsavedMails) {
        const key = progressCommentKey(entry, entry.delivered);
        await comments.post(pull, key, messages.sentButNotRecorded(entry));
      }
    }
  }
  const message = messages.sendInterrupted({ ...entry, ...changes });
  if (cause instanceof BudgetExceededError) return new BudgetExceededError(message);
  if (cause instanceof LeaseLostError) return cause;
  return cause instanceof OperationalError ? new OperationalError(message) : cause;
}
