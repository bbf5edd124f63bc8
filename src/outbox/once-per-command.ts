// Makes commands idempotent. One comment can be handled several times (by the run for its event, a
// re-run, or a scheduled run), but its mails must be sent only once.
import type { Context } from "../run/context.ts";
import { OperationalError, UserError } from "../util/errors.ts";
import { cancelWithdrawnVersions } from "./cancel.ts";
import { findRepeatedSend, readEntries, StaleStateError } from "./entries.ts";
import { leasedByOtherUntil } from "./lease.ts";
import * as messages from "./messages.ts";
import type { OutboxEntry } from "./records.ts";
import {
  enqueueAndSend,
  type NewSend,
  resumeForCommand,
  resumeSend,
  type SendCommand,
} from "./start-send.ts";
import { checkStateIsCurrent } from "./state-behind.ts";

/**
 * Calls `handleNewCommand` only if the outbox has no entry for the command. Otherwise it resumes
 * that entry or repeats its answer. If another run changes the state meanwhile, it starts again.
 *
 * Returns the comment to post, or undefined if another run is sending this command's mails.
 */
export async function oncePerCommand(
  context: Context,
  command: SendCommand,
  handleNewCommand: () => Promise<string>,
): Promise<string | undefined> {
  await checkStateIsCurrent(context, command.pull);
  for (;;) {
    const entries = await readEntries(context.state, command.pull.url);
    const entry = entries.find(({ commands }) => commands.includes(command.key));
    try {
      if (entry) return await handleRepeatedCommand(context, command, entry);
      await cancelWithdrawnVersions(context, command.pull, command.findWithdrawal);
      return await handleNewCommand();
    } catch (error) {
      if (!(error instanceof StaleStateError)) throw error;
    }
  }
}

/** Handles a command that already has an outbox entry. */
async function handleRepeatedCommand(
  context: Context,
  command: SendCommand,
  entry: OutboxEntry,
): Promise<string | undefined> {
  if (entry.status === "done") return messages.sendSucceeded(entry);
  if (entry.status === "given up") throw new UserError(messages.wasGivenUp(entry.name));
  if (leasedByOtherUntil(entry, context.settings.run)) return undefined;
  if (!command.pull.open) throw new UserError(messages.closed);
  // Only a person may resume a stopped send. A scheduled run reports the failure instead.
  if (entry.status === "stopped" && context.priority === "background") {
    throw new OperationalError(messages.sendInterrupted(entry));
  }
  return resumeSend(context, command, entry);
}

/**
 * Sends the mails that `prepare` returns, once per command. A command that repeats an earlier one
 * continues the send of that one instead. Returns as `oncePerCommand` does.
 */
export function sendOnce(
  context: Context,
  command: SendCommand,
  prepare: () => Promise<NewSend>,
): Promise<string | undefined> {
  return oncePerCommand(context, command, async () => {
    const { pull, digest } = command;
    const earlier = findRepeatedSend(await readEntries(context.state, pull.url), digest);
    if (!earlier) return enqueueAndSend(context, command, await prepare());
    if (earlier.status === "done") throw new UserError(messages.alreadySent(earlier));
    if (leasedByOtherUntil(earlier, context.settings.run)) {
      throw new UserError(messages.alreadySending(earlier));
    }
    return resumeForCommand(context, command, earlier);
  });
}
