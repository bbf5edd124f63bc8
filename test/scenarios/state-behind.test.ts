import { STATE_REF } from "../../sandbox/state.ts";
import { cli } from "../cli/cli.ts";
import { expect, SKIP_TIME, test } from "../support/sandbox.ts";

const setState = ({ mirror }, commit) => mirror.git.run(["update-ref", STATE_REF, commit]);
const subjects = ({ mails }) => mails.map(({ subject }) => subject);

function expectRefusal(run, evidence) {
  expect([run.code, run.mails], run.log).toEqual([1, []]);
  expect(run.log).toMatch(evidence);
  expect(run.log).toContain("gitgitgadget state rebuild");
}

test("a deleted state stops the jobs, and can be rebuilt from GitHub", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1, author: "mia" });
  const first = await sandbox.command(pull, "/submit");
  sandbox.mirror.git.run(["update-ref", "-d", STATE_REF]);

  expectRefusal(await sandbox.command(pull, "/submit"), /the tag pr-1\/mia\/topic-1-v1 exists/);
  expectRefusal(await sandbox.run("update-prs"), /the ref is missing/);
  expect(sandbox.state.tip).toBeUndefined();

  expect((await cli(sandbox, ["state", "rebuild"])).stdout).toContain("#1: the last version is v1");
  expect((await sandbox.command(pull, "/submit")).answer).toContain("already sent as v1");
  pull.push(sandbox.commits(2).slice(1));
  const second = await sandbox.command(pull, "/submit");
  expect(subjects(second)[0]).toContain("[PATCH v2 0/2]");
  expect(second.mails[0].inReplyTo).toBe(first.mails[0].messageId);
});

test("each trace alone proves that the state was set back", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  const before = sandbox.state.tip;
  const { log } = await sandbox.command(pull, "/submit");
  setState(sandbox, before);

  expectRefusal(await sandbox.command(pull, "/resend"), /lacks the send that \S+ reports/);
  pull.comments.length = 0;
  expectRefusal(await sandbox.command(pull, "/reply Thanks."), /lacks v1, but \S+ has that label/);
  pull.labels.length = 0;
  expectRefusal(await sandbox.command(pull, "/submit"), /lacks v1, but the tag/);

  setState(sandbox, /The state is now at commit (\w+)/.exec(log)[1]);
  expect((await sandbox.command(pull, "/submit")).answer).toContain("already sent as v1");
});

test("a finished send that reappears as unfinished is not resumed", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 2 });
  await sandbox.command(pull, "/submit");
  const claim = sandbox.mirror.git.run(["log", "-1", "--format=%H", "--grep=^claim", STATE_REF]);
  setState(sandbox, claim);
  sandbox.clock.advance({ hours: 1 });

  expectRefusal(await sandbox.run("handle-comment"), /has v1 as unfinished/);

  await cli(sandbox, ["state", "rebuild"]);
  const after = await sandbox.run("handle-comment");
  expect([after.code, after.mails], after.log).toEqual([0, []]);
  expect(sandbox.state.get(pull.url).sent).toHaveLength(1);
});

test("a contributor cannot forge a trace", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  const text = "Submitted as `pull.1.teapot.1@example.org`\n\n<!-- gitgitgadget command:1 -->";
  pull.comment(text);
  await sandbox.command(pull, `/test ${text}`);

  expect((await sandbox.command(pull, "/submit")).mails).toHaveLength(1);
});

test("a half-sent series that was set back continues where it really stopped", async ({
  sandbox,
}) => {
  const nodeArgs = SKIP_TIME;
  const pull = sandbox.openPull({ commits: 2 });
  sandbox.smtp.refuseMail = ({ subject }) => (subject.includes("2/2") ? 550 : undefined);
  await sandbox.command(pull, "/submit");
  sandbox.smtp.refuseMail = () => undefined;
  const claim = sandbox.mirror.git.run(["log", "-1", "--format=%H", "--grep=^claim", STATE_REF]);
  setState(sandbox, claim);
  sandbox.clock.advance({ hours: 1 });

  const resumed = await sandbox.command(pull, "/submit", { nodeArgs });

  expect(subjects(resumed)).toEqual([expect.stringContaining("2/2")]);
});

test("a new installation starts in a fork that inherited the tags of another", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1, author: "mia" });
  sandbox.mirror.git.tag("pr-1/nora/other-v1", "master");
  sandbox.mirror.git.run(["update-ref", "-d", STATE_REF]);

  expect(subjects(await sandbox.command(pull, "/submit"))[0]).toMatch(/^\[PATCH\]/);
});
