import { expect, test } from "../support/sandbox.ts";

const NORA = "Nora Novak <nora@example.com>";
const REMY = "Remy Ruiz <remy@example.net>";
const COVER = "pull.1.teapot.1700000000.bot@example.org";

/** A series with two replies, as legacy GitGitGadget leaves it. */
async function olderSeries(sandbox, iteration: number) {
  const pull = sandbox.openPull({ body: `Recipes.\n\ncc: ${NORA}\ncc: ${REMY}` });
  const [first] = pull.commits;
  const known = { pullRequestURL: pull.url };
  const sent = { baseCommit: pull.baseSha, headCommit: pull.head, iteration };
  sandbox.state.set(pull.url, { ...known, ...sent, coverLetterMessageId: COVER });
  sandbox.state.set("patch@example.com", { ...known, originalCommit: first.id });
  sandbox.state.set("cover@example.net", known);
  const app = sandbox.forge.actionsBot;
  const show = (id: string, name: string, text: string) =>
    `[On the list](${sandbox.inbox.url}${id}), ${name} wrote:\n\n\`\`\`email\n${text}\n\`\`\``;
  const thread = pull.reviewComment(
    show("patch@example.com", "Nora Novak", `Why?\n\nReviewed-by: ${NORA}`),
    { path: "recipe-1.txt", line: 1, commit: first.id },
    app,
  );
  const trailers = `Tested-by: ${REMY}\nAcked-by: ${NORA}`;
  pull.comment(show("cover@example.net", "Remy Ruiz", `Is there no cake?\n\n${trailers}`), app);
  pull.comment(show("cover@example.net", "Nora Novak", `Acked-by: ${NORA}`), "carl");
  return { pull, thread };
}

const offered = ({ mirror }) =>
  mirror.git
    .log("--reverse", "master..refs/gitgitgadget/fixed/1")
    .map(({ message }) => message.match(/^(Reviewed|Acked|Tested)-by.*/gm) ?? []);

test("/reply answers mails that legacy GitGitGadget posted", async ({ sandbox }) => {
  const { pull, thread } = await olderSeries(sandbox, 2);
  const { answer } = await sandbox.command(pull, "/trailers");
  expect(offered(sandbox)).toEqual([[`Reviewed-by: ${NORA}`], []]);
  expect(answer).toMatch(/Tested-by.* for a version whose patches I cannot find/);
  pull.replyInThread(thread, "/reply Because.");
  pull.comment("/reply\n> Is there no cake?\n\nNot yet.");

  const { mails } = await sandbox.run("handle-comment");

  const [toPatch, toCover] = ["patch@example.com", "cover@example.net"].map((id) =>
    mails.find(({ inReplyTo }) => inReplyTo === id),
  );
  expect(toPatch.subject).toBe("Re: [PATCH v2 1/2] docs: add recipe 1");
  expect(toPatch.header("To")).toContain("nora@example.com");
  expect(toPatch.text).toMatch(/Nora Novak wrote:\n\n> Why\?\n[^]*\n\nBecause.\n$/);
  expect(toCover.references).toEqual([COVER, "cover@example.net"]);
  expect(toCover.header("To")).toContain("remy@example.net");
  expect(toCover.envelope.to).toContain("nora@example.com");
});

test("/trailers reads trailers from the comments of legacy GitGitGadget", async ({ sandbox }) => {
  const { pull } = await olderSeries(sandbox, 1);

  await sandbox.command(pull, "/trailers");

  const tested = `Tested-by: ${REMY}`;
  expect(offered(sandbox).map((lines) => lines.sort())).toEqual([
    [`Reviewed-by: ${NORA}`, tested],
    [tested],
  ]);
});

test("reads only the linked mail from an App's comment, whatever its layout", async ({
  sandbox,
}) => {
  const { pull } = await olderSeries(sandbox, 1);
  const { inbox, forge, state } = sandbox;
  for (const id of [COVER, "plain@example.net"]) state.set(id, { pullRequestURL: pull.url });
  pull.comment(`Submitted as ${inbox.url}${COVER}\n\n~~~\ngit fetch\n~~~`, forge.actionsBot);
  const thread = pull.reviewComment(
    `A mail came.\n\nSee ${inbox.url}plain@example.net/`,
    { path: "recipe-2.txt", line: 1 },
    forge.actionsBot,
  );
  await sandbox.run("handle-comment");
  pull.replyInThread(thread, "/reply Thanks.");
  pull.comment(`/reply <${COVER}> Ping.`);

  const { mails } = await sandbox.run("handle-comment");

  const answerTo = (id) => mails.find(({ inReplyTo }) => inReplyTo === id).text;
  expect(answerTo("plain@example.net")).toMatch(/wrote:\n\nThanks.\n$/);
  expect(answerTo(COVER)).toMatch(/wrote:\n\n> Recipes.\n\nPing.\n$/);
});
