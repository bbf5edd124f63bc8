import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Mail } from "../../sandbox/list/mail.ts";
import { importStream } from "../../sandbox/plumbing/import.ts";
import { cleanCommits, FILES, firstCommit } from "../../sandbox/project.ts";
import { built } from "../support/sandbox.ts";

const CARL = "Carl Castell <carl@example.com>";
const NOW = 1_800_000_000;
const folder = mkdtempSync(join(tmpdir(), "gitgitgadget-preview-"));
const [repository, out] = [join(folder, "teapot"), join(folder, "mails")];

const git = (args, input) => execFileSync("git", args, { cwd: repository, input }).toString();
const signed = (subject, files) => ({
  author: CARL,
  message: `${subject}\n\nIt is time.\n\nSigned-off-by: ${CARL}\n`,
  files,
});

function branch(name, commits, parent = "master") {
  git(["fast-import", "--quiet"], importStream(`refs/heads/${name}`, parent, commits, NOW));
  git(["symbolic-ref", "HEAD", `refs/heads/${name}`]);
}

function preview(args = [], cwd = repository) {
  const command = [join(built, "dist/cli.js"), "preview", "--out", out, ...args];
  return spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
}

const paths = () => readdirSync(out).map((name) => join(out, name));
const mails = () => paths().map((path) => new Mail(readFileSync(path)));

function describedAs(text) {
  writeFileSync(join(folder, "description.md"), text);
  return ["--description", join(folder, "description.md")];
}

beforeAll(() => {
  mkdirSync(repository);
  git(["init", "--quiet"]);
  branch("master", [firstCommit(NOW)], "");
});
afterAll(() => rmSync(folder, { recursive: true }));

test("writes the diffs of format-patch, whatever the repository's settings", () => {
  const link = { content: "brew.c", mode: "120000" };
  branch("odd-files", [
    signed("tea: move the code", { "brew.c": null, "naïve brew.c": `${FILES["brew.c"]}/* x */` }),
    signed("tea: turn a file into a link", { "README.md": link, logo: Buffer.from([0, 1, 255]) }),
    signed("tea: add a submodule", { leaves: { content: "1".repeat(40), mode: "160000" } }),
  ]);
  const expected = git(["-c", "core.abbrev=12", "format-patch", "--stdout", "master"]);
  git(["config", "diff.noprefix", "true"]);

  const { status, stdout } = preview();

  expect([status, stdout]).toEqual([0, expect.stringContaining("4 mails for master..HEAD")]);
  expect(mails()[0].subject).toBe("[PATCH 0/3] Odd files");
  const diffs = (text) => text.match(/^---\n[^]*?^-- $/gm);
  expect(mails().flatMap(({ text }) => diffs(text) ?? [])).toEqual(diffs(expected));
});

test("follows the description, and replaces the mails of an earlier call", () => {
  const [first, ...rest] = cleanCommits(3, CARL, "recipe");
  branch("groundwork", [first]);
  branch("recipes", rest, "groundwork");
  const text = "# More tea\n\nWhy.\n\nCc: remy@example.net\nBased-On: groundwork\nVersion: 2\n";

  const report = JSON.parse(preview(["master", "--json", ...describedAs(text)]).stdout);

  expect(report.accepted).toBe(true);
  expect(report.mails.map(({ file }) => file)).toEqual(paths());
  expect(report.mails[0]).toMatchObject({
    subject: "[PATCH v2 0/2] More tea",
    recipients: ["list@example.org", "carl@example.com", "remy@example.net"],
  });
  expect(mails()[0].text).toContain(`base-commit: ${git(["rev-parse", "master"])}prerequisite-`);
});

test("leaves out the paragraphs of the base's template", () => {
  branch("templated", [signed("docs: greet", { ".github/pull_request_template.md": "Hello!\n" })]);
  branch("greeted", [signed("tea: add a cup", { cup: "tea\n" })], "templated");

  preview(["templated", ...describedAs("Hello!\n\nMine.")]);

  expect(mails()[0].text).toContain("---\n    Mine.\n\n");
});

test("adds no commits for a Based-On that lies below the base", () => {
  branch("later", cleanCommits(2, CARL, "later"));

  const { stdout } = preview(["HEAD~1", ...describedAs("Based-On: master")]);

  expect(stdout).toMatch(/^1 mail .*\[PATCH\] docs: add later 2/s);
});

test("exits with 1, and gives every reason, if /submit would be refused", () => {
  branch("moved-on", [signed("docs: rewrite", { "README.md": "Theirs\n" })]);
  branch("flawed", [{ author: CARL, message: "docs: mine\n", files: { "README.md": "Mine\n" } }]);

  const { status, stdout } = preview(["moved-on", ...describedAs("Cc: Remy <remy@>")]);

  expect([status, mails().length]).toEqual([1, 1]);
  expect(stdout).toMatch(/sign-off is missing.*remy@.*conflicts with moved-on.*would refuse/s);
});

test.for([
  [["nowhere"], /nowhere is not a commit/],
  [["HEAD"], /no commits that HEAD lacks/],
  [["--description", "absent.md"], /--description cannot be read/],
])("explains the mistake in %j, without a stack trace", ([args, reason]) => {
  const { status, stderr } = preview(args);

  expect([status, stderr.trim().split("\n")]).toEqual([1, [expect.stringMatching(reason)]]);
});

test("adds the maintainers of the base branch, without those that the description skips", () => {
  const people = "POTS\nM: pia@example.org\nR: rui@example.org\nF: pot.c\n";
  branch("listed", [signed("people: list them", { MAINTAINERS: people })]);
  branch("larger-pot", [signed("pot: make it larger", { "pot.c": "int size;\n" })], "listed");
  const config = join(folder, "maintainers.yml");
  const addresses = "list: {address: l@example.org}\nsender: {address: s@example.org}\n";
  writeFileSync(config, `${addresses}maintainers: {file: MAINTAINERS}\n`);

  const { stdout } = preview([
    "listed",
    "--config",
    config,
    ...describedAs("Skip-Maintainers: rui@example.org"),
  ]);

  expect(mails().map((mail) => mail.header("Cc").match(/\w+@example.org/g))).toEqual([
    ["pia@example.org"],
  ]);
  expect(stdout).toContain("`Skip-Maintainers:`: `rui@example.org`");
});

test("names the base branch in the mails, unless it is the main one", () => {
  const cwd = join(folder, "with-trunk");
  execFileSync("git", ["init", "--quiet", "--initial-branch=topic", cwd]);
  branch("backport", [signed("brew: steep longer", { "steep.c": "int minutes;\n" })]);
  const refs = ["master:trunk", "master:stable", "backport:topic"];
  execFileSync("git", ["fetch", "--quiet", "--update-head-ok", repository, ...refs], { cwd });
  const footerFor = (base) => {
    preview([base], cwd);
    return /^Base-Branch: (.*)/m.exec(mails()[0].text)?.[1];
  };

  expect(["stable", "trunk"].map(footerFor)).toEqual(["stable", undefined]);
});
