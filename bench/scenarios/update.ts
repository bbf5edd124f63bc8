import { plural } from "../../src/util/text.ts";
import type { World } from "../world.ts";
import { check, type Scenario } from "./scenario.ts";

function checkPulls({ pulls }: World, log: string): void {
  for (const { pull, stage } of pulls) {
    // seen is built on master, so it contains every series that master contains.
    const labels = {
      none: [],
      seen: ["seen"],
      next: ["next", "seen"],
      master: ["master", "next", "seen"],
    };
    const expected = labels[stage ?? "none"].join();
    const found = pull.labels
      .filter((label) => labels.master.includes(label))
      .sort()
      .join();
    check(found === expected, `the labels [${expected}] on #${pull.number}, not [${found}]`, log);
    const state = stage === "master" ? "closed" : "open";
    check(pull.state === state, `#${pull.number} is ${state}`, log);
  }
}

export const update: Scenario = {
  rows: ["update-first", "update-idle"],

  async play(world, { meter, report }) {
    const { sandbox, pulls } = world;
    const run = () => meter.action(sandbox, (options) => sandbox.run("update-prs", options));
    const first = await run();

    // What exceeds an hour's budget of requests is left for the next run.
    let [last, runs] = [first, 0];
    while (last.figures.writes > 0) {
      check(++runs <= 3 + pulls.length / 20, "an end to the writing", last.log);
      sandbox.clock.advance({ minutes: 61 });
      last = await run();
    }
    checkPulls(world, first.log);

    const found = pulls.filter(({ stage }) => stage).length;
    const result = `${found} of ${pulls.length} pull requests were rightly labelled or closed`;
    report("update-first", first.figures, `after ${plural(runs, "hourly run")}, ${result}`);
    check(last.figures.gitRequests > 0, "a look at upstream", last.log);
    report("update-idle", last.figures, "looked at upstream, and wrote nothing");
  },
};
