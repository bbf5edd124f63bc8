// Works out where an interrupted send continues. The state may show too few mails: if the last run
// could not save its progress, or if someone set the state back.
import type { Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { entryId } from "./entries.ts";
import { readProgress } from "./messages.ts";
import { unconfirmedTries, withUnconfirmedTry } from "./progress.ts";
import type { OutboxEntry } from "./records.ts";

/**
 * The hidden key of the comment that says that `delivered` mails were sent. The comment is posted
 * when that fact cannot be stored in the state, and keeps the next run from repeating the last one.
 */
export const progressCommentKey = (entry: OutboxEntry, delivered: number): string =>
  `${entryId(entry)}:${delivered === entry.total ? "all" : delivered}-sent`;

/** Returns the highest number of sent mails that the bot's comments on failed attempts name. */
async function findReportedProgress({ bot, comments }: Services, pull: Pull, entry: OutboxEntry) {
  const keys = entry.commands.flatMap((key) => [`${key}:failed`, `${key}:stopped`]);
  const reports = (await comments.all(pull)).filter(
    (comment) => bot.certainlyWrote(comment) && keys.some((key) => bot.wrote(comment, key)),
  );
  return Math.max(0, ...reports.map(({ body }) => readProgress(body, entry)));
}

/**
 * Returns the changes that bring an entry up to date with how far earlier runs got. If the last run
 * never released its lease, the outcome of the next mail is unknown, unless a comment tells it.
 */
export async function recoverProgress(
  services: Services,
  pull: Pull,
  entry: OutboxEntry,
): Promise<Partial<OutboxEntry>> {
  const cleared = { owed: undefined, unconfirmed: undefined, rejections: undefined };
  const reported = await findReportedProgress(services, pull, entry);
  for (const delivered of entry.lease ? [entry.total, entry.delivered + 1] : []) {
    if (delivered < reported) continue;
    if (await services.comments.find(pull, progressCommentKey(entry, delivered))) {
      return { ...cleared, delivered };
    }
  }
  if (reported <= entry.delivered) return { unconfirmed: unconfirmedTries(entry) };
  // The lost part of the state may have said that the next mail got no answer.
  const unconfirmed = reported < entry.total ? withUnconfirmedTry(entry, Date.now()) : undefined;
  return { ...cleared, delivered: reported, unconfirmed };
}
