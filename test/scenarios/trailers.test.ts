import { expect, test } from "../support/sandbox.ts";

const REF = "refs/gitgitgadget/fixed/1";
const REVIEWED = "Reviewed-by: Remy Ruiz <remy@example.net>";
const ACKED = "Acked-by: Mia Moreau <mia@example.org>";

const offered = ({ mirror }) =>
  mirror.git
    .log("--reverse", `master..${REF}`)
    .map(({ message }) => message.match(/^(Reviewed|Acked)-by.*/gm) ?? []);

test("/trailers adds what was given first-hand, also by /reply, and only once", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  sandbox.reply(mails[2], `${REVIEWED}\nAcked-by: Nora Novak <nora@example.com>\n`);
  await sandbox.run("mirror-mailing-list");
  await sandbox.command(pull, `/reply <${mails[0].messageId}>\n${ACKED}`, { by: "mia" });

  const dry = await sandbox.command(pull, "/trailers", { inputs: { "dry-run": "true" } });
  expect(dry.requests.writes).toEqual([]);
  const { answer } = await sandbox.command(pull, "/trailers");
  expect(offered(sandbox)).toEqual([[ACKED], [REVIEWED, ACKED]]);
  expect(answer).toMatch(/git fetch .* refs\/gitgitgadget\/fixed\/1[^]*left them out[^]*Nora/);

  expect(answer).toMatch(/\[`Acked-by: Mia[^`]*`\]\(http\S+\) \(from the cover letter\)/);

  pull.setHead(sandbox.mirror.git.tip(REF));
  expect((await sandbox.command(pull, "/trailers")).answer).toContain("no trailer to add");
});

test("/trailers adds nothing to a patch that is new or has changed since the review", async ({
  sandbox,
}) => {
  const [one, two, three] = sandbox.commits(3);
  const pull = sandbox.openPull({ commits: [one, two] });
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  sandbox.reply(mails[0], `${REVIEWED}\n`);
  await sandbox.run("mirror-mailing-list");
  pull.forcePush([three, two, { ...one, files: { "recipe-1.txt": "Something else.\n" } }]);

  const { answer } = await sandbox.command(pull, "/trailers");

  expect(offered(sandbox)).toEqual([[], [REVIEWED], []]);
  expect(answer).toMatch(/may have changed since[^]*add recipe 1/);
  expect(sandbox.mirror.git.run(["diff", pull.head, REF])).toBe("");
});

test("/trailers finds a Nacked-by that an older release posted and did not store", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  const review = sandbox.reply(mails[0], `${REVIEWED}\n`);
  sandbox.reply(mails[1], `${REVIEWED.replace("Reviewed", "Nacked")}\n`);
  await sandbox.run("mirror-mailing-list");
  const key = `gitgitgadget:replies:${pull.url}`;
  const stored = sandbox.state.get(key);
  const [{ trailer, messageId, below, version }] = stored.trailers;
  sandbox.state.set(key, {
    mails: stored.mails,
    trailers: [{ trailer, messageId, below, version }],
  });

  const { answer } = await sandbox.command(pull, "/trailers");

  expect(offered(sandbox)).toEqual([[], [REVIEWED]]);
  expect(answer).toMatch(/object:[^]*Nacked-by[^]*withdrawn[^]*add recipe 1/);
  expect(answer).toContain(review.messageId);
});

test("/trailers ignores a trailer for someone else's patch in the thread", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  const text = "diff --git a/x b/x\n@@ -0,0 +1 @@\n+recipe 1, line 1\n";
  const rival = sandbox.reply(mails[1], { subject: "[PATCH] docs: do it my way", text });
  const review = sandbox.reply(rival, "> +recipe 1, line 1\n\nBetter.\n");
  sandbox.reply(review, `${REVIEWED}\n`);
  sandbox.reply(mails[2], { subject: mails[2].subject, text: `${REVIEWED}\n` });
  const { answer } = await sandbox.run("mirror-mailing-list");

  await sandbox.command(pull, "/trailers");

  expect(offered(sandbox)).toEqual([[], [REVIEWED]]);
  expect(pull.reviewComments).toEqual([]);
  expect(answer).toMatch(/about a patch that was sent in answer[^`]*`\/reply`\.\s+```\n> \+recipe/);
});
