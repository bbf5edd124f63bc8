import { addCc } from "../description/index.ts";
import { parseMailboxes, uniqueMailboxes } from "../mail/address.ts";
import { Refusal } from "../util/errors.ts";
import type { Handler } from "./invocation.ts";
import * as say from "./messages.ts";

/** More than mail servers take for one mail. */
const MAX_ADDRESSES = 100;

export const cc: Handler = async (_, { pull, text }) => {
  const lines = text.split("\n");
  const end = lines.findIndex((line, i) => i > 0 && (!/\w@/.test(line) || /^\s*[/>]/.test(line)));
  const list = lines.slice(0, end < 0 ? undefined : end).map((l) => l.replace(/^\s*[-*] /, ""));
  const { mailboxes, unreadable } = parseMailboxes(list.join("\n"));
  if (unreadable.length || !mailboxes.length) throw new Refusal(say.ccUnreadable(unreadable));
  if (mailboxes.length > MAX_ADDRESSES) throw new Refusal(say.ccTooMany(MAX_ADDRESSES));
  await addCc(pull, mailboxes);
  // The same words whether this run added them or an earlier one, which died before it could say so.
  return say.ccDone(uniqueMailboxes(mailboxes));
};
