// Opens the configured mail sources, and reads the new mails from one of them.
import { archiveKindOf, openSources } from "../../archive/kinds.ts";
import type { MailSource, ReadResult, StartPoint } from "../../archive/types.ts";
import { allLists } from "../../config/routes.ts";
import type { Config, ListConfig } from "../../config/schema.ts";
import { type LegacyCursor, preferLegacyCursor, readLegacyCursor } from "../../legacy/cursor.ts";
import { outboxKey, unfinishedKey } from "../../outbox/records.ts";
import { type Context, remoteFor } from "../../run/context.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { timeIn } from "../../series/message-id.ts";
import { pullKey, rootKey } from "../../state/records.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { DAY, HOUR } from "../../util/time.ts";
import type { QueuedMail } from "./state.ts";

/** What one source gave in this run. */
export interface SourceResult extends ReadResult {
  source: MailSource;
  legacyCursor?: LegacyCursor;
}

/** The assumed age of a series whose Message-ID contains no time. */
const UNKNOWN_AGE = 90 * DAY;

/**
 * The lists by address in lower case. Of two with one address, the first with an archive counts.
 */
export function listsByAddress(config: Config): Map<string, ListConfig> {
  const lists = new Map<string, ListConfig>();
  for (const list of allLists(config)) {
    const address = list.address.toLowerCase();
    const earlier = lists.get(address);
    if (!earlier || (!archiveKindOf(earlier) && archiveKindOf(list))) lists.set(address, list);
  }
  return lists;
}

/** Creates the sources of all lists. This sends no request. */
export function openMailSources(context: Context): Promise<MailSource[]> {
  const { settings, report, workspace, config } = context;
  return openSources(
    {
      settings,
      report,
      workspace,
      sender: config.sender.address,
      remoteFor: (repository) => remoteFor(context, repository),
    },
    [...listsByAddress(config).values()],
  );
}

/** Closes the sources. The work is done by then, so a failure does not matter. */
export async function closeMailSources(sources: readonly MailSource[]): Promise<void> {
  await Promise.allSettled(sources.map(async (source) => source.close?.()));
}

/** Finds the first mail of the oldest open series on a list. No reply of interest is older. */
async function oldestSubmission(context: Context, list: string): Promise<StartPoint | undefined> {
  const isThisList = (address: string) => equalsIgnoringCase(address, list);
  const open = Object.entries((await context.state.get(rootKey))?.openPRs ?? {});
  const starts = open.map(async ([url, latestId]) => {
    const pull = await readOrSkip(context, pullKey(url));
    // If `sent` lacks v1, legacy GitGitGadget sent it, which always sends to the main list.
    const isLegacy = pull?.sent?.[0]?.version !== 1 && isThisList(context.config.list.address);
    const messageId = isLegacy
      ? (pull?.referencesMessageIds?.[0] ?? latestId)
      : pull?.sent?.find((version) => isThisList(version.list))?.mails[0]?.messageId;
    if (!messageId) return [];
    const first = pull?.sent?.find(({ mails }) => mails[0]?.messageId === messageId)?.mails[0];
    const sentAt = timeIn(first?.originalId ?? messageId);
    return { messageId, time: (sentAt ?? Date.now() - UNKNOWN_AGE) - HOUR };
  });
  const [sent, unfinished] = await Promise.all([
    Promise.all(starts),
    unfinishedStarts(context, list),
  ]);
  return [...sent.flat(), ...unfinished].sort((a, b) => a.time - b.time)[0];
}

/** Finds the first mail of each version that is still being sent to a list. */
async function unfinishedStarts(context: Context, list: string): Promise<StartPoint[]> {
  const urls = (await readOrSkip(context, unfinishedKey))?.pulls ?? [];
  const outboxes = await Promise.all(urls.map((url) => readOrSkip(context, outboxKey(url))));
  return outboxes
    .flatMap((outbox) => outbox?.sendings ?? [])
    .flatMap(({ version }) => version?.sent ?? [])
    .filter((sent) => equalsIgnoringCase(sent.list, list))
    .map(({ mails, sentAt }) => ({
      messageId: mails[0]?.messageId,
      time: Date.parse(sentAt) - HOUR,
    }));
}

/** Finds the first mail of each version and resend of the open series on a list. */
async function openThreads(context: Context, list: string): Promise<string[]> {
  const open = Object.entries((await context.state.get(rootKey))?.openPRs ?? {});
  const isMainList = equalsIgnoringCase(context.config.list.address, list);
  const threads = open.map(async ([url, latestId]) => {
    const { sent = [], referencesMessageIds = [] } =
      (await readOrSkip(context, pullKey(url))) ?? {};
    const here = sent.filter((version) => equalsIgnoringCase(version.list, list));
    // Legacy GitGitGadget sent the versions that `sent` lacks, always to the main list.
    const legacy = isMainList && sent[0]?.version !== 1 ? [...referencesMessageIds, latestId] : [];
    return [...legacy, ...here.flatMap(({ mails }) => mails[0]?.messageId ?? [])];
  });
  const [sent, unfinished] = await Promise.all([
    Promise.all(threads),
    unfinishedStarts(context, list),
  ]);
  return [...sent.flat(), ...unfinished.flatMap(({ messageId }) => messageId ?? [])];
}

/** Reads the mails that a source has received since its stored cursor. */
export async function readSource(
  context: Context,
  source: MailSource,
  { cursor, queue }: { cursor: unknown; queue: readonly QueuedMail[] },
): Promise<SourceResult> {
  const legacyCursor = await readLegacyCursor(context, source);
  /** The lists that had no open series, and whose mails the source has therefore skipped. */
  const skipped = new Set<string>();
  const read = () =>
    source.read({
      cursor: preferLegacyCursor(legacyCursor, cursor),
      queued: queue,
      findThreads: (list) => openThreads(context, list),
      async findStart(list) {
        const start = await oldestSubmission(context, list);
        if (!start) skipped.add(list);
        return start;
      },
    });
  let result = await read();
  if (skipped.size && result.cursor !== undefined) {
    // A first series may have been sent since the state was read. The cursor must not pass it.
    context.state.refresh();
    const starts = await Promise.all([...skipped].map((list) => oldestSubmission(context, list)));
    if (starts.some(Boolean)) result = await read();
  }
  return { ...result, source, legacyCursor };
}
