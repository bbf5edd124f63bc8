import { expect, quote } from "../support/sandbox.ts";
import { test } from "./programs.ts";

const said = (pull, text: string) =>
  [...pull.comments, ...pull.reviews, ...pull.reviewComments].filter(({ body }) =>
    body.includes(text),
  );

test.for([1, 2] as const)(
  "reads a v%i inbox, past a mail that was removed",
  async (format, { sandbox, list }) => {
    await list.start(format);
    const pull = sandbox.openPull();
    const { mails } = await sandbox.command(pull, "/submit");
    await list.deliver(mails);
    const spam = await list.reply(mails[0], "Buy teapots.\n");
    await list.reply(mails[2], `${quote(mails[2], "+recipe 2, line 2")}\n\nHow much sugar?\n`);
    expect(await sandbox.run("mirror-mailing-list")).toMatchObject({ code: 0 });

    await list.remove(spam);
    await list.reply(mails[0], "After the removal.\n");
    expect(await sandbox.run("mirror-mailing-list")).toMatchObject({ code: 0 });
    const idle = await sandbox.run("mirror-mailing-list");

    expect((await fetch(`${list.url}${spam.messageId}/raw`)).status).toBe(404);
    expect(said(pull, "How much sugar?")).toMatchObject([{ path: "recipe-2.txt", line: 2 }]);
    expect(said(pull, "Buy teapots.")).toHaveLength(1);
    expect(said(pull, "After the removal.")).toHaveLength(1);
    expect(idle).toMatchObject({ code: 0, requests: { writes: [] } });
  },
);

test("goes on after a purge has rewritten the inbox", async ({ sandbox, list }) => {
  await list.start(2);
  const pull = sandbox.openPull({ commits: 1 });
  const { mails } = await sandbox.command(pull, "/submit");
  await list.deliver(mails);
  const regretted = await list.reply(mails[0], "Sent by mistake.\n");
  await list.reply(mails[0], "Before the purge.\n");
  await sandbox.run("mirror-mailing-list");

  await list.purge(regretted);
  await list.reply(mails[0], "After the purge.\n");
  const run = await sandbox.run("mirror-mailing-list");

  expect(run.code).toBe(0);
  expect(said(pull, "Before the purge.")).toHaveLength(1);
  expect(said(pull, "After the purge.")).toHaveLength(1);
});
