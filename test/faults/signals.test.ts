import { expect, test } from "../support/sandbox.ts";

test("SIGTERM while the server is silent records which mail is unconfirmed", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  let pid;
  const held = sandbox.traffic.hold("smtp", { moment: "after", skip: 1 });
  const running = sandbox.command(pull, "/submit", { started: (id) => (pid = id) });
  await held;
  process.kill(pid, "SIGTERM");
  await running;
  const [entry] = sandbox.state.get(`gitgitgadget:outbox:${pull.url}`).sendings;
  expect([entry.delivered, entry.unconfirmed.tries, entry.lease]).toEqual([1, 1, undefined]);

  sandbox.deliver();
  sandbox.clock.advance({ minutes: 6 });
  const { mails } = await sandbox.run("handle-comment");

  expect(mails.map(({ subject }) => subject.slice(0, 11))).toEqual(["[PATCH 2/2]"]);
});
