// Installs the package outside the checkout, with npm kept off the network.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { built, expect, root, test } from "../support/sandbox.ts";
import { ADDRESSES, cli, scratch } from "../cli/cli.ts";

const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", args, { cwd, encoding: "utf8" });

function npm(sandbox, cwd: string, ...args: string[]): string {
  const offline = ["--offline", "--no-audit", "--no-fund", "--no-update-notifier"];
  const env = { PATH: process.env.PATH, HOME: sandbox.folder };
  return execFileSync("npm", [...args, ...offline], { cwd, env, encoding: "utf8" });
}

/** The working tree as a repository of its own, so that what is not yet committed counts. */
function gitUrl(sandbox): string {
  const dir = scratch(sandbox);
  const skipped = ["node_modules", ".git", ".build", "dist"];
  for (const name of readdirSync(root).filter((n) => !skipped.includes(n))) {
    cpSync(join(root, name), join(dir, name), { recursive: true });
  }
  cpSync(join(built, "dist"), join(dir, "dist"), { recursive: true });
  git(dir, "init", "--quiet");
  git(dir, "add", ".");
  git(dir, "-c", "user.name=A", "-c", "user.email=a@example.org", "commit", "-qm", "Release");
  return `git+${pathToFileURL(dir)}`;
}

function install(sandbox, source: string) {
  const dir = scratch(sandbox);
  writeFileSync(join(dir, "package.json"), "{}");
  npm(sandbox, dir, "install", source);
  expect(readdirSync(join(dir, "node_modules")).filter((n) => n[0] !== ".")).toEqual([
    "gitgitgadget",
  ]);
  const installed = join(dir, "node_modules/gitgitgadget");
  return { installed, command: [join(dir, "node_modules/.bin/gitgitgadget")] };
}

test("the package runs demo, preview and init, and a git URL gives the same", async ({
  sandbox,
}) => {
  const cwd = scratch(sandbox);
  const [{ filename }] = JSON.parse(
    npm(sandbox, built, "pack", "--json", "--pack-destination", cwd),
  );
  const packed = install(sandbox, join(cwd, filename));
  const cloned = install(sandbox, gitUrl(sandbox));

  expect(
    readdirSync(packed.installed)
      .filter((name) => name !== "README.md")
      .sort(),
  ).toEqual("LICENSE action.yml actions config.schema.json dist examples package.json".split(" "));
  expect(git(cwd, "diff", "--no-index", "--stat", packed.installed, cloned.installed)).toBe("");

  const demo = await cli(sandbox, ["demo", "--out", "sent"], { cwd, command: packed.command });
  expect(demo.code, demo.stderr).toBe(0);
  expect(readdirSync(join(cwd, "sent")).length).toBeGreaterThan(2);

  sandbox.mirror.git.commit("topic", sandbox.commits(2), sandbox.mirror.git.tip("master"));
  git(cwd, "clone", "--quiet", "--branch=topic", sandbox.mirror.git.path, "work");
  const work = join(cwd, "work");
  git(work, "config", "user.name", "Carl Castell");
  git(work, "config", "user.email", "carl@example.com");
  const options = { cwd: work, command: cloned.command };
  const preview = await cli(sandbox, ["preview", "origin/master", "--out", "../mails"], options);
  expect(preview.code, preview.stdout + preview.stderr).toBe(0);
  expect(readdirSync(join(cwd, "mails"))).toHaveLength(3);

  expect((await cli(sandbox, ["init", ...ADDRESSES, "--out", "../set-up"], options)).code).toBe(0);
  const copied = (name: string) => existsSync(join(cwd, "set-up/.github/gitgitgadget/dist", name));
  expect(["handle-comment.js", "cli.js"].map(copied)).toEqual([true, false]);
});
