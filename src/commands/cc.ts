import { addCc } from "../description/index.ts";
import { parseMailboxes, uniqueMailboxes } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";

/**
 * Returns the part of the command's text that lists addresses, without bullets. The list ends
 * before the first later line that has no address, or that is a quote or another command.
 */
function addressListIn(text: string): string {
  const lines = text.split("\n");
  const endsList = (line: string) => !/\w@/.test(line) || /^\s*[/>]/.test(line);
  const end = lines.findIndex((line, index) => index > 0 && endsList(line));
  const list = end < 0 ? lines : lines.slice(0, end);
  return list.map((line) => line.replace(/^\s*[-*] /, "")).join("\n");
}

/** `/cc`: adds addresses to the Cc lines of the pull request's description. */
export const cc: Handler = async (_, { pull, text }) => {
  const { mailboxes, unreadable } = parseMailboxes(addressListIn(text));
  if (unreadable.length || !mailboxes.length)
    throw new UserError(messages.ccUnreadable(unreadable));
  if (mailboxes.length > LIMITS.addressesACommand)
    throw new UserError(messages.ccTooMany(LIMITS.addressesACommand));
  await addCc(pull, mailboxes);
  // The answer lists all given addresses, not only the new ones. An earlier run may have added them
  // and then died before it could answer.
  return messages.ccDone(uniqueMailboxes(mailboxes));
};
