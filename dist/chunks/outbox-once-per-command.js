import {
  GIVEN_UP,
  StaleStateError,
  abandonSend,
  checkStateIsCurrent,
  deleteSpool,
  entryId,
  expectUnchanged,
  findRepeatedSend,
  hasReachedList,
  mayHaveReachedList,
  readEntries,
  recordNewIds,
  recordVersion,
  rethread,
  storeEntry,
  withCopyId,
  withReplacedId
} from "./outbox-sent-version.js";
import {
  Mailer,
  NoAccessTokenError,
  SmtpError,
  TooManyRecipientsError,
  UnconfirmedMailError
} from "./mail-smtp.js";
import {
  TAG_PUSH_TIMEOUT,
  pushTag,
  taggedCommit
} from "./outbox-tag.js";
import {
  lastVersion
} from "./series-versions.js";
import {
  fetchSeries
} from "./series-series.js";
import {
  SES_RECIPIENTS,
  isSes
} from "./mail-providers.js";
import {
  compressMail,
  decompressMail,
  spoolKey
} from "./outbox-records.js";
import {
  getPull,
  loadConfig
} from "./run-context.js";
import {
  bullets,
  canonicalJson,
  code,
  escape,
  link,
  paragraphs
} from "./github-bot.js";
import {
  oauthLoginOf
} from "./mail-oauth.js";
import {
  isMissingRef,
  push
} from "./git-transfer.js";
import {
  plural
} from "./util-text.js";
import {
  BudgetExceededError,
  OperationalError,
  UserError
} from "./util-errors.js";
import {
  MINUTE,
  SECOND,
  isoTime,
  setTimeout as setTimeout2
} from "./util-time.js";

// src/outbox/messages.ts
var closed = "This pull request is closed, so nothing was sent. Reopen it first.";
var wasGivenUp = (name) => `This command started to send ${name}, but that attempt was later given up. Nothing more was sent.`;
var sendCancelled = ({ name, error = "" }) => `Sending ${name} was cancelled before any mail was sent. ${escape(error)} Nothing is kept to be sent later.`;
var alreadySent = ({ receipt }) => paragraphs(
  "An earlier command with the same text failed at first, but its mail has been sent since. It was not sent again.",
  receipt
);
var alreadySending = ({ name }) => `A run is already sending ${name}, for an earlier command with the same text. It is sent only once.`;
function listAddresses(heading, replies) {
  const lines = replies.map(([address, reply]) => `${code(address)}: ${code(reply)}`);
  return lines.length ? paragraphs(heading, bullets(lines)) : "";
}
var sendSucceeded = ({ receipt, refused = {}, deferred }) => paragraphs(
  receipt,
  listAddresses(
    "The mail server rejected these addresses. Please check them:",
    Object.entries(refused)
  ),
  listAddresses(
    "The mail server did not accept these addresses for now. I will keep trying for a day, and tell you if that fails:",
    Object.entries(deferred?.recipients ?? {}).map(([address, { reply }]) => [address, reply])
  )
);
var ccGivenUp = (name, replies) => listAddresses(
  `These addresses did not get all mails of ${name}, and I have stopped trying. The other recipients are not affected.`,
  Object.entries(replies)
);
var sentButNotRecorded = ({ name, delivered, total }) => `${delivered === total ? "All" : `${delivered} of the ${total}`} mails of ${name} were sent, but I could not record that yet. Please do not delete this comment: it tells the next run not to send them again.`;
var sendStopped = (entry, runUrl) => paragraphs(escape(sendInterrupted(entry)), runUrl && link("The run's log", runUrl));
var sendInProgress = ({ name }) => `A run is sending ${name} right now.`;
var progress = ({ name, delivered, total }) => delivered === total ? `All mails of ${name} were sent, but that is not recorded yet.` : `Sending ${name} stopped after ${delivered} of ${plural(total, "mail")}.`;
function readProgress(text, entry) {
  for (let delivered = entry.total; delivered > 0; delivered--) {
    if (text.includes(progress({ ...entry, delivered }))) return delivered;
  }
  return 0;
}
function nextStep({ status, version, delivered, total, unconfirmed: unconfirmed2 }) {
  const command = version?.sent.resend ? "/resend" : "/submit";
  if (status === "open") {
    const sooner = version ? ` To do it now, comment ${command}.` : "";
    return `A scheduled run will ${delivered === total ? "record it" : "send the rest"}, possibly hours from now.${sooner}`;
  }
  if (unconfirmed2) {
    const action = version ? `comment ${command}` : "post the command again";
    return `The next mail may have arrived, so I will not repeat it by myself. To continue, ${action}. That sends the mail once more, unless the archive shows it by then.`;
  }
  return version ? `When the problem is fixed, comment ${command} to send the rest. To send a new version instead, push new commits and comment /submit.` : "When the problem is fixed, post the command again.";
}
var sendInterrupted = (entry) => [progress(entry), entry.error, nextStep(entry)].filter(Boolean).join(" ");
var unconfirmed = ({ subject }, tries, isAbsent) => `The mail server has not confirmed "${subject}" after ${plural(tries, "attempt")}, and ` + (isAbsent ? "I have not seen that mail on the list." : "the archive cannot be read.");
var foundOnList = ({ subject }) => `The list already has "${subject}", so it is not sent again.`;
var cannotSave = (reason) => `The progress cannot be saved. No further mail is sent until it is. ${reason}`;
var tagNotDeleted = (tag, reason) => `The tag ${tag} belongs to a version that was never sent, and could not be deleted. Please delete it. ${reason}`;
var paused = (reason) => `The maintainers have paused all mail${reason === true ? "" : `: ${reason.replace(/\.$/, "")}`}.`;
var noAnswer = "The mail server did not confirm a mail";
var leaseLost = "This run stalled for too long, so another run has to send the rest.";
var mailsMissing = "The stored mails are missing from the state.";
var outOfTime = "This run reached its time limit.";
var cancelled = "The run was cancelled.";
var closedMeanwhile = "The pull request was closed.";
var retriesFailed = "Several retries failed too.";

// src/outbox/cancel.ts
var SendWithdrawnError = class extends Error {
};
function findStopReason({ config }, pull) {
  if (!pull?.open) return closedMeanwhile;
  return config.paused ? paused(config.paused) : void 0;
}
async function checkNotPaused(context) {
  const { paused: paused2 } = await loadConfig(context);
  if (paused2) throw new SendWithdrawnError(paused(paused2));
}
var cancellationOf = ({ version }, reason) => ({
  ...GIVEN_UP,
  error: reason,
  unusedTag: version?.sent.resend ? void 0 : version?.sent.tag
});
async function deleteUnusedTag(context, { version }) {
  const { effects, mirror, pushRemote, report, workspace } = context;
  const { tag, head, resend } = version?.sent ?? {};
  if (!tag || resend) return;
  try {
    if (await taggedCommit(mirror, tag) !== head) return;
    await effects.perform(`delete the tag ${tag}`, async () => {
      const git = await workspace.repository("unused tags");
      const options = { timeLimit: TAG_PUSH_TIMEOUT };
      const { accepted, detail } = await push(git, pushRemote, [`:refs/tags/${tag}`], options);
      if (!accepted.size) throw new OperationalError(detail);
    });
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    report.warn(tagNotDeleted(tag, error.message));
  }
}
async function cancelEntry(context, url, entry, outcome) {
  const { reason, unanswered } = outcome;
  const cancelled2 = { ...entry, ...cancellationOf(entry, reason), unanswered };
  await context.state.update(`cancel ${entry.name} for ${url}`, async (transaction) => {
    await expectUnchanged(transaction, url, entry);
    deleteSpool(transaction, url, entry);
    await storeEntry(transaction, url, cancelled2);
  });
  await deleteUnusedTag(context, entry);
}
async function cancelWithdrawnVersions(context, pull, findWithdrawal) {
  for (const entry of await readEntries(context.state, pull.url)) {
    if (!entry.version || mayHaveReachedList(entry)) continue;
    const reason = await findWithdrawal?.(context, pull, entry.commands);
    if (reason) await cancelEntry(context, pull.url, entry, { reason });
  }
}

// src/outbox/lease.ts
var LEASE_TIME = 10 * MINUTE;
var RENEW_EVERY = 2 * MINUTE;
var MAX_SAVE_DELAY = 30 * SECOND;
var LeaseLostError = class extends OperationalError {
  constructor() {
    super(leaseLost);
  }
};
var newLease = ({ id, attempt }) => ({
  run: id,
  attempt,
  until: isoTime(Date.now() + LEASE_TIME)
});
function leasedByOtherUntil({ lease }, run) {
  const isHeld = lease && lease.run !== run.id && Date.parse(lease.until) > Date.now();
  return isHeld ? lease.until : void 0;
}
var Lease = class {
  constructor(services, url, entry) {
    this.services = services;
    this.url = url;
    this.#entry = this.#stored = entry;
  }
  services;
  url;
  #entry;
  #stored;
  #cancellation = new AbortController();
  /** The entry with all progress, saved or not. */
  get entry() {
    return this.#entry;
  }
  /** Whether mails were delivered that the state does not show yet. */
  get hasUnsavedMails() {
    return this.#entry.delivered > this.#stored.delivered;
  }
  /** Is aborted when the run is cancelled. */
  get signal() {
    return this.#cancellation.signal;
  }
  /** Ends all waiting, because the run is being cancelled. */
  cancel() {
    this.#cancellation.abort();
  }
  /** Waits, but no longer than until the run is cancelled. */
  async wait(time) {
    await setTimeout2(time, void 0, { signal: this.signal }).catch(() => void 0);
  }
  /** Changes the entry without saving it. */
  note(changes) {
    this.#entry = { ...this.#entry, ...changes };
  }
  /** Throws a LeaseLostError unless this run may still send. Call it before each SMTP transaction. */
  async confirm() {
    if (this.#timeLeft < LEASE_TIME - RENEW_EVERY) await this.renew("renew the lease");
  }
  /** Runs `work`, which may take longer than the lease lasts, and renews the lease meanwhile. */
  async keepDuring(work) {
    const renew = () => {
      this.#store("renew the lease", this.#withNewLease({})).catch(() => void 0);
    };
    const timer = setInterval(renew, RENEW_EVERY);
    try {
      return await work();
    } finally {
      clearInterval(timer);
    }
  }
  /**
   * Saves the entry with `changes` and extends the lease. `summary` is for the state's commit
   * message. `extraChange` is stored in the same commit.
   */
  renew(summary, changes = {}, extraChange) {
    return this.#keepTrying(() => this.#store(summary, this.#withNewLease(changes), extraChange));
  }
  /** Saves the entry as `renew` does, but ends the lease. */
  release(summary, changes, extraChange) {
    const released = { ...changes, lease: void 0 };
    return this.#keepTrying(() => this.#store(summary, released, extraChange));
  }
  get #timeLeft() {
    return Date.parse(this.#entry.lease?.until ?? "") - Date.now();
  }
  #withNewLease(changes) {
    return { ...changes, lease: newLease(this.services.settings.run) };
  }
  /** Repeats `save` while the lease lasts, because only this run knows which mails it has sent. */
  async #keepTrying(save) {
    const { report } = this.services;
    for (let delay = SECOND; ; delay = Math.min(2 * delay, MAX_SAVE_DELAY)) {
      try {
        await save();
        return;
      } catch (error) {
        const isOutage = error instanceof OperationalError && !(error instanceof LeaseLostError);
        const mayRetry = isOutage && delay < this.#timeLeft && !this.signal.aborted;
        if (!mayRetry) throw error;
        if (delay === SECOND) report.warn(cannotSave(report.explain(error)));
        await this.wait(delay);
      }
    }
  }
  /** Stores the entry, but only if the state still names this run as the holder of the lease. */
  async #store(summary, changes, extraChange) {
    const { state, settings } = this.services;
    this.#stored = await state.update(`${summary} for ${this.url}`, async (transaction) => {
      const updated = { ...this.#entry, ...changes };
      const entries = await readEntries(transaction, this.url);
      const stored = entries.find((other) => entryId(other) === entryId(updated));
      if (stored && canonicalJson(stored) === canonicalJson(updated)) return updated;
      if (stored?.lease?.run !== settings.run.id || stored.lease.attempt !== settings.run.attempt) {
        throw new LeaseLostError();
      }
      await recordNewIds(transaction, this.url, stored, updated);
      await extraChange?.(transaction);
      await storeEntry(transaction, this.url, updated);
      return updated;
    });
    this.note(changes);
  }
};

// src/outbox/progress.ts
var RECIPIENTS_AT_ONCE = 100;
var UNCONFIRMED_TRIES = 3;
var ARCHIVE_DELAY = 5 * MINUTE;
var batchSizeOf = ({ batchSize }) => batchSize ?? RECIPIENTS_AT_ONCE;
var smallerBatch = (count) => count > SES_RECIPIENTS ? SES_RECIPIENTS : Math.ceil(count / 2);
var nextRecipients = (entry, all) => (entry.owed ?? all).slice(0, batchSizeOf(entry));
function afterTransaction(entry, all, rejections) {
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
      const mails = [...earlier ?? [], entry.delivered];
      const recipients = { ...deferred?.recipients, [address]: { mails, reply } };
      deferred = { since: deferred?.since ?? isoTime(), recipients };
    }
  }
  const position = owed.length ? { owed } : { owed: void 0, delivered: entry.delivered + 1 };
  const cleared = { unconfirmed: void 0, rejections: void 0, retries: void 0 };
  return { ...position, ...cleared, refused, deferred };
}
var withUnconfirmedTry = ({ unconfirmed: unconfirmed2 }, time) => ({ tries: (unconfirmed2?.tries ?? 0) + 1, at: isoTime(time) });
function unconfirmedTries(entry) {
  const { lease, delivered, total, unconfirmed: unconfirmed2 } = entry;
  if (!lease || delivered === total) return unconfirmed2;
  return withUnconfirmedTry(entry, Date.parse(lease.until) - LEASE_TIME);
}
function isAwaitingArchive(entry) {
  const { unconfirmed: unconfirmed2, owed } = entry;
  return !!unconfirmed2 && !owed && Date.now() < Date.parse(unconfirmed2.at) + ARCHIVE_DELAY;
}
function decideUnconfirmed(mail) {
  if (mail.isRequested && !mail.wasRepeated) return "send";
  if (mail.tries >= UNCONFIRMED_TRIES) return mail.isRecent ? "postpone" : "ask";
  return mail.isAbsenceKnown && !mail.wasRepeated ? "send" : "postpone";
}

// src/outbox/mail-sender.ts
var RETRY_AFTER = [SECOND / 4, SECOND, 3 * SECOND];
var ARCHIVE_WAIT = MINUTE;
var LOOK_EVERY = 20 * SECOND;
var CHECK_PAUSE_EVERY = 20 * SECOND;
var MailSender = class {
  constructor(context) {
    this.context = context;
  }
  context;
  #mailer;
  #login;
  /** Set if the login timed out. Delivery then fails at once instead of waiting a second time. */
  #loginTimeout;
  /** The mails that the last search found on the list. */
  #onList = /* @__PURE__ */ new Map();
  #pauseCheckedAt = Date.now();
  /** Starts the login without waiting for it. `checkLogin` reports how it ended. */
  startLogin() {
    this.checkLogin().catch(() => void 0);
  }
  /**
   * Logs in to the mail server, and throws only for a problem that no retry would fix, such as a
   * wrong password, or if there is no OAuth token. During an outage of the mail server the mails
   * should still be stored, to be sent later.
   */
  checkLogin() {
    return this.#login ??= this.#logIn();
  }
  async #logIn() {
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
  async deliver(lease, mails, options) {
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
  async sendToCc(lease, mail, to) {
    try {
      return await this.#send(lease, mail, to);
    } catch (error) {
      if (!(error instanceof SmtpError)) throw error;
      const permanent = error instanceof UnconfirmedMailError;
      const reply = permanent ? noAnswer : error.message;
      return to.map((address) => ({ address, reply, permanent }));
    }
  }
  /** Breaks off the SMTP transaction that is under way. */
  disconnect() {
    this.#mailer?.disconnect();
  }
  async close() {
    await this.#login?.catch(() => void 0);
    await this.#mailer?.close();
  }
  #getMailer() {
    if (this.#loginTimeout) throw this.#loginTimeout;
    return this.#mailer ??= new Mailer(this.context.settings.smtp, oauthLoginOf(this.context));
  }
  /** Gets the next mail to its next recipients, and returns those that the server rejected. */
  async #reachNextRecipients(lease, mail, options) {
    if (!lease.entry.owed) return this.#sendToList(lease, mail, options);
    const to = nextRecipients(lease.entry, mail.recipients);
    if ((lease.entry.unconfirmed?.tries ?? 0) < UNCONFIRMED_TRIES) {
      return this.sendToCc(lease, mail, to);
    }
    return to.map((address) => ({ address, reply: noAnswer, permanent: true }));
  }
  /**
   * Makes a mail's first transaction, which includes the list, and returns the rejected recipients.
   * After a try without an answer, it looks for the mail on the list before it sends it again. It
   * also tries again after a transient error, and with fewer recipients if there were too many.
   */
  async #sendToList(lease, mail, options) {
    const { report, config } = this.context;
    const retryDelays = [...RETRY_AFTER];
    let wasRepeated = false;
    for (; ; ) {
      const lookup = lease.entry.unconfirmed && await this.#waitForArchive(lease, mail);
      const listedAs = this.#onList.get(mail.messageId);
      if (listedAs) {
        report.info(foundOnList(mail));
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
          wasRepeated = lease.entry.unconfirmed !== void 0;
          lease.note({ unconfirmed: withUnconfirmedTry(lease.entry, Date.now()) });
          if (error.kind === "timeout") throw error;
          report.warn(error.message);
          await lease.renew(`record that a mail of ${lease.entry.name} got no answer`);
          continue;
        }
        if (error instanceof TooManyRecipientsError) {
          const batchSize = smallerBatch(to.length);
          await lease.renew(`send ${lease.entry.name} in smaller batches`, { batchSize });
          continue;
        }
        const isTransient = error instanceof SmtpError && error.kind === "transient";
        const delay = isTransient ? retryDelays.shift() : void 0;
        if (delay === void 0) throw error;
        await lease.wait(delay);
      }
    }
  }
  /** Looks for an unconfirmed mail on the list, until it is there or `ARCHIVE_WAIT` has passed. */
  async #waitForArchive(lease, mail) {
    const { lookUpOnList } = await import("./outbox-list-lookup.lazy.js");
    const triedAt = Math.min(Date.parse(lease.entry.unconfirmed?.at ?? ""), Date.now());
    for (; ; ) {
      this.#checkRunMayGoOn(lease);
      const lookup = await lease.keepDuring(() => lookUpOnList(this.context, mail));
      this.#onList = lookup.found;
      const timeLeft = triedAt + ARCHIVE_WAIT - Date.now();
      const mayAppear = lookup.hasArchive && timeLeft > 0 && !this.context.effects.dryRun;
      if (lookup.found.has(mail.messageId) || !mayAppear) return lookup;
      await lease.wait(Math.min(LOOK_EVERY, timeLeft));
    }
  }
  async #checkPauseIfDue() {
    if (Date.now() < this.#pauseCheckedAt + CHECK_PAUSE_EVERY) return;
    await checkNotPaused(this.context);
    this.#pauseCheckedAt = Date.now();
  }
  #checkRunMayGoOn({ signal }) {
    if (signal.aborted) throw new BudgetExceededError(cancelled);
    if (Date.now() > this.context.deadline) throw new BudgetExceededError(outOfTime);
  }
  /** Makes one SMTP transaction, and returns the recipients that the server rejected. */
  async #send(lease, mail, to) {
    await lease.confirm();
    this.#checkRunMayGoOn(lease);
    const [mustReach = ""] = mail.recipients;
    const isFirst = to.includes(mustReach);
    const beforeData = async (rejections) => {
      const { refused = {}, rejections: stored2 } = lease.entry;
      const hasNewRejection = rejections.some(
        ({ address, permanent }) => !(permanent && address in refused)
      );
      if (!isFirst || !(hasNewRejection || stored2)) return;
      await lease.renew(`record the rejected recipients of ${lease.entry.name}`, { rejections });
    };
    const { config, settings } = this.context;
    const onAccepted = (id = mail.messageId) => {
      const { entry } = lease;
      if (isFirst) lease.note(withReplacedId(config, entry, mail.messageId, id));
      else lease.note(withCopyId(entry, mail.messageId, id));
    };
    const ids = lease.entry.replacedIds ?? (isSes(settings.smtp.host) ? {} : void 0);
    const stored = decompressMail(mail);
    const outgoing = ids ? rethread(stored, ids) : stored;
    const send = () => this.#getMailer().send(outgoing, to, { mustReach, beforeData, onAccepted });
    const what = `send "${mail.subject}" as <${mail.messageId}>${isFirst ? "" : " to more of its Cc"}`;
    return await this.context.effects.perform(what, () => lease.keepDuring(send)) ?? [];
  }
};
function checkMayRepeat({ entry }, mail, { isComplete }, wasRepeated, { isRepeatRequested = false }) {
  const tries = entry.unconfirmed?.tries ?? 0;
  const decision = decideUnconfirmed({
    tries,
    isAbsenceKnown: isComplete,
    isRecent: isAwaitingArchive(entry),
    wasRepeated,
    isRequested: isRepeatRequested
  });
  if (decision === "send") return;
  const message = unconfirmed(mail, tries, isComplete);
  throw new SmtpError(message, decision === "ask" ? "permanent" : "transient");
}

// src/outbox/recover.ts
var progressCommentKey = (entry, delivered) => `${entryId(entry)}:${delivered === entry.total ? "all" : delivered}-sent`;
async function findReportedProgress({ bot, comments }, pull, entry) {
  const keys = entry.commands.flatMap((key) => [`${key}:failed`, `${key}:stopped`]);
  const reports = (await comments.all(pull)).filter(
    (comment) => bot.certainlyWrote(comment) && keys.some((key) => bot.wrote(comment, key))
  );
  return Math.max(0, ...reports.map(({ body }) => readProgress(body, entry)));
}
async function recoverProgress(services, pull, entry) {
  const cleared = { owed: void 0, unconfirmed: void 0, rejections: void 0 };
  const reported = await findReportedProgress(services, pull, entry);
  for (const delivered of entry.lease ? [entry.total, entry.delivered + 1] : []) {
    if (delivered < reported) continue;
    if (await services.comments.find(pull, progressCommentKey(entry, delivered))) {
      return { ...cleared, delivered };
    }
  }
  if (reported <= entry.delivered) return { unconfirmed: unconfirmedTries(entry) };
  const unconfirmed2 = reported < entry.total ? withUnconfirmedTry(entry, Date.now()) : void 0;
  return { ...cleared, delivered: reported, unconfirmed: unconfirmed2 };
}

// src/outbox/signals.ts
var SIGNALS = ["SIGINT", "SIGTERM"];
var GRACE_TIME = 5 * SECOND;
async function withCancellation(services, lease, sender, work) {
  let timer;
  const cancel = () => {
    lease.cancel();
    services.deadline = 0;
    timer ??= setTimeout(() => sender.disconnect(), GRACE_TIME);
  };
  for (const signal of SIGNALS) process.on(signal, cancel);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    for (const signal of SIGNALS) process.off(signal, cancel);
  }
}

// src/outbox/send-entry.ts
function sendEntry(attempt) {
  const { context, pull, lease, sender, isRepeatRequested } = attempt;
  return withCancellation(context, lease, sender, async () => {
    try {
      const spool = await context.state.get(spoolKey(pull.url, entryId(lease.entry)));
      if (!spool) throw new SmtpError(mailsMissing, "permanent");
      const mails = await pushTagOrFallBack(attempt, spool);
      const checkWanted = () => checkStillWanted(attempt);
      await sender.deliver(lease, mails, { checkWanted, isRepeatRequested });
      await Promise.all([recordSendSuccess(attempt), sender.close()]);
      const firstId = mails[0]?.messageId ?? "";
      context.report.output("message-id", lease.entry.replacedIds?.[firstId] ?? firstId);
      return sendSucceeded(lease.entry);
    } catch (error) {
      if (error instanceof SendWithdrawnError) throw await recordWithdrawal(attempt, error.message);
      throw await recordSendFailure(attempt, error);
    }
  });
}
async function checkStillWanted({ context, pull, lease, findWithdrawal }) {
  if (!findWithdrawal) return;
  const [current, withdrawal] = await Promise.all([
    getPull(pull),
    findWithdrawal(context, pull, lease.entry.commands),
    checkNotPaused(context)
  ]);
  const reason = findStopReason(context, current) ?? withdrawal;
  if (reason) throw new SendWithdrawnError(reason);
}
async function recordWithdrawal({ context, pull, lease }, reason) {
  const { entry } = lease;
  if (hasReachedList(entry) || entry.unconfirmed) {
    await lease.release(`stop ${entry.name}`, { status: "stopped", error: reason });
    return new UserError(sendStopped(lease.entry));
  }
  const cancelled2 = { ...cancellationOf(entry, reason), unanswered: entry.unanswered };
  await lease.release(
    `cancel ${entry.name}`,
    cancelled2,
    (transaction) => deleteSpool(transaction, pull.url, entry)
  );
  await deleteUnusedTag(context, entry);
  return new UserError(sendCancelled(lease.entry));
}
async function pushTagOrFallBack(attempt, spool) {
  const { context, pull, lease } = attempt;
  const { version } = lease.entry;
  if (!spool.tag || !version?.sent.tag || hasReachedList(lease.entry)) return spool.mails;
  const tag = { name: version.sent.tag, commit: version.sent.head };
  let { series } = attempt;
  if (!series) {
    if (await taggedCommit(context.mirror, tag.name) === tag.commit) return spool.mails;
    series = await fetchSeries(context, pull, version.extent).catch((error) => {
      if (isMissingRef(error)) return void 0;
      throw error;
    });
  }
  if (series && await pushTag(context, series.git, tag, spool.tag.object)) return spool.mails;
  const mails = spool.mails.with(0, spool.tag.untaggedMail);
  const changes = {
    receipt: spool.tag.untaggedReceipt,
    version: { ...version, sent: { ...version.sent, tag: void 0 } }
  };
  await lease.renew("continue without a tag", changes, (transaction) => {
    transaction.set(spoolKey(pull.url, entryId(lease.entry)), { mails });
  });
  return mails;
}
async function recordSendSuccess({ context, pull, lease, isResumed }) {
  const { name, version, deferred, digest } = lease.entry;
  const sentLateAt = digest && isResumed ? isoTime() : void 0;
  const done = { status: "done", version: void 0, error: void 0, sentLateAt };
  await lease.release(`record ${name} as sent`, done, async (transaction) => {
    if (!deferred) deleteSpool(transaction, pull.url, lease.entry);
    if (version) await recordVersion(transaction, pull.url, version);
  });
  if (!version) return;
  context.report.output("version", version.sent.version);
  context.report.output("tag", version.sent.tag ?? "");
}
async function recordSendFailure({ context, pull, lease }, cause) {
  const { report, comments } = context;
  const { entry } = lease;
  const permanent = cause instanceof SmtpError && cause.kind === "permanent";
  const changes = { status: permanent ? "stopped" : "open", error: report.explain(cause) };
  try {
    await lease.release(`record the failure to send ${entry.name}`, changes);
  } catch (saveError) {
    if (!(saveError instanceof LeaseLostError)) {
      report.warn(report.explain(saveError));
      if (lease.hasUnsavedMails) {
        const key = progressCommentKey(entry, entry.delivered);
        await comments.post(pull, key, sentButNotRecorded(entry));
      }
    }
  }
  const message = sendInterrupted({ ...entry, ...changes });
  if (cause instanceof BudgetExceededError) return new BudgetExceededError(message);
  if (cause instanceof LeaseLostError) return cause;
  return cause instanceof OperationalError ? new OperationalError(message) : cause;
}

// src/outbox/start-send.ts
function enqueueAndSend(context, command, send) {
  const claimAndSend = async (sender) => {
    const { pull, findWithdrawal } = command;
    const prefetched = send.isPrefetched ? void 0 : context.state.prefetchFor((transaction) => send.record?.(transaction));
    await sender.checkLogin().finally(() => prefetched);
    const entry = await claim(context, command, send);
    const lease = new Lease(context, pull.url, entry);
    return sendEntry({ context, pull, lease, sender, series: send.series, findWithdrawal });
  };
  return send.sender ? claimAndSend(send.sender) : withMailSender(context, claimAndSend);
}
function claim(context, { pull, key, onClaim, digest }, send) {
  const { name, receipt, version, combined } = send;
  const parts = [...combined ?? [], { key, digest }];
  const spool = { mails: send.mails.map(compressMail), tag: send.tag };
  return context.state.update(`claim ${name} for ${pull.url}`, async (transaction) => {
    const entries = await readEntries(transaction, pull.url);
    for (const part of parts) {
      if (entries.some(({ commands }) => commands.includes(part.key))) throw new StaleStateError();
      if (findRepeatedSend(entries, part.digest)) throw new StaleStateError();
    }
    await send.record?.(transaction);
    await onClaim?.(transaction);
    for (const other of entries) {
      const isKept = other.version ?? (other.digest && other.unconfirmed);
      if (other.status === "stopped" && !isKept) await abandonSend(transaction, pull.url, other);
    }
    const entry = {
      commands: parts.map((part) => part.key),
      combined,
      name,
      status: "open",
      total: spool.mails.length,
      delivered: 0,
      batchSize: isSes(context.settings.smtp.host) ? SES_RECIPIENTS : void 0,
      lease: newLease(context.settings.run),
      receipt,
      digest,
      version
    };
    transaction.set(spoolKey(pull.url, entryId(entry)), spool);
    await storeEntry(transaction, pull.url, entry);
    return entry;
  });
}
async function takeLease(context, url, entry, changes) {
  const leased = await context.state.update(
    `resume ${entry.name} for ${url}`,
    async (transaction) => {
      await expectUnchanged(transaction, url, entry);
      const updated = { ...entry, ...changes, lease: newLease(context.settings.run) };
      await storeEntry(transaction, url, updated);
      return updated;
    }
  );
  return new Lease(context, url, leased);
}
async function resumeSend(context, { pull, findWithdrawal }, entry, changes = {}) {
  const progress2 = await recoverProgress(context, pull, entry);
  const lease = await takeLease(context, pull.url, entry, {
    ...changes,
    ...progress2,
    status: "open"
  });
  const isNewCommand = lease.entry.commands.length > entry.commands.length;
  const isRepeatRequested = isNewCommand && entry.status === "stopped" && !!entry.unconfirmed;
  return withMailSender(
    context,
    (sender) => sendEntry({ context, pull, lease, sender, findWithdrawal, isResumed: true, isRepeatRequested })
  );
}
var resumeForCommand = (context, command, entry) => resumeSend(context, command, entry, {
  commands: [...entry.commands, command.key],
  retries: void 0
});
async function withMailSender(context, use) {
  const sender = new MailSender(context);
  try {
    return await use(sender);
  } finally {
    await sender.close();
  }
}

// src/outbox/once-per-command.ts
async function oncePerCommand(context, command, handleNewCommand) {
  await checkStateIsCurrent(context, command.pull);
  for (; ; ) {
    const entries = await readEntries(context.state, command.pull.url);
    const entry = entries.find(({ commands }) => commands.includes(command.key));
    try {
      if (entry) return await handleRepeatedCommand(context, command, entry);
      await cancelWithdrawnVersions(context, command.pull, command.findWithdrawal);
      return await handleNewCommand();
    } catch (error) {
      if (!(error instanceof StaleStateError)) throw error;
    }
  }
}
async function handleRepeatedCommand(context, command, entry) {
  if (entry.status === "done") return sendSucceeded(entry);
  if (entry.status === "given up") throw new UserError(wasGivenUp(entry.name));
  if (leasedByOtherUntil(entry, context.settings.run)) return void 0;
  if (!command.pull.open) throw new UserError(closed);
  if (entry.status === "stopped" && context.priority === "background") {
    throw new OperationalError(sendInterrupted(entry));
  }
  return resumeSend(context, command, entry);
}
function sendOnce(context, command, prepare) {
  return oncePerCommand(context, command, async () => {
    const { pull, digest } = command;
    const earlier = findRepeatedSend(await readEntries(context.state, pull.url), digest);
    if (!earlier) return enqueueAndSend(context, command, await prepare());
    if (earlier.status === "done") throw new UserError(alreadySent(earlier));
    if (leasedByOtherUntil(earlier, context.settings.run)) {
      throw new UserError(alreadySending(earlier));
    }
    return resumeForCommand(context, command, earlier);
  });
}

// src/legacy/obsolete-send.ts
function isObsolete({ version }, record) {
  if (!version) return false;
  const { version: number, resend } = version.sent;
  return resend ? lastVersion(record) > number : lastVersion(record) >= number;
}

export {
  isObsolete,
  closed,
  sendCancelled,
  sendSucceeded,
  ccGivenUp,
  sendStopped,
  sendInProgress,
  sendInterrupted,
  closedMeanwhile,
  retriesFailed,
  findStopReason,
  cancelEntry,
  leasedByOtherUntil,
  batchSizeOf,
  unconfirmedTries,
  isAwaitingArchive,
  withCancellation,
  enqueueAndSend,
  takeLease,
  resumeSend,
  resumeForCommand,
  withMailSender,
  oncePerCommand,
  sendOnce
};
