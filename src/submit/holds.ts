// Mail that a list holds for its moderator: the warnings before sending, and the check of `/resend`.
import type { ListConfig } from "../config/schema.ts";
import { listName } from "../config/routes.ts";
import { wireSize } from "../mail/compose.ts";
import type { Context } from "../run/context.ts";
import { ownIdOf } from "../series/message-id.ts";
import { stillHeld, verdictsKey } from "../series/verdicts.ts";
import { lastSent, type PullRecord } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import type { SeriesMail } from "./format-series.ts";
import * as messages from "./hold-messages.ts";

const KB = 1024;

/** Returns a warning, in Markdown, for each of the list's limits that some mails exceed. */
export function holdWarnings(list: ListConfig, seriesMails: readonly SeriesMail[]): string[] {
  const { "hold-above-kb": maxKb = Infinity, "hold-at-recipients": tooMany = Infinity } = list;
  const measured = seriesMails.map(({ mail, cc }) => ({
    subject: mail.subject,
    kb: Math.ceil(wireSize(mail) / KB),
    // The list's own address, in To, counts too.
    recipients: cc.length + 1,
  }));
  const large = measured.filter(({ kb }) => kb > maxKb);
  const crowded = measured.filter(({ recipients }) => recipients >= tooMany);
  return [
    ...(large.length ? [messages.heldForSize(listName(list), maxKb, large)] : []),
    ...(crowded.length ? [messages.heldForRecipients(listName(list), tooMany, crowded)] : []),
  ];
}

/** Throws a UserError if the list holds a mail of the last version that was sent. */
export async function checkIsNotHeld({ state }: Context, record: PullRecord | undefined) {
  const version = lastSent(record)?.version;
  if (!version) return;
  const sends = record?.sent?.filter((sent) => sent.version === version) ?? [];
  const sendIds = sends.map(({ mails }) => ownIdOf(mails[0]));
  const held = stillHeld((await state.get(verdictsKey))?.verdicts ?? []);
  if (held.some(({ sendId }) => sendIds.includes(sendId))) {
    throw new UserError(messages.notResentWhileHeld(version));
  }
}
