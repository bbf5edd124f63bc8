import type { Pull } from "../../sandbox/forge/pull.ts";
import { expect, quote, test } from "../support/sandbox.ts";

const lastAnswer = (pull: Pull) => pull.botComments.at(-1)?.body;

test("the catch-up skips what is old, edited or deleted, and then has nothing to do", async ({
  sandbox,
}) => {
  const open = () => sandbox.openPull({ commits: 1 });
  const [old, edited, deleted, pushed, lost] = [open(), open(), open(), open(), open()];
  old.comment("/submit");
  await sandbox.run("handle-comment");
  edited.editComment(edited.comment("/help"), "/submit");
  const gone = deleted.comment("/submit");
  deleted.deleteComment(gone);
  pushed.comment("/submit");
  lost.comment("/submit");
  lost.comment("/help", null);
  sandbox.clock.advance({ minutes: 5 });
  pushed.push(sandbox.commits(1, { topic: "late" }));

  const run = await sandbox.run("handle-comment", { event: "workflow_dispatch" });
  expect(run.mails).toHaveLength(1);
  expect([old, edited, deleted, pushed, lost].map((pull) => pull.botComments)).toMatchObject([
    [],
    [{ body: expect.stringMatching(/was edited.*in a new comment/) }],
    [],
    [{ body: expect.stringMatching(/after your command/) }],
    [{ body: expect.stringMatching(/^Submitted as/) }],
  ]);
  expect((await sandbox.commentEvent(deleted, gone)).requests.writes).toEqual([]);

  for (let count = 0; count < 10; count++) open().comment("Any thoughts?");
  sandbox.clock.advance({ minutes: 1 });
  // This run reads the reviews of the pull requests that have changed, and notes that.
  expect(await sandbox.run("handle-comment")).toMatchObject({ mails: [], comments: [] });
  const { requests } = await sandbox.run("handle-comment");
  expect([requests.writes, requests.count("api")]).toEqual([[], 3]);
});

test("a rejected command stays rejected after its answer is deleted and its cause is fixed", async ({
  sandbox,
}) => {
  const [early, red] = [sandbox.openPull({ author: "nora" }), sandbox.openPull()];
  const check = (state: "pending" | "success" | "failure") =>
    sandbox.mirror.addStatus({ commit: red.head, context: "build", state });
  const refused = await sandbox.command(early, "/submit");
  check("pending");
  await sandbox.command(red, "/submit --when-green");
  check("failure");
  early.comment("/allow", "mia");
  await sandbox.run("handle-comment");

  check("success");
  for (const pull of [early, red]) pull.deleteComment(pull.botComments[0]!);
  await refused.rerun();
  await sandbox.run("handle-comment");

  expect(sandbox.smtp.mails).toEqual([]);
  expect(lastAnswer(early)).toContain("not yet permitted");
  expect(lastAnswer(red)).toContain("`build` failed");
});

test("the catch-up sends no mail that was asked for over a week ago", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  await sandbox.run("handle-comment");
  pull.comment("/submit");
  pull.comment("/test");
  sandbox.clock.advance({ days: 8 });
  const { mails, answer } = await sandbox.run("handle-comment");

  expect(mails).toEqual([]);
  expect(answer).toMatch(/only now found the `\/submit`.*Your test arrived/s);
});

test("a late event does not act on a comment that was rejected as edited", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  await sandbox.run("handle-comment");
  const comment = pull.comment("/submit");
  pull.editComment(comment, "/submit");
  expect((await sandbox.run("handle-comment")).answer).toContain("was edited");
  expect((await sandbox.commentEvent(pull, comment)).requests.writes).toEqual([]);
});

test("editing the comment cancels --when-green, and a conflict rejects it at once", async ({
  sandbox,
}) => {
  const open = () => sandbox.openPull({ commits: 1 });
  const [touched, edited, conflicting] = [open(), open(), open()];
  await sandbox.run("handle-comment");
  conflicting.mergeable = false;
  const [same, other] = [touched, edited, conflicting].map((pull) =>
    pull.comment("/submit --when-green"),
  );
  await sandbox.run("handle-comment");
  expect(lastAnswer(conflicting)).toContain("conflicts with");

  touched.editComment(same!, "/submit --when-green");
  edited.editComment(other!, "/submit --when-green\n\nNo, wait.");
  for (const { head } of [touched, edited]) sandbox.mirror.setCheck(head, "build", "success");
  expect((await sandbox.run("handle-comment")).mails).toHaveLength(1);
  expect(lastAnswer(touched)).toMatch(/^Submitted as/);
  expect(lastAnswer(edited)).toContain("edited or deleted");
});

test("--when-green ends without a comment if newer commits were sent meanwhile", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.command(pull, "/submit --when-green");
  pull.forcePush(sandbox.commits(1, { topic: "late" }));
  await sandbox.command(pull, "/submit");
  expect((await sandbox.run("handle-comment")).comments).toEqual([]);
});

test("an event does not act on a comment that was edited since", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const comment = pull.comment("/preview");
  const running = sandbox.commentEvent(pull, comment);
  pull.editComment(comment, "/submit");
  const run = await running;

  expect(run.mails).toEqual([]);
  expect(run.answer).toContain("was edited");
});

test("a command that keeps failing is abandoned, and does not block others", async ({
  sandbox,
}) => {
  const [broken, other] = [sandbox.openPull(), sandbox.openPull()];
  await sandbox.run("handle-comment");
  sandbox.traffic.fail(/^PATCH .*\/pulls\/1$/, { status: 403 }, { times: 100 });
  broken.comment("/cc jo@example.org");
  other.comment("/help");

  const codes = [];
  for (let count = 0; count < 4; count++) codes.push((await sandbox.run("handle-comment")).code);
  expect(codes).toEqual([1, 1, 1, 0]);
  expect(broken.botComments).toMatchObject([{ body: expect.stringContaining("stopped trying") }]);
  expect(other.botComments).toHaveLength(1);
});

test("--when-green sends once the checks pass, and says why if it never will", async ({
  sandbox,
}) => {
  const open = () => sandbox.openPull({ commits: 1 });
  const pulls = [open(), open(), open(), open(), open()] as const;
  const [passes, fails, pushed, withdrawn, unchecked] = pulls;
  const check = ({ head }: Pull, state: "pending" | "success" | "failure") =>
    sandbox.mirror.addStatus({ commit: head, context: "build", state });
  for (const pull of pulls.slice(0, 4)) check(pull, "pending");
  sandbox.mirror.setCheck(unchecked.head, "GitGitGadget handle-push", "success");

  await sandbox.command(passes, "/submit --when-green \r\n\r\nThanks!");
  const commands = pulls.slice(1).map((pull) => pull.comment("/submit --when-green"));
  await sandbox.run("handle-comment");
  expect(pulls.map(lastAnswer)).toEqual(pulls.map(() => expect.stringMatching(/^I will send/)));
  expect(sandbox.smtp.mails).toEqual([]);

  check(fails, "failure");
  pushed.push(sandbox.commits(1, { topic: "late" }));
  withdrawn.deleteComment(commands[2]!);
  for (const pull of [passes, pushed, withdrawn]) check(pull, "success");
  expect((await sandbox.run("handle-comment")).mails).toHaveLength(1);
  expect(pulls.map(lastAnswer)).toEqual(
    [/^Submitted as/, /`build` failed/, /a push/, /edited or deleted/, /^I will send/].map((text) =>
      expect.stringMatching(text),
    ),
  );

  sandbox.clock.advance({ hours: 25 });
  check(fails, "success");
  const late = await sandbox.run("handle-comment");
  expect(late.comments).toMatchObject([{ body: expect.stringMatching(/no check has started/) }]);
  expect(late.mails).toEqual([]);
});

test("a dispatch acts on the comment that it names, once", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const [{ url }] = [pull.comment("/help"), pull.comment("/status")];
  const dispatch = (link: string) =>
    sandbox.run("handle-comment", {
      event: "workflow_dispatch",
      inputs: { "pr-comment-url": link },
    });

  expect((await dispatch(url)).comments).toMatchObject([
    { body: expect.stringContaining("| Command |") },
  ]);
  expect((await dispatch(url)).requests.writes).toEqual([]);
  const wrong = await dispatch(pull.url);
  expect([wrong.code, wrong.requests.writes]).toEqual([1, []]);
  expect(wrong.log).toContain("Copy link");
});

test("upstream-token serves the pull requests of upstream, and only those", async ({ sandbox }) => {
  const { upstream, forge } = sandbox;
  const pull = sandbox.openPull({ repository: upstream, commits: 1 });
  const bad = await sandbox.command(sandbox.openPull(), "/help", {
    inputs: { "upstream-token": "expired" },
  });
  expect(bad.comments).toMatchObject([{ body: expect.stringContaining("| Command |") }]);
  expect(bad.log).toMatch(/upstream-token.*401/);

  const token = forge.addToken("teapot-app[bot]", { repositories: [upstream.name] });
  sandbox.workflows.defaults = { inputs: { "upstream-token": token.value } };
  const inputs = { "pr-comment-url": pull.comment("/cc jo@example.org").url };
  await sandbox.run("handle-comment", { event: "workflow_dispatch", inputs });
  pull.comment("/submit");
  const { mails, outputs } = await sandbox.run("handle-comment");

  expect(mails).toHaveLength(1);
  expect(mails[0]?.envelope.to).toContain("jo@example.org");
  expect(outputs["message-id"]).toMatch(/^pull\.1\.teapot\.teapot\.\d+\.gadget@example\.org$/);
  expect(outputs.tag).toBe(`pr-teapot-1/carl/${pull.branch}-v1`);
  expect(sandbox.mirror.git.resolve(`refs/tags/${outputs.tag}`)).toBeDefined();
  expect(pull.botComments.map(({ user }) => user)).toEqual([token.user, token.user]);
  expect((await sandbox.run("handle-comment")).requests.writes).toEqual([]);
});

test("an answer to a mail from the list goes to the list with /reply, or else gets one hint", async ({
  sandbox,
}) => {
  const [threaded, plain] = [sandbox.openPull({ commits: 1 }), sandbox.openPull()];
  const [patch] = (await sandbox.command(threaded, "/submit")).mails;
  const [cover] = (await sandbox.command(plain, "/submit")).mails;
  sandbox.deliver();
  const review = sandbox.reply(patch!, `${quote(patch!, "+recipe 1, line 2")}\n\nWhy?\n`);
  sandbox.reply(cover!, "Who needs recipes?\n");
  await sandbox.run("mirror-mailing-list");

  const event = await sandbox.command(plain, "> Who needs recipes?\n\nI do.");
  expect(event.answer).toMatch(/@carl.*`\/reply`/);

  const remark = threaded.reviewComments[0]!;
  plain.comment("> Who needs recipes?\n\nI really do.");
  threaded.replyInThread(remark, "I wonder too.", "mia");
  threaded.replyInThread(remark, "It tastes better.");
  threaded.replyInThread(remark, "Much better.");
  const command = threaded.replyInThread(remark, "/reply It tastes better.");
  const { mails, comments } = await sandbox.run("handle-comment");

  expect(mails).toHaveLength(1);
  expect(mails[0]?.inReplyTo).toBe(review.messageId);
  expect(command.reactions).toHaveLength(1);
  expect(comments).toMatchObject([{ body: expect.stringContaining(command.url) }]);
  const hints = threaded.reviewComments.filter(({ body }) => body.includes("@carl"));
  expect(hints).toMatchObject([{ inReplyTo: remark.id }]);
  const { requests } = await sandbox.run("handle-comment");
  // Three lists for the repository, and the reviews of the two pull requests.
  expect([requests.writes, requests.count("api")]).toEqual([[], 5]);
});
