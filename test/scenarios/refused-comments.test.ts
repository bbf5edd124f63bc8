// A pull request that refuses comments must not keep a job from serving the others.
import { expect, test } from "../support/sandbox.ts";

const POSTS = /^POST .*\/issues\/1\/comments/;
const refuse = (sandbox) => sandbox.traffic.fail(POSTS, { status: 403 }, { times: Infinity });

test("handle-push still sets its status, and comments later", async ({ sandbox }) => {
  const commits = sandbox.commits(1).map((commit) => ({ ...commit, message: "fixup! tea\n" }));
  const [full, other] = ["nora", "carl"].map((author) => sandbox.openPull({ commits, author }));
  const restore = refuse(sandbox);

  const { requests } = await sandbox.run("handle-push");
  expect([requests.count(POSTS), other.botComments.length]).toEqual([2, 1]);
  expect(requests.count(/^POST .*\/statuses\//)).toBe(2);

  restore();
  await sandbox.run("handle-push");
  expect(full.botComments).toHaveLength(2);
});

test("the catch-up tries one of its commands, and serves the others", async ({ sandbox }) => {
  const [full, other] = [sandbox.openPull({ commits: 1 }), sandbox.openPull({ commits: 2 })];
  await sandbox.command(other, "/help");
  for (let count = 0; count < 9; count++) full.comment(`/cc friend${count}@example.org`);
  other.comment("/submit");
  refuse(sandbox);

  const { requests, mails } = await sandbox.run("handle-comment");

  expect([requests.count(POSTS), mails.length]).toEqual([2, 3]);
});

test("update-prs closes the others, and closes it once it can say why", async ({ sandbox }) => {
  const pulls = ["a", "b"].map((topic) =>
    sandbox.openPull({ commits: sandbox.commits(1, { topic }) }),
  );
  for (const [index, pull] of pulls.entries()) {
    const topic = `cc/topic-${index}`;
    sandbox.maintainer.apply((await sandbox.command(pull, "/submit")).mails, { topic });
    sandbox.maintainer.merge(topic, "master");
  }
  const restore = refuse(sandbox);

  const { requests } = await sandbox.run("update-prs");
  expect([requests.count(POSTS), ...pulls.map(({ state }) => state)]).toEqual([
    1,
    "open",
    "closed",
  ]);

  restore();
  await sandbox.run("update-prs");
  expect(pulls[0].state).toBe("closed");
});
