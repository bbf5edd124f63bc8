import { JOB_NAMES } from "../../src/cli/package.ts";
import { expect, test } from "../support/sandbox.ts";
import { cli, smtpVariables } from "./cli.ts";

test("sends for a comment's URL, after a dry run that sends nothing", async ({ sandbox }) => {
  sandbox.commitConfig();
  const pull = sandbox.openPull({ commits: 1 });
  const url = `${pull.url}#issuecomment-${pull.comment("/submit").id}`;
  const run = (flag: string) =>
    cli(sandbox, ["run", "handle-comment", "--url", url, flag], { env: smtpVariables(sandbox) });

  expect((await run("--dry-run")).code).toBe(0);
  expect(sandbox.traffic.writes).toEqual([]);

  const { stdout, stderr } = await run("--json");
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, outputs: { mails: 1, version: 1 } });
  expect(sandbox.smtp.mails).toHaveLength(1);
  expect(stdout + stderr).not.toContain(sandbox.smtp.password);
});

test("runs each job as its schedule would", async ({ sandbox }) => {
  sandbox.commitConfig();
  const outputs = [];
  for (const job of JOB_NAMES) outputs.push(await cli(sandbox, ["run", job]));

  expect(outputs).toMatchObject(
    ["answered", "checked", "mirrored", "updated", "closed"].map((name) => ({
      code: 0,
      stdout: expect.stringContaining(`${name}: 0\n`),
    })),
  );
});

test("explains a mistake, with no stack trace", async ({ sandbox }) => {
  const mistakes = [
    [["sync"], {}, "Allowed choices are"],
    [["update-prs", "--url", "x"], {}, "takes no --url"],
    [["update-prs"], {}, "has no .github/gitgitgadget.yml"],
    [["update-prs"], { GITHUB_REPOSITORY: "" }, "Name the mirror with --repo"],
    [["update-prs"], { GITHUB_TOKEN: "", PATH: "" }, "There is no token"],
  ] as const;
  for (const [args, env, message] of mistakes) {
    const { code, stderr } = await cli(sandbox, ["run", ...args], { env });
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
    expect(stderr).not.toMatch(/^\s+at /m);
  }
});
