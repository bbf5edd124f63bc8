import { check, type Scenario } from "./scenario.ts";

export const sync: Scenario = {
  rows: ["sync"],

  async play({ sandbox }, { meter, report }) {
    const run = await meter.action(sandbox, (options) => sandbox.run("sync-upstream", options));
    for (const { name } of [sandbox.mirror, sandbox.upstream, sandbox.topics]) {
      const asked = run.requests.count(new RegExp(`^POST /${name}(\\.git)?/git-upload-pack`));
      check(asked > 0, `a listing of ${name}`, run.log);
    }
    check(run.outputs.updated === "0" && run.outputs.deleted === "0", "no ref moved", run.log);
    report("sync", run.figures, "listed three repositories, and moved no ref");
  },
};
