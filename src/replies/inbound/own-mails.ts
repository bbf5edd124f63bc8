// Finds the bot's own mails among the new mails, if a provider has replaced their Message-IDs.
import { hasReplacedId } from "../../outbox/own-mail.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { mailKey } from "../../state/records.ts";
import type { Session } from "./session.ts";
import type { SourceResult } from "./sources.ts";
import type { DeliveryRecord } from "./state.ts";

/**
 * Returns the results with `originalId` set on each of the bot's own mails that has a replaced
 * Message-ID, and removed from all other mails. If the mail server did not report a replaced ID
 * when it accepted the mail, that ID is worked out from the list's copy and stored.
 */
export async function identifyOwnMails(
  session: Session,
  results: readonly SourceResult[],
  delivery: DeliveryRecord,
): Promise<SourceResult[]> {
  const { context } = session;
  const all = results.flatMap(({ mails }) => mails);
  const candidates = all.filter((mail) => hasReplacedId(mail, context.config));
  const records = await Promise.all(
    candidates.map(({ messageId }) => readOrSkip(context, mailKey(messageId))),
  );
  const ownIds = new Map(candidates.map((mail, at) => [mail.messageId, records[at]?.originalId]));
  const unknown = candidates.filter((_, at) => !records[at]);
  if (unknown.length) {
    const { learnReplacedIds } = await import("./learn-ids.ts");
    const arrived = [...(delivery.arrived ?? []), ...all.map((mail) => mail.messageId)];
    // Without an archive, a series counts as settled although some of its mails may still come.
    const hasArchive = session.sources.some(({ showsOwnMail }) => showsOwnMail);
    const complete = hasArchive ? (delivery.settled ?? []) : [];
    for (const { id, ownId } of await learnReplacedIds(session, unknown, { arrived, complete })) {
      ownIds.set(id, ownId);
    }
  }
  return results.map((result) => ({
    ...result,
    mails: result.mails.map((mail) => {
      const originalId = ownIds.get(mail.messageId);
      return originalId === mail.originalId ? mail : { ...mail, originalId };
    }),
  }));
}
