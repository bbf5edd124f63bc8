// Sends mails once only. First the claim stores their exact bytes and a lease, then comes the tag,
// then the mails. Whichever run goes on after a failure needs nothing but what the claim stored.
import { isDeepStrictEqual } from "node:util";
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import { SmtpError } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { fetchSeries, type Series } from "../series/series.ts";
import type { Transaction } from "../state/transaction.ts";
import { OperationalError, BudgetExceededError, UserError } from "../util/errors.ts";
import { MailSender } from "./deliver.ts";
import { recordVersion } from "../submit/history.ts";
import {
  heldUntil,
  idOf,
  isUnfinished,
  Lease,
  LeaseLostError,
  newLease,
  readOutbox,
  storeEntry,
} from "./lease.ts";
import * as messages from "../submit/messages.ts";
import {
  compressMail,
  type SpooledMails,
  spoolKey,
  type OutboxEntry,
  type PendingVersion,
} from "./records.ts";
import type { SendCommand } from "../submit/request.ts";
import { pushTag, taggedCommit } from "../submit/tag.ts";

/** Mails that are ready to go. */
export interface Batch {
  /** Such as "the reply". */
  name: string;
  mails: OutgoingMail[];
  /** The answer for when all are sent, in Markdown. */
  receipt: string;
  /** Writes what has to be in the state before the first mail leaves. It may run more than once. */
  record?: (transaction: Transaction) => void | Promise<void>;
}

export interface VersionBatch extends Batch {
  version?: PendingVersion;
  tag?: SpooledMails["tag"];
  /** Saves fetching the commits again for the tag. */
  series?: Series;
}

/** Another run changed what this one had decided by. The command starts over. */
export class StaleStateError extends Error {}

export async function abandonSend(
  transaction: Transaction,
  url: string,
  sending: OutboxEntry,
): Promise<void> {
  transaction.set(spoolKey(url, idOf(sending)), undefined);
  const ended = { lease: undefined, version: undefined, receipt: "", unanswered: undefined };
  await storeEntry(transaction, url, { ...sending, ...ended, status: "given up" });
}

async function claim(
  context: Context,
  { pull, key, onClaim }: SendCommand,
  batch: VersionBatch,
  spool: SpooledMails,
) {
  const { name, receipt, version } = batch;
  return context.state.update(`claim ${name} for ${pull.url}`, async (transaction) => {
    const { sendings } = await readOutbox(transaction, pull.url);
    if (sendings.some(({ commands }) => commands.includes(key))) throw new StaleStateError();
    await batch.record?.(transaction);
    await onClaim?.(transaction);
    // A preview or a reply that failed for good is given again, not taken up.
    for (const old of sendings.filter((one) => one.status === "stopped" && !one.version)) {
      await abandonSend(transaction, pull.url, old);
    }
    const lease = newLease(context.settings.run);
    const progress = { status: "open", total: spool.mails.length, delivered: 0 } as const;
    const sending = { commands: [key], name, ...progress, lease, receipt, version };
    transaction.set(spoolKey(pull.url, key), spool);
    await storeEntry(transaction, pull.url, sending);
    return sending;
  });
}

/**
 * Gives the mails to send. No mail leaves until the tag exists or the stored first mail has
 * stopped naming it, so a missing tag proves that the first mail can still be replaced.
 */
async function pushTagOrFallBack(job: Work, spool: SpooledMails): Promise<SpooledMails> {
  const { context, pull, lease } = job;
  const { version, delivered, owed } = lease.sending;
  if (!spool.tag || !version?.sent.tag || delivered || owed) return spool;
  const tag = { name: version.sent.tag, commit: version.sent.head };
  let { series } = job;
  if (!series) {
    if ((await taggedCommit(context.mirror, tag.name)) === tag.commit) return spool;
    series = await fetchSeries(context, pull, version.extent).catch((error: unknown) => {
      if (isMissingRef(error)) return undefined;
      throw error;
    });
  }
  if (series && (await pushTag(context, series.git, tag, spool.tag.object))) return spool;

  const untagged = { mails: spool.mails.with(0, spool.tag.untaggedMail) };
  const changes = {
    receipt: spool.tag.untaggedReceipt,
    version: { ...version, sent: { ...version.sent, tag: undefined } },
  };
  await lease.renew(`go on without a tag`, changes, (transaction) => {
    transaction.set(spoolKey(pull.url, idOf(lease.sending)), untagged);
  });
  return untagged;
}

interface Work {
  context: Context;
  pull: Pull;
  lease: Lease;
  sender: MailSender;
  series?: Series;
}

async function finish({ context, pull, lease }: Work): Promise<void> {
  const { name, version } = lease.sending;
  const done = { status: "done", version: undefined, error: undefined } as const;
  await lease.release(`record ${name} as sent`, done, async (transaction) => {
    transaction.set(spoolKey(pull.url, idOf(lease.sending)), undefined);
    if (version) await recordVersion(transaction, pull.url, version);
  });
  if (!version) return;
  context.report.output("version", version.sent.version);
  context.report.output("tag", version.sent.tag ?? "");
}

/** The key of a comment that says that all mails are out, for when the state cannot. */
const allSentKey = (sending: OutboxEntry) => `${idOf(sending)}:all-sent`;

/** Stores how far the sending got, and gives the error to throw. */
async function recordSendFailure({ context, pull, lease }: Work, cause: unknown): Promise<unknown> {
  const { report, comments } = context;
  const { sending } = lease;
  const permanent = cause instanceof SmtpError && cause.kind === "permanent";
  const changes = { status: permanent ? "stopped" : "open", error: report.explain(cause) } as const;
  try {
    await lease.release(`put off ${sending.name}`, changes);
  } catch (second) {
    if (!(second instanceof LeaseLostError)) {
      report.warn(report.explain(second));
      if (sending.delivered === sending.total) {
        await comments.post(pull, allSentKey(sending), messages.sentButNotRecorded(sending));
      }
    }
  }
  const message = messages.brokeOff({ ...sending, ...changes });
  if (cause instanceof BudgetExceededError) return new BudgetExceededError(message);
  return cause instanceof OperationalError && !(cause instanceof LeaseLostError)
    ? new OperationalError(message)
    : cause;
}

async function sendEntry(work: Work): Promise<string> {
  const { context, pull, lease, sender } = work;
  // A runner cancels with this signal, and waits some seconds: enough to store what has gone out.
  const cancellation = new AbortController();
  const cancel = () => cancellation.abort();
  process.once("SIGINT", cancel);
  try {
    const spool = await context.state.get(spoolKey(pull.url, idOf(lease.sending)));
    if (!spool) throw new SmtpError(messages.mailsMissing, "permanent");
    const { mails } = await pushTagOrFallBack(work, spool);
    await sender.deliver(lease, mails, cancellation.signal);
    await finish(work);
    context.report.output("message-id", mails[0]?.messageId ?? "");
    return messages.answer(lease.sending);
  } catch (error) {
    throw await recordSendFailure(work, error);
  } finally {
    process.off("SIGINT", cancel);
  }
}

async function withMailSender(context: Context, use: (sender: MailSender) => Promise<string>) {
  const sender = new MailSender(context);
  try {
    return await use(sender);
  } finally {
    await sender.close();
  }
}

/** Claims and sends new mails. Gives the answer. */
export function enqueueAndSend(
  context: Context,
  command: SendCommand,
  batch: VersionBatch,
): Promise<string> {
  return withMailSender(context, async (sender) => {
    const { pull } = command;
    const rehearsal = context.state.prefetchFor((transaction) => batch.record?.(transaction));
    await sender.checkLogin().finally(() => rehearsal);
    const spool = { mails: batch.mails.map(compressMail), tag: batch.tag };
    const lease = new Lease(context, pull.url, await claim(context, command, batch, spool));
    return sendEntry({ context, pull, lease, sender, series: batch.series });
  });
}

/** Takes over a sending, provided that it is still as `seen`, and finishes it. Gives the answer. */
export async function resume(
  context: Context,
  pull: Pull,
  seen: OutboxEntry,
  changes: Partial<OutboxEntry>,
): Promise<string> {
  const allSent = seen.lease && (await context.comments.find(pull, allSentKey(seen)));
  const progress = allSent && { delivered: seen.total, owed: undefined };
  const taken = await context.state.update(
    `take up ${seen.name} for ${pull.url}`,
    async (transaction) => {
      await expectUnchanged(transaction, pull.url, seen);
      const lease = newLease(context.settings.run);
      const sending: OutboxEntry = { ...seen, ...changes, ...progress, status: "open", lease };
      await storeEntry(transaction, pull.url, sending);
      return sending;
    },
  );
  const lease = new Lease(context, pull.url, taken);
  return withMailSender(context, (sender) => sendEntry({ context, pull, lease, sender }));
}

export async function expectUnchanged(
  transaction: Transaction,
  url: string,
  seen: OutboxEntry,
): Promise<void> {
  const { sendings } = await readOutbox(transaction, url);
  if (!sendings.some((sending) => isDeepStrictEqual(sending, seen))) throw new StaleStateError();
}

/**
 * Runs `first` if this is the first that the outbox hears of the command. Otherwise it finishes
 * what the command began, or gives its answer again. Undefined if another run is at it.
 */
export async function oncePerCommand(
  context: Context,
  { pull, key }: SendCommand,
  first: () => Promise<string>,
): Promise<string | undefined> {
  for (;;) {
    const { sendings } = await readOutbox(context.state, pull.url);
    const own = sendings.find(({ commands }) => commands.includes(key));
    try {
      if (!own) return await first();
      if (own.status === "done") return messages.answer(own);
      if (!isUnfinished(own)) throw new UserError(messages.wasGivenUp(own.name));
      if (heldUntil(own, context.settings.run)) return undefined;
      if (!pull.open) throw new UserError(messages.closed);
      const unasked = context.priority === "background";
      if (own.status === "stopped" && unasked) throw new OperationalError(messages.brokeOff(own));
      return await resume(context, pull, own, {});
    } catch (error) {
      if (!(error instanceof StaleStateError)) throw error;
    }
  }
}

/** Sends what `prepare` gives, unless this command has done so. See `oncePerCommand`. */
export function sendOnce(
  context: Context,
  command: SendCommand,
  prepare: () => Promise<Batch>,
): Promise<string | undefined> {
  return oncePerCommand(context, command, async () =>
    enqueueAndSend(context, command, await prepare()),
  );
}
