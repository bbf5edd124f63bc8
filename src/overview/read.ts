// Reads the overview from the state.
import type { Pull } from "../github/pulls.ts";
import { outboxKey, unfinishedKey } from "../outbox/index.ts";
import { hasMailSource, mailboxKey } from "../replies/has-source.ts";
import { inboundStateKey } from "../replies/inbound/state.ts";
import type { LastRead } from "../replies/last-read.ts";
import { discussionKey } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { type Verdict, verdictsKey } from "../series/verdicts.ts";
import { InvalidRecordError, type StateKey } from "../state/key.ts";
import { pullKey } from "../state/records.ts";
import { patchworkKey } from "../track/patchwork/records.ts";
import { trackingKey } from "../track/records.ts";
import { DAY, isoTime } from "../util/time.ts";
import { type BotHealth, type Overview, PARTIES, type SeriesOverview } from "./model.ts";
import { type CompletedMails, withCompletion } from "./older-mails.ts";
import { overviewKey } from "./records.ts";
import { describeSeries } from "./series.ts";

/** Lists the records that describe these series, so that one batch can fetch them all. */
export const seriesKeys = ({ config }: Context, urls: readonly string[]): StateKey<unknown>[] => [
  verdictsKey,
  ...urls.flatMap((url) => [pullKey(url), trackingKey(url), discussionKey(url), outboxKey(url)]),
  ...(config.patchwork ? urls.map(patchworkKey) : []),
];

/** Lists all the records that the overview of these pull requests needs. */
export const overviewKeys = (context: Context, urls: readonly string[]): StateKey<unknown>[] => [
  ...[overviewKey, unfinishedKey, inboundStateKey, mailboxKey],
  ...seriesKeys(context, urls),
];

const readVerdicts = async (context: Context) =>
  (await readOrSkip(context, verdictsKey))?.verdicts ?? [];

/** Reads one series. Throws an `InvalidRecordError` if one of its records is damaged. */
export async function readSeries(
  context: Context,
  pull: Pull,
  completed?: CompletedMails,
  verdicts?: readonly Verdict[],
): Promise<SeriesOverview | undefined> {
  const { state, config } = context;
  const { url } = pull;
  const [record = {}, tracking = {}, discussion = {}, outbox, patchwork] = await Promise.all([
    state.get(pullKey(url)),
    state.get(trackingKey(url)),
    state.get(discussionKey(url)),
    state.get(outboxKey(url)),
    config.patchwork && state.get(patchworkKey(url)),
  ]);
  return describeSeries(pull, {
    record,
    tracking,
    discussion: withCompletion(discussion, completed?.get(url)),
    sends: outbox?.sendings ?? [],
    verdicts: verdicts ?? (await readVerdicts(context)),
    patchwork,
  });
}

async function readHealth(
  context: Context,
  unreadable: number,
  lastRead: LastRead | undefined,
): Promise<BotHealth> {
  const { config } = context;
  const queue = (await readOrSkip(context, inboundStateKey))?.queue ?? [];
  return {
    paused: config.paused !== false,
    unfinishedSends: (await readOrSkip(context, unfinishedKey))?.pulls.length ?? 0,
    queuedReplies: queue.filter(({ kind }) => kind === "reply").length,
    readsReplies: await hasMailSource(context, config.list.address),
    repliesRead: lastRead && {
      at: isoTime(lastRead.time),
      isExact: lastRead.isExact,
      isOverdue: lastRead.isExact && Date.now() - lastRead.time > DAY,
    },
    unreadable,
  };
}

/** The time by which series are sorted. One whose first send is unfinished comes last. */
const sentTimeOf = ({ sentAt, version }: SeriesOverview) =>
  Date.parse(sentAt ?? "") || (version ? 0 : Number.MAX_SAFE_INTEGER);

/** Reads the overview of these open pull requests. A series with a damaged record is left out. */
export async function readOverview(
  context: Context,
  pulls: readonly Pull[],
  { completed, lastRead }: { completed?: CompletedMails; lastRead?: LastRead },
): Promise<Overview> {
  const urls = pulls.map(({ url }) => url);
  await context.state.prefetch(overviewKeys(context, urls));
  const verdicts = await readVerdicts(context);
  const series: SeriesOverview[] = [];
  let unreadable = 0;
  for (const pull of pulls) {
    try {
      const one = await readSeries(context, pull, completed, verdicts);
      if (one) series.push(one);
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      context.report.progress(error.message);
      unreadable++;
    }
  }
  const rankOf = ({ turn }: SeriesOverview) => PARTIES.indexOf(turn.party);
  series.sort(
    (a, b) => rankOf(a) - rankOf(b) || sentTimeOf(a) - sentTimeOf(b) || a.number - b.number,
  );
  return {
    repository: context.mirror.name,
    health: await readHealth(context, unreadable, lastRead),
    series,
  };
}
