// The two ways in which a run gets a lease and starts to send: it claims a new outbox entry, or it
// resumes an unfinished one.
import type { Pull } from "../github/pulls.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import { isSes, SES_RECIPIENTS } from "../mail/providers.ts";
import type { Context } from "../run/context.ts";
import type { Series } from "../series/series.ts";
import type { FindWithdrawal } from "./cancel.ts";
import {
  abandonSend,
  entryId,
  expectUnchanged,
  findRepeatedSend,
  readEntries,
  StaleStateError,
  storeEntry,
} from "./entries.ts";
import { Lease, newLease, type StateChange } from "./lease.ts";
import { MailSender } from "./mail-sender.ts";
import {
  compressMail,
  type OutboxEntry,
  type PendingVersion,
  type SpooledMails,
  spoolKey,
} from "./records.ts";
import { recoverProgress } from "./recover.ts";
import { sendEntry } from "./send-entry.ts";

/** A command that sends mail. */
export interface SendCommand {
  pull: Pull;
  /**
   * The idempotency key: a command that is handled again with the same key sends nothing new.
   * It is also the hidden key of the comment that answers the command.
   */
  key: string;
  /** Writes the caller's own records in the same commit as the claim, which saves a push. */
  onClaim?: StateChange;
  findWithdrawal?: FindWithdrawal;
  /** Identifies what the command says. Two commands with one digest ask for the same mail. */
  digest?: string;
}

/** Mails that are ready to be sent. */
export interface NewSend {
  /** What messages call this send, such as "v2" or "the reply". */
  name: string;
  mails: OutgoingMail[];
  /** The comment to post when all mails are delivered, in Markdown. */
  receipt: string;
  /** The other comments that these mails include. They are claimed together with the command. */
  combined?: OutboxEntry["combined"];
  /** Writes the records that must be in the state before the first mail is sent. */
  record?: StateChange;
}

/** The mails of a version of a series, with the data needed to tag and record that version. */
export interface NewVersionSend extends NewSend {
  version?: PendingVersion;
  tag?: SpooledMails["tag"];
  /** The commits that are already fetched, so that pushing the tag need not fetch them again. */
  series?: Series;
  /** A sender that has already started its login. */
  sender?: MailSender;
  /** True if the records that `record` reads are already fetched. */
  isPrefetched?: boolean;
}

/** Stores new mails in the outbox, then sends them. Returns the comment to post, in Markdown. */
export function enqueueAndSend(
  context: Context,
  command: SendCommand,
  send: NewVersionSend,
): Promise<string> {
  const claimAndSend = async (sender: MailSender) => {
    const { pull, findWithdrawal } = command;
    // Log in first, so that wrong SMTP settings store nothing. Meanwhile, fetch the records that
    // the claim will read.
    const prefetched = send.isPrefetched
      ? undefined
      : context.state.prefetchFor((transaction) => send.record?.(transaction));
    await sender.checkLogin().finally(() => prefetched);
    const entry = await claim(context, command, send);
    const lease = new Lease(context, pull.url, entry);
    return sendEntry({ context, pull, lease, sender, series: send.series, findWithdrawal });
  };
  return send.sender ? claimAndSend(send.sender) : withMailSender(context, claimAndSend);
}

/**
 * Stores a new entry, its mails and this run's lease in one push. Throws a StaleStateError if
 * another run has stored an entry for one of the same comments in the meantime.
 */
function claim(
  context: Context,
  { pull, key, onClaim, digest }: SendCommand,
  send: NewVersionSend,
): Promise<OutboxEntry> {
  const { name, receipt, version, combined } = send;
  const parts = [...(combined ?? []), { key, digest }];
  const spool = { mails: send.mails.map(compressMail), tag: send.tag };
  return context.state.update(`claim ${name} for ${pull.url}`, async (transaction) => {
    const entries = await readEntries(transaction, pull.url);
    for (const part of parts) {
      if (entries.some(({ commands }) => commands.includes(part.key))) throw new StaleStateError();
      if (findRepeatedSend(entries, part.digest)) throw new StaleStateError();
    }
    await send.record?.(transaction);
    await onClaim?.(transaction);
    // Permanently failed previews and replies are discarded. The user repeats the command instead.
    // A reply that may have arrived stays, so that repeating it sends the same bytes.
    for (const other of entries) {
      const isKept = other.version ?? (other.digest && other.unconfirmed);
      if (other.status === "stopped" && !isKept) await abandonSend(transaction, pull.url, other);
    }
    const entry: OutboxEntry = {
      commands: parts.map((part) => part.key),
      combined,
      name,
      status: "open",
      total: spool.mails.length,
      delivered: 0,
      batchSize: isSes(context.settings.smtp.host) ? SES_RECIPIENTS : undefined,
      lease: newLease(context.settings.run),
      receipt,
      digest,
      version,
    };
    transaction.set(spoolKey(pull.url, entryId(entry)), spool);
    await storeEntry(transaction, pull.url, entry);
    return entry;
  });
}

/**
 * Takes the lease on an entry and applies `changes` to it. Throws a StaleStateError if the entry
 * changed after it was read.
 */
export async function takeLease(
  context: Context,
  url: string,
  entry: OutboxEntry,
  changes: Partial<OutboxEntry>,
): Promise<Lease> {
  const leased = await context.state.update(
    `resume ${entry.name} for ${url}`,
    async (transaction) => {
      await expectUnchanged(transaction, url, entry);
      const updated = { ...entry, ...changes, lease: newLease(context.settings.run) };
      await storeEntry(transaction, url, updated);
      return updated;
    },
  );
  return new Lease(context, url, leased);
}

/**
 * Takes the lease on an unfinished entry, applies `changes` to it and sends its remaining mails.
 * Returns the comment to post. Throws a StaleStateError if the entry changed after it was read.
 */
export async function resumeSend(
  context: Context,
  { pull, findWithdrawal }: Pick<SendCommand, "pull" | "findWithdrawal">,
  entry: OutboxEntry,
  changes: Partial<OutboxEntry> = {},
): Promise<string> {
  const progress = await recoverProgress(context, pull, entry);
  const lease = await takeLease(context, pull.url, entry, {
    ...changes,
    ...progress,
    status: "open",
  });
  // The comment on a stopped send says that a new command sends the unconfirmed mail again.
  const isNewCommand = lease.entry.commands.length > entry.commands.length;
  const isRepeatRequested = isNewCommand && entry.status === "stopped" && !!entry.unconfirmed;
  return withMailSender(context, (sender) =>
    sendEntry({ context, pull, lease, sender, findWithdrawal, isResumed: true, isRepeatRequested }),
  );
}

/** Resumes a send that an earlier command started, and adds this command's key to its entry. */
export const resumeForCommand = (
  context: Context,
  command: SendCommand,
  entry: OutboxEntry,
): Promise<string> =>
  resumeSend(context, command, entry, {
    commands: [...entry.commands, command.key],
    retries: undefined,
  });

/** Calls `use` with a MailSender, and closes its SMTP connection afterwards. */
export async function withMailSender<T>(
  context: Context,
  use: (sender: MailSender) => Promise<T>,
): Promise<T> {
  const sender = new MailSender(context);
  try {
    return await use(sender);
  } finally {
    await sender.close();
  }
}
