import { expect, test } from "../support/sandbox.ts";

const showing = (pull, text) => pull.botComments.filter(({ body }) => body.includes(text));

async function submitted(sandbox) {
  const pull = sandbox.openPull({ commits: 1 });
  const [patch] = (await sandbox.command(pull, "/submit")).mails;
  sandbox.deliver();
  return { pull, patch };
}

test("a pull request that refuses comments is skipped, and gets its replies later", async ({
  sandbox,
}) => {
  const [full, other] = [await submitted(sandbox), await submitted(sandbox)];
  for (let count = 0; count < 9; count++) sandbox.reply(full.patch, `Remark ${count}.\n`);
  sandbox.reply(other.patch, "A review.\n");
  const posts = /^POST .*\/issues\/1\/comments/;
  const restore = sandbox.traffic.fail(posts, { status: 403 }, { times: Infinity });

  const { requests, log } = await sandbox.run("mirror-mailing-list");
  expect([requests.count(posts), showing(other.pull, "A review.").length]).toEqual([5, 1]);
  expect(log).toContain("refused 5 comments in a row");

  restore();
  await sandbox.run("mirror-mailing-list");
  const remarks = showing(full.pull, "Remark").map(({ body }) => /Remark (\d)/.exec(body)[1]);
  expect(remarks.join("")).toBe("012345678");
});

test.for(["with", "without"])(
  "a series that is sent during a run %s a cursor gets its reply",
  async (cursor, { sandbox }) => {
    sandbox.post("Another thread.\n");
    if (cursor === "with") await sandbox.run("mirror-mailing-list");
    const held = sandbox.traffic.hold("archive");
    const running = sandbox.run("mirror-mailing-list");
    const release = await held;
    const { pull, patch } = await submitted(sandbox);
    sandbox.reply(patch, "That was quick.\n");
    release();

    expect((await running).code).toBe(0);
    expect(showing(pull, "That was quick.")).toHaveLength(1);
  },
);

test("a huge line is announced, an ignored sender is hidden, and repliers' Cc is capped", async ({
  sandbox,
}) => {
  sandbox.configure({ mail: { "ignore-senders": "*@SPAM.example", "max-recipients": 4 } });
  const { pull, patch } = await submitted(sandbox);
  const spam = sandbox.reply(patch, { text: "Buy tea.\n", from: "Sam <sam@spam.example>" });
  sandbox.reply(spam, { text: "No, thanks.\n", from: "Al <al@example.org>" });
  sandbox.reply(patch, { text: Buffer.alloc(11 * 2 ** 20, "x"), from: "Bo <bo@example.org>" });
  sandbox.reply(patch, { text: "Me too.\n", from: "Cy <cy@example.org>" });
  await sandbox.run("mirror-mailing-list");

  const texts = ["Buy tea.", "No, thanks.", "larger than 10 MiB", "Me too."];
  expect(texts.map((text) => showing(pull, text).length)).toEqual([0, 1, 1, 1]);
  expect(pull.body.match(/^cc: .*/gm)).toEqual([
    "cc: Al <al@example.org>",
    "cc: Bo <bo@example.org>",
  ]);
});

test("a trailer that matches by name only is shown with its sender's address", async ({
  sandbox,
}) => {
  const { pull, patch } = await submitted(sandbox);
  sandbox.reply(patch, {
    text: "Acked-by: Jo Doe <jo@example.org>\n",
    from: "Jo Doe <eve@example.com>",
  });
  sandbox.reply(patch, { text: "Acked-by: Al <al@example.org>\n", from: "Al <AL@example.org>" });
  await sandbox.run("mirror-mailing-list");
  expect(showing(pull, "sent from").map(({ body }) => body)).toEqual([
    expect.stringContaining("<jo@example.org>` (**sent from `eve@example.com`**)"),
  ]);
  expect((await sandbox.command(pull, "/status")).answer).toContain("sent from `eve@example.com`");
  await sandbox.command(
    pull,
    `/reply <${patch.messageId}>\nTested-by: Carl Castell <mia@example.org>`,
  );
  const { answer } = await sandbox.command(pull, "/trailers");

  expect(answer).toMatch(/<jo@example.org>`.*\*\*sent from `eve@example.com`\*\*/);
  expect(answer).toMatch(/<mia@example.org>`.*\*\*sent from `carl@example.com`\*\*/);
  expect(answer).toMatch(/<al@example.org>`\]\(\S+\) \|/);
});
