import { expect, test } from "../support/sandbox.ts";

const NORA = "Nora Novak <nora@example.com>";

async function submitted(sandbox, options = {}) {
  const pull = sandbox.openPull(options);
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  return { pull, mails };
}

/** A pull request with a review by mail, whose two remarks Carl has answered in reverse order. */
async function answeredTwice(sandbox) {
  const { pull, mails } = await submitted(sandbox, { commits: 1 });
  sandbox.reply(mails[0], "> +recipe 1, line 1\n\nHow hot?\n\n> +recipe 1, line 3\n\nHow long?\n");
  await sandbox.run("mirror-mailing-list");
  const [hot, long] = pull.reviewComments;
  const answers = [
    pull.replyInThread(long, "/reply Briefly."),
    pull.replyInThread(hot, "/reply Boiling."),
  ];
  return { pull, hot, answers };
}

const remark = (pull, body, recipe, line) => ({
  body,
  anchor: { commit: pull.head, path: `recipe-${recipe}.txt`, line, side: "RIGHT" },
});

test("/reply asks between two mails, then takes the unanswered one, then the cover letter", async ({
  sandbox,
}) => {
  const body = "As @mia said in #1, unlike @nobody in #99.";
  const { pull, mails } = await submitted(sandbox, { body });
  expect(mails[0].text.replace(/\s+/g, " ")).toContain(
    `As Mia Moreau said in ${pull.url}, unlike @nobody in #99.`,
  );
  const remy = sandbox.reply(mails[0], "Why no cakes?\n");
  const nora = sandbox.reply(mails[0], { from: NORA, text: "Why no biscuits?\n" });
  await sandbox.run("mirror-mailing-list");

  const asked = await sandbox.command(pull, "/reply Ask @mia.");
  expect(asked.mails).toEqual([]);
  const [, offered] = /Nora Novak[^]*?```\n([^]*?)\n```/.exec(asked.answer);
  for (const text of [offered, "/reply Later.", "/reply Ping."]) pull.comment(text);
  const sent = (await sandbox.run("handle-comment")).mails;

  expect(sent.map(({ inReplyTo }) => inReplyTo)).toEqual(
    [nora, remy, mails[0]].map(({ messageId }) => messageId),
  );
  expect(sent[0].text).toMatch(/> Why no biscuits\?\n\nAsk Mia Moreau.\n$/);
});

test("on a line that was not sent, /reply answers the one unanswered mail by a person", async ({
  sandbox,
}) => {
  const { pull, mails } = await submitted(sandbox, { commits: 1 });
  const remy = sandbox.reply(mails[0], "Why no cakes?\n");
  sandbox.reply(mails[0], {
    from: NORA,
    subject: "Automatic reply: Tea",
    text: "Away.\n",
    headers: { "Auto-Submitted": "auto-replied" },
  });
  await sandbox.run("mirror-mailing-list");
  pull.push([{ message: "Add a cake", files: { "recipe-9.txt": "cake\n" } }]);
  pull.review("", [remark(pull, "/reply Here is one.", 9, 1)], "carl");

  const sent = (await sandbox.run("handle-comment")).mails;

  expect(sent.map(({ inReplyTo }) => inReplyTo)).toEqual([remy.messageId]);
  expect(sent[0].text).toMatch(/cakes\?\n\nAbout line 1 of .?recipe-9.txt.?:\n\nHere is one.\n$/);
});

test("answers to one mail go as one mail in its order, once, although a run is killed", async ({
  sandbox,
}) => {
  const { pull, hot, answers } = await answeredTwice(sandbox);
  pull.replyInThread(hot, "A private thought.", "mia");
  const held = sandbox.traffic.hold(/^MAIL/);
  const killed = sandbox.run("handle-comment");
  const release = await held;
  killed.kill();
  await killed;
  release("drop");
  sandbox.clock.advance({ minutes: 15 });

  const inputs = { "pr-comment-url": answers[1].url };
  const { mails } = await sandbox.run("handle-comment", { inputs });
  const idle = await sandbox.run("handle-comment");

  expect(mails).toHaveLength(1);
  expect(mails[0].text).toMatch(/> How hot\?\n\nBoiling.\n\n[^]*> How long\?\n\nBriefly.\n$/);
  expect(pull.comments.filter(({ body }) => body.includes("Sent [your reply]"))).toHaveLength(1);
  expect(idle).toMatchObject({ code: 0, mails: [], comments: [] });
});

test("a stored reply is cancelled if one of its comments is deleted", async ({ sandbox }) => {
  const { pull, answers } = await answeredTwice(sandbox);
  sandbox.smtp.refuseMail = () => 451;
  await sandbox.run("handle-comment");
  sandbox.smtp.refuseMail = () => undefined;
  pull.deleteComment(answers[1]);

  const run = await sandbox.run("handle-comment");

  expect(run).toMatchObject({ mails: [], answer: expect.stringContaining("deleted") });
  expect(await sandbox.run("handle-comment")).toMatchObject({ mails: [], comments: [] });
});

test("a review whose summary has /reply becomes one mail for each patch", async ({ sandbox }) => {
  const { pull, mails } = await submitted(sandbox);
  const remarks = [
    remark(pull, "```suggestion\nStir.\n```", 2, 1),
    remark(pull, "Too late.", 1, 3),
    remark(pull, "Too early.", 1, 1),
  ];
  pull.review("/reply Close, but not yet.", remarks, "mia");

  const run = await sandbox.run("handle-comment");

  expect(run.mails.map(({ inReplyTo }) => inReplyTo)).toEqual(mails.map((m) => m.messageId));
  const [cover, first, second] = run.mails.map(({ text }) => text);
  expect(cover).toMatch(/Close, but not yet.\n$/);
  expect(first).toMatch(
    /line 1\n\nToo early.\n\n> \+recipe 1, line 2\n> \+recipe 1, line 3\n\nToo late.\n$/,
  );
  expect(second).toMatch(/I suggest this in place of the last quoted line:\n\nStir.\n$/);
  expect(run.comments).toHaveLength(1);
  expect(await run.rerun()).toMatchObject({ mails: [], comments: [] });
});

test("of reviews, only what is marked, and not known to be edited, is sent", async ({
  sandbox,
}) => {
  const { pull } = await submitted(sandbox, { commits: 1 });
  pull.review("Nice.", [remark(pull, "Unmarked.", 1, 1)], "mia");
  const edited = pull.review("/repyl Edited.", [], "mia");
  await sandbox.run("handle-comment");
  edited.body = "/reply Edited.";
  pull.review("/submit", [], "carl");
  const remarks = [remark(pull, "/reply Marked.", 1, 2), remark(pull, "Private.", 1, 3)];
  pull.review("/reply One nit.", remarks, "mia");

  const run = await sandbox.run("handle-comment");

  expect(run.mails).toHaveLength(1);
  expect(run.mails[0].text).toMatch(/^One nit.\n\nOn [^]*line 2\n\nMarked.\n$/);
  expect(run.answer).toMatch(/was edited[^]*only `\/reply` works[^]*did not send 1 comment/);
  expect(await run.rerun()).toMatchObject({ mails: [], comments: [] });
});

test("a summary that its writer has posted again as a comment is sent once", async ({
  sandbox,
}) => {
  const { pull } = await submitted(sandbox, { commits: 1 });
  pull.review("/reply Sound.", [], "mia");
  sandbox.clock.advance({ minutes: 1 });

  const run = await sandbox.command(pull, "/reply Sound.", { by: "mia" });

  expect(run.mails).toHaveLength(1);
  expect(await sandbox.run("handle-comment")).toMatchObject({ mails: [], comments: [] });
});

test("idle runs do not read the reviews of many unchanged pull requests again", async ({
  sandbox,
}) => {
  await sandbox.run("handle-comment");
  const pulls = Array.from({ length: 6 }, () => sandbox.openPull({ commits: 1 }));
  const first = await sandbox.run("handle-comment");
  const idle = await sandbox.run("handle-comment");
  pulls[0].review("/reply Hello.", [], "mia");

  expect(first.requests.count("api") - idle.requests.count("api")).toBeGreaterThanOrEqual(6);
  expect(idle.requests.writes).toEqual([]);
  expect((await sandbox.run("handle-comment")).answer).toContain("has not been sent");
});
