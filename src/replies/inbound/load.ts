import type { Mailbox } from "../../mail/address.ts";
import { type IncomingMail, parseMail, unreadableMail } from "../../mail/incoming/parse.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import * as messages from "../messages.ts";
import type { Session } from "./session.ts";
import type { QueuedMail } from "./state.ts";

/**
 * The real writer. Some lists put their own address in From, and the writer's in Reply-To or Cc.
 */
function findWriter({ from, replyTo, recipients }: IncomingMail, list: string): Mailbox {
  const isList = ({ address }: Mailbox) => equalsIgnoringCase(address, list);
  if (!isList(from)) return from;
  const namedInFrom = recipients.filter(({ name }) => from.name.startsWith(`${name} via `));
  return [...replyTo, ...namedInFrom].find((mailbox) => !isList(mailbox)) ?? from;
}

/** Loads and parses a whole mail. Its `problem` is set if the mail is gone or cannot be parsed. */
export async function loadMail({ sources }: Session, queued: QueuedMail): Promise<IncomingMail> {
  const raw = await sources.find(({ id }) => id === queued.sourceId)?.load(queued.locator);
  if (!raw) return unreadableMail(Buffer.alloc(0), messages.noLongerThere());
  const mail = await parseMail(raw.bytes, raw.size);
  return { ...mail, from: findWriter(mail, queued.list) };
}
