import { expect, test } from "vitest";
import { parseDiff, splitReview } from "../../../src/replies/inline-comments/index.ts";

const DIFF =
  "diff --git a/tea.c b/tea.c\n@@ -1 +1,2 @@\n-int cold_water;\n+int hot_water;\n+int green_leaves;\n";
const PATCH = `${DIFF}-- \ngitgitgadget`;
const quoted = (text) => text.replace(/^/gm, "> ");
/** Each text of the writer's, with its line if it has one. */
const read = (body) =>
  splitReview(body, { diff: parseDiff(DIFF) })
    .filter(({ text }) => text)
    .map(({ text, target }) => [text, target.line]);

test.for([
  "-----Message d'origine-----\nDe\u00a0: Ada <a@example.org>\nEnvoyé\u00a0: lundi 2 mars 2026 10:00\nÀ\u00a0: tea\nObjet\u00a0: [PATCH] tea",
  "________________________________\n发件人: Ada\n发送时间: 2026年3月2日 10:00\n收件人: tea\n主题: [PATCH] tea",
  "*От:* Ada\n*Отправлено:* 2 марта 2026 г. 10:00\n*Кому:* t@example.org;\nu@example.org\n*Тема:* [PATCH] tea",
])("finds a comment in the original below %j", (headers) => {
  const original = PATCH.replace("hot_water;\n", "hot_water;\n+int mine_is_better;\n");
  expect(read(`See below.\n\n${headers}\n\n${original}`)).toEqual([
    ["See below.", undefined],
    ["+int mine_is_better;", 1],
  ]);
});

test.for([
  "On Monday, Ada Lee wrote:",
  "Ada Lee writes:",
  "пн, 2 мар. 2026 г. в 10:00, Ada <a@example.org>:",
  "2026年3月2日(月) 10:00 Ada via Gadget\n<a@example.org>:",
  "Quoting Ada Lee (2026-03-02 10:00:00)",
  "On 2 March, Ada wrote:\n[...]",
])("%j is an attribution, and not the reviewer's text", (attribution) => {
  expect(read(`${attribution}\n> +int hot_water;\n\nWhy?`)).toEqual([["Why?", 1]]);
});

test.for([
  "This e-mail is confidential. If you are not\nthe intended recipient, delete it.",
  "Diese Nachricht ist vertraulich und nur für den Empfänger bestimmt.",
  "Best regards,\nRemy Reader\nKettle Labs | Tel: +1 555 0100",
  "Remy Reader\nHead of Tea\nwww.example.org",
  "Sent from my phone",
])("%j below a full quote is on no line", (end) => {
  expect(read(`${quoted(PATCH)}\n\n${end}`)).toEqual([[end, undefined]]);
});

test("any text below the full quote of a top-posted answer is on no line", () => {
  expect(read(`Fine.\n\n${quoted(PATCH)}\n\nTämä viesti on salainen.`).at(-1)).toEqual([
    "Tämä viesti on salainen.",
    undefined,
  ]);
});

test.for([
  `Fine.\n\n${quoted(PATCH)}\n\nWhy green?`,
  `Hi Ada,\n\n${quoted(PATCH)}\n\nWhy green?`,
  `Fine.\n\n> +int green_leaves;\n\nTypo`,
  `> +int green_leaves;\n\nWhy green?\n\nThis e-mail is confidential, and only for its recipient.`,
])("the comment at the end of %j stays on its line", (body) => {
  expect(read(body).at(-1)[1]).toBe(2);
});
