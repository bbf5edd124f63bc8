import { parse } from "yaml";
import { adminOf } from "../../sandbox/forge/admin.ts";
import { expect, test } from "../support/sandbox.ts";
import { ADDRESSES, cli, editFile, fileOn, install, PUBLISHED } from "./cli.ts";

const PUSH = ".github/workflows/gitgitgadget-push.yml";
const init = (sandbox, args, options?, name = sandbox.mirror.name) =>
  cli(sandbox, ["init", name, ...ADDRESSES, ...PUBLISHED, ...args], options);

test("shows a plan, and changes nothing without a yes", async ({ sandbox }) => {
  const declined = await init(sandbox, [], { input: "n\n" });
  const unanswered = await init(sandbox, []);
  const dry = await init(sandbox, ["--dry-run", "--yes"]);

  expect(declined.stdout).toMatch(/The plan[^]*default branch[^]*Nothing was changed/);
  expect(unanswered).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --yes") });
  expect(dry.stdout).toContain(`add ${PUSH}`);
  expect(sandbox.traffic.writes).toEqual([]);
});

test("sets a mirror up, and a repeat writes nothing", async ({ sandbox }) => {
  const { mirror } = sandbox;
  const master = mirror.git.tip("master");
  adminOf(mirror).actions.enabled = false;

  const { code, stdout } = await init(sandbox, [], { input: "y\n" });

  expect(code).toBe(0);
  expect(mirror.defaultBranch).toBe("gitgitgadget");
  expect(mirror.git.run(["merge-base", "gitgitgadget", "master"])).toBe(master);
  expect(mirror.git.lines(["ls-tree", "--name-only", "HEAD"])).toEqual([".github", "README.md"]);
  expect(fileOn(sandbox, "README.md")).toContain("Start from `master`");
  expect(adminOf(mirror)).toMatchObject({
    actions: { enabled: true },
    environments: new Map([
      ["gitgitgadget", { secrets: [], refs: [{ name: "gitgitgadget", type: "branch" }] }],
    ]),
    policies: [{ conditions: { workflow_path: { include: [PUSH] } } }],
  });
  expect(mirror.labels.map(({ name }) => name)).toContain("new user");
  expect(stdout).toContain("gh secret set SMTP_PASS --env gitgitgadget --repo gadget/teapot");

  const { writes } = sandbox.traffic;
  expect((await init(sandbox, [])).stdout).toContain("gadget/teapot is set up.");
  expect(sandbox.traffic.writes).toEqual(writes);
});

test("an upgrade keeps a user's changes, and the branch's name", async ({ sandbox }) => {
  await install(sandbox);
  editFile(sandbox, PUSH, (text) => `${text}# mine\n`);
  sandbox.mirror.git.run(["branch", "--move", "gitgitgadget", "bot"]);
  sandbox.mirror.defaultBranch = "bot";

  const { stdout } = await init(sandbox, ["--uses", "tools/gitgitgadget@v2", "--yes"]);

  expect(stdout).toContain(`keep ${PUSH}`);
  expect(fileOn(sandbox, PUSH, "bot")).toMatch(/@v1[^]*# mine/);
  expect(fileOn(sandbox, ".github/workflows/gitgitgadget-sync.yml", "bot")).toContain("@v2");
  expect(sandbox.mirror.defaultBranch).toBe("bot");
});

test("in a fork, takes the parent as upstream and enables the workflows", async ({ sandbox }) => {
  const { topics: fork } = sandbox;

  await init(sandbox, ["--yes"], {}, fork.name);

  expect(parse(fork.git.run(["show", "HEAD:.github/gitgitgadget.yml"]))).toMatchObject({
    upstream: { repository: "teapot/teapot" },
    sync: [{ from: "teapot/teapot", branches: ["master"], tags: true }],
  });
  const admin = adminOf(fork);
  expect(admin.workflowFiles.map((file) => admin.workflow(file).state)).toEqual(
    Array(7).fill("active"),
  );
});

test("joins the history of an existing branch to the main one", async ({ sandbox }) => {
  const { git } = sandbox.mirror;
  git.commit("gitgitgadget", [{ message: "Notes\n", files: { NOTES: "mine\n" } }], null);

  await install(sandbox);

  expect(git.run(["merge-base", "gitgitgadget", "master"])).toBe(git.tip("master"));
  expect([fileOn(sandbox, "NOTES"), fileOn(sandbox, "brew.c")]).toEqual(["mine", undefined]);
});

test("lists the steps that failed, and the next run completes them", async ({ sandbox }) => {
  const { mirror, forge, traffic } = sandbox;
  mirror.guardsWorkflows = true;
  traffic.fail(/POST .*actions\/policies/, { status: 422 });
  const env = { GITHUB_TOKEN: forge.addToken("mia", { workflows: false }).value };

  const first = await init(sandbox, ["--yes"], { env });

  expect(first).toMatchObject({ code: 1, stderr: expect.stringContaining("--scopes workflow") });
  expect(first.stdout).toMatch(/run init again, to:\s+add an Actions policy[^]*create the branch/);
  expect(mirror.defaultBranch).toBe("master");

  expect((await init(sandbox, ["--yes"])).code).toBe(0);
  expect([mirror.defaultBranch, adminOf(mirror).policies?.length]).toEqual(["gitgitgadget", 1]);
});

test("needs no policy in a private mirror, nor the right to list secrets", async ({ sandbox }) => {
  sandbox.mirror.isPrivate = true;
  sandbox.traffic.fail(/actions\/policies|\/secrets/, { status: 403 }, { times: 9 });

  const { code, stdout } = await init(sandbox, ["--yes"]);

  expect([code, sandbox.mirror.defaultBranch]).toEqual([0, "gitgitgadget"]);
  expect(stdout).toContain("gh secret set SMTP_PASS");
});

test("refuses what it cannot set up, before any change", async ({ sandbox }) => {
  sandbox.forge.addRepository("mia/empty");
  const refusals = [
    [await init(sandbox, ["-y"], { as: "carl" }), "needs an admin's token"],
    [await init(sandbox, ["-y"], {}, "mia/absent"), "does not exist"],
    [await init(sandbox, ["-y"], {}, "mia/empty"), "has no branch main. Push"],
    [await init(sandbox, ["-y", "--branch=master", "--main-branch=master"]), "another name"],
  ];
  for (const [result, message] of refusals) {
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  }
  expect(sandbox.traffic.writes).toEqual([]);
});
