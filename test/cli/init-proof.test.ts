import sodium from "libsodium-wrappers";
import { adminOf, enterpriseVersions } from "../../sandbox/forge/admin.ts";
import { secretKeys } from "../../sandbox/forge/routes/secrets.ts";
import { expect, LIST, SENDER, test } from "../support/sandbox.ts";
import { ADDRESSES, cli, fileOn, PUBLISHED } from "./cli.ts";

const COMMENT = "gitgitgadget-comment.yml";
const SYNC = "gitgitgadget-sync.yml";
const UPSTREAM = ["--upstream", "teapot/teapot"];
const init = (sandbox, args: string[] = [], name = sandbox.mirror.name) =>
  cli(sandbox, ["init", name, ...ADDRESSES, ...PUBLISHED, "--yes", ...args]);
const addWorkflow = ({ git }, on: string) =>
  git.commit("master", [{ message: "CI\n", files: { ".github/workflows/ci.yml": `on: ${on}\n` } }]);

test("goes on after an interruption, and fails until the runs succeed", async ({ sandbox }) => {
  const admin = adminOf(sandbox.mirror);
  // The default branch changes, but init never learns that.
  sandbox.traffic.fail(/PATCH /, { status: 422 }, { moment: "after" });
  expect((await init(sandbox, UPSTREAM)).code).toBe(1);
  expect([sandbox.mirror.defaultBranch, admin.listedFiles]).toEqual(["gitgitgadget", []]);

  admin.dispatchResult = { conclusion: "startup_failure" };
  const failed = await init(sandbox);
  expect(failed.code).toBe(1);
  expect(failed.stdout).toMatch(/error +a dry run .*startup_failure: http.*\n.*doctor/);
  expect(failed.stdout).not.toContain("someone changed");
  expect(admin.listedFiles).toEqual(admin.workflowFiles);
  expect(fileOn(sandbox, `.github/workflows/${COMMENT}`)).not.toContain("removes this line");

  admin.dispatchResult = { conclusion: "success" };
  const { code, stdout } = await init(sandbox);
  expect(code).toBe(0);
  expect(stdout).toMatch(/ok +the first sync: http/);
  expect([COMMENT, SYNC].map((file) => admin.workflow(file).runs.at(-1)?.inputs)).toEqual([
    { "dry-run": "true" },
    {},
  ]);
});

test("in a fork, names the button on the Actions tab", async ({ sandbox }) => {
  const { topics: fork } = sandbox;
  adminOf(fork).awaitsButton = true;

  const { code, stderr } = await init(sandbox, ["--wait", "0"], fork.name);

  expect(code).toBe(1);
  expect(stderr).toMatch(/does not list any.*Actions tab.*I understand my workflows/);
  adminOf(fork).awaitsButton = false;
  expect((await init(sandbox, [], fork.name)).code).toBe(0);
});

test("keeps the main branch's rules, and warns of what leaves it", async ({ sandbox }) => {
  const admin = adminOf(sandbox.mirror);
  const ruleset = (name: string) => ({
    ...{ name, enforcement: "active", rules: [{ type: "deletion" }] },
    conditions: { ref_name: { include: ["~DEFAULT_BRANCH"], exclude: [] } },
  });
  admin.rulesets = [ruleset("Trunk"), { ...ruleset("All"), source_type: "Organization" }];
  admin.pulls = { has_pull_requests: false, pull_request_creation_policy: "collaborators_only" };
  addWorkflow(sandbox.mirror, "[push, schedule]");

  const { code, stdout } = await init(sandbox, ["--protect-branch"]);

  expect(code).toBe(0);
  expect(admin.rulesets).toMatchObject(
    ["refs/heads/master", "~DEFAULT_BRANCH", "refs/heads/gitgitgadget"].map((ref) => ({
      conditions: { ref_name: { include: [ref] } },
    })),
  );
  expect(admin.pulls).toEqual({ has_pull_requests: true, pull_request_creation_policy: "all" });
  expect(stdout).toMatch(/warning: The ruleset "All" .* will leave master/);
  expect(stdout).toContain("warning: .github/workflows/ci.yml will no longer run on schedule");
});

test("does not start a sync that would start the CI on many branches", async ({ sandbox }) => {
  const { mirror, upstream } = sandbox;
  addWorkflow(mirror, "push");
  const tip = upstream.git.tip("master");
  for (let n = 0; n < 21; n++) upstream.git.setRef(`refs/heads/topic-${n}`, tip);
  const sync = [{ from: upstream.name, branches: ["topic-*"] }];
  const files = {
    ".github/gitgitgadget.yml": JSON.stringify({ list: LIST, sender: SENDER, sync }),
  };
  mirror.git.commit("master", [{ message: "Configure\n", files }]);

  const setup = await init(sandbox);
  const check = await cli(sandbox, ["doctor", mirror.name, "--only", "upstream"]);

  for (const { stdout } of [setup, check]) expect(stdout).toContain("CI (ci.yml) on 21 branches");
  expect(setup.stdout).toMatch(/warning: .*starts by itself.*next comment or push.*Before that/);
  expect(setup.stdout).toMatch(
    /Left to do:\n.*`gh workflow disable gitgitgadget-sync.yml .*\n.*\n.*workflow enable gitgitgadget-sync/,
  );
  expect(adminOf(mirror).workflow(SYNC).runs).toMatchObject([{ inputs: { "dry-run": "true" } }]);
});

test("says to fork a history over 2 GB, without downloading it", async ({ sandbox }) => {
  sandbox.forge.addRepository("mia/empty");
  adminOf(sandbox.upstream).size = 5.5 * 1024 * 1024;

  const { code, stderr } = await init(sandbox, UPSTREAM, "mia/empty");

  expect(code).toBe(1);
  expect(stderr).toMatch(/teapot\/teapot has 5.5 GB .* Fork the project/);
  expect(sandbox.traffic.all.filter(({ path }) => path.includes("teapot/teapot.git"))).toEqual([]);
  expect(sandbox.traffic.writes).toEqual([]);
});

test("on Enterprise Server, writes workflows that are valid there", async ({ sandbox }) => {
  enterpriseVersions.set(sandbox.forge, "3.19.0");

  const setup = await cli(sandbox, ["init", sandbox.mirror.name, ...ADDRESSES, "--yes"]);
  const check = await cli(sandbox, ["doctor", sandbox.mirror.name, "--only", "workflows"]);

  expect([setup.code, check.code]).toEqual([0, 0]);
  expect(setup.stdout).toMatch(/ok +a dry run of handle-comment: http/);
  expect(fileOn(sandbox, `.github/workflows/${COMMENT}`)).toContain("uses: ./.github/");
});

// The options of `script`, which provides the pseudo-terminal, are those of util-linux.
test.runIf(process.platform === "linux")(
  "in a terminal, one command asks for everything",
  async ({ sandbox }) => {
    const password = " pässword with spaces ";

    const { code, stdout } = await cli(sandbox, ["init"], {
      dialogue: [
        ["is the mirror?", sandbox.mirror.name],
        ["project live?", ""],
        ["list's address?", "no address"],
        ["list's address?", LIST.address],
        ["send from?", SENDER.address],
        ["list's archive", ""],
        ["only admins", "y"],
        ["Go ahead?", "y"],
        ["mail server", "y"],
        ["SMTP_HOST", "smtp.example.org"],
        ["SMTP_USER", "gadget"],
        ["SMTP_PASS", `${password}x\x7f`],
        ["SMTP_SECURITY", "starttls"],
        ["SMTP_PORT", ""],
        ["mailbox", "n"],
        ["Store OAuth", "n"],
      ],
    });

    expect(code).toBe(0);
    expect(fileOn(sandbox, ".github/gitgitgadget.yml")).toContain(`address: ${LIST.address}`);
    const { environments, rulesets } = adminOf(sandbox.mirror);
    const { secrets, values = {} } = environments.get("gitgitgadget")!;
    expect([secrets, values.SMTP_SECURITY, rulesets.length]).toEqual([
      ["SMTP_HOST", "SMTP_USER", "SMTP_PASS"],
      "starttls",
      1,
    ]);
    await sodium.ready;
    const { publicKey, privateKey } = secretKeys();
    const box = Buffer.from(values.SMTP_PASS, "base64");
    expect(sodium.crypto_box_seal_open(box, publicKey, privateKey, "text")).toBe(password);
    expect(stdout).toContain("smtp.example.org");
    expect(stdout).not.toMatch(/with spaces|gh secret set/);
  },
);
