import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { Sourcehut } from "../../sandbox/list/web-archives.ts";
import { startArchive } from "../archive/web-archive.ts";
import { expect, test } from "../support/sandbox.ts";
import { ADDRESSES, cli, PUBLISHED, scratch } from "./cli.ts";

test("init sets the type that the archive's front page shows", async ({ sandbox }) => {
  const { archive } = (await startArchive(sandbox, Sourcehut)).settings;
  const cwd = scratch(sandbox);

  await cli(sandbox, ["init", ...ADDRESSES, ...PUBLISHED, "--archive", archive], { cwd });

  const { list } = parse(readFileSync(join(cwd, ".github/gitgitgadget.yml"), "utf8"));
  expect(list).toMatchObject({ archive, "archive-type": "sourcehut" });
});

test("doctor names the type of an archive that it cannot read", async ({ sandbox }) => {
  await startArchive(sandbox, Sourcehut);
  sandbox.configure({ list: { "archive-type": undefined } });
  sandbox.commitConfig();

  const { stdout } = await cli(sandbox, ["doctor", sandbox.mirror.name, "--only", "archive"]);

  expect(stdout).toContain("archive-type: sourcehut");
});
