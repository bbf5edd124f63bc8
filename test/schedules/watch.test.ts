import { readdirSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Watcher } from "../../sandbox/watcher.ts";
import { cli } from "../cli/cli.ts";
import { built, expect, test } from "../support/sandbox.ts";

async function startWatch(sandbox) {
  sandbox.commitConfig("gitgitgadget");
  const watcher = new Watcher(sandbox, built);
  onTestFinished(() => void watcher.child.kill("SIGKILL"));
  await watcher.paused;
  return watcher;
}

test("serves a command and a reply in one round each, and is free while idle", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 2 });
  const watcher = await startWatch(sandbox);
  const lastComment = () => pull.botComments.at(-1).body;

  pull.comment("/submit");
  expect((await watcher.round()).delay).toBeLessThanOrEqual(30_000);
  expect(sandbox.smtp.mails, watcher.log).toHaveLength(3);
  sandbox.deliver();
  sandbox.reply(sandbox.smtp.mails[0], "Tasty.\n");
  await watcher.round();
  expect(lastComment()).toContain("Tasty.");
  pull.comment("/status");
  await watcher.round();
  expect(lastComment()).toMatch(/last read at .* UTC\./);

  for (let round = 0; round < 3; round++) await watcher.round();
  const [requests, writes] = [sandbox.traffic.all.length, sandbox.traffic.writes.length];
  for (let round = 0; round < 24; round++) await watcher.round();
  const idle = sandbox.traffic.all.slice(requests).filter(({ service }) => service === "api");
  // A new hour changes the URLs of the two lists of comments.
  expect(idle.filter(({ status }) => status !== 304).length).toBeLessThanOrEqual(2);
  expect(sandbox.traffic.writes).toHaveLength(writes);
  const [own] = readdirSync(watcher.tempDir);
  expect(readdirSync(join(watcher.tempDir, own))).toEqual([]);

  expect(await watcher.stop()).toBe(0);
  expect(readdirSync(watcher.tempDir)).toEqual([]);
  expect(watcher.log).not.toMatch(/warning|error/i);
});

test("backs off while GitHub is down, and follows the configuration", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const { config } = sandbox;
  const watcher = await startWatch(sandbox);
  const configure = (more) => {
    sandbox.config = { ...config, ...more };
    sandbox.commitConfig("gitgitgadget");
  };

  const recover = sandbox.traffic.fail("api", { status: 503 }, { times: Infinity });
  const delays = [];
  for (let round = 0; round < 3; round++) delays.push((await watcher.round()).delay / 1000);
  expect(delays).toEqual([30, 60, 120]);
  recover();

  configure({ pased: true });
  pull.comment("/submit");
  await watcher.round();
  await watcher.round();
  expect(watcher.log.match(/No job runs until/g)).toHaveLength(1);
  configure({ paused: "Moving day." });
  await watcher.round();

  expect(pull.botComments.map(({ body }) => body).join()).toContain("Moving day.");
  expect(sandbox.smtp.mails).toEqual([]);
});

test("SIGTERM in the middle of a send saves its progress", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 3 });
  const watcher = await startWatch(sandbox);
  const held = sandbox.traffic.hold(({ service, write }) => service === "smtp" && write, {
    skip: 1,
  });
  pull.comment("/submit");
  const round = watcher.round();
  round.catch(() => undefined);
  const release = await Promise.race([held, round]);

  const ended = watcher.stop();
  await expect.poll(() => watcher.log, { timeout: 20_000 }).toContain("Stopping.");
  release();

  expect(await ended).toBe(0);
  expect(sandbox.smtp.mails).toHaveLength(2);
  expect(readdirSync(watcher.tempDir)).toEqual([]);
  await sandbox.run("handle-comment");
  expect(sandbox.smtp.mails.map(({ subject }) => /\d\/3/.exec(subject)[0])).toEqual([
    "0/3",
    "1/3",
    "2/3",
    "3/3",
  ]);
});

test("ends at once if the mirror has no configuration", async ({ sandbox }) => {
  const { code, stderr } = await cli(sandbox, ["watch", sandbox.mirror.name]);

  expect(code).toBe(1);
  expect(stderr).toContain("has no .github/gitgitgadget.yml");
});
