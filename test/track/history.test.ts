import { join } from "node:path";
import { Workspace } from "../../src/git/workspace.ts";
import { UpstreamHistory } from "../../src/track/upstream/history.ts";
import { expect, test } from "../support/sandbox.ts";

const DAY = 86_400;

test.for([
  { days: 1000, filter: true },
  { days: 1000, filter: false },
  { days: 100, filter: true },
])("reads all of a shallow upstream: %o", async ({ days, filter }, { sandbox }) => {
  const { git } = sandbox.upstream;
  const start = sandbox.clock.unix() - days * DAY;
  const steps = Array.from({ length: 60 }, (_, i) => ({
    message: `${i}\n`,
    time: start + i * DAY,
  }));
  const ids = git.commit("master", steps, null);
  const path = join(sandbox.folder, "shallow.git");
  git.run(["clone", "--quiet", "--bare", "--depth=40", `file://${git.path}`, path]);
  git.run(["-C", path, "config", "uploadpack.allowFilter", String(filter)]);
  const workspace = new Workspace(sandbox.folder);
  const history = new UpstreamHistory(await workspace.repository("upstream"));

  await history
    .fetchSinceWithinLimit({ url: `file://${path}` }, ids.slice(-1), start)
    .finally(() => workspace.dispose());

  expect([...history.commits.keys()].sort()).toEqual(ids.slice(-40).sort());
});

test("stops going back once it has enough commits", async ({ sandbox }) => {
  const { git } = sandbox.upstream;
  const start = sandbox.clock.unix() - 3000 * DAY;
  const steps = Array.from({ length: 300 }, (_, i) => ({
    message: `${i}\n`,
    time: start + i * 10 * DAY,
  }));
  const tips = git.commit("master", steps, null).slice(-1);
  const workspace = new Workspace(sandbox.folder);
  const history = new UpstreamHistory(await workspace.repository("upstream"));

  const reached = await history
    .fetchSinceWithinLimit({ url: `file://${git.path}` }, tips, start, 100)
    .finally(() => workspace.dispose());

  expect(Math.round((sandbox.clock.unix() - reached) / DAY)).toBe(2 * 730);
  expect(history.commits.size).toBeLessThan(170);
});
