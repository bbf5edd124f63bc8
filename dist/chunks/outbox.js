import {
  batchSizeOf,
  cancelEntry,
  ccGivenUp,
  closedMeanwhile,
  findStopReason,
  isAwaitingArchive,
  isObsolete,
  leasedByOtherUntil,
  resumeSend,
  retriesFailed,
  sendCancelled,
  sendInProgress,
  sendInterrupted,
  sendStopped,
  sendSucceeded,
  takeLease,
  unconfirmedTries,
  withCancellation,
  withMailSender
} from "./outbox-once-per-command.js";
import {
  StaleStateError,
  abandonSend,
  checkStateIsCurrent,
  deleteSpool,
  entryId,
  expectUnchanged,
  hasReachedList,
  mayHaveReachedList,
  needsCatchUp,
  readEntries,
  storeEntry,
  updateVersionLabels
} from "./outbox-sent-version.js";
import {
  outboxKey,
  spoolKey,
  unfinishedKey
} from "./outbox-records.js";
import {
  processEach
} from "./run-job.js";
import {
  getPull,
  locatePull,
  pullKey,
  rootKey
} from "./run-context.js";
import {
  escape
} from "./github-bot.js";
import {
  UserError
} from "./util-errors.js";
import {
  DAY,
  isoTime
} from "./util-time.js";

// src/outbox/deferred.ts
var CC_RETRY_TIME = DAY;
function afterRetry({ deferred }, index, to, rejections) {
  const recipients = {};
  let failed = deferred?.failed;
  for (const [address, owed] of Object.entries(deferred?.recipients ?? {})) {
    const rejection = rejections.find((one) => one.address === address);
    if (rejection?.permanent) failed = { ...failed, [address]: rejection.reply };
    const isSettled = to.includes(address) && (!rejection || rejection.permanent);
    const mails = owed.mails.filter((other) => !isSettled || other !== index);
    if (mails.length) recipients[address] = { mails, reply: rejection?.reply ?? owed.reply };
  }
  return { deferred: deferred && { ...deferred, recipients, failed } };
}
async function sendOwedMails(context, url, lease, sender) {
  const spool = await context.state.get(spoolKey(url, entryId(lease.entry)));
  const rejected = /* @__PURE__ */ new Set();
  for (const [index, mail] of spool?.mails.entries() ?? []) {
    const waiting = Object.entries(lease.entry.deferred?.recipients ?? {}).filter(([address, { mails }]) => mails.includes(index) && !rejected.has(address)).map(([address]) => address);
    while (waiting.length) {
      const to = waiting.splice(0, batchSizeOf(lease.entry));
      const rejections = await sender.sendToCc(lease, mail, to);
      for (const { address, permanent } of rejections) if (!permanent) rejected.add(address);
      lease.note(afterRetry(lease.entry, index, to, rejections));
      if (to.every((address) => rejected.has(address))) continue;
      await lease.renew(`record a late Cc of ${lease.entry.name}`);
    }
  }
}
async function endRetry(context, url, pull, lease) {
  const { deferred, name } = lease.entry;
  const owed = Object.entries(deferred?.recipients ?? {});
  const age = Date.now() - Date.parse(deferred?.since ?? "");
  const { config, comments } = context;
  if (deferred && owed.length && age < CC_RETRY_TIME && pull?.open && !config.paused) {
    const retryAt = isoTime(Date.now() + age / 4);
    await lease.release(`postpone a Cc of ${name}`, { deferred: { ...deferred, retryAt } });
    return;
  }
  const missed = { ...deferred?.failed };
  for (const [address, { reply }] of owed) missed[address] = reply;
  if (pull && Object.keys(missed).length) {
    await comments.post(pull, `${entryId(lease.entry)}:cc`, ccGivenUp(name, missed));
  }
  await lease.release(
    `end the retries of ${name}`,
    { deferred: void 0 },
    (transaction) => deleteSpool(transaction, url, lease.entry)
  );
}
async function retryDeferred(context, url, pull, entry) {
  const maySend = pull?.open && !context.config.paused;
  if (maySend && Date.now() < Date.parse(entry.deferred?.retryAt ?? "")) return;
  const lease = await takeLease(context, url, entry, {});
  await withMailSender(
    context,
    (sender) => withCancellation(context, lease, sender, async () => {
      try {
        if (maySend) await sendOwedMails(context, url, lease, sender);
      } finally {
        await endRetry(context, url, pull, lease);
      }
    })
  );
}

// src/outbox/catch-up.ts
var RETRIES = 5;
async function resumePendingSends(context, findWithdrawal, only) {
  const all = (await context.state.get(unfinishedKey))?.pulls ?? [];
  const urls = all.filter((url) => !only || url === only.url);
  await context.state.prefetch(urls.flatMap((url) => [outboxKey(url), pullKey(url)]));
  await processEach(
    context,
    urls,
    String,
    (url) => catchUpOnPull(context, url, findWithdrawal, only)
  );
}
async function catchUpOnPull(context, url, findWithdrawal, only) {
  const pullRef = locatePull(context, url);
  if (!pullRef) {
    context.report.info(`${url} has unsent mail, but this run does not handle its repository.`);
    return;
  }
  const isInScope = ({ commands }) => !only || !commands.includes(only.exceptCommand);
  const entries = (await readUnleasedEntries(context, url)).filter(isInScope);
  if (!entries.some(needsCatchUp)) return;
  const pull = await getPull(pullRef);
  if (pull) await checkStateIsCurrent(context, pull);
  const retryEntry = async (entry) => {
    if (Date.now() > context.deadline) return;
    if (entry.status === "open") await retryOrStop(context, url, pull, entry, findWithdrawal);
    else if (entry.status === "done" && entry.deferred)
      await retryDeferred(context, url, pull, entry);
  };
  await processEach(
    context,
    entries.filter(needsCatchUp),
    () => url,
    (entry) => retryEntry(entry).catch(ignoreStaleState)
  );
  for (const entry of await readUnleasedEntries(context, url)) {
    if (entry.status === "open" || !entry.unanswered) continue;
    if (pull) await postOutcome(context, pull, entry);
    await updateEntry(context, url, entry, { unanswered: void 0 }).catch(ignoreStaleState);
  }
}
async function readUnleasedEntries({ state, settings }, url) {
  const entries = await readEntries(state, url);
  return entries.filter((entry) => !leasedByOtherUntil(entry, settings.run));
}
function ignoreStaleState(error) {
  if (!(error instanceof StaleStateError)) throw error;
}
async function retryOrStop(context, url, pull, entry, findWithdrawal) {
  const { state } = context;
  const { retries = 0, error = "", name } = entry;
  if (isObsolete(entry, await state.get(pullKey(url)))) {
    await state.update(`give up ${name} for ${url}`, async (transaction) => {
      await expectUnchanged(transaction, url, entry);
      await abandonSend(transaction, url, entry);
    });
    return;
  }
  const stop = (reason2) => updateEntry(context, url, entry, {
    status: "stopped",
    lease: void 0,
    unconfirmed: unconfirmedTries(entry),
    error: reason2,
    unanswered: pull?.open ? true : void 0
  });
  const stopReason = entry.delivered < entry.total ? findStopReason(context, pull) : void 0;
  const withdrawal = pull && !stopReason && !hasReachedList(entry) ? await findWithdrawal?.(context, pull, entry.commands) : void 0;
  const reason = stopReason ?? withdrawal;
  if (reason && !mayHaveReachedList(entry)) {
    return cancelEntry(context, url, entry, { reason, unanswered: true });
  }
  if (stopReason || !pull) return stop(stopReason ?? closedMeanwhile);
  if (isAwaitingArchive(entry)) return;
  if (withdrawal && !await isFirstMailOnList(context, url, entry)) return stop(withdrawal);
  if (retries >= RETRIES) return stop(`${error} ${retriesFailed}`.trim());
  const used = context.settings.isExtraRun ? 0 : 1;
  try {
    await resumeSend(context, { pull }, entry, { retries: retries + used, unanswered: true });
  } catch (error2) {
    if (!(error2 instanceof UserError)) throw error2;
  }
}
async function isFirstMailOnList(context, url, entry) {
  const [mail] = (await context.state.get(spoolKey(url, entryId(entry))))?.mails ?? [];
  const { lookUpOnList } = await import("./outbox-list-lookup.lazy.js");
  return !!mail && (await lookUpOnList(context, mail)).found.has(mail.messageId);
}
function updateEntry({ state }, url, entry, changes) {
  return state.update(`record the outcome of ${entry.name} for ${url}`, async (transaction) => {
    await expectUnchanged(transaction, url, entry);
    await storeEntry(transaction, url, { ...entry, ...changes });
  });
}
async function postOutcome(context, pull, entry) {
  const { comments, settings } = context;
  const key = entry.commands.at(-1) ?? "";
  if (entry.status === "done") {
    await updateVersionLabels(context, pull);
    await comments.post(pull, key, sendSucceeded(entry));
  } else if (entry.status === "given up") {
    await comments.post(pull, key, sendCancelled(entry));
  } else {
    await comments.post(pull, `${key}:stopped`, sendStopped(entry, settings.run.url));
  }
}
async function describeUnfinished({ state, settings }, pull) {
  const entries = await readEntries(state, pull.url);
  const sentences = entries.filter(({ status, version }) => status === "open" || status === "stopped" && version).map(
    (entry) => leasedByOtherUntil(entry, settings.run) ? sendInProgress(entry) : escape(sendInterrupted(entry))
  );
  return sentences.length ? sentences.join(" ") : void 0;
}

// src/outbox/index.ts
var SEND_OUTPUTS = { mails: 0, "message-id": "", version: "", tag: "" };
var stateKeysFor = (url, commandKey) => [
  rootKey,
  pullKey(url),
  outboxKey(url),
  spoolKey(url, commandKey),
  unfinishedKey
];

export {
  resumePendingSends,
  describeUnfinished,
  SEND_OUTPUTS,
  stateKeysFor
};
