import { addCc } from "../description/index.ts";
import { parseMailboxes, uniqueMailboxes } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";

export const cc: Handler = async (_, { pull, text }) => {
  const lines = text.split("\n");
  const end = lines.findIndex((line, i) => i > 0 && (!/\w@/.test(line) || /^\s*[/>]/.test(line)));
  const list = lines.slice(0, end < 0 ? undefined : end).map((l) => l.replace(/^\s*[-*] /, ""));
  const { mailboxes, unreadable } = parseMailboxes(list.join("\n"));
  if (unreadable.length || !mailboxes.length)
    throw new UserError(messages.ccUnreadable(unreadable));
  if (mailboxes.length > LIMITS.addressesACommand)
    throw new UserError(messages.ccTooMany(LIMITS.addressesACommand));
  await addCc(pull, mailboxes);
  // The same words whether this run added them or an earlier one, which died before it could say so.
  return messages.ccDone(uniqueMailboxes(mailboxes));
};
