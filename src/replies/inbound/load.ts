import { type IncomingMail, parseMail, unreadableMail } from "../../mail/incoming/parse.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import * as messages from "../messages.ts";
import type { QueuedMail } from "./state.ts";
import type { List } from "./lists.ts";

/** A mail in full. Its `problem` says if the archive has lost it, or it cannot be read. */
export async function loadMail(list: List | undefined, entry: QueuedMail): Promise<IncomingMail> {
  const stored = await list?.archive.load(entry.place);
  if (!stored) return unreadableMail(Buffer.alloc(0), messages.noLongerThere());
  const mail = await parseMail(stored.bytes, stored.size);
  // Some lists put their own address into From, and the writer's into Reply-To or Cc.
  const isList = ({ address }: { address: string }) => equalsIgnoringCase(address, entry.list);
  if (!isList(mail.from)) return mail;
  const named = mail.recipients.filter(({ name }) => mail.from.name.startsWith(`${name} via `));
  const writer = [...mail.replyTo, ...named].find((other) => !isList(other));
  return writer ? { ...mail, from: writer } : mail;
}
