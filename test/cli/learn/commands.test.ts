// init, preview and doctor on a project whose style is not the default one.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { expect, SENDER, test } from "../../support/sandbox.ts";
import { ADDRESSES, cli, editFile, fileOn, PUBLISHED, scratch } from "../cli.ts";

const CONFIG = ".github/gitgitgadget.yml";
const FILES = {
  ".b4-config":
    "[b4]\nsend-series-to = Tea <tea@example.org>\nsend-prefixes = tea\nmidmask = https://inbox.example.org/tea/%s\npw-url = https://pw.example.org/\npw-project = tea\n",
  MAINTAINERS: "BREWING\nM:\tMia <mia@example.org>\nF:\t*.c\n",
};
const LEARNED = {
  list: { address: "tea@example.org", name: "Tea", archive: "https://inbox.example.org/tea/" },
  mail: { "subject-prefix": "PATCH tea" },
  patchwork: { url: "https://pw.example.org", project: "tea" },
  maintainers: { file: "MAINTAINERS" },
  upstream: { "release-branches": ["release/*"] },
  lint: { "sign-off": "off", "capital-after-area": "off" },
};

const commit = (n: number, files = {}) => ({
  message: `brew: Steep for ${n} seconds.\n\nIt tastes better.\n`,
  files: { ...files, seconds: `${n}\n` },
});

/** Adds 40 commits with capitals and no sign-off, and a release branch. */
function growHistory({ git }, files = FILES) {
  git.commit(
    "master",
    Array.from({ length: 40 }, (_, n) => commit(n, n ? {} : files)),
  );
  git.setRef("refs/heads/release/1.0", git.tip("master"));
}

function cloneOf(sandbox, ...flags: string[]) {
  const cwd = scratch(sandbox);
  execFileSync("git", ["clone", "--quiet", ...flags, sandbox.mirror.git.path, cwd]);
  return cwd;
}

test("init learns a mirror's settings once, and doctor judges them", async ({ sandbox }) => {
  const { name } = sandbox.mirror;
  growHistory(sandbox.mirror);
  const init = () => cli(sandbox, ["init", name, "--sender", SENDER.address, "-y", ...PUBLISHED]);
  const doctor = () => cli(sandbox, ["doctor", name, "--only", "lint"]);

  const { stdout } = await init();

  const text = fileOn(sandbox, CONFIG);
  expect(parse(text)).toMatchObject(LEARNED);
  expect(text).toContain(
    "  # 40 of the last 40 commits have no sign-off by the author.\n  sign-off: off\n",
  );
  expect(text).toContain("  # From send-series-to in .b4-config.\n  address: tea@example.org\n");
  expect(stdout).toMatch(/Learned from the project:[^]*lint.sign-off: off[^]*The plan/);
  expect((await doctor()).stdout).toContain("info     lint: Lint would block 0 of the last 40");

  editFile(sandbox, CONFIG, (old) => old.slice(0, old.indexOf("\nlint:") + 1));
  const edited = fileOn(sandbox, CONFIG);
  expect((await init()).stdout).not.toContain("Learned");
  expect(fileOn(sandbox, CONFIG)).toBe(edited);
  expect(await doctor()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/warning +lint: .*sign-off 40 \(100%\)[^]*`sign-off: off`/),
  });
});

test("init learns from upstream, and syncs its release branches", async ({ sandbox }) => {
  growHistory(sandbox.upstream);
  const flags = ["--upstream", sandbox.upstream.name, "--sender", SENDER.address, "-y"];

  await cli(sandbox, ["init", sandbox.mirror.name, ...flags, ...PUBLISHED]);

  const config = parse(fileOn(sandbox, CONFIG));
  expect(config.lint["sign-off"]).toBe("off");
  expect(config.sync[0].branches).toContain("release/*");
});

test("init, preview and doctor learn from a checkout, offline", async ({ sandbox }) => {
  growHistory(sandbox.mirror);
  sandbox.mirror.git.commit("topic", [commit(99)], "master");
  const cwd = cloneOf(sandbox);
  execFileSync("git", ["switch", "--quiet", "topic"], { cwd });
  const [beside, inside] = [join(scratch(sandbox), "new"), join(cwd, "new/folder")];
  const flags = ["init", "--sender", SENDER.address, ...PUBLISHED, "--out"];
  const strict = join(scratch(sandbox), "strict.yml");
  writeFileSync(strict, "list: {address: a@example.org}\nsender: {address: b@example.org}\n");

  const preview = await cli(sandbox, ["preview", "--out", scratch(sandbox)], { cwd });
  const configured = await cli(sandbox, ["preview", "--out", beside, "--config", strict], { cwd });
  const doctor = await cli(sandbox, ["doctor", "--config", strict], { cwd });
  await cli(sandbox, [...flags, beside], { cwd });
  await cli(sandbox, [...flags, inside]);

  expect(preview.stdout).toMatch(/learned from the last 40 commits.*`sign-off: off`/);
  expect([preview.code, configured.code]).toEqual([0, 1]);
  expect(doctor.stdout).toMatch(
    /info +lint: Lint would block 40 of the last 40 commits of master[^]*No problem found/,
  );
  for (const folder of [beside, inside]) {
    expect(parse(readFileSync(join(folder, CONFIG), "utf8"))).toMatchObject(LEARNED);
  }
  expect(sandbox.traffic.count()).toBe(0);
});

test("init says that a shallow clone is why it learns no lint rules", async ({ sandbox }) => {
  growHistory(sandbox.mirror);
  const cwd = cloneOf(sandbox, "--no-local", "--depth=3", "--branch=master");

  const { stdout } = await cli(sandbox, ["init", "--sender", SENDER.address, ...PUBLISHED], {
    cwd,
  });

  expect(stdout).toMatch(/has 2 commits to learn from[^]*`git fetch --deepen=500`/);
  expect(parse(readFileSync(join(cwd, CONFIG), "utf8")).list).toEqual(LEARNED.list);
});

test("a broken .b4-config costs a warning, and --list is then needed", async ({ sandbox }) => {
  growHistory(sandbox.mirror, { ...FILES, ".b4-config": "[b4\n" });
  const cwd = cloneOf(sandbox);

  const without = await cli(sandbox, ["init", "--sender", SENDER.address], { cwd });
  expect(without.stderr).toMatch(/warning: Nothing was learned from .b4-config[^]*Add --list/);
  expect([without.code, existsSync(join(cwd, CONFIG))]).toEqual([1, false]);

  await cli(sandbox, ["init", ...ADDRESSES, ...PUBLISHED], { cwd });
  expect(parse(readFileSync(join(cwd, CONFIG), "utf8")).lint).toMatchObject(LEARNED.lint);
});
