import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { compilePerlPattern } from "../../src/maintainers/perl-pattern.ts";

// Each row has a pattern, a text that it matches under /x, and a text that it does not match.
const CASES = [
  ["tea pot # the product", "teapot", "tea pot"],
  ["tea\\ pot|a[ #]b", "a#b", "teapot"],
  ["a +b", "aab", "a b"],
  ["(?-x)tea pot", "tea pot", "teapot"],
  ["te(?#a comment)+a", "teea", "ta"],
  ["(?i)kettle", "KeTTle", "kettl"],
  ["\\b(?i:tea|mug)Pot\\b", "MUGPot", "mugpot"],
  ["(a(?i)b|c)d", "Cd", "CD"],
  ["(?i)a(?-i)b", "Ab", "AB"],
  ["(?i)a(?^:b c)", "Ab c", "AB c"],
  ["(?i)[^a-c]x", "dX", "Bx"],
  ["[[:upper:][:digit:]]{2}", "A1", "a1"],
  ["^[[:^alpha:]]$", "-", "q"],
  ["[[:punct:]]", "`", "a 1"],
  ["[]a]x", "]x", "bx"],
  ["[\\w-.]x", "-x", "+x"],
  ["[a-]x", "-x", "bx"],
  ["a++a|b", "b", "aaa"],
  ['"[^"]*+"', '"tea"', '"tea'],
  ["(?>a|ab)c", "ac", "abc"],
  ["x?+(a)(b)\\2", "xabb", "xaba"],
  ["(?<cup>[ab])\\k<cup>", "bb", "ab"],
  ["(?<!tea)pot", "hotpot", "teapot"],
  ["\\Atea\\z", "tea", "tea\n"],
  ["tea$", "tea\n", "tea\r\n"],
  ["a.b", "a\rb", "a\nb"],
  ["(?s)a.b", "a\nb", "ab"],
  ["(?m)^b$", "a\nb\nc", "ab"],
  ["a\\hb\\x41\\t", "a bA\t", "ahbA\t"],
  ["cups\\[{", "cups[{", "cups["],
];

test.for(CASES)("translates %s", ([pattern, matching, other]) => {
  const regex = compilePerlPattern(pattern, "x");

  expect([regex.test(matching), regex.test(other)]).toEqual([true, false]);
});

test.skipIf(spawnSync("perl", ["-v"]).error)("Perl gives the same answers", () => {
  const program = "while (($p, @t) = splice @ARGV, 0, 3) { print /$p/x ? 1 : 0 for @t }";

  const { stdout } = spawnSync("perl", ["-e", program, "--", ...CASES.flat()]);

  expect(stdout.toString()).toBe("10".repeat(CASES.length));
});

test.for([
  "(a",
  "a)",
  "[a",
  "*a",
  "a**",
  "a\\",
  "(?R)",
  "(?{ 1 })",
  "(*FAIL)",
  "\\p{L}",
  "\\G",
  "(?i)(a)\\1",
  "\\2",
  "[[:tea:]]",
  "[z-a]",
])("rejects %s", (pattern) => {
  expect(() => compilePerlPattern(pattern, "x")).toThrow(SyntaxError);
});
