import { expect, test } from "../support/sandbox.ts";

test("warns in the lint comment and in /preview of mail that the list would hold", async ({
  sandbox,
}) => {
  sandbox.configure({ list: { "hold-above-kb": 40, "hold-at-recipients": 4 } });
  const [small, large] = sandbox.commits(2);
  const commits = [small, { ...large, files: { "long.txt": "Stir the tea.\n".repeat(3000) } }];
  const pull = sandbox.openPull({ commits, body: "Recipes.\n\nCc: a@example.net" });

  const { answer } = await sandbox.pushEvent(pull, "opened");
  pull.edit({ body: "Recipes.\n\nCc: a@example.net, b@example.net" });
  await sandbox.run("handle-push");
  const lintComment = pull.comments.at(-1).body;
  const preview = await sandbox.command(pull, "/preview");

  expect(answer).toMatch(/Warning: .* over 40 KB.* applies to `\[PATCH 2\/2\][^`]*` \(4\d KB\)\./);
  expect(answer).not.toContain("addresses");
  for (const text of [lintComment, preview.answer]) {
    expect(text).toMatch(/over 40 KB[^]*4 or more addresses.*0\/2.*\(4 addresses\)/);
  }
});

test("says once that missing mail has arrived, although the mailbox fails", async ({ sandbox }) => {
  sandbox.configure({ mail: { "missing-hours": 0 } });
  await sandbox.command(sandbox.openPull(), "/submit");
  expect((await sandbox.run("mirror-mailing-list")).answer).toContain("A moderator may be holding");
  sandbox.deliver();

  const inputs = { "imap-host": "127.0.0.1" };
  const { code, log, answer } = await sandbox.run("mirror-mailing-list", { inputs });

  expect(answer).toContain("@carl: v1 has arrived on Teapot list after all");
  expect([code, log]).toEqual([
    1,
    expect.stringContaining("The bot's mailbox: The input `imap-user`"),
  ]);
  expect(sandbox.state.get("gitgitgadget:source:imap:inbox")?.cursor).toBeUndefined();
  expect((await sandbox.run("mirror-mailing-list")).requests.writes).toEqual([]);
});
