// Gives each mail in a DMARC wrapper its own Message-ID back. Answers to such a mail name either
// its own ID or the wrapper's, so both get a record.
import { FIDELITY, type MailSource, type SourceMail } from "../../archive/types.ts";
import { summarizeMail } from "../../archive/summary.ts";
import { readHeaders } from "../../mail/incoming/headers.ts";
import { mailKey } from "../../state/records.ts";
import type { Session } from "./session.ts";
import type { SourceResult } from "./sources.ts";
import type { PendingMail } from "./threading.ts";

/** How many bytes of mails are kept, so that posting need not download them again. */
const KEPT_BYTES = 20 * 2 ** 20;

/** Whether a mail may be a wrapper around a reply, or around one of the bot's mails. */
function mayBeWrapper(mail: SourceMail, source: MailSource, { context }: Session): boolean {
  const { name, address } = context.config.sender;
  if (!mail.hasParts || source.fidelity === FIDELITY.rebuilt) return false;
  if (mail.messageId.endsWith(`.${address}`)) return false;
  return mail.from.name.includes(mail.ancestors.length ? " via " : ` via ${name}`);
}

/** Replaces each wrapper among a source's new mails by the mail in it. */
export async function unwrapMails(session: Session, result: SourceResult): Promise<SourceResult> {
  const { source } = result;
  let keptBytes = 0;
  const unwrapMail = async (mail: SourceMail): Promise<SourceMail> => {
    const raw = await source.load(mail.locator);
    if (!raw) return mail;
    keptBytes += raw.bytes.length;
    if (keptBytes <= KEPT_BYTES) session.loaded.set(`${source.id} ${mail.messageId}`, raw);
    // This module is imported only when needed, because it loads the large mail parser.
    const { unwrap } = await import("../../mail/incoming/wrapper.ts");
    const list = session.lists.get(mail.list) ?? { address: mail.list };
    const original = await unwrap(raw.bytes, list);
    if (!original) return mail;
    const inner = summarizeMail(readHeaders(original), mail.messageId.replace("@", "."));
    return { ...mail, ...inner, aliasId: mail.messageId };
  };
  const mails: SourceMail[] = [];
  for (const mail of result.mails) {
    mails.push(mayBeWrapper(mail, source, session) ? await unwrapMail(mail) : mail);
  }
  return { ...result, mails };
}

/** Makes the mails that answer an alias answer the mail that it stands for. */
export function resolveAliases(mails: readonly PendingMail[]): PendingMail[] {
  const originals = new Map(mails.map(({ aliasId, messageId }) => [aliasId, messageId]));
  return mails.map((mail) => ({
    ...mail,
    ancestors: mail.ancestors.map((id) => originals.get(id) ?? id),
  }));
}

/** Copies the record of each mail that has an alias, so that later answers to the alias find it. */
export function recordAliases({ known, changes }: Session, mails: readonly PendingMail[]): void {
  for (const { messageId, aliasId } of mails) {
    const record = known.get(messageId);
    if (!aliasId || !record?.pullRequestURL) continue;
    const copy = { ...record, messageID: aliasId, below: record.below ?? messageId };
    changes.push((transaction) => transaction.change(mailKey(aliasId), (stored) => stored ?? copy));
  }
}
