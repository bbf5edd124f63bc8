// Reads and stores what happened to a command that sends mail. The bot's answer is not enough as a
// record, because someone can delete it.
import type { Context } from "../run/context.ts";
import { type OutboxEntry, outboxKey } from "../outbox/index.ts";
import { isAllowed } from "../series/allow-list.ts";
import { isMaintainer } from "../series/people.ts";
import { readAllowList } from "../series/permissions.ts";
import type { Transaction } from "../state/transaction.ts";
import { OperationalError } from "../util/errors.ts";
import type { Invocation } from "./invocation.ts";
import { rejectionKey } from "./records.ts";

/** Returns the outbox entry that the command with this answer key started or resumed. */
export const findOutboxEntry = async (
  { state }: Context,
  url: string,
  key: string,
): Promise<OutboxEntry | undefined> =>
  (await state.get(outboxKey(url)))?.sendings.find(({ commands }) => commands.includes(key));

/**
 * Whether a rejected command could send mail if it were handled again. A stranger's command could
 * not, because a later `/allow` does not cover it. So strangers cannot grow the state.
 */
export async function couldSendLater(
  context: Context,
  { pull, key, commenter }: Pick<Invocation, "pull" | "key" | "commenter">,
): Promise<boolean> {
  if (await findOutboxEntry(context, pull.url, key)) return true;
  if (isAllowed(await readAllowList(context.state), commenter)) return true;
  return isMaintainer(context, pull, commenter.login);
}

/**
 * Stores the rejection so that a later run never executes this comment, even if the reason no
 * longer applies. If storing fails, only warns, so that the user still gets the answer.
 */
export const storeRejection = (
  context: Context,
  { pull, key, onClaim }: Pick<Invocation, "pull" | "key" | "onClaim">,
  answer: string,
): Promise<void> =>
  updateOrWarn(context, `note a refusal on ${pull.url}`, async (transaction) => {
    await onClaim?.(transaction);
    await transaction.change(rejectionKey(pull.url, key), (stored) => stored ?? { answer });
  });

/** Changes the state. If that fails, only warns. */
export async function updateOrWarn(
  { state, report }: Context,
  what: string,
  change: (transaction: Transaction) => Promise<void>,
): Promise<void> {
  try {
    await state.update(what, change);
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    report.warn(error.message);
  }
}
