import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { array, assert, boolean, constantFrom, oneof, property, string, tuple } from "fast-check";
import { afterAll, expect, test } from "vitest";
import { LIMITS } from "../../src/util/limits.ts";
import { findingsOf, lint, autofix, SIGN_OFF, signed } from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "mailinfo-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Returns the commit message that git extracts from a mail like the ones that we send. */
function throughGit(message: string): string {
  const [subject, , ...body] = message.split("\n");
  const head = `From: Bot <bot@example.org>\nSubject: [PATCH 1/2] ${subject}\nContent-Type: text/plain; charset=UTF-8`;
  const input = `${head}\n\nFrom: Nora <nora@example.com>\n\n${body.join("\n")}---\n brew.c | 1 +\n`;
  const info = execFileSync("git", ["mailinfo", "message", "patch"], { cwd: folder, input });
  return `${/^Subject: (.*)/m.exec(info.toString())?.[1]}\n\n${readFileSync(join(folder, "message"), "utf8")}`;
}

const FULL = "The kettle boils long before the pot is warm, which is why we always run";

test.each([
  ["brew: Heat the pot", "brew: heat the pot"],
  ["[PATCH v2 1/3] brew: Heat", "brew: heat"],
  ["Re: [RFC][brew] heat  the pot", "brew: heat the pot"],
])("fixes the subject %s", (before, after) => {
  expect(autofix(signed("Why.", before))).toBe(signed("Why.", after));
});

test.each([
  [
    "prose that wraps to a diff",
    "To see it, run git\ndiff --cached twice.",
    "To see it, run\ngit diff --cached twice.",
  ],
  [
    "a wrap that would make one",
    `${FULL} git diff --cached first.`,
    `${FULL}\ngit diff --cached first.`,
  ],
  ["spare white space", "One. \r\n\n\t\n\n  Two.\t", "One.\n\n  Two."],
  ["a rule", "One.\n---\nTwo.", "One.\n    ---\nTwo."],
  [
    "a pasted diff",
    "Try:\ndiff --git a/x b/x\n--- a/x\n+new\n\nEnd.",
    "Try:\n    diff --git a/x b/x\n    --- a/x\n    +new\n\nEnd.",
  ],
  ["a header", "From: Remy\n\nWhy.", "    From: Remy\n\nWhy."],
  ["a sentence", `${FULL} the warm-up\nfirst.\nShort.`, `${FULL} the\nwarm-up first.\nShort.`],
  ["a list", `- ${FULL} the tap\n  first.\n- Two.`, `- ${FULL}\n  the tap first.\n- Two.`],
])("fixes %s", (_, before, after) => {
  expect(autofix(signed(before))).toBe(signed(after));
});

test("puts the sign-off where git would, but before other people's sign-offs", () => {
  const [start, cc, other] = [
    "brew: heat\n\nWhy.\n\n",
    "Cc: r@example.net\n",
    "Signed-off-by: Mia <m@example.org>\n",
  ];
  expect(autofix("brew: heat\nWhy.")).toBe(`${start}${SIGN_OFF}\n`);
  expect(autofix(start + cc)).toBe(`${start}${cc}${SIGN_OFF}\n`);
  expect(autofix(start + cc + other)).toBe(`${start}${cc}${SIGN_OFF}\n${other}`);
});

test("offers nothing that would still be refused, and nothing for a rule that is off", () => {
  expect(autofix(`${"long ".repeat(20)}\n\nWhy.\n`)).toBeUndefined();
  expect(autofix("brew: heat\n\nWhy.\n", { address: "noreply@example.com" })).toBeUndefined();
  expect(autofix("brew: heat\n\nWhy.\n", { lint: { "sign-off": "off" } })).toBeUndefined();
});

const plain = constantFrom(
  "the",
  "kettle",
  "boils,",
  "twice.",
  "git",
  "naïve",
  "茶壶",
  "temperature",
);
const tricky = constantFrom(
  "diff",
  "diff --stat",
  "-u",
  "---",
  "Index:",
  "From:",
  "From",
  "#12",
  ">",
  "-",
  "Cc:",
  "https://example.org/a",
  "",
);
const words = array(oneof({ arbitrary: plain, weight: 4 }, tricky), { maxLength: 40, size: "max" });
const line = tuple(constantFrom("", "", "", "- ", "  ", "\n", "diff -", "--- "), words).map(
  ([start, rest]) => (start + rest.join(" ")).trimEnd(),
);
const subjects = constantFrom(
  "brew: heat",
  "brew: Heat",
  "[PATCH] heat",
  "Re: [a] b: Heat",
  ": a  b",
);
const messages = tuple(subjects, boolean(), array(line, { maxLength: 8 }), boolean()).map(
  ([subject, gap, lines, signs]) =>
    `${subject}\n${gap ? "\n" : ""}${["Why", ...lines].join("\n")}\n${signs ? `\n${SIGN_OFF}\n` : ""}`,
);

test("a fixed message passes lint, keeps its words, and is unchanged by git am", () => {
  const wordsOf = (text: string) =>
    text.slice(text.indexOf("\n")).replace(SIGN_OFF, "").split(/\s+/).filter(Boolean);
  assert(
    property(messages, (message) => {
      const fixed = autofix(message) ?? message;
      expect(lint(fixed)).toEqual([]);
      expect(wordsOf(fixed)).toEqual(wordsOf(message));
      expect(throughGit(fixed).trimEnd()).toBe(fixed.trimEnd());
    }),
    { numRuns: 60 },
  );
});

test("treats a line as the start of the patch exactly when git does", () => {
  const start = constantFrom("---", "--", "diff", "diff ", "Index:", "index:", " ---");
  const rest = string({ unit: constantFrom("-", " ", "\t", "a"), maxLength: 3 });
  assert(
    property(start, rest, (a, b) => {
      const message = signed(`Why.\n${(a + b).trimEnd()}`);
      expect(lint(message).includes("error misread-body")).toBe(throughGit(message) !== message);
    }),
    { numRuns: 60 },
  );
});

test.each([
  "Nora Novak",
  "Nora  Novak",
  "Nora\tNovak",
  "Nora\u3000Novak",
  "Nora (Teapots)",
  "(Nora)",
  "Nora > Novak",
  "nora@home",
  "é".repeat(30),
  "é".repeat(31),
])("warns of the name %j exactly if git alters it", (name) => {
  const input = `Subject: x\nContent-Type: text/plain; charset=UTF-8\n\nFrom: "${name}" <nora@example.com>\n\n---\n`;
  const info = execFileSync("git", ["mailinfo", "message", "patch"], { cwd: folder, input });
  const isKept = info.toString().startsWith(`Author: ${name}\nEmail: nora@example.com\n`);
  expect(lint(signed("Why."), { name })).toEqual(isKept ? [] : ["warn altered-by-am"]);
});

test("warns of white space in the body exactly if git drops it", () => {
  const gap = string({
    unit: constantFrom(" ", "\t", "\r", "\n", "\n", "\u00a0", "a"),
    maxLength: 4,
  });
  assert(
    property(gap, (text) => {
      const message = signed(`One.${text}Two.`);
      const kept = execFileSync("git", ["stripspace"], { input: message }).toString();
      expect(lint(message)).toEqual(kept === message ? [] : ["warn altered-by-am"]);
    }),
    { numRuns: 60 },
  );
});

test("accepts any text, and no fixed message has an error", () => {
  const text = array(oneof(string({ unit: "binary" }), line), { maxLength: 6 });
  assert(
    property(text, (lines) => {
      const fixed = autofix(lines.join("\n"));
      const errors = fixed ? findingsOf(fixed).filter(({ level }) => level === "error") : [];
      expect(errors).toEqual([]);
    }),
  );
});

test.each(["a ", " ", "[", "(", "1a2b3c4 (", "é ", "A: ", "diff -\n", "Cc: x\n", "a.", "\n"])(
  "gets through a huge message made of %j",
  (unit) => {
    const text = `x${unit.repeat(LIMITS.commitMessageBytes / Buffer.byteLength(unit) / 4)}x`;
    for (const message of [`${text}\n\nSigned-off-by: ${text}`, `a: Heat\n\n${text}`]) {
      expect(lint(autofix(message) ?? message).length).toBeLessThan(8);
    }
  },
);
