import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "vitest";
import { excerpt } from "../../src/cli/demo/excerpt.ts";
import { Mail } from "../../sandbox/list/mail.ts";
import { built } from "../support/sandbox.ts";

const CLI = join(built, "dist/cli.js");

const test = base.extend<{ home: string }>({
  home: async ({ task }, use) => {
    const home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), `demo-${task.id}-`)));
    fs.mkdirSync(join(home, "tmp"));
    await use(home);
    fs.rmSync(home, { recursive: true });
  },
});

/** No git identity, and no token. */
const bare = (home: string) => ({ PATH: process.env.PATH, HOME: home, TMPDIR: join(home, "tmp") });

const demo = (home: string, ...args: string[]) =>
  spawnSync(process.execPath, [CLI, "demo", ...args], {
    cwd: home,
    env: bare(home),
    encoding: "utf8",
  });

/** A repository whose commits are years old. */
function repository(path: string) {
  const date = "2015-03-01T12:00:00Z";
  const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
  const identity = ["-c", "user.name=Zoë Example", "-c", "user.email=zoe@example.com"];
  const git = (...args: string[]) =>
    execFileSync("git", [...identity, ...args], { cwd: path, env, stdio: "pipe" })
      .toString()
      .trim();
  const commit = (file: string, message = `add ${file}`) => {
    fs.writeFileSync(join(path, file), `${file}\n`);
    git("add", file);
    git("commit", "--message", message);
  };
  fs.mkdirSync(path);
  git("init", "--initial-branch=main");
  return { git, commit };
}

const filesIn = (folder: string) =>
  fs
    .readdirSync(folder)
    .map((name) => join(folder, name))
    .sort();

const snapshot = (folder: string) =>
  fs
    .readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => [name, fs.statSync(join(folder, name)).mtimeMs]);

function expectInOrder(output: string, parts: string[]) {
  let rest = output.replace(/\s+/g, " ");
  for (const part of parts) {
    expect(rest).toContain(part);
    rest = rest.slice(rest.indexOf(part) + part.length);
  }
}

test("npm start tells the whole story, with nothing installed", ({ home }) => {
  const clone = join(home, "a clone");
  for (const name of ["actions", "dist", "package.json"]) {
    fs.cpSync(join(built, name), join(clone, name), { recursive: true });
  }
  const cwd = join(clone, "actions");
  const env = {
    ...bare(home),
    npm_config_update_notifier: "false",
    NODE_DISABLE_COMPILE_CACHE: "1",
  };
  const run = spawnSync("npm", ["start", "--", "--out", "../../mails"], {
    cwd,
    env,
    encoding: "utf8",
  });

  expect(run).toMatchObject({ status: 0, stderr: "" });
  const restored = "git am gave back 2 commits: same trees, authors and messages";
  expectInOrder(run.stdout, [
    ...["Welcome, @nora", "The sign-off is missing", "I fixed", "mia /allow"],
    ...["to nora@example.com: [PATCH 0/2]", "to the list: [PATCH 2/2]", "Submitted as", restored],
    ...["on brew.c:12", "How about 80?", "to the list: Re: [PATCH 1/2]", "1 more trailer"],
    ...["Waiting for reviewers (1)", "Remy Ruiz (answered)", "Reviewed-by Remy Ruiz (patch 2)"],
    ...[restored, "Range-diff vs v1", "++ heat(pot, leaf == GREEN ? 80", "+ Reviewed-by: Remy"],
    ...["now the topic nn/green-tea", "accepted", "[master] [in v1.0.0]", "is closed"],
  ]);
  for (const branch of ["seen", "next"]) {
    expectInOrder(run.stdout, [`This series was merged into ${branch}`, `[${branch}]`, "accepted"]);
  }
  const subjects = filesIn(join(home, "mails")).map(
    (file) => new Mail(fs.readFileSync(file)).subject,
  );
  expect(subjects.map((subject) => subject.replace(/\].*/, "]"))).toEqual([
    ...["[PATCH 0/2]", "[PATCH 1/2]", "[PATCH 2/2]", "Re: [PATCH 1/2]"],
    ...["[PATCH v2 0/2]", "[PATCH v2 1/2]", "[PATCH v2 2/2]"],
  ]);
  expect(fs.readdirSync(join(home, "tmp"))).toEqual([]);
});

test("sends one flawed commit of a shallow clone, and does not change the clone", ({ home }) => {
  const { git, commit } = repository(join(home, "full"));
  for (const file of ["a", "b", "c"]) commit(file);
  commit("d", "add d\n\nAbove.\n---\nBelow.\n");
  git("clone", "--depth=2", `file://${home}/full`, "../shallow");
  const before = snapshot(join(home, "shallow"));

  const run = demo(home, "--repo", "shallow", "--base", "HEAD~1", "--out", "mails");

  expect(run).toMatchObject({ status: 0, stderr: "" });
  expectInOrder(run.stdout, [
    ...["The sign-off is missing", "turns the errors into warnings", "to the list: [PATCH] add d"],
    ...[`did NOT give back the message of ${git("rev-parse", "HEAD").slice(0, 7)}`, "closed"],
  ]);
  expect(snapshot(join(home, "shallow"))).toEqual(before);
  git("checkout", "--detach", "HEAD~1");
  git("am", ...filesIn(join(home, "mails")));
  expect(git("rev-parse", "HEAD^{tree}")).toBe(git("rev-parse", "main^{tree}"));
});

test("reports that git am failed, and still writes the mails", ({ home }) => {
  const { git, commit } = repository(join(home, "work"));
  for (const file of ["a", "b"]) commit(file);
  git("commit", "--allow-empty", "--message", "change nothing");

  const run = demo(home, "--repo", "work", "--base", "HEAD~2", "--out", "mails");

  expect(run).toMatchObject({ status: 0, stderr: "" });
  expectInOrder(run.stdout, ["changes nothing", "did NOT apply the series"]);
  expect(filesIn(join(home, "mails"))).toHaveLength(3);
});

test("explains invalid arguments, in one line and before it starts", ({ home }) => {
  repository(join(home, "empty"));
  const { git, commit } = repository(join(home, "work"));
  commit("a");
  git("checkout", "--orphan", "apart");
  commit("b");
  git("checkout", "-b", "side", "main");
  commit("c");
  git("checkout", "main");
  git("merge", "--no-ff", "--no-edit", "side");
  const merge = git("rev-parse", "--short=10", "HEAD");
  commit("d");
  git("clone", "--depth=1", `file://${home}/work`, "../shallow");

  const cases = {
    "--repo work": "--repo needs --base",
    "--repo nowhere --base HEAD~1": "nowhere is not a folder",
    "--repo tmp --base HEAD~1": "not a git repository",
    "--repo empty --base HEAD~1": "has no commits yet",
    "--repo work --base=--all": 'has no commit "--all"',
    "--repo work --base HEAD": "HEAD..HEAD has no commits",
    "--repo work --base apart": "shares no history",
    "--repo work --base side": `is a merge, which a mail cannot carry. Rebase, or start above it with --base ${merge}`,
    "--repo shallow --base HEAD~1": "git fetch --deepen",
    "--out work/a": "--out needs a folder",
  };
  for (const [args, message] of Object.entries(cases)) {
    const { status, stdout, stderr } = demo(home, ...args.split(" "));
    expect({ args, status, stdout }).toEqual({ args, status: 1, stdout: "" });
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toContain(message);
  }
});

test("leaves nothing behind when it is interrupted", async ({ home }) => {
  const child = spawn(process.execPath, [CLI, "demo"], { env: bare(home) });
  await once(child.stdout, "data");
  child.kill("SIGINT");

  expect(await once(child, "close")).toEqual([130, null]);
  expect(fs.readdirSync(join(home, "tmp"))).toEqual([]);
});

test("an excerpt is plain text, and ends between paragraphs", () => {
  const comment = [
    "**Remy** wrote on [the list](https://example.org/a) of `[PATCH]`:",
    "````text\n> quoted\n```\nWhy?\n````",
    "- An item that is too long for one line of forty columns.",
    "<!-- key -->",
  ].join("\n\n");
  const start = ["Remy wrote on the list of [PATCH]:", "  ```"];

  expect(excerpt(comment, 5, 40)).toEqual([
    ...[...start, "  Why?"],
    ...["- An item that is too long for one line", "  of forty columns."],
  ]);
  expect(excerpt(comment, 4, 40)).toEqual([...start, "  Why? …"]);
});
