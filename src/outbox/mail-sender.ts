// Delivers the mails of an outbox entry over SMTP, starting where the previous run stopped.
// Progress is saved after each SMTP transaction, so only the outcome of one can ever be unknown.
import { oauthLoginOf } from "../mail/oauth/index.ts";
import { isSes } from "../mail/providers.ts";
import { NoAccessTokenError, TooManyRecipientsError } from "../mail/smtp-errors.ts";
import { Mailer, type Rejection, SmtpError, UnconfirmedMailError } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { BudgetExceededError } from "../util/errors.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { checkNotPaused } from "./cancel.ts";
import { hasReachedList } from "./entries.ts";
import type { Lease } from "./lease.ts";
import type { ListLookup } from "./list-lookup.ts";
import * as messages from "./messages.ts";
import {
  afterTransaction,
  decideUnconfirmed,
  isAwaitingArchive,
  nextRecipients,
  smallerBatch,
  UNCONFIRMED_TRIES,
  withUnconfirmedTry,
} from "./progress.ts";
import { decompressMail, type StoredMail } from "./records.ts";
import { rethread, withCopyId, withReplacedId } from "./replaced-ids.ts";

/** The delays before this run's retries of one mail. Longer outages are left to scheduled runs. */
const RETRY_AFTER = [SECOND / 4, SECOND, 3 * SECOND];
/** How long after an unconfirmed try a run waits for the archive to show the mail. */
const ARCHIVE_WAIT = MINUTE;
const LOOK_EVERY = 20 * SECOND;
/** How often a run that is sending reads the configuration again, to notice a pause. */
const CHECK_PAUSE_EVERY = 20 * SECOND;

export interface DeliveryOptions {
  /** Throws if the command was withdrawn. It runs before each try, as long as no mail has left. */
  checkWanted?: () => Promise<void>;
  /** True if the user asks to send the next mail again although it may have arrived. */
  isRepeatRequested?: boolean;
}

export class MailSender {
  #mailer: Mailer | undefined;
  #login: Promise<void> | undefined;
  /** Set if the login timed out. Delivery then fails at once instead of waiting a second time. */
  #loginTimeout: SmtpError | undefined;
  /** The mails that the last search found on the list. */
  #onList: ListLookup["found"] = new Map();
  #pauseCheckedAt = Date.now();

  constructor(private readonly context: Context) {}

  /** Starts the login without waiting for it. `checkLogin` reports how it ended. */
  startLogin(): void {
    this.checkLogin().catch(() => undefined);
  }

  /**
   * Logs in to the mail server, and throws only for a problem that no retry would fix, such as a
   * wrong password, or if there is no OAuth token. During an outage of the mail server the mails
   * should still be stored, to be sent later.
   */
  checkLogin(): Promise<void> {
    return (this.#login ??= this.#logIn());
  }

  async #logIn(): Promise<void> {
    if (this.context.effects.dryRun) return;
    try {
      await this.#getMailer().connect();
    } catch (error) {
      if (!(error instanceof SmtpError) || error.kind === "permanent") throw error;
      if (error instanceof NoAccessTokenError) throw error;
      if (error.kind === "timeout") this.#loginTimeout = error;
    }
  }

  /**
   * Sends the mails that are not delivered yet, in order. The caller saves the progress after the
   * last one. Throws before the next mail if the run is cancelled or out of time.
   */
  async deliver(lease: Lease, mails: readonly StoredMail[], options: DeliveryOptions) {
    const { config, effects } = this.context;
    const pause = effects.dryRun ? 0 : config.mail["pause-seconds"] * SECOND;
    for (const [index, mail] of mails.slice(lease.entry.delivered).entries()) {
      if (index > 0 && pause) await lease.wait(pause);
      do {
        const rejections = await this.#reachNextRecipients(lease, mail, index ? {} : options);
        lease.note(afterTransaction(lease.entry, mail.recipients, rejections));
        const { name, delivered, total } = lease.entry;
        if (delivered === total || effects.dryRun) continue;
        await lease.renew(`record mail ${delivered} of ${total} of ${name}`);
      } while (lease.entry.owed);
    }
  }

  /**
   * Sends a mail that the list already has to some Cc recipients, and returns those that it did not
   * reach. It throws no `SmtpError`, because a Cc must not hold up the other mails.
   */
  async sendToCc(lease: Lease, mail: StoredMail, to: readonly string[]): Promise<Rejection[]> {
    try {
      return await this.#send(lease, mail, to);
    } catch (error) {
      if (!(error instanceof SmtpError)) throw error;
      // No archive shows whether these recipients got an unconfirmed mail, so it is not repeated.
      const permanent = error instanceof UnconfirmedMailError;
      const reply = permanent ? messages.noAnswer : error.message;
      return to.map((address) => ({ address, reply, permanent }));
    }
  }

  /** Breaks off the SMTP transaction that is under way. */
  disconnect(): void {
    this.#mailer?.disconnect();
  }

  async close(): Promise<void> {
    // A login that is still under way would open a connection afterwards.
    await this.#login?.catch(() => undefined);
    await this.#mailer?.close();
  }

  #getMailer(): Mailer {
    if (this.#loginTimeout) throw this.#loginTimeout;
    return (this.#mailer ??= new Mailer(this.context.settings.smtp, oauthLoginOf(this.context)));
  }

  /** Gets the next mail to its next recipients, and returns those that the server rejected. */
  async #reachNextRecipients(lease: Lease, mail: StoredMail, options: DeliveryOptions) {
    if (!lease.entry.owed) return this.#sendToList(lease, mail, options);
    const to = nextRecipients(lease.entry, mail.recipients);
    if ((lease.entry.unconfirmed?.tries ?? 0) < UNCONFIRMED_TRIES) {
      return this.sendToCc(lease, mail, to);
    }
    return to.map((address) => ({ address, reply: messages.noAnswer, permanent: true }));
  }

  /**
   * Makes a mail's first transaction, which includes the list, and returns the rejected recipients.
   * After a try without an answer, it looks for the mail on the list before it sends it again. It
   * also tries again after a transient error, and with fewer recipients if there were too many.
   */
  async #sendToList(lease: Lease, mail: StoredMail, options: DeliveryOptions) {
    const { report, config } = this.context;
    const retryDelays = [...RETRY_AFTER];
    let wasRepeated = false;
    for (;;) {
      const lookup = lease.entry.unconfirmed && (await this.#waitForArchive(lease, mail));
      const listedAs = this.#onList.get(mail.messageId);
      if (listedAs) {
        report.info(messages.foundOnList(mail));
        lease.note(withReplacedId(config, lease.entry, mail.messageId, listedAs));
        return lease.entry.rejections ?? [];
      }
      if (lookup) {
        checkMayRepeat(lease, mail, lookup, wasRepeated, options);
      } else if (!hasReachedList(lease.entry)) {
        await options.checkWanted?.();
      }
      await this.#checkPauseIfDue();
      const to = nextRecipients(lease.entry, mail.recipients);
      try {
        const rejections = await this.#send(lease, mail, to);
        if (!this.context.effects.dryRun) report.count("mails");
        return rejections;
      } catch (error) {
        if (error instanceof UnconfirmedMailError) {
          wasRepeated = lease.entry.unconfirmed !== undefined;
          lease.note({ unconfirmed: withUnconfirmedTry(lease.entry, Date.now()) });
          if (error.kind === "timeout") throw error;
          report.warn(error.message);
          await lease.renew(`record that a mail of ${lease.entry.name} got no answer`);
          continue;
        }
        if (error instanceof TooManyRecipientsError) {
          // If this run is killed, the next one must know whom the following try was for.
          const batchSize = smallerBatch(to.length);
          await lease.renew(`send ${lease.entry.name} in smaller batches`, { batchSize });
          continue;
        }
        const isTransient = error instanceof SmtpError && error.kind === "transient";
        const delay = isTransient ? retryDelays.shift() : undefined;
        if (delay === undefined) throw error;
        await lease.wait(delay);
      }
    }
  }

  /** Looks for an unconfirmed mail on the list, until it is there or `ARCHIVE_WAIT` has passed. */
  async #waitForArchive(lease: Lease, mail: StoredMail): Promise<ListLookup> {
    const { lookUpOnList } = await import("./list-lookup.ts");
    const triedAt = Math.min(Date.parse(lease.entry.unconfirmed?.at ?? ""), Date.now());
    for (;;) {
      this.#checkRunMayGoOn(lease);
      const lookup = await lease.keepDuring(() => lookUpOnList(this.context, mail));
      this.#onList = lookup.found;
      const timeLeft = triedAt + ARCHIVE_WAIT - Date.now();
      const mayAppear = lookup.hasArchive && timeLeft > 0 && !this.context.effects.dryRun;
      if (lookup.found.has(mail.messageId) || !mayAppear) return lookup;
      await lease.wait(Math.min(LOOK_EVERY, timeLeft));
    }
  }

  async #checkPauseIfDue(): Promise<void> {
    if (Date.now() < this.#pauseCheckedAt + CHECK_PAUSE_EVERY) return;
    await checkNotPaused(this.context);
    this.#pauseCheckedAt = Date.now();
  }

  #checkRunMayGoOn({ signal }: Lease): void {
    if (signal.aborted) throw new BudgetExceededError(messages.cancelled);
    if (Date.now() > this.context.deadline) throw new BudgetExceededError(messages.outOfTime);
  }

  /** Makes one SMTP transaction, and returns the recipients that the server rejected. */
  async #send(lease: Lease, mail: StoredMail, to: readonly string[]): Promise<Rejection[]> {
    await lease.confirm();
    this.#checkRunMayGoOn(lease);
    // The first recipient is normally the list. If the server rejects it, nobody gets the mail.
    const [mustReach = ""] = mail.recipients;
    const isFirst = to.includes(mustReach);
    // Stores the rejected recipients before the mail's data is sent. If this run is killed and the
    // next one finds the mail on the list, that run must know who still needs the mail.
    const beforeData = async (rejections: Rejection[]) => {
      const { refused = {}, rejections: stored } = lease.entry;
      const hasNewRejection = rejections.some(
        ({ address, permanent }) => !(permanent && address in refused),
      );
      if (!isFirst || !(hasNewRejection || stored)) return;
      await lease.renew(`record the rejected recipients of ${lease.entry.name}`, { rejections });
    };
    const { config, settings } = this.context;
    const onAccepted = (id = mail.messageId) => {
      const { entry } = lease;
      if (isFirst) lease.note(withReplacedId(config, entry, mail.messageId, id));
      else lease.note(withCopyId(entry, mail.messageId, id));
    };
    const ids = lease.entry.replacedIds ?? (isSes(settings.smtp.host) ? {} : undefined);
    const stored = decompressMail(mail);
    const outgoing = ids ? rethread(stored, ids) : stored;
    const send = () => this.#getMailer().send(outgoing, to, { mustReach, beforeData, onAccepted });
    const what = `send "${mail.subject}" as <${mail.messageId}>${isFirst ? "" : " to more of its Cc"}`;
    return (await this.context.effects.perform(what, () => lease.keepDuring(send))) ?? [];
  }
}

/** Throws unless an unconfirmed mail, which was not found on the list, may be sent again now. */
function checkMayRepeat(
  { entry }: Lease,
  mail: StoredMail,
  { isComplete }: ListLookup,
  wasRepeated: boolean,
  { isRepeatRequested = false }: DeliveryOptions,
): void {
  const tries = entry.unconfirmed?.tries ?? 0;
  const decision = decideUnconfirmed({
    tries,
    isAbsenceKnown: isComplete,
    isRecent: isAwaitingArchive(entry),
    wasRepeated,
    isRequested: isRepeatRequested,
  });
  if (decision === "send") return;
  const message = messages.unconfirmed(mail, tries, isComplete);
  throw new SmtpError(message, decision === "ask" ? "permanent" : "transient");
}
