// Retries the Cc recipients that the mail server rejected for now, after the send itself is done.
import type { Pull } from "../github/pulls.ts";
import type { Rejection } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { DAY, isoTime } from "../util/time.ts";
import { deleteSpool, entryId } from "./entries.ts";
import type { Lease } from "./lease.ts";
import type { MailSender } from "./mail-sender.ts";
import * as messages from "./messages.ts";
import { batchSizeOf } from "./progress.ts";
import { type DeferredRecipients, type OutboxEntry, spoolKey } from "./records.ts";
import { withCancellation } from "./signals.ts";
import { takeLease, withMailSender } from "./start-send.ts";

/** How long after the first rejection a Cc recipient is still retried. */
export const CC_RETRY_TIME = DAY;

/** Returns the changes after mail number `index` was sent to `to` and reached all but `rejections`. */
function afterRetry(
  { deferred }: OutboxEntry,
  index: number,
  to: readonly string[],
  rejections: readonly Rejection[],
): Partial<OutboxEntry> {
  const recipients: DeferredRecipients["recipients"] = {};
  let failed = deferred?.failed;
  for (const [address, owed] of Object.entries(deferred?.recipients ?? {})) {
    const rejection = rejections.find((one) => one.address === address);
    if (rejection?.permanent) failed = { ...failed, [address]: rejection.reply };
    const isSettled = to.includes(address) && (!rejection || rejection.permanent);
    const mails = owed.mails.filter((other) => !isSettled || other !== index);
    if (mails.length) recipients[address] = { mails, reply: rejection?.reply ?? owed.reply };
  }
  return { deferred: deferred && { ...deferred, recipients, failed } };
}

/** Sends each mail to those who still need it. A recipient who is rejected waits for the next run. */
async function sendOwedMails(context: Context, url: string, lease: Lease, sender: MailSender) {
  const spool = await context.state.get(spoolKey(url, entryId(lease.entry)));
  const rejected = new Set<string>();
  for (const [index, mail] of spool?.mails.entries() ?? []) {
    const waiting = Object.entries(lease.entry.deferred?.recipients ?? {})
      .filter(([address, { mails }]) => mails.includes(index) && !rejected.has(address))
      .map(([address]) => address);
    while (waiting.length) {
      const to = waiting.splice(0, batchSizeOf(lease.entry));
      const rejections = await sender.sendToCc(lease, mail, to);
      for (const { address, permanent } of rejections) if (!permanent) rejected.add(address);
      lease.note(afterRetry(lease.entry, index, to, rejections));
      if (to.every((address) => rejected.has(address))) continue;
      await lease.renew(`record a late Cc of ${lease.entry.name}`);
    }
  }
}

/** Tells the user about the recipients that are given up, and schedules the next retry if any. */
async function endRetry(context: Context, url: string, pull: Pull | undefined, lease: Lease) {
  const { deferred, name } = lease.entry;
  const owed = Object.entries(deferred?.recipients ?? {});
  const age = Date.now() - Date.parse(deferred?.since ?? "");
  const { config, comments } = context;
  if (deferred && owed.length && age < CC_RETRY_TIME && pull?.open && !config.paused) {
    // The delays grow, so that a day takes about 25 retries and not one in every scheduled run.
    const retryAt = isoTime(Date.now() + age / 4);
    await lease.release(`postpone a Cc of ${name}`, { deferred: { ...deferred, retryAt } });
    return;
  }
  const missed = { ...deferred?.failed };
  for (const [address, { reply }] of owed) missed[address] = reply;
  if (pull && Object.keys(missed).length) {
    await comments.post(pull, `${entryId(lease.entry)}:cc`, messages.ccGivenUp(name, missed));
  }
  await lease.release(`end the retries of ${name}`, { deferred: undefined }, (transaction) =>
    deleteSpool(transaction, url, lease.entry),
  );
}

/** Retries the deferred recipients of a finished send if that is due. `pull` may be deleted. */
export async function retryDeferred(
  context: Context,
  url: string,
  pull: Pull | undefined,
  entry: OutboxEntry,
): Promise<void> {
  const maySend = pull?.open && !context.config.paused;
  if (maySend && Date.now() < Date.parse(entry.deferred?.retryAt ?? "")) return;
  const lease = await takeLease(context, url, entry, {});
  await withMailSender(context, (sender) =>
    withCancellation(context, lease, sender, async () => {
      try {
        if (maySend) await sendOwedMails(context, url, lease, sender);
      } finally {
        await endRetry(context, url, pull, lease);
      }
    }),
  );
}
