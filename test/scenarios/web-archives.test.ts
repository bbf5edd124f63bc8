import { HyperKitty, Pipermail, Sourcehut } from "../../sandbox/list/web-archives.ts";
import { startArchive } from "../archive/web-archive.ts";
import { expect, quote, test } from "../support/sandbox.ts";

test("pipermail: a quote with an @ finds its line, and /reply reaches everyone", async ({
  sandbox,
}) => {
  const archive = await startArchive(sandbox, Pipermail);
  const [commit] = sandbox.commits(1);
  const files = { "hosts.txt": "one\nmount tea@pot\nthree\n" };
  const pull = sandbox.openPull({
    commits: [{ ...commit, files }],
    body: "Tea.\n\nCc: pat@example.org",
  });
  const { mails, answer } = await sandbox.command(pull, "/submit");
  const review = sandbox.compose(
    `${quote(mails[0], "+mount tea@pot")}\n\nLook at pot.c\n`,
    mails[0],
  );
  archive.add([...mails, review]);

  await sandbox.run("mirror-mailing-list");
  const reply = await sandbox.command(pull, `/reply ${archive.pageOf(review)}\nI will.`);

  expect(answer).toContain(archive.settings.archive);
  expect(pull.reviewComments).toMatchObject([{ path: "hosts.txt", line: 2 }]);
  expect(pull.reviewComments[0].body).toContain("Look at pot.c");
  expect(reply.mails[0].inReplyTo).toBe(review.messageId);
  expect(reply.mails[0].addresses("To")).toEqual(review.addresses("From"));
  expect(reply.mails[0].envelope.to).toContain("pat@example.org");
});

test("HyperKitty: In-Reply-To takes a link", async ({ sandbox }) => {
  const archive = await startArchive(sandbox, HyperKitty);
  const report = sandbox.compose("The pot leaks.");
  archive.add([report]);
  const body = `Tea.\n\nIn-Reply-To: ${archive.settings.archive}message/${archive.hashOf(report)}/`;

  const { mails } = await sandbox.command(sandbox.openPull({ commits: 1, body }), "/submit");

  expect(mails[0].inReplyTo).toBe(report.messageId);
});

test("sourcehut: a reply comes back", async ({ sandbox }) => {
  const archive = await startArchive(sandbox, Sourcehut);
  const pull = sandbox.openPull({ commits: 2 });
  const { mails } = await sandbox.command(pull, "/submit");
  archive.add([...mails, sandbox.compose("From what I see, it is fine.\n", mails[0])]);

  await sandbox.run("mirror-mailing-list");

  expect(pull.comments.at(-1).body).toContain("\nFrom what I see, it is fine.");
});

test("with no source, /trailers and /reply say so", async ({ sandbox }) => {
  sandbox.configure({ list: { archive: undefined } });
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.command(pull, "/submit");

  const reply = await sandbox.command(pull, "/reply <review@example.org>\nYes.");
  const without = await sandbox.command(pull, "/trailers");
  sandbox.state.set("gitgitgadget:mailbox", { isRead: true });
  const withMailbox = await sandbox.command(pull, "/trailers");

  expect(reply.mails).toEqual([]);
  expect(reply.answer).toContain("I do not read this list");
  expect(without.answer).toContain("I do not read this list");
  expect(withMailbox.answer).toContain("shows here");
});
