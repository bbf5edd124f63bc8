// What the bot tells people before a series is sent, so that the send holds no surprise.
import { expect, test } from "../support/sandbox.ts";

const FIXED = "refs/gitgitgadget/fixed/1";
const unsignedBy = (author) => ({
  author,
  message: "tea: add\n\nIt is needed.\n",
  files: { tea: "green\n" },
});

test("a sign-off under another address is the author's to accept", async ({ sandbox }) => {
  const author = "Carl Castell <carl@work.example>";
  const pull = sandbox.openPull({ commits: [unsignedBy(author)] });

  const own = await sandbox.command(pull, "/submit");
  const onBehalf = await sandbox.command(pull, "/submit --on-behalf", { by: "mia" });

  expect([...own.mails, ...onBehalf.mails]).toEqual([]);
  expect(own.answer).toContain("yours to accept");
  expect(onBehalf.answer).toMatch(/line of the pull request's author.*theirs to accept/);
  const message = sandbox.mirror.git.run(["log", "-1", "--format=%B", FIXED]);
  expect(String(message).match(/^Signed-off-by: .*/gm)).toEqual([`Signed-off-by: ${author}`]);
});

test("no sign-off is offered for another account of the same name", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: [unsignedBy("Carl Castell <nora@example.com>")] });

  const { answer } = await sandbox.command(pull, "/submit");

  expect(answer).toContain("Only that person can give their sign-off");
  expect(sandbox.mirror.git.resolve(FIXED)).toBeUndefined();
});

test("/preview names an author who cannot be in Cc", async ({ sandbox }) => {
  const commit = unsignedBy("X <x@localhost>");
  commit.message += "\nSigned-off-by: X <x@localhost>\n";

  const { answer, mails } = await sandbox.command(
    sandbox.openPull({ commits: [commit] }),
    "/preview",
  );

  expect(answer).toMatch(/`X <x@localhost>`.*cannot be in Cc/);
  expect(mails[0].text).toContain("From: X <x@localhost>");
});

test("a push says that the maintainers' file is missing", async ({ sandbox }) => {
  sandbox.configure({ maintainers: { file: "MAINTAINERS" } });
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.pushEvent(pull, "opened");
  expect(pull.comments[0].body).toMatch(/sends nothing while[^]*has no file `MAINTAINERS`/);

  pull.edit({ body: "Tea.\n\nSkip-Maintainers: all" });
  await sandbox.pushEvent(pull, "edited");
  expect(pull.comments[0].body).toContain("All is well");
});

test("says what a Based-On with another's Message-ID leaves out", async ({ sandbox }) => {
  const [first, second, third] = sandbox.commits(3);
  const body = "Tea.\n\nBased-On: <1@example.org>";
  const pull = sandbox.openPull({ commits: [first, second, third], body });
  await sandbox.pushEvent(pull, "opened");
  expect(pull.comments[0].body).toMatch(/leaves out no commit.* has 3 commits.*`git am -m`/);

  const applied = { ...first, message: `${first.message}Message-ID: <2@example.org>\n` };
  pull.forcePush([applied, second, third]);
  const { answer } = await sandbox.command(pull, "/submit");
  expect(answer).toContain(
    `leaves out 1 commit at the start of this branch. The series has 2 commits, starting with \`${second.message.split("\n")[0]}\`.`,
  );
});
