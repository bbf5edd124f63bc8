// The job that brings replies from the list to their pull requests.
//
// It reads the mail sources, posts the mails that belong to a pull request, and then stores the
// mails' records, the new cursors and the queue in one push. If a run is killed before that push,
// the next run repeats it. That is safe, because every comment has an idempotency key.
import { FIDELITY, type MailSource } from "../../archive/types.ts";
import { legacyCursorKeys } from "../../legacy/cursor.ts";
import type { Context } from "../../run/context.ts";
import { type Job } from "../../run/job.ts";
import { pullNumberIn } from "../../series/message-id.ts";
import { verdictsKey } from "../../series/verdicts.ts";
import { InvalidRecordError } from "../../state/key.ts";
import { mailKey, pullKey, type RootRecord, rootKey } from "../../state/records.ts";
import { mailboxKey, noteMailbox } from "../has-source.ts";
import * as messages from "../messages.ts";
import { checkNotices } from "../notices/verdicts.ts";
import { discussionKey } from "../records.ts";
import { DeliveryMonitor } from "./delivery-monitor.ts";
import { identifyOwnMails } from "./own-mails.ts";
import { InboundProgress, sourceKeysOf } from "./progress.ts";
import { PROMPT_WAIT, SourceReadings } from "./readings.ts";
import { createSession, type Session } from "./session.ts";
import { closeMailSources, openMailSources, type SourceResult } from "./sources.ts";
import { inboundStateKey, type QueuedMail } from "./state.ts";
import {
  classifyMails,
  mergeWithQueue,
  newestOrphans,
  type PendingMail,
  toQueuedMail,
} from "./threading.ts";
import { threadBySubject } from "./unthreaded.ts";
import { recordAliases, resolveAliases } from "./wrappers.ts";

const isMailbox = ({ fidelity }: MailSource) => fidelity === FIDELITY.subscriberCopy;

/** Guesses the pull requests of these Message-IDs, to prefetch them. A wrong guess does no harm. */
function likelyPulls({ repositories }: Context, root: RootRecord, ids: ReadonlySet<string>) {
  const open = Object.entries(root.openPRs ?? {}).filter(([, firstId]) => ids.has(firstId));
  const numbers = [...ids].flatMap((id) => pullNumberIn(id) ?? []);
  const named = numbers.flatMap((number) =>
    repositories.map(({ webUrl }) => `${webUrl}/pull/${number}`),
  );
  return [...open.map(([url]) => url), ...named];
}

/**
 * Reads the records of the mails and their ancestors into `session.known`. The same batch also
 * fetches the records of `morePulls`, and of the pull requests that the mails probably belong to.
 */
async function loadRecords(
  { context, known, damaged }: Session,
  root: RootRecord,
  mails: readonly PendingMail[],
  morePulls: readonly string[],
) {
  const ids = new Set(
    mails
      .filter(({ isNew, kind }) => isNew || kind !== "orphan")
      .filter(
        ({ ancestors, kind, aliasId, hasReplacedId }) =>
          ancestors.length > 0 || kind === "status" || hasReplacedId || aliasId,
      )
      .flatMap(({ messageId, ancestors }) => [messageId, ...ancestors]),
  );
  const likely = likelyPulls(context, root, ids);
  // The code that posts replies can load during the fetch. `postMails` reports a failure to load it.
  if (likely.length) {
    void Promise.allSettled([import("./importer.ts"), import("../../github/transport.ts")]);
  }
  const urls = [...likely, ...morePulls];
  await context.state.prefetch([
    ...[...ids].map(mailKey),
    ...urls.flatMap((url) => [pullKey(url), discussionKey(url)]),
  ]);
  // A cover letter from legacy GitGitGadget may have no record, and be listed only in `openPRs`.
  const coverLetters = new Map(
    Object.entries(root.openPRs ?? {}).map(([url, id]) => [id, { pullRequestURL: url }]),
  );
  for (const id of ids) {
    try {
      const record = (await context.state.get(mailKey(id))) ?? coverLetters.get(id);
      if (record) known.set(id, { ...record, messageID: id });
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      context.report.fail(error);
      damaged.add(id);
    }
  }
}

/** Posts the mails that are ready, and returns the new queue. */
async function postMails(session: Session, mails: readonly PendingMail[]): Promise<QueuedMail[]> {
  const { context, known, damaged } = session;
  const now = Date.now();
  const recorded = new Map([...known].map(([id, mail]) => [id, !!mail.pullRequestURL]));
  for (const id of damaged) recorded.set(id, true);
  const { replies, awaitingParent, orphans } = classifyMails(mails, recorded, now);
  const statusMails = mails.filter(
    ({ kind, messageId }) => kind === "status" && !recorded.has(messageId),
  );

  // These modules are imported only when needed, because they load the large mail parser.
  const retries: PendingMail[] = [];
  if (replies.length) {
    const { postReplies } = await import("./importer.ts");
    retries.push(...(await postReplies(session, replies)));
  }
  if (statusMails.length) {
    const { postStatusMails } = await import("./status.ts");
    retries.push(...(await postStatusMails(session, statusMails)));
  }
  retries.push(...awaitingParent);
  context.report.output("queued", retries.length);
  return [...retries, ...newestOrphans(orphans, now)].map(toQueuedMail);
}

/** Posts what the sources have given, and stores the progress. */
async function importResults(
  session: Session,
  progress: InboundProgress,
  read: readonly SourceResult[],
  { hasLateSources }: { hasLateSources: boolean },
) {
  const { context, sources } = session;
  const { state, config } = context;
  const stored = progress.main;
  if (read.some(({ source }) => isMailbox(source))) await noteMailbox(context, true);
  // A series may have been sent, and answered, since the state was read. Without its records, the
  // answer would look like a mail of another thread, and the cursor would pass it.
  if (read.some(({ mails, notices = [] }) => mails.length + notices.length)) state.refresh();
  const results = await threadBySubject(session, await identifyOwnMails(session, read, stored));
  const root = (await state.get(rootKey)) ?? {};
  const mails = resolveAliases(mergeWithQueue(progress.queue, results, sources, config));
  const monitor = new DeliveryMonitor(session, root, stored, results);
  const pullsToCheck = monitor.due.map(({ url }) => url);
  await loadRecords(session, root, mails, pullsToCheck);
  const queue = await postMails(session, mails);
  recordAliases(session, mails);
  const verdicts = await checkNotices(session, results, monitor.arrived);
  // A late source may still show a missing mail, or explain why it is missing.
  if (verdicts && !hasLateSources) await monitor.check(verdicts);

  const next = { results, queue, delivery: monitor.record };
  if (!progress.isChangedBy(next) && !session.changes.length && !monitor.hasReported) return;
  await state.update("note what was read from the list", async (transaction) => {
    // The changes run in order, because several may append to the same record.
    for (const change of session.changes) await change(transaction);
    await progress.save(transaction, next);
  });
}

/**
 * One run of the job over the given sources. If some are not read `wait` milliseconds after the
 * first one, the others' mails are posted and stored without them.
 */
export async function importReplies(
  context: Context,
  sources: readonly MailSource[],
  wait = PROMPT_WAIT,
) {
  const { state, config } = context;
  const [stored = {}] = await Promise.all([
    state.get(inboundStateKey),
    state.prefetch([rootKey, mailboxKey, verdictsKey]),
    state.prefetch(sourceKeysOf(sources)),
    state.prefetch(sources.flatMap((source) => legacyCursorKeys(config, source))),
  ]);
  let session = createSession(context, sources);
  let progress = new InboundProgress(state, stored);
  const readings = new SourceReadings(session, progress);

  // A dry run stores nothing, so a second round would report the same mails again.
  const early = context.effects.dryRun ? undefined : await readings.withoutLateSources(wait);
  if (early) await importResults(session, progress, early, { hasLateSources: true });
  const all = await readings.all();
  if (early) {
    // The mails that the first round has posted have records now, and are skipped.
    state.refresh();
    session = { ...createSession(context, sources), loaded: session.loaded };
    progress = new InboundProgress(state, (await state.get(inboundStateKey)) ?? {});
    // A source whose record is damaged was reported above.
    await Promise.allSettled(sources.map((source) => progress.load(source)));
  }
  await importResults(session, progress, all, { hasLateSources: false });
}

export const job: Job = {
  name: "mirror-mailing-list",
  outputs: {
    "new-mails": 0,
    mirrored: 0,
    queued: 0,
    "status-updates": 0,
    "missing-series": 0,
    notices: 0,
  },
  priority: () => "background",
  async run(context) {
    const sources = await openMailSources(context);
    try {
      if (sources.length) await importReplies(context, sources);
      else context.report.warn(messages.noArchive());
      if (!sources.some(isMailbox)) await noteMailbox(context, false);
    } finally {
      await closeMailSources(sources);
    }
  },
};
