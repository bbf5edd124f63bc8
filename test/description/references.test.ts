import { expect, test } from "vitest";
import { markdownToText, parseDescription } from "../../src/description/index.ts";
import { replaceReferences } from "../../src/description/references.ts";

const expand = replaceReferences((reference) => `{${reference}}`);

test.for([
  ["See #7, (a/b.c#8) and **#9**.", "See {#7}, ({a/b.c#8}) and **{#9}**."],
  ["@mia: ask @nora-n's friend, or @remy.", "{@mia}: ask {@nora-n}'s friend, or {@remy}."],
  ["- Fixes #7", "- Fixes {#7}"],
])("replaces the references in %j", ([markdown, expected]) => {
  expect(markdownToText(markdown, 76, expand)).toBe(expected);
});

test.for([
  "`#7` and `@mia`",
  "    see #7",
  "> see #7, @mia",
  "mia@example.org, @mia.example.org, @types/node, HEAD@{1}, @buf_len",
  "https://example.org/a/b#7 and [see #7](https://example.org)",
  "#include, #7f7f7f, #0, PKCS#7, \\#7, @param and @Override",
  "Patch #2, and patches #3, #4 and #5",
])("leaves %j alone", (markdown) => {
  expect(markdownToText(markdown, 76, expand)).toBe(markdownToText(markdown));
});

test("replaces them in the cover letter and in patch notes, but not in footers", () => {
  const parsed = parseDescription("After #7.\n\nBased-on: #8\n\n## Patch #2\n\nFor @mia.", {
    expand,
  });
  expect([parsed.text, parsed.patchNotes.get(2)]).toEqual(["After {#7}.", "For {@mia}."]);
  expect(parsed.basedOn).toEqual(parseDescription("Based-on: #8").basedOn);
});
