// A new maintainer's first hour. Each run starts from the files that init pushed: their conditions
// pick the job and its inputs, and the copy of the suite beside them does the work.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { adminOf } from "../../sandbox/forge/admin.ts";
import { commentPayload, pullPayload, Workflows } from "../../sandbox/workflows.ts";
import { ADDRESSES, cli, scratch, smtpVariables } from "../cli/cli.ts";
import { built, expect, quote, test } from "../support/sandbox.ts";
import { jobsFor } from "../workflows/github.ts";
import { neededFor } from "../workflows/permissions.ts";

function actionsOf(sandbox, node: string) {
  const checkout = scratch(sandbox);
  execFileSync("git", ["clone", "--quiet", sandbox.mirror.git.path, checkout]);
  const folder = join(checkout, ".github/workflows");
  const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  const copy = join(checkout, ".github/gitgitgadget");
  const workflows = new Workflows(sandbox, copy);
  const vars = smtpVariables(sandbox);
  const secrets = { ...vars, SYNC_TOKEN: sandbox.forge.addToken("mia").value };

  return async (action, event = "schedule", payload = {}) => {
    const occasion = { event, payload, secrets, vars, token: sandbox.token.value };
    const job = jobsFor(texts, occasion).find(({ name }) => name === action);
    const run = await workflows.start(action, { event, payload, node, inputs: job.steps[0].with });
    expect(run.code, run.log).toBe(0);
    expect(run.log).not.toMatch(/\(node:\d+\)/);
    const routes = run.requests.filter("api").map(({ route }) => route);
    for (const [scope, level] of Object.entries(neededFor(routes))) {
      expect([level, "write"]).toContain(job.permissions[scope]);
    }
    const { outputs } = parse(readFileSync(join(copy, "actions", action, "action.yml"), "utf8"));
    expect(Object.keys(run.outputs).sort()).toEqual(Object.keys(outputs).sort());
    return run;
  };
}

async function firstHour(sandbox, node: string) {
  const { mirror, upstream, inbox } = sandbox;
  const command = [node, join(built, "dist/cli.js")];
  for (const ref of Object.keys(mirror.git.refs())) mirror.git.deleteRef(ref);
  sandbox.config = undefined;

  const flags = [...ADDRESSES, "--archive", inbox.url, "--upstream", upstream.name];
  const init = await cli(sandbox, ["init", mirror.name, ...flags], { command, input: "y\n" });
  expect(init.code, init.stderr).toBe(0);
  const asked = [...init.stdout.matchAll(/gh secret set (\w+)/g)].map(([, name]) => name);
  adminOf(mirror)
    .environments.get("gitgitgadget")
    ?.secrets.push(...asked);
  const env = smtpVariables(sandbox);
  const doctor = await cli(sandbox, ["doctor", mirror.name], { command, env });
  expect(doctor.stdout).toMatch(/^(ok +\w+\n)+\nNo problem found.\n$/);

  const start = actionsOf(sandbox, node);
  const pull = sandbox.openPull({ author: "mia" });
  await start("handle-push", "pull_request_target", pullPayload(pull, "opened"));
  const submit = commentPayload(pull, pull.comment("/submit"));
  const { mails, answer } = await start("handle-comment", "issue_comment", submit);
  expect([mails.length, answer]).toEqual([3, expect.stringMatching(/^Submitted as/)]);

  sandbox.deliver();
  sandbox.reply(mails[1], `${quote(mails[1], "+recipe 1, line 2")}\n\nWhy?\n`);
  await start("mirror-mailing-list");
  expect(pull.reviewComments).toMatchObject([{ path: "recipe-1.txt", line: 2 }]);

  sandbox.maintainer.apply(mails);
  await start("sync-upstream");
  expect(mirror.git.tip("master")).toBe(upstream.git.tip("master"));
  await start("update-prs");
  expect(pull.state).toBe("closed");
}

test("from an empty mirror to a first series accepted", ({ sandbox }) =>
  firstHour(sandbox, process.execPath));

test("the same on Node 24, which the runners have", async ({ sandbox, skip }) => {
  const { NODE24 = "", REQUIRE_REAL_PARTS } = process.env;
  skip(!NODE24 && !REQUIRE_REAL_PARTS, "Set NODE24 to the path of a Node 24.");
  expect(NODE24 && execFileSync(NODE24, ["--version"], { encoding: "utf8" })).toMatch(/^v24\./);
  await firstHour(sandbox, NODE24);
});
