import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll } from "vitest";
import { LIMITS } from "../../src/util/limits.ts";
import { expect, root, test } from "../support/sandbox.ts";
import { GROUPS } from "./hostile-inputs.ts";

const HEAP = "--max-old-space-size=200";
/** Seconds of CPU, which a busy machine does not use up. */
const CAPPED = 'ulimit -t 20 && exec "$@"';

const folder = mkdtempSync(join(tmpdir(), "gitgitgadget-limits-"));
const script = join(folder, "play.cjs");

beforeAll(async () => {
  const contents = 'import { play } from "./hostile-inputs.ts"; play(process.argv[2]);';
  const stdin = { contents, resolveDir: join(root, "test/faults") };
  await build({ stdin, outfile: script, bundle: true, platform: "node" });
});
afterAll(() => rmSync(folder, { recursive: true }));

test.for(Object.keys(GROUPS))("%s: dealt with under a cap on memory and time", (group) => {
  const args = ["-c", CAPPED, "sh", process.execPath, HEAP, script, group];
  const { status, stdout, stderr } = spawnSync("sh", args, { encoding: "utf8" });

  const expected = GROUPS[group].map(([words]) => expect.stringContaining(words));
  expect(stdout.trimEnd().split("\n"), stderr).toEqual(expected);
  expect(status).toBe(0);
});

test("a series past a limit is refused by a run with little memory", async ({ sandbox }) => {
  const [clean] = sandbox.commits(1);
  const adding = (files) => [{ ...clean, files }];
  const saying = (bytes) => ({ ...clean, message: `${"a".repeat(bytes)}\n` });
  const line = `${"tea ".repeat(20)}\n`;
  const names = Array.from({ length: LIMITS.seriesFiles + 1 }, (_, n) => `${n % 99}/${n}`);
  const cases = {
    "is over 262144 bytes": [saying(LIMITS.commitMessageBytes)],
    "messages add up to more than 2 MiB": Array(9).fill(saying(LIMITS.commitMessageBytes - 100)),
    "can change at most 20000": adding(Object.fromEntries(names.map((name) => [name, ""]))),
    "100 levels": adding({ [`${"t/".repeat(LIMITS.pathNesting)}tea`]: line }),
    "255 characters": adding({ ["t".repeat(LIMITS.fileNameLength + 1)]: line }),
    "4096 characters": adding({ [`${`${"t".repeat(99)}/`.repeat(41)}tea`]: line }),
    "more than 32 MiB": sandbox.commits(26).map((commit, n) => ({
      ...commit,
      files: { tea: n % 2 ? line : line.repeat(LIMITS.seriesBytes / 80 / 25) },
    })),
  };
  for (const [words, commits] of Object.entries(cases)) {
    const run = await sandbox.command(sandbox.openPull({ commits }), "/submit", {
      nodeArgs: [HEAP],
    });

    expect([run.code, run.outputs.outcome, run.mails], run.log).toEqual([0, "refused", []]);
    expect(run.answer.toLowerCase()).toContain(words.toLowerCase());
  }
});
