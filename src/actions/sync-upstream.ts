import { getInput } from "@actions/core";
import { job } from "../sync/job.ts";
import { runAction } from "./run-action.ts";

await runAction({
  ...job,
  async run(context, trigger) {
    const app = { clientId: getInput("app-client-id"), privateKey: getInput("app-private-key") };
    if (!app.clientId || !context.config.sync.length) return job.run(context, trigger);
    const { runAsApp } = await import("../sync/as-app.ts");
    await runAsApp(context, app, (asApp) => job.run(asApp, trigger));
  },
});
