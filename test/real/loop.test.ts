import { expect, quote } from "../support/sandbox.ts";
import { test } from "./programs.ts";

const REVIEWED = "Reviewed-by: Remy Ruiz <remy@example.net>";
const TESTED = "Tested-by: Nora Novak <nora@example.com>";
const FORGED = "Acked-by: Mia Moreau <mia@example.org>";

/** The trees and messages of commits, with the order of a message's lines left open. */
const contents = (commits) =>
  commits.map(({ tree, message }) => [tree, message.trim().split("\n").sort()]);

test("a series goes round, and b4 takes from the list what the pull request has", async ({
  sandbox,
  list,
}) => {
  await list.start(2);
  const pull = sandbox.openPull({ commits: 3 });
  const { mails: v1, answer } = await sandbox.command(pull, "/submit");
  await list.deliver(v1.toReversed());
  const link = answer.match(/http:\/\/127[^\s)]+\/teapot\/pull\.[^\s)]+/)[0];
  expect(await (await fetch(link)).text()).toContain("Write down the recipes");

  const review = await list.reply(v1[2], `${quote(v1[2], "+recipe 2, line 2")}\n\nHow hot?\n`);
  await list.reply(v1[0], {
    from: "Nora Novak <nora@example.com>",
    text: `${TESTED}\n${FORGED}\n`,
  });
  await sandbox.run("mirror-mailing-list");
  pull.replyInThread(pull.reviewComments[0], "/reply\nBoiling.");
  const { mails: replies } = await sandbox.run("handle-comment");
  expect(replies).toMatchObject([{ inReplyTo: review.messageId }]);
  await list.deliver(replies);
  await list.reply(replies[0], `> Boiling.\n> ${FORGED}\n\nThen:\n\n${REVIEWED}\n`);
  await sandbox.run("mirror-mailing-list");
  expect(pull.reviewComments.at(-1)).toMatchObject({
    inReplyTo: pull.reviewComments[0].id,
    body: expect.stringContaining(REVIEWED),
  });

  await sandbox.command(pull, "/trailers");
  pull.setHead(sandbox.mirror.git.tip("refs/gitgitgadget/fixed/1"));
  const first = await list.b4Am(v1[0], 1);
  expect(pull.commits.map(({ message }) => message.match(/^(Rev|Test|Ack).*/gm).sort())).toEqual([
    [TESTED],
    [REVIEWED, TESTED],
    [TESTED],
  ]);
  expect(contents(sandbox.gitAm(pull, first.patches))).toEqual(contents(pull.commits));

  pull.push(sandbox.commits(1, { topic: "cake" }));
  await list.deliver((await sandbox.command(pull, "/submit")).mails);
  const second = await list.b4Am(v1[0], 2);
  expect(second.log).toContain("Total patches: 4");
  expect(contents(sandbox.gitAm(pull, second.patches))).toEqual(contents(pull.commits));
});
