import { expect, test } from "vitest";
import { writeBody } from "../../../src/replies/reply-command/body.ts";
import { parseReply, writeAnswer } from "../../../src/replies/reply-command/text.ts";

const body = (markdown: string, text?: string) =>
  writeBody([{ blocks: parseReply(markdown).blocks, text }], "Remy wrote:");

test("puts wrapped, plain text below the parent, without its signature", () => {
  const written = body(
    `See [this](https://example.org/x). ${"Tea is hot. ".repeat(7)}`,
    "> old\n\nWhy?\n\n-- \nRemy\n",
  );
  expect(written).toMatch(
    /^Remy wrote:\n\n>> old\n>\n> Why\?\n\nSee this .*https:\/\/example.org\/x/,
  );
  expect(written.split("\n").filter(({ length }) => length > 76)).toEqual([]);
});

test("keeps quotes as typed, and apart from a line right below them", () => {
  const quote = `> +\tif (a  *  b) ${"x".repeat(80)}\n> - y`;
  expect(body(`${quote}\nYes.\n> Other\nNo.`)).toBe(
    `Remy wrote:\n\n${quote}\n\nYes.\n\n> Other\n\nNo.\n`,
  );
});

test("moves a top-posted answer below its quote", () => {
  expect(body("Yes.\n\n> Really?")).toBe("Remy wrote:\n\n> Really?\n\nYes.\n");
});

test("does not treat a line of code as a quote", () => {
  expect(parseReply("```sh\ncat \\\n>out\n```\nDone.").blocks).toMatchObject([{ isQuote: false }]);
});

test("keeps only the mail of a comment that was quoted whole", () => {
  const comment =
    "**Remy** wrote ([answer](mailto:a@example.org)):\n\n````\n> +code\n\nWhy?\n````\n<!-- gitgitgadget x -->";
  expect(body(`${comment.replace(/^/gm, "> ")}\n\nBecause.`)).toBe(
    "Remy wrote:\n\n>> +code\n>\n> Why?\n\nBecause.\n",
  );
});

test("leaves out the bot's heading if it was quoted with no code fence", () => {
  const quote = "> **Remy** wrote on the list. Answer by mail, or here with `/reply`.\n>\n> Why?";
  expect(body(`${quote}\n\nBecause.`)).toBe("Remy wrote:\n\n> Why?\n\nBecause.\n");
});

test("leaves out the command where it is repeated below a later quote", () => {
  expect(body("> A?\n\nYes.\n\n> B?\n\n/reply No.")).toMatch(/> B\?\n\nNo.\n$/);
});

test.for([
  [
    "```suggestion\n\tint n;\n```",
    1,
    "I suggest this in place of the last quoted line:\n\n\tint n;",
  ],
  ["Unused.\n```suggestion\n```", 2, "Unused.\n\nI suggest removing the last 2 quoted lines."],
])("writes %j as a suggestion", ([markdown, lines, expected]) => {
  expect(writeAnswer(parseReply(markdown, lines).blocks)).toBe(expected);
});

test("leaves a trailer on a line of its own", () => {
  const trailers =
    "Reviewed-by: Mia Moreau <mia@example.org>\nTested-by: Mia Moreau <mia@example.org>";
  expect(body(`Fine.\n${trailers}`)).toContain(`\n${trailers}\n`);
});

test("quotes the two ends of a long mail", () => {
  const written = body("Yes.", Array.from({ length: 500 }, (_, n) => `line ${n}`).join("\n"));
  expect(written).toMatch(
    /> line 0\n[^]*> line 29\n> \[\.\.\.\]\n> line 470\n[^]*> line 499\n\nYes/,
  );
});

test.each(["", "> Only a quote.", "<!-- a comment -->"])(
  "has nothing to send for %j",
  (markdown) => {
    expect(writeAnswer(parseReply(markdown).blocks, "Why?")).toBeUndefined();
  },
);
