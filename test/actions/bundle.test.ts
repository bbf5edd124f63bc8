import { expect, test } from "../support/sandbox.ts";

test("a bundle finds the table of a charset that it loads late", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.reply(mails[0], {
    text: Buffer.from("82a892830a", "hex"),
    headers: { "Content-Type": "text/plain; charset=Shift_JIS" },
  });

  const { answer } = await sandbox.run("mirror-mailing-list");

  expect(answer).toContain("\nお茶\n");
});
