import type { Priority } from "../github/rate-limiter.ts";
import { BudgetExceededError } from "../util/errors.ts";
import type { OutputValue, Report } from "../util/report.ts";
import { plural } from "../util/text.ts";
import { type Context, createContext, createServices, type Services } from "./context.ts";
import type { Settings } from "./settings.ts";

/** Why a job runs. With neither an event of its own nor a URL, it catches up. */
export interface Trigger {
  event: string;
  payload: unknown;
  /** The input `pr-comment-url` or `pr-url`. */
  url?: string;
}

/** One of the five jobs, as both the actions and the command line run it. */
export interface Job {
  name: string;
  /** Each output, with its value for a run that does nothing. */
  outputs: Record<string, OutputValue>;
  priority(trigger: Trigger): Priority;
  /** Says why an event needs no work, before any request is made. */
  ignores?(trigger: Trigger): string | undefined;
  run(context: Context, trigger: Trigger): Promise<void>;
  /** Tells whoever waits for an answer that the run broke off, even over its configuration. */
  reportFailure?(services: Services, trigger: Trigger, error: unknown): Promise<void>;
}

/** Runs a job to its end. What went wrong is in the report: this does not throw. */
export async function runJob(
  job: Job,
  settings: Settings,
  trigger: Trigger,
  report: Report,
): Promise<void> {
  Object.assign(report.outputs, job.outputs);
  const priority = job.priority(trigger);
  const services = createServices(settings, report, priority);
  try {
    const reason = job.ignores?.(trigger);
    if (reason) report.info(reason);
    else await job.run(await createContext(services), trigger);
  } catch (error) {
    if (error instanceof BudgetExceededError && priority === "background")
      report.warn(error.message);
    else report.fail(error);
    await job.reportFailure?.(services, trigger, error).catch((second: unknown) => {
      report.fail(second, "The pull request could not be told");
    });
  } finally {
    await services.workspace.dispose();
  }
}

/**
 * Works through items in order. One that fails is reported and holds up no other. When the budget
 * of requests or time runs out, the rest is left for the next run. Gives the items not finished.
 */
export async function processEach<T>(
  { report, deadline }: Services,
  items: readonly T[],
  name: (item: T) => string,
  work: (item: T) => Promise<void>,
): Promise<T[]> {
  const failed: T[] = [];
  for (const [index, item] of items.entries()) {
    try {
      if (Date.now() > deadline) throw new BudgetExceededError("This run has used up its time.");
      await work(item);
    } catch (error) {
      if (error instanceof BudgetExceededError) {
        report.warn(`${error.message} Left: ${plural(items.length - index, "item")}.`);
        return [...failed, ...items.slice(index)];
      }
      report.fail(error, name(item));
      failed.push(item);
    }
  }
  return failed;
}
