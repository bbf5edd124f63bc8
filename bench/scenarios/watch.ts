import { Watcher } from "../../sandbox/watcher.ts";
import { SECOND } from "../../src/util/time.ts";
import { REMARK, review } from "./mirror.ts";
import { check, type Scenario } from "./scenario.ts";

/** Measures the worst case: the reply reaches the archive just after `watch` has looked there. */
export const watch: Scenario = {
  rows: ["watch-reply"],

  async play({ sandbox, pulls }, { meter, built, report }) {
    const sent = pulls.at(-1);
    check(!!sent, "an open series");
    // The first checks of all pull requests would keep the program busy for minutes.
    for (const { pull } of pulls.slice(0, -1)) pull.close();
    sandbox.commitConfig("gitgitgadget");
    const watcher = new Watcher(sandbox, built);
    try {
      await watcher.round();
      const { delay } = await watcher.round();
      sandbox.inbox.add([review(sandbox, sent)]);
      const { result, figures } = await meter.watch(sandbox, (started) => {
        started(watcher.child.pid ?? 0);
        return watcher.round();
      });
      const remarks = sent.pull.reviewComments.filter(({ body }) => body.includes(REMARK));
      check(remarks.length === 1, "the reply as a comment after one round", watcher.log);
      const seconds = figures.seconds + delay / SECOND;
      const memoryBytes = figures.memoryBytes || result.memoryBytes;
      const pause = `a pause of ${Math.round(delay / SECOND)} s`;
      report(
        "watch-reply",
        { ...figures, seconds, memoryBytes },
        `posted the reply after ${pause}`,
      );
    } finally {
      await watcher.stop();
    }
  },
};
