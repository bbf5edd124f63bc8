// The outbox's part of a scheduled run: it retries interrupted sends and posts their outcome.
import { getPull, type Pull } from "../github/pulls.ts";
import { isObsolete } from "../legacy/obsolete-send.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { pullKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { escape } from "../util/markdown.ts";
import { cancelEntry, findStopReason, type FindWithdrawal } from "./cancel.ts";
import { retryDeferred } from "./deferred.ts";
import {
  abandonSend,
  entryId,
  expectUnchanged,
  hasReachedList,
  mayHaveReachedList,
  needsCatchUp,
  readEntries,
  StaleStateError,
  storeEntry,
} from "./entries.ts";
import { leasedByOtherUntil } from "./lease.ts";
import * as messages from "./messages.ts";
import { isAwaitingArchive, unconfirmedTries } from "./progress.ts";
import { type OutboxEntry, outboxKey, spoolKey, unfinishedKey } from "./records.ts";
import { updateVersionLabels } from "./sent-version.ts";
import { resumeSend } from "./start-send.ts";
import { checkStateIsCurrent } from "./state-behind.ts";

/** How many scheduled runs may retry the same mail before the send is stopped. */
export const RETRIES = 5;

/** Limits a catch-up to one pull request, and leaves out the work of one command on it. */
export interface CatchUpScope {
  url: string;
  /** The answer key of the command. */
  exceptCommand: string;
}

/** Resumes the sends that a temporary failure or a crash interrupted. */
export async function resumePendingSends(
  context: Context,
  findWithdrawal?: FindWithdrawal,
  only?: CatchUpScope,
): Promise<void> {
  const all = (await context.state.get(unfinishedKey))?.pulls ?? [];
  const urls = all.filter((url) => !only || url === only.url);
  await context.state.prefetch(urls.flatMap((url) => [outboxKey(url), pullKey(url)]));
  await processEach(context, urls, String, (url) =>
    catchUpOnPull(context, url, findWithdrawal, only),
  );
}

/**
 * Retries the deferred recipients and the open entries of one pull request, then posts the outcome
 * of the entries that ended.
 */
async function catchUpOnPull(
  context: Context,
  url: string,
  findWithdrawal?: FindWithdrawal,
  only?: CatchUpScope,
) {
  const pullRef = locatePull(context, url);
  if (!pullRef) {
    context.report.info(`${url} has unsent mail, but this run does not handle its repository.`);
    return;
  }
  const isInScope = ({ commands }: OutboxEntry) => !only || !commands.includes(only.exceptCommand);
  const entries = (await readUnleasedEntries(context, url)).filter(isInScope);
  if (!entries.some(needsCatchUp)) return;
  const pull = await getPull(pullRef);
  if (pull) await checkStateIsCurrent(context, pull);
  const retryEntry = async (entry: OutboxEntry) => {
    // The run was cancelled during an earlier send.
    if (Date.now() > context.deadline) return;
    if (entry.status === "open") await retryOrStop(context, url, pull, entry, findWithdrawal);
    else if (entry.status === "done" && entry.deferred)
      await retryDeferred(context, url, pull, entry);
  };
  await processEach(
    context,
    entries.filter(needsCatchUp),
    () => url,
    (entry) => retryEntry(entry).catch(ignoreStaleState),
  );
  // Read the entries again, because the retries have changed them.
  for (const entry of await readUnleasedEntries(context, url)) {
    if (entry.status === "open" || !entry.unanswered) continue;
    if (pull) await postOutcome(context, pull, entry);
    await updateEntry(context, url, entry, { unanswered: undefined }).catch(ignoreStaleState);
  }
}

/** Reads the entries on which no other run is working. */
async function readUnleasedEntries({ state, settings }: Context, url: string) {
  const entries = await readEntries(state, url);
  return entries.filter((entry) => !leasedByOtherUntil(entry, settings.run));
}

/** Rethrows any error but a StaleStateError, which means that another run has taken the entry. */
function ignoreStaleState(error: unknown): void {
  if (!(error instanceof StaleStateError)) throw error;
}

/**
 * Resumes an open entry, unless its version is obsolete, it may no longer be sent, or its retries
 * are used up. `pull` is undefined if the pull request was deleted.
 */
async function retryOrStop(
  context: Context,
  url: string,
  pull: Pull | undefined,
  entry: OutboxEntry,
  findWithdrawal?: FindWithdrawal,
): Promise<void> {
  const { state } = context;
  const { retries = 0, error = "", name } = entry;
  if (isObsolete(entry, await state.get(pullKey(url)))) {
    await state.update(`give up ${name} for ${url}`, async (transaction) => {
      await expectUnchanged(transaction, url, entry);
      await abandonSend(transaction, url, entry);
    });
    return;
  }
  const stop = (reason: string) =>
    updateEntry(context, url, entry, {
      status: "stopped",
      lease: undefined,
      unconfirmed: unconfirmedTries(entry),
      error: reason,
      unanswered: pull?.open ? true : undefined,
    });
  // If all mails were sent, resuming only records them, which is always right.
  const stopReason = entry.delivered < entry.total ? findStopReason(context, pull) : undefined;
  const withdrawal =
    pull && !stopReason && !hasReachedList(entry)
      ? await findWithdrawal?.(context, pull, entry.commands)
      : undefined;
  const reason = stopReason ?? withdrawal;

  if (reason && !mayHaveReachedList(entry)) {
    return cancelEntry(context, url, entry, { reason, unanswered: true });
  }
  if (stopReason || !pull) return stop(stopReason ?? messages.closedMeanwhile);
  if (isAwaitingArchive(entry)) return;
  // The command was withdrawn after its first mail got no answer. That mail is not sent again.
  if (withdrawal && !(await isFirstMailOnList(context, url, entry))) return stop(withdrawal);
  if (retries >= RETRIES) return stop(`${error} ${messages.retriesFailed}`.trim());
  const used = context.settings.isExtraRun ? 0 : 1;
  try {
    await resumeSend(context, { pull }, entry, { retries: retries + used, unanswered: true });
  } catch (error) {
    // A pause that began during this run has ended the send. `postOutcome` tells the user.
    if (!(error instanceof UserError)) throw error;
  }
}

async function isFirstMailOnList(context: Context, url: string, entry: OutboxEntry) {
  const [mail] = (await context.state.get(spoolKey(url, entryId(entry))))?.mails ?? [];
  const { lookUpOnList } = await import("./list-lookup.ts");
  return !!mail && (await lookUpOnList(context, mail)).found.has(mail.messageId);
}

/** Changes an entry without a lease. Throws a StaleStateError if another run changed it first. */
function updateEntry(
  { state }: Context,
  url: string,
  entry: OutboxEntry,
  changes: Partial<OutboxEntry>,
): Promise<void> {
  return state.update(`record the outcome of ${entry.name} for ${url}`, async (transaction) => {
    await expectUnchanged(transaction, url, entry);
    await storeEntry(transaction, url, { ...entry, ...changes });
  });
}

/** Posts whether a retried send succeeded, stopped or was cancelled, as the answer to its latest command. */
async function postOutcome(context: Context, pull: Pull, entry: OutboxEntry): Promise<void> {
  const { comments, settings } = context;
  const key = entry.commands.at(-1) ?? "";
  if (entry.status === "done") {
    await updateVersionLabels(context, pull);
    await comments.post(pull, key, messages.sendSucceeded(entry));
  } else if (entry.status === "given up") {
    await comments.post(pull, key, messages.sendCancelled(entry));
  } else {
    await comments.post(pull, `${key}:stopped`, messages.sendStopped(entry, settings.run.url));
  }
}

/**
 * Describes a pull request's unfinished sends for `/status`, in Markdown. Returns undefined if there
 * are none. Stopped previews and replies are left out, because no later command resumes them.
 */
export async function describeUnfinished(
  { state, settings }: Context,
  pull: Pull,
): Promise<string | undefined> {
  const entries = await readEntries(state, pull.url);
  const sentences = entries
    .filter(({ status, version }) => status === "open" || (status === "stopped" && version))
    .map((entry) =>
      leasedByOtherUntil(entry, settings.run)
        ? messages.sendInProgress(entry)
        : escape(messages.sendInterrupted(entry)),
    );
  return sentences.length ? sentences.join(" ") : undefined;
}
