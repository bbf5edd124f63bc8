// Finds out whether a mail that the server did not confirm has reached the list anyway.
import * as z from "zod";
import { openSources } from "../archive/kinds.ts";
import type { ListLocation, SourceMail } from "../archive/types.ts";
import { allLists } from "../config/routes.ts";
import { Workspace } from "../git/workspace.ts";
import { type Context, remoteFor } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { defineRecord } from "../state/key.ts";
import { mailKey } from "../state/records.ts";
import { OperationalError } from "../util/errors.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { DAY, HOUR } from "../util/time.ts";
import { hasReplacedId, looksLike } from "./own-mail.ts";
import { decompressMail, type StoredMail } from "./records.ts";

export interface ListLookup {
  /**
   * The mails that the list has, from about the time of the wanted mail on. A key is the bot's own
   * Message-ID, and its value is the one on the list, which a provider may have put in its place.
   */
  found: Map<string, string>;
  /** True if a source that shows the bot's own mails exists, so the mail may still appear there. */
  hasArchive: boolean;
  /** False if such a source could not be read completely. */
  isComplete: boolean;
}

/**
 * The part of `mirror-mailing-list`'s record that lists our mails which it has seen on the list.
 * That job may read sources for which this one has no login.
 */
const arrivalsKey = defineRecord(
  "gitgitgadget:mirror",
  z.object({ arrived: z.array(z.string()).optional() }),
);

function dateOf(mail: StoredMail): number {
  const date = /^Date: (.*)/m.exec(decompressMail(mail).bytes.toString("latin1"))?.[1] ?? "";
  return Date.parse(date) || Date.now() - DAY;
}

/** Adds a source's mails to `found`, also under the Message-IDs that a provider has replaced. */
async function addMails(
  context: Context,
  wanted: StoredMail,
  mails: readonly SourceMail[],
  found: ListLookup["found"],
): Promise<void> {
  const sent = { subject: wanted.subject, time: dateOf(wanted) };
  for (const mail of mails) {
    const { messageId, originalId } = mail;
    found.set(messageId, found.get(messageId) ?? messageId);
    if (!hasReplacedId(mail, context.config)) continue;
    // A mail that has a record is known to be another one, or was found by that record already.
    const isWanted = looksLike(mail, sent) && !(await readOrSkip(context, mailKey(messageId)));
    const ownId = originalId ?? (isWanted ? wanted.messageId : undefined);
    if (ownId && (found.get(ownId) ?? ownId) === ownId) found.set(ownId, messageId);
  }
}

/** Reads the list's sources from shortly before `mail` on, and adds what they show to `lookup`. */
async function readSources(
  context: Context,
  lists: readonly ListLocation[],
  mail: StoredMail,
  lookup: ListLookup,
): Promise<void> {
  const { settings, report } = context;
  // Some archives sort their mails by the Date header, so the search starts before that.
  const start = { messageId: mail.messageId, time: dateOf(mail) - HOUR };
  // A source reads only once, so each search needs new sources with repositories of their own.
  const workspace = new Workspace(settings.tempDir);
  const sources = await openSources(
    { settings, report, workspace, remoteFor: (repository) => remoteFor(context, repository) },
    lists,
  );
  try {
    for (const source of sources) {
      const result = await source
        .read({ queued: [], findStart: () => Promise.resolve(start) })
        .catch((error: unknown) => {
          if (!(error instanceof OperationalError)) throw error;
          report.warn(`${source.title}: ${error.message}`);
        });
      await addMails(context, mail, result?.mails ?? [], lookup.found);
      if (!source.showsOwnMail) continue;
      lookup.hasArchive = true;
      if (!result || result.hasGap) lookup.isComplete = false;
    }
  } finally {
    await Promise.allSettled(sources.map(async (source) => source.close?.()));
    await workspace.dispose();
  }
}

/** Looks for a mail on the list that is its first recipient. A preview is never found. */
export async function lookUpOnList(context: Context, mail: StoredMail): Promise<ListLookup> {
  const [arrivals, record] = await Promise.all([
    readOrSkip(context, arrivalsKey),
    readOrSkip(context, mailKey(mail.messageId)),
  ]);
  const found = new Map(arrivals?.arrived?.map((id) => [id, id]));
  if (record?.sentAs) found.set(mail.messageId, record.sentAs);
  const lookup = { found, hasArchive: false, isComplete: true };
  const lists = allLists(context.config).filter(({ address }) =>
    equalsIgnoringCase(address, mail.recipients[0] ?? ""),
  );
  // Several routes may name one list, and only some of them its archive.
  const list = lists.find((one) => one.archive ?? one["archive-mirror"]) ?? lists[0];
  if (list) await readSources(context, [list], mail, lookup);
  return lookup;
}
