import { adminOf } from "../../sandbox/forge/admin.ts";
import { expect, quote, test } from "../support/sandbox.ts";
import { read, TEMPLATES } from "../workflows/github.ts";

function installWorkflows(sandbox) {
  const files = TEMPLATES.map((path) => [path.replace("examples", ".github"), read(path)]);
  const { mirror } = sandbox;
  const commit = { message: "Add workflows\n", files: new Map(files) };
  mirror.git.commit("gitgitgadget", [commit], mirror.git.tip("master"));
  mirror.defaultBranch = "gitgitgadget";
  const admin = adminOf(mirror);
  return { admin, workflow: (name) => admin.workflow(`gitgitgadget-${name}.yml`) };
}

const started = (run) =>
  run.requests.writes.flatMap((line) => /gitgitgadget-(.*)\.yml\/dispatches/.exec(line)?.[1] ?? []);

test("a comment or a push starts the overdue workflows, and nothing else does", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const { admin, workflow } = installWorkflows(sandbox);
  workflow("upstream").state = "disabled_manually";
  admin.disableIdleSchedules();

  const first = await sandbox.command(pull, "/help");

  expect(started(first)).toEqual(["comment-catch-up", "push-catch-up", "replies"]);
  expect(first.requests.writes.at(-1)).toContain("/dispatches");
  expect(["comment", "replies", "upstream"].map((name) => workflow(name).state)).toEqual([
    "active",
    "active",
    "disabled_manually",
  ]);
  expect(started(await sandbox.command(pull, "/help"))).toEqual([]);

  sandbox.clock.advance({ minutes: 11 });
  expect(started(await sandbox.run("handle-comment", { event: "workflow_dispatch" }))).toEqual([]);
  expect(started(await sandbox.pushEvent(pull, "labeled"))).toEqual([]);
  expect(started(await sandbox.pushEvent(pull, "synchronize"))).toEqual([
    "comment-catch-up",
    "replies",
  ]);
});

test("a workflow is dispatched once, although GitHub does not list the new run", async ({
  sandbox,
}) => {
  const pulls = [sandbox.openPull(), sandbox.openPull()];
  const { workflow } = installWorkflows(sandbox);

  const runs = await Promise.all(pulls.map((pull) => sandbox.command(pull, "/help")));
  expect(runs.map(({ code }) => code)).toEqual([0, 0]);
  expect(workflow("replies").runs.splice(0)).toHaveLength(1);

  await sandbox.command(pulls[0], "/help");
  expect(workflow("replies").runs).toEqual([]);
});

test("without the permission, a command still succeeds and says what to do", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const { admin, workflow } = installWorkflows(sandbox);
  admin.botsMayWriteActions = false;
  Object.assign(workflow("replies"), {
    state: "disabled_inactivity",
    runs: [
      { createdAt: "2026-03-01T10:20:30Z", conclusion: "success" },
      { createdAt: "2026-03-02T00:00:00Z", conclusion: "success", title: "Dry run" },
      { createdAt: "2026-03-03T00:00:00Z", conclusion: "failure" },
    ],
  });

  const { code, log, answer } = await sandbox.command(pull, "/status");

  expect(code).toBe(0);
  expect(answer).toContain("Replies from the list were last read at 2026-03-01 10:20 UTC.");
  expect(log).toContain("give this job `actions: write`");
  expect(log).toContain("gh workflow enable gitgitgadget-replies.yml");
});

test("a command serves the missed commands of its pull request, and of no other", async ({
  sandbox,
}) => {
  const [pull, other] = [sandbox.openPull({ commits: 2 }), sandbox.openPull()];
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  sandbox.reply(mails[1], `${quote(mails[1], "+recipe 1, line 2")}\n\nWhy?\n`);
  await sandbox.run("mirror-mailing-list");
  pull.replyInThread(pull.reviewComments[0], "/reply Because.");
  other.comment("/submit");

  const run = await sandbox.command(pull, "/help");

  expect(run.mails.map(({ text }) => text)).toEqual([expect.stringContaining("Because.")]);
  expect(run.outputs).toMatchObject({ command: "help", answered: "2", mails: "1" });
  expect((await run.rerun()).mails).toEqual([]);
});

test("a command retries an unfinished send, and uses up none of its retries", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 2 });
  sandbox.smtp.refuseMail = (mail) => (mail.subject.includes("2/2") ? 451 : undefined);
  await sandbox.command(pull, "/submit");

  expect((await sandbox.command(pull, "/help")).code).toBe(0);
  const [entry] = sandbox.state.get(`gitgitgadget:outbox:${pull.url}`).sendings;
  expect(entry).toMatchObject({ status: "open", delivered: 2, retries: 0 });

  sandbox.smtp.refuseMail = () => undefined;
  const { mails, answer } = await sandbox.command(pull, "/help");
  expect(mails.map(({ subject }) => subject)).toEqual([expect.stringContaining("2/2")]);
  expect(answer).toContain("Submitted as");
});
