// What the state knows of a command that sends mail. Its answer is no proof, as that can be deleted.
import type { Context } from "../run/context.ts";
import { outboxKey, type OutboxEntry } from "../outbox/records.ts";
import { OperationalError } from "../util/errors.ts";
import type { Invocation } from "./invocation.ts";
import { rejectionKey } from "./records.ts";

/** The sending that the command began or took up. */
export const findOutboxEntry = async (
  { state }: Context,
  url: string,
  key: string,
): Promise<OutboxEntry | undefined> =>
  (await state.get(outboxKey(url)))?.sendings.find(({ commands }) => commands.includes(key));

/** Makes a refusal stand after its cause has gone. It is worth giving even if it cannot be stored. */
export async function storeRejection(
  { state, report }: Context,
  { pull, key, onClaim }: Pick<Invocation, "pull" | "key" | "onClaim">,
  answer: string,
): Promise<void> {
  try {
    await state.update(`note a refusal on ${pull.url}`, async (transaction) => {
      await onClaim?.(transaction);
      await transaction.change(rejectionKey(pull.url, key), (stored) => stored ?? { answer });
    });
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    report.warn(error.message);
  }
}
