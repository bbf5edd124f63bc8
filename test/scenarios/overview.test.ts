import { cli, fileOn, install } from "../cli/cli.ts";
import { expect, test } from "../support/sandbox.ts";

const SLOW = { timeout: 240_000 };

test("follows a series in the issue, /status and the command line", SLOW, async ({ sandbox }) => {
  const { mirror, forge, maintainer } = sandbox;
  const pull = sandbox.openPull({ title: "Brew tea" });
  sandbox.openPull({ title: "Never submitted" });
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  const review = sandbox.reply(mails[0], "Why?\n");
  await sandbox.run("mirror-mailing-list");
  const plain = await sandbox.run("update-prs");
  expect(plain.summary).toMatch(/Waiting for the author[^]*Brew tea.*Remy Ruiz \(not answered/);
  expect(mirror.issues).toEqual([]);
  const idleBefore = await sandbox.run("update-prs");

  // An older release stored neither the writer's name nor the version.
  const key = `gitgitgadget:replies:${pull.url}`;
  const [{ messageId, from, threads, urls }] = sandbox.state.get(key).mails;
  sandbox.state.update(key, { mails: [{ messageId, from, threads, urls }] });
  sandbox.configure({ overview: true });
  await sandbox.run("update-prs");
  const [issue] = mirror.issues;
  expect(issue.body).toMatch(/^1 open series[^]*Remy Ruiz \(not answered/);
  const idle = await sandbox.run("update-prs");
  expect(idle.requests.writes).toEqual([]);
  expect(idle.requests.count()).toBeLessThanOrEqual(idleBefore.requests.count() + 2);

  const answer = sandbox.reply(review, { from: forge.identity("carl"), text: "Because.\n" });
  await sandbox.run("mirror-mailing-list");
  const status = await sandbox.command(pull, "/status");
  expect(status.answer).toMatch(/v1.* went to[^]*for reviewers:\*\* the author has answered/);
  expect(status.answer).toContain("Replies to v1: Remy Ruiz.");

  sandbox.reply(answer, `Reviewed-by: ${forge.identity("remy")}\n`);
  await sandbox.run("mirror-mailing-list");
  const json = await cli(sandbox, ["status", mirror.name, "--json"]);
  expect(JSON.parse(json.stdout).series).toMatchObject([
    { number: 1, author: "carl", turn: { party: "maintainer" }, trailers: [{ name: "Remy Ruiz" }] },
  ]);
  expect(json.stderr).toContain("add --config FILE");
  sandbox.commitConfig("gitgitgadget");
  const table = await cli(sandbox, ["status", mirror.name]);
  expect(table.stderr).toBe("");
  expect(table.stdout).toMatch(/#1 +Brew tea +carl +v1.*\n.*Reviewed-by Remy Ruiz/);

  maintainer.apply(mails, { topic: "cc/tea" });
  maintainer.merge("cc/tea", "master");
  await sandbox.run("update-prs");
  expect([mirror.issues.length, issue.body]).toEqual([1, expect.stringMatching(/^No series/)]);
});

test("shows the author's /reply and the NAK that an older release has handled", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  sandbox.reply(mails[0], `Why?\n\nNacked-by: ${sandbox.forge.identity("remy")}\n`);
  await sandbox.run("mirror-mailing-list");
  await sandbox.command(pull, "/reply Because.");
  const [discussion, outbox] = ["replies", "outbox"].map(
    (key) => `gitgitgadget:${key}:${pull.url}`,
  );
  const [{ messageId, from, threads, urls }] = sandbox.state.get(discussion).mails;
  sandbox.state.update(discussion, {
    mails: [{ messageId, from, threads, urls }],
    sentReplies: [],
    naks: [],
  });
  const sendings = sandbox.state.get(outbox).sendings.map((one) => ({ ...one, digest: undefined }));
  sandbox.state.update(outbox, { sendings });
  sandbox.configure({ overview: true });

  await sandbox.run("update-prs");

  expect(sandbox.mirror.issues[0].body).toContain("Remy Ruiz (answered) | Nacked-by Remy Ruiz");
});

test("keeps exactly one issue, whatever happens to it", SLOW, async ({ sandbox }) => {
  const { mirror, traffic } = sandbox;
  sandbox.configure({ overview: true });
  mirror.hasIssues = false;
  const off = await sandbox.run("update-prs");
  expect([off.code, off.requests.writes]).toEqual([0, []]);
  expect(off.summary).toContain("issues are turned off");

  mirror.hasIssues = true;
  const dry = await sandbox.run("update-prs", { inputs: { "dry-run": "true" } });
  expect([dry.code, dry.requests.writes]).toEqual([0, []]);

  // The run dies after it has created the issue, and before it has recorded that.
  const held = traffic.hold(({ service, write }) => service === "git" && write);
  const dying = sandbox.run("update-prs");
  await held;
  await dying.kill();
  expect(mirror.issues).toHaveLength(1);
  const [issue] = mirror.issues;
  const { body } = issue;
  await sandbox.run("update-prs");

  Object.assign(issue, { body: "Edited", state: "closed", title: "Our series" });
  await sandbox.run("update-prs");
  expect(mirror.issues).toMatchObject([{ body, state: "open", title: "Our series" }]);

  issue.deleted = true;
  traffic.fail(/POST .*\/issues$/, "drop", { moment: "after", times: 1 });
  expect((await sandbox.run("update-prs")).code).toBe(0);
  expect(mirror.issues).toMatchObject([{ deleted: true }, { body, state: "open" }]);
  expect((await sandbox.run("update-prs")).requests.writes).toEqual([]);
});

test("init turns the overview and issues on, and doctor checks them", SLOW, async ({ sandbox }) => {
  const { mirror } = sandbox;
  mirror.hasIssues = false;
  await install(sandbox);
  expect(fileOn(sandbox, ".github/gitgitgadget.yml")).toMatch(/^overview: true$/m);
  expect(mirror.hasIssues).toBe(true);

  mirror.hasIssues = false;
  const { stdout } = await cli(sandbox, ["doctor", mirror.name]);
  expect(stdout).toContain("issues are turned off");
});
