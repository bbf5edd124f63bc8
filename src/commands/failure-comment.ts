import { nameOf, type PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { BudgetExceededError } from "../util/errors.ts";
import * as messages from "./messages.ts";
import { failureKey } from "./source.ts";

export interface Failure {
  /** The command's name, and the key that its answer is going to have. */
  name: string;
  key: string;
  error: unknown;
  /** The catch-up will not try again. */
  final?: boolean;
}

/** One comment for each command, however often that fails. It is not the command's outcome. */
export async function postFailureComment(
  { comments, report, settings }: Services,
  place: PullRef,
  { name, key, error, final = false }: Failure,
): Promise<void> {
  const text = messages.failed(name, report.explain(error), settings.run.url, final);
  await comments.upsert(place, failureKey(key), text);
}

/** Apologizes for an error of `work`, and passes it on. */
export async function withFailureComment<T>(
  services: Services,
  place: PullRef,
  failure: Omit<Failure, "error">,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExceededError) throw error;
    await postFailureComment(services, place, { ...failure, error }).catch((second: unknown) => {
      services.report.warn(
        `${nameOf(place)} could not be told: ${services.report.explain(second)}`,
      );
    });
    throw error;
  }
}
