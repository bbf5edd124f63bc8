// Asks, in a terminal, for what init cannot find out.
import type * as z from "zod";
import { OperationalError } from "../../util/errors.ts";
import { ask, isTerminal, note } from "../terminal.ts";
import type { InitOptions } from "./options.ts";

/** Whether init may ask questions. --yes means that nobody is there to answer. */
export const mayAsk = ({ yes }: InitOptions): boolean => !yes && isTerminal();

/**
 * Asks until the answer fits `schema`. An `optional` question may be left empty, which gives
 * undefined.
 */
export async function askFor(
  question: string,
  schema: z.ZodType,
  { optional = false } = {},
): Promise<string | undefined> {
  for (;;) {
    const answer = (await ask(question))?.trim();
    if (answer === undefined)
      throw new OperationalError("There was no answer, so nothing was changed.");
    if (optional && !answer) return undefined;
    const [issue] = schema.safeParse(answer).error?.issues ?? [];
    if (!issue) return answer;
    note(`The answer ${issue.message.replace(/;.*/, "")}.`);
  }
}
