import { array, assert, constantFrom, integer, property } from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { clip, code, escape, fence, link, table } from "../../src/util/markdown.ts";
import { oneLine } from "../../src/util/text.ts";

const pieces = [
  ..."`*_~[]()<>|\\&#!@:$ \na",
  "```",
  "\n```\n",
  "&amp;",
  "<b>",
  "https://example.org",
  "www.example.org",
  "a@example.org",
];
const hostile = array(constantFrom(...pieces), { size: "medium" }).map(
  (parts) => `x${parts.join("")}x`,
);
const parse = (markdown) =>
  fromMarkdown(markdown, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] }).children;

test("escaped text renders as itself, with no link, mention or reference", () => {
  assert(
    property(hostile, (text) => {
      const [{ children }] = parse(escape(text));
      expect(children.map(({ type }) => type)).toEqual(["text"]);
      expect(children[0].value.replaceAll("\u2060", "")).toBe(oneLine(text));
      expect(children[0].value).not.toMatch(/[@#]\w/);
    }),
  );
});

test("code holds any text", () => {
  assert(
    property(hostile, (text) => {
      expect(parse(fence(text))).toMatchObject([{ type: "code", value: text }]);
      expect(parse(code(text))[0].children).toMatchObject([
        { type: "inlineCode", value: oneLine(text) },
      ]);
    }),
  );
});

test("a table cell stays one cell", () => {
  assert(
    property(hostile, (text) => {
      const [{ children }] = parse(table(["a", "b", "c"], [[escape(text), code(text), "end"]]));
      expect(children[1].children).toMatchObject([{}, {}, { children: [{ value: "end" }] }]);
    }),
  );
});

test("a clipped text fits, and leaves no code block open", () => {
  assert(
    property(array(hostile), integer({ min: 60, max: 400 }), (texts, length) => {
      const clipped = clip(texts.map((text) => fence(text)).join("\n\n"), length);
      expect(clipped.length).toBeLessThanOrEqual(length);
      expect(parse(`${clipped}\n\nend`).at(-1).type).toBe("paragraph");
    }),
  );
});

test("a URL cannot end its link", () => {
  expect(link("a", "https://example.org/x) [b](y")).toBe("[a](https://example.org/x%29%20[b]%28y)");
});
