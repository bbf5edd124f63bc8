import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { importStream } from "../../sandbox/plumbing/import.ts";
import { configSchema } from "../../src/config/schema.ts";
import { Git } from "../../src/git/git.ts";
import { findMaintainers } from "../../src/maintainers/index.ts";
import { localSeries } from "../../src/series/series.ts";
import { readContents } from "../../src/submit/patches.ts";

const git = new Git(mkdtempSync(join(tmpdir(), "gitgitgadget-maintainers-")));
const section = (name) => `POTS\nM: ${name}@example.org\nF: pot/\n`;
const FILES = {
  "doc/people [new]": section("ann"),
  windows: `\uFEFF${section("bob").replace("POTS\n", "").replaceAll("\n", "\r\n")}`,
  "a/OWNERS": "N: Cy <cy@example.org>\nF: pot/\n",
  "b/OWNERS": section("dee"),
  "c/OWNERS": "",
  subjects:
    "LIDS\nM: eve@example.org\nK: ^Subject:.*(?i)LID\n\nMOVES\nM: fay@example.org\nK: ^Move\n",
  prose: "Please write to Ann <ann@example.org>.\n",
  "pot/lid.c": "int lid;\n",
};
let query;

beforeAll(async () => {
  const commits = [
    { message: "Start\n", files: FILES },
    { message: "Move the lid\n", files: { "pot/lid.c": null, "lid.c": FILES["pot/lid.c"] } },
  ];
  await git.text(["init", "--quiet"]);
  const input = importStream("refs/heads/topic", "", commits, 1_800_000_000);
  const [base, head] = await git.lines(["fast-import", "--quiet"], { input });
  const series = await localSeries(git, { base, head, count: 1 }, "main");
  const { patches } = await readContents(series);
  query = { series, patches, base: async () => ({ branch: "main", commit: base }) };
});
afterAll(() => rmSync(git.dir, { recursive: true }));

async function recipients(file, mail = {}) {
  const required = { list: { address: "l@example.org" }, sender: { address: "s@example.org" } };
  const config = configSchema.parse({ ...required, mail, maintainers: { file } });
  const { byCommit } = await findMaintainers({ ...query, config });
  return [...byCommit.values()].flat().map(({ address }) => address.split("@")[0]);
}

test.for([
  ["doc/people [new]", ["ann"]],
  ["./windows", ["bob"]],
  [
    ["/windows", "*/OWNERS", "b/OWNERS"],
    ["bob", "dee", "cy"],
  ],
])("reads %j, and matches the old path of a renamed file", async ([file, names]) => {
  expect(await recipients(file)).toEqual(names);
});

test("K: sees the subject as a mail's header", async () => {
  expect(await recipients("subjects")).toEqual(["eve"]);
});

test("leaves out the addresses in never-cc", async () => {
  expect(await recipients("*/OWNERS", { "never-cc": "Dee@*" })).toEqual(["cy"]);
});

test.for([
  [["windows", "absent"], "`main` has no file `absent`"],
  ["doc", "`main` has no file `doc`"],
  ["prose", "`prose` has no entry"],
  ["c/*", "`c/*` has no entry"],
])("rejects %j", async ([file, message]) => {
  await expect(recipients(file)).rejects.toThrow(message);
});
