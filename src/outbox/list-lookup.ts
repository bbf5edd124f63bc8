// Finds out whether a mail that the server did not confirm has reached the list anyway.
import * as z from "zod";
import { openSources } from "../archive/kinds.ts";
import type { ListLocation, StartPoint } from "../archive/types.ts";
import { allLists } from "../config/routes.ts";
import { Workspace } from "../git/workspace.ts";
import { type Context, remoteFor } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { defineRecord } from "../state/key.ts";
import { OperationalError } from "../util/errors.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { DAY, HOUR } from "../util/time.ts";
import { decompressMail, type StoredMail } from "./records.ts";

export interface ListLookup {
  /** The Message-IDs of mails that the list has, from about the time of the wanted mail on. */
  found: Set<string>;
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

/** Starts the search before the mail's Date header, by which some archives sort their mails. */
function startPointOf(mail: StoredMail): StartPoint {
  const date = /^Date: (.*)/m.exec(decompressMail(mail).bytes.toString("latin1"))?.[1] ?? "";
  return { messageId: mail.messageId, time: (Date.parse(date) || Date.now() - DAY) - HOUR };
}

/** Reads the list's sources from `start` on, and adds what they show to `lookup`. */
async function readSources(
  context: Context,
  lists: readonly ListLocation[],
  start: StartPoint,
  lookup: ListLookup,
): Promise<void> {
  const { settings, report } = context;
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
      for (const { messageId } of result?.mails ?? []) lookup.found.add(messageId);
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
  const found = new Set((await readOrSkip(context, arrivalsKey))?.arrived);
  const lookup = { found, hasArchive: false, isComplete: true };
  const lists = allLists(context.config).filter(({ address }) =>
    equalsIgnoringCase(address, mail.recipients[0] ?? ""),
  );
  // Several routes may name one list, and only some of them its archive.
  const list = lists.find((one) => one.archive ?? one["archive-mirror"]) ?? lists[0];
  if (list) await readSources(context, [list], startPointOf(mail), lookup);
  return lookup;
}
