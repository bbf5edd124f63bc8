import {
  createContext,
  createServices
} from "./run-context.js";
import {
  plural
} from "./util-text.js";
import {
  BudgetExceededError
} from "./util-errors.js";

// src/run/job.ts
async function runJob(job, settings, trigger, report) {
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
    await job.reportFailure?.(services, trigger, error).catch((second) => {
      report.fail(second, "Could not report the failure on the pull request");
    });
  } finally {
    const { lastPushed } = services.state;
    if (lastPushed) report.info(`The state is now at commit ${lastPushed}.`);
    await services.workspace.dispose();
  }
}
async function processEach({ report, deadline }, items, name, work) {
  const failed = [];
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

export {
  runJob,
  processEach
};
