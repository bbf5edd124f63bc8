// The present bundles carry on from what a release installed and stored. record.ts made each
// fixture with that release's own bundles. Never edit a fixture: real mirrors hold the same data.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, test } from "vitest";
import { parse } from "yaml";
import { adminOf } from "../../sandbox/forge/admin.ts";
import { commentPayload, pullPayload } from "../../sandbox/workflows.ts";
import { cli, fileOn, PUBLISHED, smtpVariables } from "../cli/cli.ts";
import { expect, root, withSandbox } from "../support/sandbox.ts";
import { jobsFor, read } from "../workflows/github.ts";
import { neededFor } from "../workflows/permissions.ts";
import { INSTALL_BRANCH, loadSnapshot } from "./snapshot.ts";

const FIXTURES = join(root, "test/release/fixtures");

/** Runs a present action with the inputs and permissions that the installed workflow gives it. */
async function runWorkflow(sandbox, action, event = "schedule", payload = {}) {
  const paths = sandbox.mirror.git.lines([
    "ls-tree",
    "--name-only",
    INSTALL_BRANCH,
    ".github/workflows/",
  ]);
  const workflows = paths.map((path) => fileOn(sandbox, path));
  const vars = smtpVariables(sandbox);
  const secrets = { ...vars, SYNC_TOKEN: sandbox.forge.addToken("mia").value };
  const occasion = { event, payload, secrets, vars, token: sandbox.token.value };
  const job = jobsFor(workflows, occasion).find(({ name }) => name === action);
  const inputs = job.steps.find(({ uses }) => uses?.includes(action)).with;
  const declared = Object.keys(parse(read(`actions/${action}/action.yml`)).inputs);
  expect(declared).toEqual(expect.arrayContaining(Object.keys(inputs)));

  const run = await sandbox.run(action, { event, payload, inputs });

  expect(run.code, run.log).toBe(0);
  // A run succeeds without the routes for workflows, which the release's permissions do not allow.
  const routes = run.requests.filter("api").map(({ route }) => route);
  const needed = neededFor(routes.filter((route) => !route.includes("/actions/")));
  for (const [scope, level] of Object.entries(needed)) {
    expect([level, "write"], scope).toContain(job.permissions[scope]);
  }
  return run;
}

const command = (sandbox, pull, text) =>
  runWorkflow(sandbox, "handle-comment", "issue_comment", commentPayload(pull, pull.comment(text)));

describe.each(readdirSync(FIXTURES))("after an upgrade from %s", (release) => {
  const upgraded = (name, scenario) =>
    test(name, () =>
      withSandbox(
        (sandbox) => {
          loadSnapshot(sandbox, join(FIXTURES, release));
          sandbox.clock.advance({ minutes: 30 });
          return scenario(sandbox, ...sandbox.mirror.pulls);
        },
        { allowed: [] },
      ),
    );

  upgraded("an unfinished send goes on with the stored bytes, once", async (sandbox, _, pull) => {
    const submit = pull.comments.find(({ body }) => body === "/submit");
    const stored = sandbox.state.get(`gitgitgadget:mails:${pull.url}:command:${submit.id}`).mails;
    const unsent = stored.slice(1).map(({ bytes }) => gunzipSync(Buffer.from(bytes, "base64")));

    const run = await runWorkflow(sandbox, "handle-comment");

    expect(run.mails.map(({ bytes }) => String(bytes))).toEqual(unsent.map(String));
    expect(run.comments.map(({ body }) => body)).toEqual([expect.stringMatching(/^Submitted as/)]);
    expect(sandbox.state.get(pull.url)).toMatchObject({ iteration: 1, headCommit: pull.head });
    const again = await runWorkflow(sandbox, "handle-comment");
    expect([again.mails, again.comments]).toEqual([[], []]);
  });

  upgraded("a sent version is not sent again, and v2 follows it", async (sandbox, pull) => {
    const ofPull = ({ mails }) => mails.filter(({ text }) => text.includes("recipe-1.txt"));
    const { coverLetterMessageId } = sandbox.state.get(pull.url);
    expect(ofPull(await command(sandbox, pull, "/submit"))).toEqual([]);
    pull.push(sandbox.commits(1, { topic: "cake" }));
    const payload = pullPayload(pull, "synchronize");
    const push = await runWorkflow(sandbox, "handle-push", "pull_request_target", payload);
    expect(push.answer).not.toContain("Welcome");

    const { mails } = await command(sandbox, pull, "/submit");

    expect(mails.find(({ messageId }) => messageId.startsWith("pull.1."))).toMatchObject({
      subject: "[PATCH v2 0/3] Write down the recipes",
      inReplyTo: coverLetterMessageId,
      text: expect.stringContaining("Range-diff"),
    });
    expect(sandbox.state.get(pull.url).sent).toHaveLength(2);
  });

  upgraded("a queued mail is posted, and a posted one can be answered", async (sandbox, pull) => {
    const [thread] = pull.reviewComments;

    const { comments } = await runWorkflow(sandbox, "mirror-mailing-list");

    expect(comments.map(({ body }) => body)).toEqual([expect.stringContaining("no cakes?")]);
    expect(pull.reviewComments).toEqual([thread]);

    pull.replyInThread(thread, "/reply Boiling.");
    pull.comment("/trailers");
    const { mails, answer } = await runWorkflow(sandbox, "handle-comment");
    expect(mails.find(({ text }) => text.includes("Boiling."))).toMatchObject({
      subject: "Re: [PATCH 1/2] docs: add recipe 1",
      inReplyTo: expect.stringMatching(/^mail-\d+@example.net$/),
      text: expect.stringContaining("> How hot?"),
    });
    expect(answer).toContain("Reviewed-by: Remy Ruiz");
  });

  upgraded("a tracked series gets no news twice, and is closed", async (sandbox, pull) => {
    const { upstream, mirror } = sandbox;
    expect((await runWorkflow(sandbox, "update-prs")).comments).toEqual([]);

    const [, last] = sandbox.commits(2);
    upstream.git.commit("master", [last]);
    await runWorkflow(sandbox, "sync-upstream");
    await runWorkflow(sandbox, "update-prs");

    expect(mirror.git.tip("master")).toBe(upstream.git.tip("master"));
    expect(pull.state).toBe("closed");
  });

  upgraded("init keeps the configuration, and doctor accepts the result", async (sandbox) => {
    const { mirror } = sandbox;
    const config = fileOn(sandbox, ".github/gitgitgadget.yml");

    const init = await cli(sandbox, ["init", mirror.name, "--yes", ...PUBLISHED]);

    expect(init.code, init.stderr).toBe(0);
    expect(fileOn(sandbox, ".github/gitgitgadget.yml")).toBe(config);
    expect(`${fileOn(sandbox, ".github/gitgitgadget.schema.json")}\n`).toBe(
      read("config.schema.json"),
    );
    const { secrets } = adminOf(mirror).environments.get("gitgitgadget");
    secrets.push("SMTP_HOST", "SMTP_USER", "SMTP_PASS", "SYNC_TOKEN");
    const doctor = await cli(sandbox, ["doctor", mirror.name], { env: smtpVariables(sandbox) });
    expect(doctor.code, doctor.stdout).toBe(0);
  });
});
