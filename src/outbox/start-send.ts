// The two ways in which a run gets a lease and starts to send: it claims a new outbox entry, or it
// resumes an unfinished one.
import type { Pull } from "../github/pulls.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import type { Context } from "../run/context.ts";
import type { Series } from "../series/series.ts";
import {
  abandonSend,
  expectUnchanged,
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
import { allSentCommentKey, sendEntry } from "./send-entry.ts";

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
}

/** Mails that are ready to be sent. */
export interface NewSend {
  /** What messages call this send, such as "v2" or "the reply". */
  name: string;
  mails: OutgoingMail[];
  /** The comment to post when all mails are delivered, in Markdown. */
  receipt: string;
  /** Writes the records that must be in the state before the first mail is sent. */
  record?: StateChange;
}

/** The mails of a version of a series, with the data needed to tag and record that version. */
export interface NewVersionSend extends NewSend {
  version?: PendingVersion;
  tag?: SpooledMails["tag"];
  /** The commits that are already fetched, so that pushing the tag need not fetch them again. */
  series?: Series;
}

/** Stores new mails in the outbox, then sends them. Returns the comment to post, in Markdown. */
export function enqueueAndSend(
  context: Context,
  command: SendCommand,
  send: NewVersionSend,
): Promise<string> {
  return withMailSender(context, async (sender) => {
    const { pull } = command;
    // Log in first, so that wrong SMTP settings store nothing. Meanwhile, fetch the records that
    // the claim will read.
    const prefetched = context.state.prefetchFor((transaction) => send.record?.(transaction));
    await sender.checkLogin().finally(() => prefetched);
    const entry = await claim(context, command, send);
    const lease = new Lease(context, pull.url, entry);
    return sendEntry({ context, pull, lease, sender, series: send.series });
  });
}

/**
 * Stores a new entry, its mails and this run's lease in one push. Throws a StaleStateError if
 * another run has stored an entry for the same command in the meantime.
 */
function claim(
  context: Context,
  { pull, key, onClaim }: SendCommand,
  send: NewVersionSend,
): Promise<OutboxEntry> {
  const { name, receipt, version } = send;
  const spool = { mails: send.mails.map(compressMail), tag: send.tag };
  return context.state.update(`claim ${name} for ${pull.url}`, async (transaction) => {
    const entries = await readEntries(transaction, pull.url);
    if (entries.some(({ commands }) => commands.includes(key))) throw new StaleStateError();
    await send.record?.(transaction);
    await onClaim?.(transaction);
    // Permanently failed previews and replies are discarded. The user repeats the command instead.
    for (const failed of entries.filter((other) => other.status === "stopped" && !other.version)) {
      await abandonSend(transaction, pull.url, failed);
    }
    const entry: OutboxEntry = {
      commands: [key],
      name,
      status: "open",
      total: spool.mails.length,
      delivered: 0,
      lease: newLease(context.settings.run),
      receipt,
      version,
    };
    transaction.set(spoolKey(pull.url, key), spool);
    await storeEntry(transaction, pull.url, entry);
    return entry;
  });
}

/**
 * Takes the lease on an unfinished entry, applies `changes` to it and sends its remaining mails.
 * Returns the comment to post. Throws a StaleStateError if the entry changed after it was read.
 */
export async function resumeSend(
  context: Context,
  pull: Pull,
  entry: OutboxEntry,
  changes: Partial<OutboxEntry> = {},
): Promise<string> {
  // A lease that was never released means that the previous run could not save its progress.
  // If that run delivered all mails, it has said so in a comment.
  const allSent = entry.lease && (await context.comments.find(pull, allSentCommentKey(entry)));
  const progress = allSent ? { delivered: entry.total, owed: undefined } : {};
  const leasedEntry = await context.state.update(
    `resume ${entry.name} for ${pull.url}`,
    async (transaction) => {
      await expectUnchanged(transaction, pull.url, entry);
      const lease = newLease(context.settings.run);
      const updated: OutboxEntry = { ...entry, ...changes, ...progress, status: "open", lease };
      await storeEntry(transaction, pull.url, updated);
      return updated;
    },
  );
  const lease = new Lease(context, pull.url, leasedEntry);
  return withMailSender(context, (sender) => sendEntry({ context, pull, lease, sender }));
}

/** Calls `use` with a MailSender, and closes its SMTP connection afterwards. */
async function withMailSender(context: Context, use: (sender: MailSender) => Promise<string>) {
  const sender = new MailSender(context);
  try {
    return await use(sender);
  } finally {
    await sender.close();
  }
}
