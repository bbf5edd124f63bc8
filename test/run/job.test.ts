import { createContext, remoteFor } from "../../src/run/context.ts";
import { processEach } from "../../src/run/job.ts";
import { OperationalError, BudgetExceededError } from "../../src/util/errors.ts";
import { expect, test } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

test("continues after a failed item, and stops when the request budget is used up", async ({
  sandbox,
}) => {
  const services = servicesFor(sandbox);
  const done = [];

  const left = await processEach(services, [1, 2, 3, 4], String, async (item) => {
    if (item === 1) throw new OperationalError("Broken.");
    if (item === 3) throw new BudgetExceededError("Spent.");
    done.push(item);
  });

  expect([done, left]).toEqual([[2], [1, 3, 4]]);
  expect(services.report.entries).toEqual([
    { level: "failure", text: "1: Broken." },
    { level: "warning", text: "Spent. Left: 2 items." },
  ]);
});

test("reads the configuration from the default branch, or says that it lacks one", async ({
  sandbox,
}) => {
  const read = () => createContext(servicesFor(sandbox, { config: undefined }));

  await expect(read()).rejects.toThrow(/has no \.github\/gitgitgadget\.yml.*gitgitgadget init/);
  sandbox.commitConfig("workflows");
  expect((await read()).config.list.address).toBe("teapot@lists.example.org");
});

test("gives a token only to a repository on the forge", async ({ sandbox }) => {
  const context = await createContext(servicesFor(sandbox, { upstreamToken: "ghs_up" }));

  const sources = ["mia/teapot", "teapot/teapot", sandbox.inbox.url, "../teapot"];

  expect(sources.map((source) => remoteFor(context, source).token)).toEqual([
    sandbox.token.value,
    "ghs_up",
    undefined,
    undefined,
  ]);
});
