import { array, assert, constantFrom, oneof, property, string } from "fast-check";
import { expect, test } from "vitest";
import { collectTrailers } from "../../../src/replies/trailers/parse.ts";
import { isGivenBy, withTrailers } from "../../../src/replies/trailers/trailer.ts";

const REVIEWED = "Reviewed-by: Remy Reader <remy@example.org>";
const SIGNED = "Signed-off-by: Carl <carl@example.com>";

test.each([
  ["below a quote", `> +code\n\nFine.\n\n${REVIEWED}\n\nThanks`],
  ["indented", `Feel free to add\n\n    ${REVIEWED}`],
  ["in any letter case", "reviewed-BY:  Remy Reader<remy@example.org>\r\n"],
  ["wrapped", "Reviewed-by: Remy Reader\n<remy@example.org>"],
  ["wrapped and indented", "Reviewed-by: Remy Reader\n  <remy@example.org>"],
  ["with a mail program's link", `${REVIEWED.slice(0, -1)}<mailto:remy@example.org>>`],
  ["with a full stop", `${REVIEWED}.`],
  ["below scissors that cut a quote", `> +one\n\n--- 8< ---\n> +two\n\n${REVIEWED}`],
  ["below scissors that end a quote", `> +one\n---8<---\n\n${REVIEWED}`],
  ["given twice", `${REVIEWED}\nReviewed-by: R. Reader <Remy@example.org>`],
  ["above an enclosed fix", `${REVIEWED}\n\nWith this on top:\n\n---\ndiff --git a/x b/x\n`],
  ["below an enclosed fix", `diff --git a/x b/x\n@@ -1 +1 @@\n-a\n+b\n\nWith that:\n${REVIEWED}`],
])("takes a trailer %s", (_, body) => {
  expect(collectTrailers(body)).toEqual([REVIEWED]);
});

test("takes the three kinds, with a note on their scope", () => {
  const wanted = ["Acked-by: A <a@example.org> # for the docs", "Tested-by: <t@example.org>"];
  expect(collectTrailers(`${wanted[0]}\nTested-by: t@example.org\n${SIGNED}`)).toEqual(wanted);
});

test.each([" (for the docs)", " [arm64]", " // docs", " # board #2", "#docs"])(
  "keeps the scope %j",
  (note) => {
    expect(collectTrailers(REVIEWED + note)).toEqual([`${REVIEWED} ${note.trim()}`]);
  },
);

test.each([
  ["a quote", `> ${REVIEWED}\n | ${REVIEWED}\nRemy> ${REVIEWED}`],
  ["a sentence", `I cannot give my ${REVIEWED}\n${REVIEWED} would be too much`],
  ["a signature", `Hm.\n-- \n${REVIEWED}`],
  ["a patch below scissors", `Try this.\n\n-- >8 --\nx: fix\n\n${REVIEWED}`],
  ["a patch below a quote", `> +a\n-- >8 --\nx: fix\n\n${REVIEWED}\n\ndiff --git a/x b/x\n`],
  ["a patch with headers", `Subject: [PATCH] x: fix\n\n${REVIEWED}`],
  ["a bare patch", `x: fix\n\n${REVIEWED}\n${SIGNED}\n---\n x | 1 +\n\ndiff --git a/x b/x\n`],
  ["a diff", `diff --git a/x b/x\n@@ -1 +1 @@\n ${REVIEWED}`],
  ["a second patch", `diff --git a/x b/x\n+b\n\nx: more\n\n${REVIEWED}\n${SIGNED}\n---\n`],
  ["an unmarked original", `No.\n\n-----Original Message-----\n${REVIEWED}`],
  ["a line with no address", "Reviewed-by: me\nAcked-by: Remy <none>"],
])("takes nothing from %s", (_, body) => {
  expect(collectTrailers(body)).toEqual([]);
});

test.each([
  ["", "REMY+lists@mail.example.org", true],
  ["Remy Reader", "home@example.net", true],
  ["Reader, Remy (Kettles)", "rr@example.com", true],
  ["Carl", "carl@example.org", false],
  ["Remy", "remy@example.net", false],
])("is a trailer of Remy's given by %s <%s>? %s", (name, address, given) => {
  expect(isGivenBy(REVIEWED, { name, address })).toBe(given);
});

test("an employer beside the name does not make it someone else's trailer", () => {
  const trailer = "Acked-by: Remy Reader (Kettle Labs) <remy@example.org>";
  expect(isGivenBy(trailer, { name: "Remy Reader", address: "rr@example.com" })).toBe(true);
});

test.each([
  [`x: y\n\nWhy.\n\n${SIGNED}\n`, "\n"],
  [`x: y\n\n[mia: reworded]\n${SIGNED}\n\n`, "\n"],
  ["x: y\n\nFixes: 1234567 (a subject\n  that goes on)\n", "\n"],
  ["x: y\n\nNote: this is prose\nof two lines.\n", "\n\n"],
  ["x: y\n", "\n\n"],
])("adds a trailer to %j", (message, gap) => {
  expect(withTrailers(message, [REVIEWED])).toBe(`${message.trimEnd()}${gap}${REVIEWED}\n`);
});

test("each collected trailer is one line, and collecting it again changes nothing", () => {
  const piece = oneof(constantFrom("Acked-by: ", "<a@example.org>", "\n", " # ", "\r"), string());
  assert(
    property(array(piece), (pieces) => {
      const trailers = collectTrailers(
        `Tested-by: ${pieces.join("")} <t@example.org>\n${pieces.join("")}`,
      );
      expect(collectTrailers(trailers.join("\n"))).toEqual(trailers);
      expect(trailers.join("")).not.toMatch(/[\r\n]/);
    }),
  );
});
