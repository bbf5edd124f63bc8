// The mirror: reads the archives, shows what belongs to a pull request, and then stores, in one
// push, the records of what it showed together with the new cursors and the queue. A run that is
// killed before that push is simply repeated, as every comment has a key.
import type { Context } from "../../run/context.ts";
import { processEach, type Job } from "../../run/job.ts";
import { pullKey, type RootRecord, rootKey } from "../../state/records.ts";
import { canonicalJson, InvalidRecordError } from "../../state/key.ts";
import { plural } from "../../util/text.ts";
import * as messages from "../messages.ts";
import { DeliveryMonitor } from "./delivery-monitor.ts";
import { pullNumberIn } from "./ids.ts";
import { type QueuedMail, type InboundState, inboundStateKey } from "./state.ts";
import { archivedLists, type ListFetchResult, readList } from "./lists.ts";
import { Pulls, type Session } from "./session.ts";
import {
  type PendingMail,
  mergeWithQueue,
  isOverfull,
  newestOrphans,
  classifyMails,
  toEntry,
} from "./threading.ts";
import { discussionKey, threadMailKey } from "../records.ts";

/** The pull requests that these Message-IDs seem to be of. A wrong guess only costs a request. */
function likelyPulls(
  { repositories: served }: Context,
  root: RootRecord,
  ids: ReadonlySet<string>,
): string[] {
  const open = Object.entries(root.openPRs ?? {}).filter(([, first]) => ids.has(first));
  const numbers = [...ids].flatMap((id) => pullNumberIn(id) ?? []);
  const named = numbers.flatMap((number) => served.map(({ webUrl }) => `${webUrl}/pull/${number}`));
  return [...open.map(([url]) => url), ...named];
}

/** Reads in one batch the records of the mails and their ancestors, and all that may go with them. */
async function lookUp(session: Session, root: RootRecord, mails: PendingMail[], also: string[]) {
  const { context, known, damaged } = session;
  const ids = new Set(
    mails
      .filter(({ isNew, kind }) => isNew || kind !== "orphan")
      .filter(({ ancestors, kind }) => ancestors.length || kind === "status")
      .flatMap(({ messageId, ancestors }) => [messageId, ...ancestors]),
  );
  const urls = [...likelyPulls(context, root, ids), ...also];
  await context.state.prefetch([
    ...[...ids].map(threadMailKey),
    ...urls.flatMap((url) => [pullKey(url), discussionKey(url)]),
  ]);
  // A cover letter of the older program's may be known from `openPRs` alone.
  const firsts = new Map(
    Object.entries(root.openPRs ?? {}).map(([url, id]) => [id, { pullRequestURL: url }]),
  );
  for (const id of ids) {
    try {
      const record = (await context.state.get(threadMailKey(id))) ?? firsts.get(id);
      if (record) known.set(id, { ...record, messageID: id });
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      context.report.fail(error);
      damaged.add(id);
    }
  }
}

/** Shows what can be shown, and gives the new queue. Mail is parsed by code that loads only now. */
async function relay(session: Session, mails: readonly PendingMail[]): Promise<QueuedMail[]> {
  const { context, known, damaged } = session;
  const now = Date.now();
  const recorded = new Map([...known].map(([id, mail]) => [id, !!mail.pullRequestURL]));
  for (const id of damaged) recorded.set(id, true);
  const { replies, awaitingParent: early, orphans } = classifyMails(mails, recorded, now);
  const reports = mails.filter((mail) => mail.kind === "status" && !recorded.has(mail.messageId));

  const retries = [
    replies.length ? await (await import("./importer.ts")).postReplies(session, replies) : [],
    reports.length ? await (await import("./status.ts")).relayStatus(session, reports) : [],
    early,
  ].flat();
  context.report.output("queued", retries.length);
  return [...retries, ...newestOrphans(orphans, now)].map(toEntry);
}

const retriesIn = ({ queue = [] }: InboundState) => queue.filter(({ kind }) => kind !== "orphan");

/** Stores the run's changes and, unless it is undefined, the `next` ledger. */
async function save(
  session: Session,
  ledgers: [InboundState, InboundState?],
  intakes: readonly ListFetchResult[],
) {
  const [read, next] = ledgers;
  await session.context.state.update("note what was read from the list", async (transaction) => {
    // In order, as several may append to one record.
    for (const change of session.changes) await change(transaction);
    // If another run was faster, its ledger stands. What it has not read yet, the next run reads.
    const stored = (await transaction.get(inboundStateKey)) ?? {};
    if (!next || canonicalJson(stored) !== canonicalJson(read)) return;
    transaction.set(inboundStateKey, next);
    for (const { cursor, olderSlot } of intakes) {
      if (cursor && olderSlot) transaction.set(olderSlot, { latestRevision: cursor.commit });
    }
  });
}

async function importReplies(context: Context): Promise<void> {
  const { state, report } = context;
  const lists = archivedLists(context);
  if (!lists.size) {
    report.warn(messages.noArchive());
    return;
  }
  const [ledger = {}, root = {}] = await Promise.all([
    state.get(inboundStateKey),
    state.get(rootKey),
    state.prefetch([...lists.values()].flatMap(({ olderSlots }) => olderSlots)),
  ]);

  const intakes: ListFetchResult[] = [];
  await processEach(
    context,
    [...lists.values()],
    ({ config }) => `The archive of ${config.address}`,
    async (list) => {
      const intake = await readList(context, ledger, list);
      intakes.push(intake);
      report.count("new-mails", intake.mails.length);
      report.info(`${intake.list}: ${plural(intake.mails.length, "new mail")}.`);
    },
  );

  const pulls = new Pulls(context);
  const session: Session = {
    context,
    lists,
    pulls,
    known: new Map(),
    damaged: new Set(),
    changes: [],
  };
  const mails = mergeWithQueue(ledger.queue ?? [], intakes, context.config);
  const arrivals = new DeliveryMonitor(session, root, ledger, intakes);
  const watched = arrivals.watched.map(({ url }) => url);
  await lookUp(session, root, mails, watched);
  const queue = await relay(session, mails);
  await arrivals.check();

  const moved = intakes.flatMap(({ list, cursor }) => (cursor ? [[list, cursor] as const] : []));
  const cursors = { ...ledger.cursors, ...Object.fromEntries(moved) };
  const next = { cursors, queue, ...arrivals.record };
  const isSame = canonicalJson(retriesIn(next)) === canonicalJson(retriesIn(ledger));
  if (isSame && !moved.length && !session.changes.length && !arrivals.hasWarned) return;
  await save(session, [ledger, isOverfull(queue) ? undefined : next], intakes);
}

export const job: Job = {
  name: "mirror-mailing-list",
  outputs: { "new-mails": 0, mirrored: 0, queued: 0, "status-updates": 0, "missing-series": 0 },
  priority: () => "background",
  run: importReplies,
};
