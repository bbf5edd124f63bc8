// Whether a list's replies reach the pull requests. Only `mirror-mailing-list` is given the login of
// the bot's mailbox, so it notes in the state that it reads one.
import * as z from "zod";
import { archiveKindOf } from "../archive/kinds.ts";
import { allLists } from "../config/routes.ts";
import type { Context } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { defineRecord } from "../state/key.ts";
import { equalsIgnoringCase } from "../util/text.ts";

export const mailboxKey = defineRecord("gitgitgadget:mailbox", z.object({ isRead: z.boolean() }));

/** Whether the list has an archive, or the bot's mailbox is read. The mailbox serves every list. */
export async function hasMailSource(context: Context, address: string): Promise<boolean> {
  const hasArchive = allLists(context.config).some(
    (list) => equalsIgnoringCase(list.address, address) && archiveKindOf(list),
  );
  return hasArchive || !!(await readOrSkip(context, mailboxKey))?.isRead;
}

/** Stores whether the mailbox is read, if that has changed. */
export async function noteMailbox(context: Context, isRead: boolean): Promise<void> {
  if (!!(await readOrSkip(context, mailboxKey))?.isRead === isRead) return;
  await context.state.update("note whether the bot's mailbox is read", (transaction) => {
    transaction.set(mailboxKey, { isRead });
    return Promise.resolve();
  });
}
