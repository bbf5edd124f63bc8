import { expect, test } from "vitest";
import { parseDescription } from "../../src/description/index.ts";
import { findMovedSections } from "../../src/warnings/moved-sections.ts";

const NOTE = "I am unsure of the amount.";
const earlier = {
  sections: new Map([[2, NOTE]]),
  subjects: ["[PATCH 1/3] tea", "[PATCH 2/3] milk", "[PATCH 3/3] sugar"],
};

test.each([
  ["nothing moved", "tea milk sugar", { 2: NOTE }, []],
  ["reordered", "milk tea sugar", { 2: NOTE }, [{ number: 2, subject: "milk", movedTo: 1 }]],
  [
    "inserted",
    "cup tea milk",
    { 2: `${NOTE} Still.` },
    [{ number: 2, subject: "milk", movedTo: 3 }],
  ],
  ["dropped", "tea sugar", { 2: NOTE }, [{ number: 2, subject: "milk" }]],
  ["reworded", "tea cream sugar", { 2: NOTE }, []],
  ["renumbered", "milk tea sugar", { 1: NOTE }, []],
  ["rewritten", "milk tea sugar", { 2: "Green or black?" }, []],
])("a section when the patches are %s", (_, subjects, texts, expected) => {
  const sections = new Map(Object.entries(texts).map(([number, text]) => [Number(number), text]));
  expect(findMovedSections(earlier, { sections, subjects: subjects.split(" ") })).toEqual(expected);
});

test.each(["## pot: fix __init__", "### `Pot: fix __init__`", "# [PATCH 1/2] pot: fix __init__"])(
  "the heading %j names a patch by its subject",
  (heading) => {
    const subjects = ["cup: wash", "pot: fix __init__"];
    const { text, patchNotes } = parseDescription(`Why.\n\n${heading}\n\nNote.`, { subjects });
    expect([text, [...patchNotes]]).toEqual(["Why.", [[2, "Note."]]]);
  },
);

test("a subject that two patches share stays in the cover letter", () => {
  const { text } = parseDescription("## tidy\n\nNote.", { subjects: ["tidy", "tidy"] });
  expect(text).toContain("Note.");
});
