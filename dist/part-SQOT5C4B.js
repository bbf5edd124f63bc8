import {
  createContext,
  createServices
} from "./part-ES2IVJSS.js";
import {
  plural
} from "./part-PMHVKY62.js";
import {
  LimitReached
} from "./part-RF7WSTNF.js";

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
    if (error instanceof LimitReached && priority === "background") report.warn(error.message);
    else report.fail(error);
    await job.apologize?.(services, trigger, error).catch((second) => {
      report.fail(second, "The pull request could not be told");
    });
  } finally {
    await services.workspace.dispose();
  }
}
async function forEach({ report, deadline }, items, name, work) {
  const failed = [];
  for (const [index, item] of items.entries()) {
    try {
      if (Date.now() > deadline) throw new LimitReached("This run has used up its time.");
      await work(item);
    } catch (error) {
      if (error instanceof LimitReached) {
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
  forEach
};
