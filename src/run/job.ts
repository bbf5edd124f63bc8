import type { Priority } from "../github/rate-limiter.ts";
import { BudgetExceededError } from "../util/errors.ts";
import type { OutputValue, Report } from "../util/report.ts";
import { plural } from "../util/text.ts";
import { type Context, createContext, createServices, type Services } from "./context.ts";
import type { Settings } from "./settings.ts";

/**
 * The event that started a run. If the event is not one that the job handles and there is no URL,
 * the job looks for all the work that earlier runs missed.
 */
export interface Trigger {
  event: string;
  payload: unknown;
  /** The input `pr-comment-url` or `pr-url`. */
  url?: string;
}

/** One of the five jobs, as both the actions and the command line run it. */
export interface Job {
  name: string;
  /** The job's outputs, each with the value that it has if the run does nothing. */
  outputs: Record<string, OutputValue>;
  /** Returns the priority of the run's API requests, for the rate limiter. */
  priority(trigger: Trigger): Priority;
  /** Returns the reason why an event needs no work, if it needs none. Sends no request. */
  ignores?(trigger: Trigger): string | undefined;
  run(context: Context, trigger: Trigger): Promise<void>;
  /**
   * Tells the user who is waiting for an answer that the run failed. It gets only the services,
   * because the configuration may be the cause.
   */
  reportFailure?(services: Services, trigger: Trigger, error: unknown): Promise<void>;
}

/** Runs a job and cleans up after it. Errors are added to the report, not thrown. */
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
      report.fail(second, "Could not report the failure on the pull request");
    });
  } finally {
    // With this line in the log, a maintainer can restore a state that was deleted or set back.
    const { lastPushed } = services.state;
    if (lastPushed) report.info(`The state is now at commit ${lastPushed}.`);
    await services.workspace.dispose();
  }
}

/**
 * Calls `work` for each item in order, and returns the items that were not finished. If one item
 * fails, the error is reported and the next item is processed. If the run is out of time or API
 * requests, the remaining items are left for the next run.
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
