// Commands that are withdrawn or repeated while their mails wait in the outbox.
import { expect, SKIP_TIME, test } from "../support/sandbox.ts";

const nodeArgs = SKIP_TIME;

/** Gives a command while the server answers 451 to the mails whose subject contains `subject`. */
async function failOnce(sandbox, pull, text, subject = "") {
  sandbox.smtp.refuseMail = (mail) => (mail.subject.includes(subject) ? 451 : undefined);
  expect((await sandbox.command(pull, text, { nodeArgs })).code).toBe(1);
  sandbox.smtp.refuseMail = () => undefined;
}

const deleteCommand = ({ comments }) =>
  comments.splice(
    comments.findLastIndex(({ body }) => body.startsWith("/")),
    1,
  );

test.for([
  ["deleted", (_, pull) => deleteCommand(pull)],
  ["closed", (_, pull) => pull.close()],
  ["withdrawn", (_, pull) => pull.comment("/disallow", "mia")],
  ["paused", (sandbox) => sandbox.configure({ paused: true })],
])("a waiting /submit is cancelled and leaves nothing: %s", async ([reason, act], { sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  await failOnce(sandbox, pull, "/submit");
  act(sandbox, pull);

  const { code, mails } = await sandbox.run("handle-comment");

  expect([code, mails]).toEqual([0, []]);
  expect(pull.botComments.at(-1).body).toMatch(new RegExp(`v1 was cancelled.*${reason}`));
  expect(sandbox.mirror.git.lines(["tag", "--list", "pr-*"])).toEqual([]);
  expect(sandbox.state.get("gitgitgadget:outbox")).toEqual({ pulls: [] });
});

test("a command that is deleted during its run sends nothing, and v1 stays free", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  const held = sandbox.traffic.hold(/refs\/tags\//);
  const running = sandbox.command(pull, "/submit");
  const proceed = await held;
  deleteCommand(pull);
  proceed();

  expect(await running).toMatchObject({ code: 0, mails: [] });
  const { mails } = await sandbox.command(pull, "/submit");
  expect(mails).toMatchObject([{ subject: expect.stringMatching(/^\[PATCH\]/) }]);
  expect(mails[0].text).toContain("Published-As:");
});

test("a pause stops a half-sent series until the command is given again", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  await failOnce(sandbox, pull, "/submit", "1/2");
  sandbox.configure({ paused: "The list is moving" });
  expect((await sandbox.run("handle-comment")).answer).toMatch(/1 of 3 mails.*list is moving/);
  sandbox.configure({ paused: false });

  expect((await sandbox.run("handle-comment")).mails).toEqual([]);
  expect((await sandbox.command(pull, "/submit")).mails).toHaveLength(2);
});

test("a /reply that is given again after a 451 is sent once", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.command(pull, "/submit");
  await failOnce(sandbox, pull, "/reply Thank you.");

  expect((await sandbox.command(pull, "/reply\nThank you.")).mails).toHaveLength(1);
  expect((await sandbox.run("handle-comment")).mails).toEqual([]);
  expect((await sandbox.command(pull, "/reply Thank you.")).answer).toContain("not sent again");
  expect(sandbox.smtp.mails).toHaveLength(2);
});

test("a new /submit does not finish the version of a deleted one", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  await failOnce(sandbox, pull, "/submit");
  deleteCommand(pull);
  pull.forcePush(sandbox.commits(1, { topic: "cake" }));

  const { mails } = await sandbox.command(pull, "/submit");

  expect(mails).toMatchObject([{ subject: expect.stringMatching(/^\[PATCH\].*cake/) }]);
});

test.for([
  ["before the first mail", /refs\/tags\//, 0, /v1 was cancelled.*paused/],
  ["between two mails", "smtp", 1, /stopped after 1 of 3 mails.*paused/],
])("a run notices a pause that begins %s", async ([, request, sent, answer], { sandbox }) => {
  const pull = sandbox.openPull();
  sandbox.configure({ mail: { "pause-seconds": 30 } });
  const { config } = sandbox;
  sandbox.commitConfig("gitgitgadget");
  const held = sandbox.traffic.hold(request);
  const running = sandbox.command(pull, "/submit", { nodeArgs });
  const proceed = await held;
  sandbox.config = { ...config, paused: true };
  sandbox.commitConfig();
  proceed();

  const { code, mails } = await running;

  expect([code, mails.length]).toEqual([0, sent]);
  expect(pull.botComments.at(-1).body).toMatch(answer);
  expect(sandbox.state.get("gitgitgadget:outbox")).toEqual({ pulls: [] });
});

test.for([
  ["has no run yet", (_, pull) => pull.comment("/disallow", "mia")],
  ["is applied", (sandbox, pull) => sandbox.command(pull, "/disallow", { by: "mia" })],
])("a /disallow just before the first mail cancels if it %s", async ([, act], { sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  const held = sandbox.traffic.hold(/refs\/tags\//);
  const running = sandbox.command(pull, "/submit");
  const proceed = await held;
  await act(sandbox, pull);
  proceed();

  expect((await running).answer).toMatch(/v1 was cancelled.*withdrawn/);
  expect(sandbox.smtp.mails).toEqual([]);
});
