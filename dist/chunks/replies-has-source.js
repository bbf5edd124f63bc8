import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  archiveKindOf
} from "./archive-kinds.js";
import {
  allLists
} from "./config-routes.js";
import {
  defineRecord
} from "./github-bot.js";
import {
  equalsIgnoringCase
} from "./util-text.js";

// src/replies/has-source.ts
import * as z from "../vendor/zod.js";
var mailboxKey = defineRecord("gitgitgadget:mailbox", z.object({ isRead: z.boolean() }));
async function hasMailSource(context, address) {
  const hasArchive = allLists(context.config).some(
    (list) => equalsIgnoringCase(list.address, address) && archiveKindOf(list)
  );
  return hasArchive || !!(await readOrSkip(context, mailboxKey))?.isRead;
}
async function noteMailbox(context, isRead) {
  if (!!(await readOrSkip(context, mailboxKey))?.isRead === isRead) return;
  await context.state.update("note whether the bot's mailbox is read", (transaction) => {
    transaction.set(mailboxKey, { isRead });
    return Promise.resolve();
  });
}

export {
  mailboxKey,
  hasMailSource,
  noteMailbox
};
