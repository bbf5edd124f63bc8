// What the state knows of a command that sends mail. Its answer is no proof, as that can be deleted.
import type { Context } from "../run/context.ts";
import { outboxSlot, type Sending } from "../submit/records.ts";
import { Fault } from "../util/errors.ts";
import type { Invocation } from "./invocation.ts";
import { refusalSlot } from "./records.ts";

/** The sending that the command began or took up. */
export const sendingOf = async (
  { state }: Context,
  url: string,
  key: string,
): Promise<Sending | undefined> =>
  (await state.get(outboxSlot(url)))?.sendings.find(({ commands }) => commands.includes(key));

/** Makes a refusal stand after its cause has gone. It is worth giving even if it cannot be stored. */
export async function keepRefusal(
  { state, report }: Context,
  { pull, key, onClaim }: Pick<Invocation, "pull" | "key" | "onClaim">,
  answer: string,
): Promise<void> {
  try {
    await state.update(`note a refusal on ${pull.url}`, async (draft) => {
      await onClaim?.(draft);
      await draft.change(refusalSlot(pull.url, key), (stored) => stored ?? { answer });
    });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    report.warn(error.message);
  }
}
