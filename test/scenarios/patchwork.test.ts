import { cli } from "../cli/cli.ts";
import { expect, test } from "../support/sandbox.ts";

const SLOW = { timeout: 240_000 };

const saying = (pull, text) => pull.botComments.filter(({ body }) => body.includes(text));
const statusOf = (pull) => saying(pull, "kept up to date").map(({ body }) => body);
const labelsOf = ({ labels }) => labels.filter((label) => label.startsWith("patchwork"));

async function submitted(sandbox, options) {
  sandbox.configure({ patchwork: sandbox.patchwork.settings });
  const pull = sandbox.openPull(options);
  return { pull, mails: (await sandbox.command(pull, "/submit")).mails };
}

test("shows a series' Patchwork state until git closes it", SLOW, async ({ sandbox }) => {
  const { patchwork, maintainer, traffic } = sandbox;
  const { pull, mails } = await submitted(sandbox, { commits: 2, draft: true });
  const [first, second] = patchwork.receive(mails);
  Object.assign(first, { state: "changes-requested", delegate: "mia" });
  patchwork.addCheck(second, { context: "build", state: "fail", description: "Ask @remy" });
  const dry = await sandbox.run("update-prs", { inputs: { "dry-run": "true" } });
  expect([dry.code, dry.requests.writes]).toEqual([0, []]);

  await sandbox.run("update-prs");
  expect(labelsOf(pull)).toEqual(["patchwork: changes-requested"]);
  expect(statusOf(pull)).toEqual([expect.stringMatching(/changes-requested \| mia[^]*`build`/)]);
  expect(saying(pull, "**changes requested**")).toEqual(saying(pull, "**check failed**"));
  expect(saying(pull, "Ask @\u2060remy")).toHaveLength(1);
  expect((await sandbox.run("update-prs")).requests.writes).toEqual([]);

  // Tracking edits the same comment, and must keep the section while Patchwork is down.
  maintainer.apply(mails, { topic: "cc/tea" });
  maintainer.merge("cc/tea", "seen");
  traffic.fail("patchwork", { status: 503 }, { times: 1 });
  const down = await sandbox.run("update-prs");
  expect([down.code, down.log.match(/::warning::Patchwork/g)?.length]).toEqual([0, 1]);
  expect(statusOf(pull)).toEqual([expect.stringMatching(/in \[Patchwork\][^]*stands upstream/)]);
  expect(labelsOf(pull)).toEqual(["patchwork: changes-requested"]);

  pull.edit({ draft: false });
  const v2 = (await sandbox.command(pull, "/submit")).mails;
  await sandbox.run("update-prs");
  expect([labelsOf(pull), statusOf(pull)]).toEqual([[], [expect.stringMatching(/v2 is not in/)]]);

  for (const patch of patchwork.receive(v2)) patch.state = "accepted";
  await sandbox.run("update-prs");
  expect([labelsOf(pull), pull.state]).toEqual([["patchwork: accepted"], "open"]);
  expect((await sandbox.command(pull, "/status")).answer).toContain("v2 in [Patchwork]");

  maintainer.merge("cc/tea", "master");
  await sandbox.run("update-prs");
  expect([pull.state, saying(pull, "**changes requested**").length]).toEqual(["closed", 1]);
});

test("does not repeat a comment after a run that could not store it", SLOW, async ({ sandbox }) => {
  const { patchwork, mirror } = sandbox;
  const { pull, mails } = await submitted(sandbox, { commits: 1 });
  const [patch] = patchwork.receive(mails);
  patchwork.addCheck(patch, { context: "build", state: "fail" });
  mirror.refusedRefs = ["refs/notes/*"];
  await sandbox.run("update-prs");
  expect(saying(pull, "**check failed**")).toHaveLength(1);

  mirror.refusedRefs = [];
  patch.state = "rejected";
  await sandbox.run("update-prs");

  const counts = ["**check failed**", "**rejected**"].map((text) => saying(pull, text).length);
  expect([counts, pull.state]).toEqual([[1, 1], "open"]);
});

test("doctor reports a project that Patchwork does not have", async ({ sandbox }) => {
  const doctor = (project) => {
    sandbox.config = { ...config, patchwork: { ...sandbox.patchwork.settings, project } };
    sandbox.commitConfig();
    return cli(sandbox, ["doctor", sandbox.mirror.name, "--only", "patchwork"]);
  };
  const { config } = sandbox;

  expect(await doctor("teapot")).toMatchObject({ code: 0 });
  expect(await doctor("kettle")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/kettle.*404/s),
  });
});
