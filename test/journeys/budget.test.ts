// Holds docs/operating.md to its figures: what the schedules cost while nothing happens.
import { parse } from "yaml";
import { expect, test } from "../support/sandbox.ts";
import { read, TEMPLATES } from "../workflows/github.ts";

/** For the two forms that the workflows use: `3-59/10` and `5,35`. */
function runsAnHour(cron: string): number {
  const [minutes, hours] = cron.split(" ");
  const step = /\/(\d+)/.exec(minutes)?.[1];
  return hours !== "*" ? 0 : step ? 60 / Number(step) : minutes.split(",").length;
}

test("the manual states the runs and the requests of an idle hour", async ({ sandbox }) => {
  const manual = read("docs/operating.md").replace(/ +/g, " ");
  const schedules = TEMPLATES.map((path) => parse(read(path)))
    .filter(({ on }) => on.schedule)
    .map(({ on, jobs }) => ({
      action: Object.keys(jobs)[0],
      runs: runsAnHour(on.schedule[0].cron),
    }))
    .filter(({ runs }) => runs);
  sandbox.configure({ sync: [{ from: sandbox.upstream.name }] });
  sandbox.commitConfig("gitgitgadget");
  const { mails } = await sandbox.command(sandbox.openPull(), "/submit");
  sandbox.deliver();
  sandbox.maintainer.apply(mails, { topic: "cc/recipes" });
  sandbox.maintainer.merge("cc/recipes", "seen");
  for (const { action } of schedules) await sandbox.run(action);

  for (const { action, runs } of schedules) {
    const { code, requests } = await sandbox.run(action);
    expect([code, requests.writes]).toEqual([0, []]);
    const [, each, hourly] = new RegExp(`\\| \`${action}\` \\| (\\d+) \\| (\\d+)`).exec(manual);
    expect(requests.count("api"), action).toBeLessThanOrEqual(Number(each));
    expect(Number(hourly)).toBe(each * runs);
  }
  const jobs = schedules.reduce((sum, { runs }) => sum + runs, 0);
  expect(manual).toContain(`start ${jobs} jobs an hour`);
});
