import { describe, expect, test } from "vitest";
import { lintSchema, type RuleName } from "../../src/config/lint.ts";
import { commitCountFindings } from "../../src/lint/check.ts";
import { findingsOf, lint, type Options, SIGN_OFF, signed } from "./support.ts";

/** Returns a line of prose of exactly this width. */
const prose = (columns: number) => `${"tea and milk ".repeat(columns).slice(0, columns - 1)}.`;
const URL = `https://example.org/${"archive/".repeat(9)}thread`;
const subject = (text: string) => signed("Cold pots spoil the tea.", text);

describe("accepts messages as projects write them", () => {
  test.each([
    ["a link", `See the report:\n${URL}`],
    ["a link in prose", `As the thread at ${URL} shows, it leaks.`],
    ["a footnote", `It leaks [1].\n\n[1]: ${URL} (second mail)`],
    ["a Message-ID", `It leaks, cf. <${"20260101.".repeat(6)}@mail.example.org> for the details.`],
    ["a long path", `The test in ${"deep/".repeat(11)}file.sh fails on every second run.`],
    ["one long word", "x".repeat(120)],
    ["a reference", `Since 1a2b3c4d5e (${prose(60)}, 2025-01-02), it leaks.`],
    ["a quoted reference", `Commit 1a2b3c4d5e6f ("brew(): ${prose(60)}") made it leak.`],
    ["a log", `These did it:\n1a2b3c4d5e brew: ${prose(75)}`],
    [
      "a list of commits",
      `These did it:\n- 1a2b3c4d5e brew: ${prose(75)}\n[1] 1a2b3c4: ${prose(80)}`,
    ],
    ["a cited mail", `It leaks [1].\n\n[1] ${prose(85)} <1@example.org>`],
    ["a benchmark", `It is faster.\n\nBenchmark 1: brew ${prose(80)}`],
    ["an announced command", `Run this:\n\nbrew --strong ${prose(80)}\npour ${prose(80)}`],
    ["a quote", `Remy wrote:\n> ${prose(100)}`],
    ["a quotation", `It says:\n"${prose(100)}"`],
    ["indented text", `It says:\n\n  ${prose(100)}\n\t${prose(100)}`],
    ["a fence", `It says:\n\n\`\`\`\n${prose(100)}\n\`\`\``],
    ["a prompt", `Try:\n$ brew ${prose(90)}`],
    ["git's output", `It dies:\nfatal: ${prose(90)}`],
    ["a compiler's output", `It warns:\nbrew.c:12:3: warning: ${prose(90)}`],
    ["a sanitizer's output", `It dies:\n==123==ERROR: ${prose(90)}\n#0 0x4f in ${prose(90)}`],
    ["a table", `Test   ${prose(80)}\n${"-".repeat(90)}\n1.2: brew | ${prose(80)}`],
    ["text without spaces", "茶壶必须先加热".repeat(12)],
    ["accents", "é".normalize("NFD").repeat(35) + " " + "ü".repeat(40)],
    ["Cyrillic", "чайник нужно сперва нагреть ".repeat(3).slice(0, 75)],
    ["a trailer above others", `Why.\n\nFixes: 1a2b3c4d5e6f ${prose(90)}`],
    [
      "near misses of a patch",
      "Title\n-----\n---x\n---  x\ndiff it\n ---\nIndex:x\nFrom: is later",
    ],
    ["what our own From line shields", "Date: and Subject: are headers."],
    ["a link with a reason", `It leaks, see ${URL}`],
  ])("%s", (_, body) => {
    expect(lint(signed(body))).toEqual([]);
  });

  test.each([
    `Reported-by: ${prose(90)}\n${SIGN_OFF}`,
    `Oddly-Named: ${prose(90)}\n${SIGN_OFF}`,
    `Fixes: 1a2b3c4 ("a subject\nthat goes on ${prose(90)}")\n${SIGN_OFF}`,
    `${SIGN_OFF}\n[mm: ${prose(90)}]\nSigned-off-by: Mia Moreau <mia@example.org>`,
    `${SIGN_OFF} [tests]\n\n(cherry picked from commit ${"1a".repeat(20)})`,
    "signed-off-by: N. <NORA@Example.com>",
    "Signed-off-by: nora novak <work@example.org>",
    'Signed-off-by: "Novák, Nora B." <work@example.org>',
    "Signed-off-by: Nora Novak (Teapots Ltd) <work@example.org>",
    "Signed-off-by: Nora Beatrix Novak <work@example.org>",
    "Signed-off-by: NoraNovak <work@example.org>",
    "Signed-off-by: Nora Novak work@example.org",
    "Signed-off-by: nn <nora+git@example.com>",
    "Signed-off-by: Somebody\n  <nora@example.com>",
  ])("trailers: %s", (trailers) => {
    expect(lint(`brew: heat the pot\n\nWhy.\n\n${trailers}\n`)).toEqual([]);
  });

  test.each([
    "Heat the pot",
    "refs: HEAD may be unborn",
    "ci: GitHub changed its runners",
    "compat: Win32 has no fork",
    "compat: Windows has no fork",
    "doc: Makefile: fix a typo",
    "perl: Teapot.pm needs strict",
    "doc: Nora's name is misspelt",
    "doc: Signed-off-by needs a real name",
    "mail: Cc the author",
    "t0001: I/O errors are fatal",
    "l10n: sv.po: Update Swedish translation",
    "茶壶: 先加热",
    "brew: keep [brackets] and Re: inside",
    `Revert "brew: Heat ${prose(70)}"`,
  ])("the subject %s", (text) => {
    expect(lint(subject(text))).toEqual([]);
  });

  test("a capitalized name after the area, if the body, a path or the configuration has it too", () => {
    const text = "brew: Darjeeling needs less heat";
    expect(lint(subject(text))).toEqual(["error capital-after-area"]);
    expect(lint(signed("Unlike Assam, good\nDarjeeling scalds.", text))).toEqual([]);
    expect(lint(subject(text), { paths: ["teas/Darjeeling.txt"] })).toEqual([]);
    expect(lint(subject(text), { lint: { names: "Darjeeling" } })).toEqual([]);
  });
});

describe("finds", () => {
  test.each([
    ["error fixup", "fixup! brew: Heat the pot\n"],
    ["error fixup", "squash! brew: heat the pot\n"],
    ["error fixup", "amend! brew: heat the pot\n"],
    ["error sign-off", "brew: heat the pot\n\nWhy.\n"],
    ["error sign-off", "brew: heat\n\nWhy.\n\nSigned-off-by: Nora Other <xnora@example.com>\n"],
    ["error sign-off", "brew: heat\n\nWhy.\n\nAcked-by: Nora Novak <nora@example.com>\n"],
    ["error sign-off", "brew: heat\n\nWhy.\n\nSigned-off-by: Nora <work@example.org>\n"],
    ["error long-line", signed(`There is one reason:\n\nThe ${prose(90)}`)],
    ["error long-line", signed(`Run this:\n\nbrew\n\n${prose(90)}`)],
    ["error long-subject", subject(prose(81))],
    ["error long-subject", subject("茶".repeat(41))],
    ["warn wide-line", subject(prose(80))],
    ["error long-line", signed(prose(81))],
    ["error long-line", signed(`Note: ${prose(90)}`)],
    ["error long-line", signed(`- ${prose(90)}`)],
    ["error long-line", signed(`${prose(90)} ${URL}`)],
    ["error long-line", signed("茶壶 必须 加热 ".repeat(7).trimEnd())],
    ["error long-line", `brew: heat\n\n${prose(90)}\n${SIGN_OFF}\n`],
    ["warn wide-line", signed(prose(77))],
    ["error blank-second-line", `brew: heat\nthe pot\n\n${SIGN_OFF}\n`],
    ["error capital-after-area", subject("brew: Heat the pot")],
    ["error capital-after-area", subject("brew, pour: Don't spill")],
    ["error capital-after-area", subject("tea: brew: Re-heat")],
    ["error capital-after-area", subject("brew: A cold pot spoils it")],
    ["error capital-after-area", subject("brew --strong: Steep longer")],
    ["error link-only-body", signed(URL)],
    ["error link-only-body", signed(`See <${URL}>.`)],
    ["warn no-explanation", `brew: heat\n\nLink: ${URL}\n${SIGN_OFF}\n`],
    ["error misread-subject", subject("[PATCH] brew: heat")],
    ["error misread-subject", subject("RE: brew")],
    ["error misread-body", signed("One.\n---\nTwo.")],
    ["error misread-body", signed("Run git\ndiff --cached to see.")],
    ["error misread-body", signed("Index: brew.c")],
    ["error misread-body", signed("From: Remy <remy@example.net>\n\nWhy.")],
    ["error misread-body", signed(`Why.\n\nFrom ${"1a".repeat(20)} Mon Sep 17 00:00:00 2001`)],
    ["warn altered-by-am", subject("brew:  heat")],
    ["warn altered-by-am", subject("brew: heat ")],
    ["warn altered-by-am", signed("One. \nTwo.")],
    ["warn altered-by-am", signed("One.\n\n\nTwo.")],
    ["warn altered-by-am", signed("Why.").replaceAll("\n", "\r\n")],
  ])("%s in %j", (finding, message) => {
    expect(lint(message)).toEqual([finding]);
  });

  test("the start of a patch with white space after it", () => {
    expect(lint(signed("One.\n--- \r\nTwo."))).toEqual([
      "error misread-body",
      "warn altered-by-am",
    ]);
  });

  test("what is wrong with the commit itself", () => {
    const message = signed("Why.");
    expect(lint("Merge it\n", { parents: ["a", "b"], paths: [] })).toEqual(["error merge"]);
    expect(lint(message, { paths: [] })).toEqual(["error empty-commit"]);
    expect(lint(message, { address: "1+nora@users.noreply.github.com" })).toEqual([
      "error noreply-author",
    ]);
    expect(lint(message, { name: "nora@home" })).toEqual(["warn altered-by-am"]);
    expect(lint("")).toContain("error misread-subject");
  });
});

test("each rule follows its setting and its limit", () => {
  const message = `brew: Heat\n\n${prose(90)}\n`;
  const settings = { "sign-off": "off", "capital-after-area": "warn", "max-columns": 100 };
  expect(lint(message, { lint: settings })).toEqual(["warn capital-after-area", "warn wide-line"]);
  expect(lint(signed(prose(90)), { lint: { "long-line": "off", "wide-line": "error" } })).toEqual([
    "error wide-line",
  ]);
  expect(lint("fixup! brew\n\nWhy.\n", { lint: { fixup: "warn" } })).toEqual([
    "warn fixup",
    "error sign-off",
  ]);
});

const CASES: [RuleName, string, Options, string, "mechanical"?][] = [
  ["merge", signed("Why."), { parents: ["a", "b"] }, "`git rebase`"],
  ["fixup", subject("fixup! brew"), {}, "--autosquash"],
  ["empty-commit", signed("Why."), { paths: [] }, "changes nothing"],
  ["noreply-author", signed("Why."), { address: "noreply@example.com" }, "--reset-author"],
  ["sign-off", "brew: heat\n\nWhy.\n", {}, SIGN_OFF, "mechanical"],
  ["misread-subject", subject("[RFC] heat"), {}, "would drop `[RFC]`", "mechanical"],
  ["misread-body", signed("One.\n---"), {}, "line 4, `---`", "mechanical"],
  ["blank-second-line", signed("Why.", "brew\nheat"), {}, "Line 2", "mechanical"],
  ["capital-after-area", subject("brew: Heat it"), {}, "`brew: heat …`", "mechanical"],
  ["long-subject", subject(prose(81)), { lint: { "wide-line": "off" } }, "81 columns"],
  ["long-line", signed(prose(81)), { lint: { "wide-line": "off" } }, "Wrap it at 76", "mechanical"],
  ["link-only-body", signed(URL), {}, "only a link"],
  ["wide-line", signed(prose(77)), {}, "Line 3 is over 76", "mechanical"],
  ["no-explanation", `brew: heat\n\n${SIGN_OFF}\n`, {}, "does not say why"],
  ["altered-by-am", subject("brew:  heat"), {}, "single spaces", "mechanical"],
  ["whitespace", signed("Why."), { whitespace: ["brew.c:7"] }, "`brew.c:7`"],
];

test.each(CASES)("%s is an error, a warning or off", (rule, message, options, words, fix) => {
  const at = (level: string) =>
    findingsOf(message, { ...options, lint: { ...options.lint, [rule]: level } });
  for (const level of ["error", "warn"]) {
    const text = expect.stringContaining(words);
    expect(at(level)).toMatchObject([{ rule, level, text, mechanical: !!fix }]);
  }
  expect(at("off")).toEqual([]);
});

test("the number of commits has a limit, which a label lifts", () => {
  const count = (commits: number, labels: string[] = [], settings = {}) =>
    commitCountFindings(lintSchema.parse(settings), commits, labels).map(({ level }) => level);
  expect([count(30), count(31), count(31, ["Large Series"])]).toEqual([[], ["error"], []]);
  expect(count(3, [], { "max-commits": 2, "too-many-commits": "warn" })).toEqual(["warn"]);
});
