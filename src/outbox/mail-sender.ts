// Delivers the mails of an outbox entry over SMTP, starting where the previous run stopped.
import type { OutgoingMail } from "../mail/compose.ts";
import { Mailer, type Rejection, SmtpError } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { BudgetExceededError } from "../util/errors.ts";
import { SECOND, sleep } from "../util/time.ts";
import type { Lease } from "./lease.ts";
import * as messages from "./messages.ts";
import { decompressMail, type StoredMail } from "./records.ts";

/** The number of recipients that every SMTP server must accept in one transaction. */
const RECIPIENTS_AT_ONCE = 100;
/** The delays before this run's retries of one mail. Longer outages are left to scheduled runs. */
const RETRY_AFTER = [SECOND / 4, SECOND, 3 * SECOND];

export class MailSender {
  #mailer: Mailer | undefined;
  /** Set if the login timed out. Delivery then fails at once instead of waiting a second time. */
  #loginTimeout: SmtpError | undefined;

  constructor(private readonly context: Context) {}

  /**
   * Logs in to the mail server, and throws only for a problem that no retry would fix, such as a
   * wrong password. During an outage the mails should still be stored, to be sent later.
   */
  async checkLogin(): Promise<void> {
    if (this.context.effects.dryRun) return;
    try {
      await this.#getMailer().connect();
    } catch (error) {
      if (!(error instanceof SmtpError) || error.kind === "permanent") throw error;
      if (error.kind === "timeout") this.#loginTimeout = error;
    }
  }

  /**
   * Sends the mails that are not delivered yet, in order, and counts them in `lease.entry`. Throws
   * before the next mail if `signal` is aborted or the run is out of time.
   */
  async deliver(lease: Lease, mails: readonly StoredMail[], signal: AbortSignal): Promise<void> {
    const { config, effects, report, deadline } = this.context;
    const pause = effects.dryRun ? 0 : config.mail["pause-seconds"] * SECOND;
    const remaining = mails.slice(lease.entry.delivered);
    for (const [index, mail] of remaining.entries()) {
      if (index > 0 && pause) await sleep(pause, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) throw new BudgetExceededError(messages.cancelled);
      if (Date.now() > deadline) throw new BudgetExceededError(messages.outOfTime);
      await effects.perform(`send "${mail.subject}" as <${mail.messageId}>`, async () => {
        await this.#deliverToAllRecipients(lease, decompressMail(mail));
        report.count("mails");
      });
      lease.entry.delivered += 1;
      lease.entry.owed = undefined;
      lease.entry.retries = undefined;
    }
  }

  async close(): Promise<void> {
    await this.#mailer?.close();
  }

  #getMailer(): Mailer {
    if (this.#loginTimeout) throw this.#loginTimeout;
    return (this.#mailer ??= new Mailer(this.context.settings.smtp));
  }

  /**
   * Sends one mail until every recipient has it or is recorded as refused. A recipient whom the
   * server has accepted is left out of all later SMTP transactions.
   */
  async #deliverToAllRecipients(lease: Lease, mail: OutgoingMail): Promise<void> {
    const retryDelays = [...RETRY_AFTER];
    // The first recipient is normally the list. If the server rejects it, nobody gets the mail.
    const [requiredRecipient] = mail.recipients;
    let pendingRecipients = lease.entry.owed ?? mail.recipients;
    while (pendingRecipients.length > 0) {
      await lease.confirm();
      const recipients = pendingRecipients.slice(0, RECIPIENTS_AT_ONCE);
      let rejections: Rejection[];
      try {
        rejections = await this.#getMailer().send(mail, recipients, requiredRecipient);
      } catch (error) {
        const isTransient = error instanceof SmtpError && error.kind === "transient";
        if (!isTransient || retryDelays.length === 0) throw error;
        await sleep(retryDelays.shift());
        continue;
      }
      const allRejected = rejections.length === recipients.length;
      const outOfRetries = allRejected && retryDelays.length === 0;
      const { refused, deferred } = classifyRejections(
        rejections,
        lease.entry.refused,
        outOfRetries,
      );
      pendingRecipients = [...pendingRecipients.slice(recipients.length), ...deferred];
      lease.entry.owed = pendingRecipients;
      if (rejections.length > 0) lease.entry.refused = refused;
      // Only a transaction that reached nobody uses up a retry.
      if (allRejected && deferred.length > 0) await sleep(retryDelays.shift());
    }
  }
}

/**
 * Splits rejected recipients into those to try again (`deferred`) and those to report to the user
 * (`refused`, which includes `refusedBefore`). An address that was refused before is not retried.
 */
function classifyRejections(
  rejections: readonly Rejection[],
  refusedBefore: Record<string, string> | undefined,
  outOfRetries: boolean,
) {
  const refused = { ...refusedBefore };
  const deferred: string[] = [];
  for (const { address, reply, permanent } of rejections) {
    if (permanent || outOfRetries || address in refused) refused[address] = reply;
    else deferred.push(address);
  }
  return { refused, deferred };
}
