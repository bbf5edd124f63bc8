// Hands the mails of a sending to the server, from where the last run left off.
import type { OutgoingMail } from "../mail/compose.ts";
import { Mailer, type Rejection, SmtpError } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { BudgetExceededError } from "../util/errors.ts";
import { SECOND, sleep } from "../util/time.ts";
import type { Lease } from "./lease.ts";
import * as messages from "../submit/messages.ts";
import { type StoredMail, decompressMail } from "./records.ts";

/** As many as every server has to take in one transaction. */
const RECIPIENTS_AT_ONCE = 100;
/** The pauses before further tries. What takes longer is left to the catch-up. */
const RETRY_AFTER = [SECOND / 4, SECOND, 3 * SECOND];

export class MailSender {
  #mailer: Mailer | undefined;
  /** A server that hung while we logged in is not waited for a second time. */
  #stalled: SmtpError | undefined;

  constructor(private readonly context: Context) {}

  /** Throws only what no retry would mend, such as a wrong password. */
  async checkLogin(): Promise<void> {
    if (this.context.effects.dryRun) return;
    try {
      await this.#connected().connect();
    } catch (error) {
      if (!(error instanceof SmtpError) || error.kind === "permanent") throw error;
      if (error.kind === "stalled") this.#stalled = error;
    }
  }

  /** Once `signal` is aborted, this stops before the next mail. */
  async deliver(lease: Lease, mails: readonly StoredMail[], signal: AbortSignal): Promise<void> {
    const { config, effects, report, deadline } = this.context;
    const pause = effects.dryRun ? 0 : config.mail["pause-seconds"] * SECOND;
    for (const [index, packed] of mails.slice(lease.sending.delivered).entries()) {
      if (index && pause) await sleep(pause, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) throw new BudgetExceededError(messages.cancelled);
      if (Date.now() > deadline) throw new BudgetExceededError(messages.outOfTime);
      await effects.perform(`send "${packed.subject}" as <${packed.messageId}>`, async () => {
        await this.#deliverOne(lease, decompressMail(packed));
        report.count("mails");
      });
      const delivered = lease.sending.delivered + 1;
      Object.assign(lease.sending, { delivered, owed: undefined, retries: undefined });
    }
  }

  async close(): Promise<void> {
    await this.#mailer?.close();
  }

  #connected(): Mailer {
    if (this.#stalled) throw this.#stalled;
    return (this.#mailer ??= new Mailer(this.context.settings.smtp));
  }

  /** Goes on until each recipient has the mail or is noted as refused. No one is served twice. */
  async #deliverOne(lease: Lease, mail: OutgoingMail): Promise<void> {
    const pauses = [...RETRY_AFTER];
    for (let owed = lease.sending.owed ?? mail.recipients; owed.length;) {
      await lease.confirm();
      const batch = owed.slice(0, RECIPIENTS_AT_ONCE);
      let rejections: Rejection[];
      try {
        rejections = await this.#connected().send(mail, batch, mail.recipients[0]);
      } catch (error) {
        const passing = error instanceof SmtpError && error.kind === "passing";
        if (!passing || !pauses.length) throw error;
        await sleep(pauses.shift());
        continue;
      }
      const refused = { ...lease.sending.refused };
      const stuck = rejections.length === batch.length;
      const deferred: string[] = [];
      for (const { address, reply, permanent } of rejections) {
        const hopeless = permanent || address in refused || (stuck && !pauses.length);
        if (hopeless) refused[address] = reply;
        else deferred.push(address);
      }
      owed = [...owed.slice(batch.length), ...deferred];
      Object.assign(lease.sending, { owed }, rejections.length > 0 && { refused });
      if (stuck && deferred.length) await sleep(pauses.shift());
    }
  }
}
