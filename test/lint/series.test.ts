import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { array, assert, asyncProperty, constantFrom, integer, record } from "fast-check";
import { afterAll, expect, test } from "vitest";
import { lintSchema } from "../../src/config/lint.ts";
import { Git } from "../../src/git/git.ts";
import { autofixPatches } from "../../src/lint/check.ts";
import { lintSeries } from "../../src/lint/index.ts";
import { readPatches } from "../../src/lint/patches.ts";
import { Clock } from "../../sandbox/clock.ts";
import { GitDirectory } from "../../sandbox/plumbing/directory.ts";
import { rewriteSeries } from "../../src/series/fixed-series.ts";
import { localSeries, type Series } from "../../src/series/series.ts";

const folder = mkdtempSync(join(tmpdir(), "fixed-"));
afterAll(() => rmSync(folder, { recursive: true }));

const commit = record({
  author: constantFrom("Nora Novak <nora@example.com>", "Zoë O'Neil, Jr <zoe@example.net>"),
  authorTime: integer({ min: 1, max: 2_000_000_000 }),
  message: constantFrom(
    "brew: Heat\nIt was cold.",
    "[PATCH 1/2] brew: heat\n\nFirst run git\ndiff --stat on it.\n",
    `brew: heat\n\n${"The naïve pot cracks. ".repeat(12)}\n\nCc: remy@example.net\n`,
  ),
  path: constantFrom("brew.c", "deep/er/茶.txt", "with space"),
});

const essence = ({ commits }: Series) => commits.map(({ tree, author }) => ({ tree, author }));

test("a fixed series keeps every tree and author, and has no finding", async () => {
  const lint = lintSchema.parse({});
  const repository = GitDirectory.create(folder, new Clock());
  const [base] = repository.commit("master", [{ message: "Start\n" }]);
  const read = (head: string, count: number) =>
    localSeries(new Git(folder), { base, head, count }, "master");
  await assert(
    asyncProperty(array(commit, { minLength: 1, maxLength: 5 }), async (drawn) => {
      const specs = drawn.map((spec, index) => ({ ...spec, files: { [spec.path]: `${index}\n` } }));
      const series = await read(repository.commit("topic", specs, base).at(-1)!, specs.length);
      const commits = autofixPatches(await readPatches(series, false), lint) ?? [];
      const fixed = await read(await rewriteSeries(series, commits), specs.length);
      expect(essence(fixed)).toEqual(essence(series));
      expect(await lintSeries(fixed, { config: { lint } })).toEqual([]);
    }),
    { numRuns: 10 },
  );
});
