import { assert, constantFrom, property, string } from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ConfigError, parseConfig } from "../../src/config/parse.ts";
import { LIMITS } from "../../src/util/limits.ts";

const BASE = "list:\n  address: teapot@example.org\nsender:\n  address: gadget@example.org\n";
const TEXT = `${BASE}  name: Théière\nwelcome: |\n  Hello,\n  {login}!\n`;
const read = (input: string | Uint8Array) => parseConfig(input, "test.yml");

function problemsOf(input: string | Uint8Array): string {
  try {
    read(input);
    return "";
  } catch (error) {
    if (error instanceof ConfigError) return error.problems.join("\n");
    throw error;
  }
}

test.each(
  Object.entries({
    "a byte order mark": `\uFEFF${TEXT}`,
    CRLF: TEXT.replaceAll("\n", "\r\n"),
    "UTF-16": Buffer.from(`\uFEFF${TEXT}`, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\uFEFF${TEXT}`, "utf16le").swap16(),
    "UTF-16 with no mark": Buffer.from(TEXT, "utf16le"),
    "JSON with tabs": JSON.stringify({ $schema: "x", ...parse(TEXT) }, null, "\t"),
    "keys with no value": `${TEXT}mail:\nsync:\n`,
  }),
)("reads the same from %s", (_, input) => {
  expect(read(input)).toEqual(read(TEXT));
});

test("takes a single value for a list", () => {
  const { sync } = read(`${BASE}sync:\n  from: a/b\n  branches: ??/*\n`);
  expect(sync).toEqual([{ from: "a/b", branches: ["??/*"], tags: false }]);
});

test.each([
  ["mail:\n\tthreading: deep", "line 6: YAML does not allow tabs"],
  ["mail:\n\u00A0\u00A0threading: deep", "line 6: this is indented with no-break spaces"],
  ["list:\n  name: Teapot", "line 5: `list` appears twice"],
  [
    "mail:\n  threding: deep",
    "line 6: `mail.threding` is not a setting. Did you mean `threading`?",
  ],
  ["upstrem:", "line 5: `upstrem` is not a setting. Did you mean `upstream`?"],
  ["snyc:", "Did you mean `sync`?"],
  ["mainBranch: main", "Did you mean `main-branch`?"],
  ["banana: 1", "`banana` is not a setting. The settings here are `"],
  ["mail:\n  colour: red", "`mail.colour` is not a setting. The settings here are `"],
  ["archive: https://example.org/", "not a setting. Move it, so that it becomes `list.archive`"],
  [
    "sync:\n  from: a/b\n  tag: true",
    "line 7: `sync[0].tag` is not a setting. Did you mean `tags`?",
  ],
  ["sync:\n  - from: a/b\n  - tags: true", "line 7: `sync[1].from` is missing"],
  ["sync: a/b", "line 5: `sync[0]` must be a section with keys, such as `from`"],
  ["sync:\n  from: --upload-pack=x", "line 6: `sync[0].from` must be owner/name or a git URL"],
  ["sync:\n  from: a/b\n  branches: *-next", "line 7: YAML reads a leading * as an alias"],
  ["upstream:\n  branches: next, seen", "line 6: `upstream.branches[0]` must be the name of one"],
  ["main-branch: 1.0", "line 5: `main-branch` must be text (put it in quotes)"],
  ["main-branch: [a, b]", "line 5: `main-branch` takes one value"],
  ["mail:\n  threading: flat", "must be `shallow`, `deep` or `none`"],
  ["mail:\n  max-bytes: 10", "line 6: `mail.max-bytes` must be at least 1000"],
  ["routes:\n  - base: gui/*\n    cc: Mia", "line 7: `routes[0].cc[0]` must be an address"],
  ["routes:\n  - cc: mia@example.org", "line 6: `routes[0]` needs `base` or `paths`"],
  ['mail:\n  max-bytes: "5000"', "line 6: `mail.max-bytes` must be a number, without quotes"],
  ["```", "line 5: this is a Markdown fence"],
  ["// Mail\nmail:\n  threading: deep", "line 5: a comment starts with #"],
  ["bot:\u00A0x\nmail:", "line 5: a no-break space follows the colon"],
  ["---\nbot: x", "line 5: a second document"],
  ["bot: &loop [*loop]", "nested over 20 levels"],
])("explains %j", (text, problem) => {
  expect(problemsOf(BASE + text)).toContain(problem);
});

test("names what an empty file lacks", () => {
  expect(problemsOf("")).toMatch(/`list.address`[^]*`sender.address`/);
});

test("does not guess at a legacy encoding", () => {
  expect(problemsOf(Buffer.from(TEXT, "latin1"))).toMatch(/^line 5: this is not UTF-8/);
});

test("refuses what is too large or too deep, and lists only the first mistakes", () => {
  const keys = Array.from({ length: 3000 }, (_, index) => `k${index}: 1\n`).join("");
  expect(problemsOf("#".repeat(LIMITS.configBytes + 1))).toContain("Shorten it");
  expect(problemsOf("[".repeat(10_000))).toContain("nested over");
  expect(problemsOf(BASE + keys).split("\n")).toHaveLength(20);
});

test("any text gives a configuration, or problems with their lines", () => {
  const pieces = [..."[]{}:,-*&!|>?#'\"\t\n a1", "\n  ", ": ", "sync", "mail", "<<", "!!set "];
  const unit = constantFrom(...pieces);
  assert(
    property(string({ unit, maxLength: 30 }), (text) => {
      expect(problemsOf(BASE + text)).toMatch(/^(line \d+: .+\n?)*$/);
    }),
  );
});
