import { expect, test } from "vitest";
import { parseDescription } from "../../src/description/index.ts";

const [JO, AL] = ["Jo Doe <jo@example.org>", "Al Roe <al@example.org>"];
const parse = (end) => parseDescription(`Text.\n\n${end}`);

test.for([
  `Cc:\n${JO}\n${AL}`,
  `Cc: ${JO}\n${AL}`,
  `Cc:\n\n${JO}\n\n${AL}`,
  `Cc:\n1. ${JO}\n2. ${AL}`,
  `### Cc\n- ${JO}\n- ${AL}`,
  `Cc：${JO}，${AL}`,
  `Ｃｃ：${JO}、Al Roe ＜al＠example.org＞`,
  `Cc\u00a0: ${JO}، ${AL}`,
  `\u200bCc\u202f: ${JO}；${AL}`,
  `**Cc: ${JO}, ${AL}**`,
  `__Cc__: ${JO}\n*Cc:* ${AL}`,
  `To: ${JO}\n/cc ${AL}`,
  `CC ${JO}, ${AL}`,
  `\u0421\u0441: ${JO}, ${AL}`,
])("copies both people in %j", (end) => {
  expect(parse(end)).toMatchObject({
    text: "Text.",
    problems: [],
    cc: [
      { name: "Jo Doe", address: "jo@example.org" },
      { name: "Al Roe", address: "al@example.org" },
    ],
  });
});

test("reads Outlook's names, which have commas", () => {
  const { cc } = parse("Cc: Doe, Jo Ann <jo@example.org>; García Roe, Al <al@example.org>");
  expect(cc.map(({ name }) => name)).toEqual(["Doe, Jo Ann", "García Roe, Al"]);
});

test.for([
  `Thanks to ${AL}`,
  `Reported-by: ${AL}`,
  "To: do, ask al@example.org about it",
  `\nFrom: me@example.org\nTo: ${AL}`,
  "\ncc -o tea tea@2x.c",
])("copies no one from the text %j", (text) => {
  const description = parse(`Cc: ${JO}\n${text}`);
  expect(description).toMatchObject({ cc: [{ address: "jo@example.org" }], problems: [] });
  expect(description.text).toContain(text.trim());
});

test.for([
  `Cc: ${JO}\nBcc: ${AL}`,
  `Cc: ${JO},\n**BCC** : ${AL}`,
  `Cc: ${JO} Bcc: ${AL}`,
  `Bcc:\n${AL}\nCc: ${JO}`,
  `Cc: ${JO}\nBcc: al at example.org`,
  `/bcc ${AL}\n/cc ${JO}`,
])("refuses the blind copy in %j, and never publishes it", (end) => {
  expect(parse(end)).toMatchObject({
    text: "Text.",
    cc: [{ address: "jo@example.org" }],
    problems: [expect.stringContaining("blind copy")],
  });
});

test.for([
  [`Cc:\nMia Moe\n${AL}`, "Mia Moe"],
  [`Cc: ${JO}\nAl <al@example>`, "al@example"],
  ["Cc: Mia Moe", "Mia Moe"],
  ["Verison: 3", "`Version:`"],
])("names what is wrong in %j", ([end, named]) => {
  expect(parse(end).problems).toEqual([expect.stringContaining(named)]);
});

test.for([
  "Version : 3\nBased-On\u00a0: next",
  "Version：３\nBased on: next",
  "**Version:** 3\n**Based-On**: next",
  "**Version: 3**\n- Based-On: **next**",
])("reads the footers in %j", (end) => {
  expect(parse(end)).toMatchObject({ text: "Text.", version: 3, basedOn: "next", problems: [] });
});

test.for(["Based on: an idea of Jo's", "- System: Linux\n- Version: 3"])("%j is text", (end) => {
  expect(parse(end)).toMatchObject({ text: `Text.\n\n${end}`, problems: [] });
});

test("drops the colour codes of a pasted log", () => {
  expect(parse("\x1b[1;32mok\x1b[0m 1").text).toBe("Text.\n\nok 1");
});
