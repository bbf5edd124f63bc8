// The outbox's part of a scheduled run: it retries interrupted sends and posts their outcome.
import { getPull, type Pull } from "../github/pulls.ts";
import { isObsolete } from "../legacy/obsolete-send.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { pullKey } from "../state/records.ts";
import { escape } from "../util/markdown.ts";
import {
  abandonSend,
  expectUnchanged,
  needsCatchUp,
  readEntries,
  StaleStateError,
  storeEntry,
} from "./entries.ts";
import { leasedByOtherUntil } from "./lease.ts";
import * as messages from "./messages.ts";
import { type OutboxEntry, outboxKey, unfinishedKey } from "./records.ts";
import { updateVersionLabels } from "./sent-version.ts";
import { resumeSend } from "./start-send.ts";

/** How many scheduled runs may retry the same mail before the send is stopped. */
export const RETRIES = 5;

/** Resumes the sends, of all pull requests, that a temporary failure or a crash interrupted. */
export async function resumePendingSends(context: Context): Promise<void> {
  const urls = (await context.state.get(unfinishedKey))?.pulls ?? [];
  await context.state.prefetch(urls.flatMap((url) => [outboxKey(url), pullKey(url)]));
  await processEach(context, urls, String, (url) => catchUpOnPull(context, url));
}

/** Retries the open entries of one pull request, then posts the outcome of those that ended. */
async function catchUpOnPull(context: Context, url: string): Promise<void> {
  const pullRef = locatePull(context, url);
  if (!pullRef) {
    context.report.info(`${url} has unsent mail, but this run does not handle its repository.`);
    return;
  }
  const entries = await readUnleasedEntries(context, url);
  if (!entries.some(needsCatchUp)) return;
  const pull = await getPull(pullRef);
  await processEach(
    context,
    entries.filter(({ status }) => status === "open"),
    () => url,
    (entry) => retryOrStop(context, url, pull, entry).catch(ignoreStaleState),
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
 * Resumes an open entry, unless its version is obsolete, its pull request is closed or deleted
 * (`pull` is undefined), or its retries are used up.
 */
async function retryOrStop(
  context: Context,
  url: string,
  pull: Pull | undefined,
  entry: OutboxEntry,
): Promise<void> {
  const { state } = context;
  const { retries = 0, error = "", name } = entry;
  const stop = (changes: Partial<OutboxEntry>) =>
    updateEntry(context, url, entry, { status: "stopped", lease: undefined, ...changes });
  if (isObsolete(entry, await state.get(pullKey(url)))) {
    await state.update(`give up ${name} for ${url}`, async (transaction) => {
      await expectUnchanged(transaction, url, entry);
      await abandonSend(transaction, url, entry);
    });
  } else if (!pull?.open) {
    await stop({ error: messages.closedMeanwhile, unanswered: undefined });
  } else if (retries >= RETRIES) {
    await stop({ error: `${error} ${messages.retriesFailed}`.trim(), unanswered: true });
  } else {
    await resumeSend(context, pull, entry, { retries: retries + 1, unanswered: true });
  }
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

/** Posts whether a retried send succeeded or stopped, as the answer to its latest command. */
async function postOutcome(context: Context, pull: Pull, entry: OutboxEntry): Promise<void> {
  const { comments, settings } = context;
  const key = entry.commands.at(-1) ?? "";
  if (entry.status === "done") {
    await updateVersionLabels(context, pull);
    await comments.post(pull, key, messages.sendSucceeded(entry));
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
