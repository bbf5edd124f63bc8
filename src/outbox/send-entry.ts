// Carries out one outbox entry whose lease this run holds: pushes the tag, delivers the mails, and
// records the success or the failure.
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import { SmtpError } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { fetchSeries, type Series } from "../series/series.ts";
import { BudgetExceededError, OperationalError } from "../util/errors.ts";
import { entryId, hasReachedList } from "./entries.ts";
import { type Lease, LeaseLostError } from "./lease.ts";
import type { MailSender } from "./mail-sender.ts";
import * as messages from "./messages.ts";
import { type OutboxEntry, type SpooledMails, spoolKey, type StoredMail } from "./records.ts";
import { recordVersion } from "./sent-version.ts";
import { pushTag, taggedCommit } from "./tag.ts";

interface SendAttempt {
  context: Context;
  pull: Pull;
  lease: Lease;
  sender: MailSender;
  /** The version's commits, if this run has already fetched them. */
  series?: Series;
}

/**
 * The hidden key of the comment that says that all mails were delivered. The comment is posted
 * when that fact cannot be stored in the state, and keeps the next run from sending them again.
 */
export const allSentCommentKey = (entry: OutboxEntry): string => `${entryId(entry)}:all-sent`;

/** Sends what is left of the leased entry. Returns the comment to post, in Markdown. */
export async function sendEntry(attempt: SendAttempt): Promise<string> {
  const { context, pull, lease, sender } = attempt;
  // A runner cancels a job with SIGINT and then waits some seconds, enough to save the progress.
  const cancellation = new AbortController();
  const cancel = () => cancellation.abort();
  process.once("SIGINT", cancel);
  try {
    const spool = await context.state.get(spoolKey(pull.url, entryId(lease.entry)));
    if (!spool) throw new SmtpError(messages.mailsMissing, "permanent");
    const mails = await pushTagOrFallBack(attempt, spool);
    await sender.deliver(lease, mails, cancellation.signal);
    await recordSendSuccess(attempt);
    context.report.output("message-id", mails[0]?.messageId ?? "");
    return messages.sendSucceeded(lease.entry);
  } catch (error) {
    throw await recordSendFailure(attempt, error);
  } finally {
    process.off("SIGINT", cancel);
  }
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

/** Marks the entry as done, deletes its stored mails and records its version, all in one push. */
async function recordSendSuccess({ context, pull, lease }: SendAttempt): Promise<void> {
  const { name, version } = lease.entry;
  const done = { status: "done", version: undefined, error: undefined } as const;
  await lease.release(`record ${name} as sent`, done, async (transaction) => {
    transaction.set(spoolKey(pull.url, entryId(lease.entry)), undefined);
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
      if (entry.delivered === entry.total) {
        await comments.post(pull, allSentCommentKey(entry), messages.sentButNotRecorded(entry));
      }
    }
  }
  const message = messages.sendInterrupted({ ...entry, ...changes });
  if (cause instanceof BudgetExceededError) return new BudgetExceededError(message);
  if (cause instanceof LeaseLostError) return cause;
  return cause instanceof OperationalError ? new OperationalError(message) : cause;
}
