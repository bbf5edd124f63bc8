import { getPull, type Pull } from "../github/pulls.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { escape } from "../util/markdown.ts";
import { heldUntil, isUnfinished, readOutbox, storeEntry } from "./lease.ts";
import * as messages from "../submit/messages.ts";
import { expectUnchanged, abandonSend, StaleStateError, resume } from "./outbox.ts";
import { outboxKey, type OutboxEntry, unfinishedKey } from "./records.ts";
import { isObsolete, showVersion } from "../submit/history.ts";
import { pullKey } from "../state/records.ts";

const RETRIES = 5;

function amend(context: Context, url: string, seen: OutboxEntry, changes: Partial<OutboxEntry>) {
  return context.state.update(`note how ${seen.name} ended for ${url}`, async (transaction) => {
    await expectUnchanged(transaction, url, seen);
    await storeEntry(transaction, url, { ...seen, ...changes });
  });
}

async function retry(context: Context, url: string, pull: Pull | undefined, sending: OutboxEntry) {
  const { state } = context;
  const { retries = 0, error, name } = sending;
  const stop = (changes: Partial<OutboxEntry>) =>
    amend(context, url, sending, { status: "stopped", lease: undefined, ...changes });
  if (isObsolete(sending, await state.get(pullKey(url)))) {
    await state.update(`give up ${name} for ${url}`, async (transaction) => {
      await expectUnchanged(transaction, url, sending);
      await abandonSend(transaction, url, sending);
    });
  } else if (!pull?.open) {
    await stop({ error: messages.closedMeanwhile, unanswered: undefined });
  } else if (retries >= RETRIES) {
    await stop({ error: `${error ?? ""} ${messages.triedEnough}`.trim(), unanswered: true });
  } else {
    await resume(context, pull, sending, { retries: retries + 1, unanswered: true });
  }
}

/** Says how a sending ended that no command is waiting on. */
async function tell(context: Context, pull: Pull, sending: OutboxEntry): Promise<void> {
  const { comments, settings } = context;
  const key = sending.commands.at(-1) ?? "";
  if (sending.status === "done") {
    await showVersion(context, pull);
    await comments.post(pull, key, messages.answer(sending));
  } else {
    await comments.post(pull, `${key}:stopped`, messages.stopped(sending, settings.run.url));
  }
}

async function catchUpOn(context: Context, url: string): Promise<void> {
  const place = locatePull(context, url);
  if (!place) {
    context.report.info(`${url} has unsent mail, but this run does not serve it.`);
    return;
  }
  const free = async () =>
    (await readOutbox(context.state, url)).sendings.filter(
      (sending) => !heldUntil(sending, context.settings.run),
    );
  const waiting = (await free()).filter(
    ({ status, unanswered }) => status === "open" || unanswered,
  );
  if (!waiting.length) return;
  const pull = await getPull(place);
  const unlessOvertaken = (work: Promise<void>) =>
    work.catch((error: unknown) => {
      if (!(error instanceof StaleStateError)) throw error;
    });
  await processEach(
    context,
    waiting.filter(({ status }) => status === "open"),
    () => url,
    (sending) => unlessOvertaken(retry(context, url, pull, sending)),
  );
  for (const sending of await free()) {
    if (sending.status === "open" || !sending.unanswered) continue;
    if (pull) await tell(context, pull, sending);
    await unlessOvertaken(amend(context, url, sending, { unanswered: undefined }));
  }
}

/** Goes on with every sending that broke off over something that may have passed. */
export async function resumePendingSends(context: Context): Promise<void> {
  const urls = (await context.state.get(unfinishedKey))?.pulls ?? [];
  await context.state.prefetch(urls.flatMap((url) => [outboxKey(url), pullKey(url)]));
  await processEach(context, urls, String, (url) => catchUpOn(context, url));
}

/** In Markdown. Undefined if all is sent. */
export async function describeUnfinished(
  { state, settings }: Context,
  pull: Pull,
): Promise<string | undefined> {
  const { sendings } = await readOutbox(state, pull.url);
  const lines = sendings
    .filter((sending) => sending.status === "open" || (isUnfinished(sending) && sending.version))
    .map((one) =>
      heldUntil(one, settings.run) ? messages.underWay(one) : escape(messages.brokeOff(one)),
    );
  return lines.length ? lines.join(" ") : undefined;
}
