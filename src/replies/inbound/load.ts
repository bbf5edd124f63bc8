import { FIDELITY } from "../../archive/types.ts";
import { plainSubject, withoutListFooter } from "../../mail/incoming/decorations.ts";
import { splitForward } from "../../mail/incoming/forward.ts";
import { type MailHeaders, readHeaders } from "../../mail/incoming/headers.ts";
import { type IncomingMail, parseMail, unreadableMail } from "../../mail/incoming/parse.ts";
import { unwrap } from "../../mail/incoming/wrapper.ts";
import { restorePeople } from "../../mail/incoming/writer.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import * as messages from "../messages.ts";
import type { Session } from "./session.ts";
import type { QueuedMail } from "./state.ts";

export interface RestoredMail extends IncomingMail {
  /** The address in the From header, as the list sent it. */
  sentFrom: string;
  /** The Message-ID by which the list's archive knows the mail. */
  archiveId: string;
}

/** The names that a list is likely to use as its tag in subjects. */
function namesOf(address: string, headers: MailHeaders): string[] {
  const id = /<([^.>]+)/.exec(headers.get("list-id")?.[0] ?? "")?.[1];
  return [address.slice(0, address.indexOf("@")), id ?? ""];
}

/**
 * Loads and parses a whole mail, and undoes what the list has done to it. Its `problem` is set if
 * the mail is gone or cannot be parsed.
 */
export async function loadMail(session: Session, queued: QueuedMail): Promise<RestoredMail> {
  const source = session.sources.find(({ id }) => id === queued.sourceId);
  const raw =
    session.loaded.get(`${queued.sourceId} ${queued.aliasId ?? queued.messageId}`) ??
    (await source?.load(queued.locator));
  if (!raw) {
    const gone = unreadableMail(Buffer.alloc(0), messages.noLongerThere());
    return { ...gone, sentFrom: "", archiveId: queued.messageId };
  }

  const list = session.lists.get(queued.list) ?? { address: queued.list };
  const headers = readHeaders(raw.bytes);
  const outer = await parseMail(raw.bytes, raw.size);
  const original =
    queued.aliasId || queued.kind === "status" ? await unwrap(raw.bytes, list) : undefined;
  const mail = original ? await parseMail(original) : outer;
  // A wrapper names the writer as any rewritten mail does, but may lack the original's Cc.
  const people = restorePeople(headers, { ...outer, recipients: mail.recipients }, list);
  const isWriterUnknown = equalsIgnoringCase(people.from.address, list.address);
  // A public-inbox may have the wrapper. Mailman's own archives have the mail as it was written.
  const archivedAs =
    original && source?.fidelity === FIDELITY.publicCopy ? queued.aliasId : undefined;
  const { text, forwarded } = splitForward(withoutListFooter(mail.text), mail.subject);
  return {
    ...mail,
    ...people,
    from: original && isWriterUnknown ? mail.from : people.from,
    subject: plainSubject(mail.subject, namesOf(list.address, headers)),
    text,
    forwarded: [...forwarded, ...mail.forwarded],
    sentFrom: outer.from.address,
    archiveId: archivedAs ?? queued.messageId,
  };
}
