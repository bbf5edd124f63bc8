// Reads what is new in the archive of each list.
import {
  PublicInboxSource,
  type Cursor,
  type StartPoint,
  type FetchResult,
} from "../../archive/public-inbox/source.ts";
import type { InboxLocation } from "../../archive/public-inbox/epochs.ts";
import { allLists } from "../../config/routes.ts";
import type { ListConfig } from "../../config/schema.ts";
import { isObjectId } from "../../git/objects.ts";
import { type Context, remoteFor } from "../../run/context.ts";
import { pullKey, rootKey } from "../../state/records.ts";
import { InvalidRecordError, type StateKey } from "../../state/key.ts";
import { OperationalError } from "../../util/errors.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import { timeIn } from "./ids.ts";
import { type InboundState, LEGACY_KEY_LIST, type LegacyCursor, legacyCursorKey } from "./state.ts";

export interface List {
  config: ListConfig;
  archive: PublicInboxSource;
  /** Where the older program may keep its cursor. */
  olderSlots: StateKey<LegacyCursor>[];
}

export interface ListFetchResult extends Pick<FetchResult, "mails" | "removed" | "complete"> {
  list: string;
  /** Absent if the cursor has not moved. */
  cursor?: NonNullable<InboundState["cursors"]>[string];
  /** The older program's cursor, if it has one. */
  olderSlot?: StateKey<LegacyCursor>;
  /** Whether the older program has read mail that we have not. */
  skipped: boolean;
}

/** Taken for the age of a series whose Message-ID does not tell. */
const UNKNOWN_AGE = 90 * DAY;

function sourceOf(context: Context, list: ListConfig): InboxLocation | undefined {
  const mirror = list["archive-mirror"];
  if (!mirror) return list.archive ? { inbox: list.archive } : undefined;
  const { url, token } = remoteFor(context, mirror.replaceAll("{epoch}", "0"));
  if (!/^https?:\/\/[^/@]+(?:\/|$)/.test(url)) {
    throw new OperationalError(
      "`archive-mirror` must be owner/name, or an http or https URL with no login.",
    );
  }
  return {
    mirror: token ? { url: `${context.settings.serverUrl}/${mirror}.git`, token } : { url: mirror },
  };
}

/** The lists that have an archive, by address. */
export function archivedLists(context: Context): Map<string, List> {
  const lists = new Map<string, List>();
  for (const config of allLists(context.config)) {
    const address = config.address.toLowerCase();
    const source = sourceOf(context, config);
    if (!source || lists.has(address)) continue;
    const names = config === context.config.list ? [address, LEGACY_KEY_LIST] : [address];
    const archive = new PublicInboxSource(String(lists.size), source, context.workspace);
    lists.set(address, { config, archive, olderSlots: names.map(legacyCursorKey) });
  }
  return lists;
}

/** A record, or undefined with a warning if it is damaged, so that it holds up no other. */
export async function readOrSkip<T>({ state, report }: Context, slot: StateKey<T>) {
  try {
    return await state.get(slot);
  } catch (error) {
    if (!(error instanceof InvalidRecordError)) throw error;
    report.warn(error.message);
    return undefined;
  }
}

/** The first mail of the oldest open series on a list. */
async function oldestSubmission(context: Context, list: string): Promise<StartPoint | undefined> {
  const open = Object.entries((await context.state.get(rootKey))?.openPRs ?? {});
  const starts = open.map(async ([url, last]) => {
    const pull = await readOrSkip(context, pullKey(url));
    const isHere = (address: string) => equalsIgnoringCase(address, list);
    const sent = pull?.sent?.find((version) => isHere(version.list));
    const olderFirst = pull?.sent?.[0]?.version !== 1 && isHere(context.config.list.address);
    const mail = olderFirst ? (pull?.referencesMessageIds?.[0] ?? last) : sent?.mails[0]?.messageId;
    return mail ? { mail, time: (timeIn(mail) ?? Date.now() - UNKNOWN_AGE) - HOUR } : [];
  });
  return (await Promise.all(starts)).flat().sort((a, b) => a.time - b.time)[0];
}

/** After a rewrite, the queued mails have to be found again too. */
function lastKnown(ledger: InboundState, list: string): StartPoint | undefined {
  const cursor = ledger.cursors?.[list];
  const [oldest] = (ledger.queue ?? [])
    .filter((entry) => entry.list === list)
    .sort((a, b) => a.seenAt.localeCompare(b.seenAt));
  if (!cursor) return undefined;
  const time = Math.min(...[cursor.readAt, oldest?.seenAt ?? cursor.readAt].map(Date.parse));
  return { mail: oldest?.place.blob ?? cursor.blob, time: time - DAY };
}

export async function readList(
  context: Context,
  ledger: InboundState,
  list: List,
): Promise<ListFetchResult> {
  const address = list.config.address.toLowerCase();
  const own = ledger.cursors?.[address];
  const stored = await Promise.all(list.olderSlots.map((slot) => readOrSkip(context, slot)));
  const index = stored.findIndex((cursor) => isObjectId(cursor?.latestRevision ?? ""));
  const older = stored[index]?.latestRevision;
  const skipped = older !== undefined && older !== own?.commit;
  const from: Cursor | undefined = skipped ? { commit: older, epoch: own?.epoch } : own;

  const { cursor, ...reading } = await list.archive.readAfter(
    from,
    async () => lastKnown(ledger, address) ?? oldestSubmission(context, address),
  );
  const last = reading.mails.at(-1);
  const readAt = isoTime(reading.complete ? Date.now() : Math.min(last?.time ?? 0, Date.now()));
  const moved = cursor && cursor.commit !== from?.commit;
  return {
    ...reading,
    list: address,
    cursor: moved ? { ...cursor, blob: last?.place.blob ?? from?.blob, readAt } : undefined,
    olderSlot: list.olderSlots[index],
    skipped,
  };
}
