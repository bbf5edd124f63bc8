import { formatPullRef, type PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { BudgetExceededError } from "../util/errors.ts";
import * as messages from "./messages.ts";
import { failureKey } from "./comments.ts";

export interface CommandFailure {
  /** The command's name, without the slash. */
  name: string;
  /** The hidden key that the command's answer will have. */
  key: string;
  error: unknown;
  /** True if no scheduled run will try the command again. */
  final?: boolean;
}

/**
 * Tells the user that a command failed. Further failures update the same comment. It does not count
 * as the command's answer, so the scheduled run still retries the command.
 */
export async function postFailureComment(
  { comments, report, settings }: Services,
  place: PullRef,
  { name, key, error, final = false }: CommandFailure,
): Promise<void> {
  const text = messages.failed(name, report.explain(error), settings.run.url, final);
  await comments.upsert(place, failureKey(key), text);
}

/**
 * Runs `work`. If that throws, posts a failure comment and rethrows the error. Running out of the
 * API request budget gets no comment: a later run continues the work.
 */
export async function withFailureComment<T>(
  services: Services,
  place: PullRef,
  failure: Omit<CommandFailure, "error">,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExceededError) throw error;
    await postFailureComment(services, place, { ...failure, error }).catch((second: unknown) => {
      services.report.warn(
        `Could not post the failure comment on ${formatPullRef(place)}: ${services.report.explain(second)}`,
      );
    });
    throw error;
  }
}
