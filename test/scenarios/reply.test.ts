import { expect, LIST, quote, SENDER, SKIP_TIME, test } from "../support/sandbox.ts";

const NORA = "Nora Novak <nora@example.com>";

async function submitted(sandbox, options = {}) {
  const pull = sandbox.openPull(options);
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  return { pull, mails };
}

test("a /reply that a later run finishes is answered with a link to its thread", async ({
  sandbox,
}) => {
  const { pull, mails } = await submitted(sandbox, { commits: 1 });
  sandbox.reply(mails[0], `${quote(mails[0], "+recipe 1, line 1")}\n\nHow hot?\n`);
  await sandbox.run("mirror-mailing-list");
  const comment = pull.replyInThread(pull.reviewComments[0], "/reply Just off the boil.");
  const held = sandbox.traffic.hold(/^MAIL/);
  const killed = sandbox.run("handle-comment");
  const release = await held;
  killed.kill();
  expect((await killed).mails).toEqual([]);
  release("drop");
  sandbox.clock.advance({ minutes: 15 });

  const { answer } = await sandbox.run("handle-comment");

  expect(answer).toMatch(/^Sent \[your reply\]/);
  expect(answer.match(/discussion_r\d+/g)).toEqual([`discussion_r${comment.id}`]);
});

test("/reply in a thread answers the mail above it, to all, once, and does not come back", async ({
  sandbox,
}) => {
  const { pull, mails } = await submitted(sandbox);
  const text = `${quote(mails[1], "+recipe 1, line 1")}\n\nHow hot?\n\n> +recipe 1, line 3\n\nHow long?\n`;
  const review = sandbox.reply(mails[1], {
    text,
    headers: { To: SENDER.address, Cc: `${LIST.address}, ${NORA}` },
  });
  await sandbox.run("mirror-mailing-list");
  const [, thread] = pull.reviewComments;
  pull.replyInThread(thread, "/reply Three minutes.");
  sandbox.reply(review, { from: NORA, text: "> How long?\n\nI wonder too.\n" });
  await sandbox.run("mirror-mailing-list");

  const run = await sandbox.run("handle-comment");
  const [mail] = run.mails;
  expect(mail).toMatchObject({
    subject: "Re: [PATCH 1/2] docs: add recipe 1",
    references: [mails[0].messageId, mails[1].messageId, review.messageId],
  });
  expect(mail.envelope.to.toSorted()).toEqual([
    "carl@example.com",
    "nora@example.com",
    "remy@example.net",
    LIST.address,
  ]);
  expect(mail.text).toMatch(
    /^On .*, Remy Ruiz wrote:\n\n>> \+recipe 1, line 3\n>\n> How long\?\n\nThree minutes.\n$/,
  );
  expect((await run.rerun()).mails).toEqual([]);

  sandbox.deliver();
  sandbox.reply(mail, "> Three minutes.\n\nMake it four.\n");
  await sandbox.run("mirror-mailing-list");
  expect(pull.reviewComments.slice(4)).toMatchObject([
    { inReplyTo: thread.id, body: expect.stringContaining("Make it four.") },
  ]);
});

test("the answer to a /reply in the conversation joins no thread that it is not about", async ({
  sandbox,
}) => {
  const { pull, mails } = await submitted(sandbox);
  sandbox.reply(mails[1], "> +recipe 1, line 1\n\nHow hot?\n\n> +recipe 1, line 3\n\nHow long?\n");
  await sandbox.run("mirror-mailing-list");
  const [mail] = (await sandbox.command(pull, "/reply\n> How long?\n\nThree minutes.")).mails;
  sandbox.deliver();
  sandbox.reply(mail, "> > How long?\n>\n> Three minutes.\n\nMake it four.\n");

  await sandbox.run("mirror-mailing-list");

  expect(pull.reviewComments.slice(2)).toMatchObject([{ inReplyTo: pull.reviewComments[1].id }]);
});

test("/reply in the conversation answers what it quotes or links, else the cover letter", async ({
  sandbox,
}) => {
  const { pull, mails } = await submitted(sandbox);
  const first = sandbox.reply(mails[0], "Why are there no cakes among\nthese recipes?\n");
  const second = sandbox.reply(first, { from: NORA, text: `${quote(first)}\n\nOr biscuits.\n` });
  await sandbox.run("mirror-mailing-list");
  const shown = pull.comments.find(({ body }) => body.includes("Or biscuits."));

  for (const text of [
    "> no cakes among these recipes?\n\nLater.",
    `${shown.url}\nSoon.`,
    `${shown.body.replace(/^/gm, "> ")}\n\nQuoted whole.`,
    `As I said in ${sandbox.inbox.url}${mails[1].messageId}/, no.`,
    "> +recipe 2, line 3\n\nThis is a typo.",
    "Ping.",
  ]) {
    pull.comment(`/reply\n${text}`);
  }
  const sent = (await sandbox.run("handle-comment")).mails;

  const parents = [first, second, second, mails[1], mails[2], mails[0]];
  expect(sent.map(({ inReplyTo }) => inReplyTo)).toEqual(parents.map(({ messageId }) => messageId));
  expect(sent[0].text).toMatch(/wrote:\n\n> no cakes among these recipes\?\n\nLater.\n$/);
  expect(sent[1].text).toMatch(/> Or biscuits.\n\nSoon.\n$/);
  expect(sent[2].text).not.toMatch(/```|mailto:|<!--/);
  expect(sent[5].text).toMatch(
    /Carl Castell wrote:\n\n> So far they were passed on .*\n\nPing.\n$/,
  );
});

test("/reply on a line of the diff answers the patch that wrote it", async ({ sandbox }) => {
  const { pull, mails } = await submitted(sandbox);
  pull.reviewComment("/reply\nToo sweet.", { path: "recipe-1.txt", line: 2 }, "mia");

  const [mail] = (await sandbox.run("handle-comment")).mails;

  expect(mail.inReplyTo).toBe(mails[1].messageId);
  expect(mail.header("From")).toContain("Mia Moreau via");
  expect(mail.envelope.to).toContain("carl@example.com");
  expect(mail.text).toMatch(
    /> @@ -0,0 \+1,3 @@\n> \+recipe 1, line 1\n> \+recipe 1, line 2\n\nToo sweet.\n$/,
  );
});

test("a /reply whose outcome is unknown is sent again with the same bytes", async ({ sandbox }) => {
  const { pull } = await submitted(sandbox, { commits: 1 });
  sandbox.traffic.fail("smtp", "drop", { moment: "after" });

  await (await sandbox.command(pull, "/reply Ping.", { nodeArgs: SKIP_TIME })).rerun();

  const copies = sandbox.smtp.mails.slice(1).map(({ raw }) => raw.toString());
  expect(copies).toEqual([copies[0], copies[0]]);
  expect(copies[0]).toContain("> Nobody had written down recipe 1 yet.");
});

test("/reply sends nothing before a submission, without text, or with too much text", async ({
  sandbox,
}) => {
  const { pull } = await submitted(sandbox);
  const early = await sandbox.command(sandbox.openPull(), "/reply Hello.");
  const empty = await sandbox.command(pull, "/reply\n> Only a quote.");

  expect(early).toMatchObject({ code: 0, mails: [], answer: expect.stringContaining("/submit") });
  expect(empty).toMatchObject({ code: 0, mails: [], answer: expect.stringContaining("no text") });
  sandbox.configure({ mail: { "max-bytes": 1000 } });
  const long = await sandbox.command(pull, `/reply ${"Tea. ".repeat(200)}`);
  expect(long).toMatchObject({ code: 0, mails: [], answer: expect.stringContaining("shorter") });
});

test("/reply waits for a mail that a killed run posted but did not record", async ({ sandbox }) => {
  const { pull, mails } = await submitted(sandbox);
  sandbox.reply(mails[1], "> +recipe 1, line 1\n\nHow hot?\n");
  const held = sandbox.traffic.hold(/POST .*\/reviews/, { moment: "after" });
  const killed = sandbox.run("mirror-mailing-list");
  const release = await held;
  killed.kill();
  await killed;
  release();
  pull.replyInThread(pull.reviewComments[0], "/reply Boiling.");

  const run = await sandbox.run("handle-comment");

  expect(run.mails).toEqual([]);
  expect(run.answer).toContain("in a few minutes");
});
