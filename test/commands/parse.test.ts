import { array, assert, boolean, constantFrom, property } from "fast-check";
import { expect, test } from "vitest";
import { parseComment } from "../../src/commands/dispatch.ts";
import { hasOption } from "../../src/commands/send-options.ts";
import { parseCommentUrl } from "../../src/commands/comments.ts";
import { COMMANDS } from "../../src/commands/table.ts";

function gist(body: string) {
  const reading = parseComment(body);
  return reading && `${reading.kind} ${reading.command.name}`;
}

test.for([
  ["/submit", "submit", "", ""],
  ["\r\n \t/Submit \r\n\r\n", "submit", "", ""],
  ["\u00A0/PREVIEW\u00A0", "preview", "", ""],
  ["/allow  @Nora \r\n\r\nWelcome!", "allow", "@Nora", "@Nora \n\nWelcome!"],
  ["\u200E/sub\u00ADmit\u200B \u2060", "submit", "", ""],
  ["> Why?\r\n\r\n/reply Because.", "reply", "Because.", "> Why?\n\nBecause."],
  [
    "> Why?\n/reply <a@example.org>\nSo.",
    "reply",
    "<a@example.org>",
    "<a@example.org>\n> Why?\nSo.",
  ],
  ["/cc: jo@example.org", "cc", "jo@example.org", "jo@example.org"],
  ["/reply\r\n\r\n    indented\r\n", "reply", "", "    indented"],
  ["/submit\n\nOn Monday, Mia wrote:\n> /allow", "submit", "", "On Monday, Mia wrote:\n> /allow"],
])("%j is a command", ([body = "", name, args, text]) => {
  expect(parseComment(body)).toMatchObject({ command: { name }, args, text, buried: undefined });
});

test.for([
  ["Fixed.\r\n\r\n/submit", "buried submit"],
  ["Fixed.\n /submit --when-green \nThanks!", "buried submit"],
  ["> Why?\n\nBecause.\n\n/reply", "buried reply"],
  ["Please /submit now.", "buried submit"],
  ["@gitgitgadget /preview", "buried preview"],
  ["Thanks, /reply I will change that in v2.", "buried reply"],
  ["Fixed.\n**/submit**", "buried submit"],
  ["**/submit**", "misspelt submit"],
  ["／submit", "misspelt submit"],
  ["／ｐｒｅｖｉｅｗ", "misspelt preview"],
  ["／reply Because.", "misspelt reply"],
  ["> Ready?\n/submit", "buried submit"],
  ["Welcome!\n/allow @nora", "buried allow"],
  ["/sumbit", "misspelt submit"],
  ["/submit.", "misspelt submit"],
  ["/Preveiw please", "misspelt preview"],
  ["/alow nora", "misspelt allow"],
  ["/reviewer", "misspelt reviewers"],
  ["/resubmit", "misspelt submit"],
  ["\\submit", "misspelt submit"],
  [" / Preview\n", "misspelt preview"],
  ["./submit", "misspelt submit"],
])("%j gets a hint", ([body = "", expected]) => {
  expect(gist(body)).toBe(expected);
});

test.for([
  "",
  "You can use /submit.",
  "Then /submit sends all of it to the list.",
  "Try `git x /submit`",
  "`/submit`",
  "> /submit\n\nIs that all it takes?",
  "Type\n\n```\n/submit\n```",
  "Type\n\n    /submit",
  "Type\n<!--\n/submit\n-->",
  "Type\n<pre>\n/submit\n</pre>",
  "You can use\n/submit to send it.",
  "Thanks!\n\n/cc @mia",
  "/usr/bin/git is too old",
  "/test/run.sh fails",
  "/status.c has it",
  "/tmp is full",
  "/azp run",
  "/rebase",
  "./configure",
])("%j is neither a command nor a near miss", (body) => {
  expect(gist(body)).toBeUndefined();
});

test("a second command is noticed, except in a text that is sent", () => {
  expect(parseComment("/cc jo@example.org\n/submit")).toMatchObject({ buried: { name: "submit" } });
  expect(parseComment("/reply Type\n/submit")).toMatchObject({ buried: undefined });
});

test.for(["--when-green", "—when-green", "--When-Green  \n\nThanks!", "\n --when-green"])(
  "/submit %j waits",
  (rest) => {
    const reading = parseComment(`/submit ${rest}`);
    expect(reading?.kind === "command" && hasOption(reading.text, "when-green")).toBe(true);
  },
);

test("only the start of a comment gives a command, in any case and white space", () => {
  const space = array(constantFrom(" ", "\t", "\n", "\r\n", "\u00A0")).map((all) => all.join(""));
  const lines = constantFrom("", "Text.", "> a", "```", "- a", "<!--", "/submit", "/allow x");
  const names = constantFrom(...COMMANDS.map(({ name }) => name));
  assert(
    property(names, boolean(), space, space, array(lines), (name, upper, before, after, rest) => {
      const typed = `${before}/${upper ? name.toUpperCase() : name}${after}\n${rest.join("\n")}`;
      expect(gist(typed)).toBe(`command ${name}`);
      expect(parseComment(`Text.\n${typed}`)?.kind).not.toBe("command");
      expect(gist(typed.replace(/^/gm, "> "))).toBeUndefined();
    }),
  );
});

test.for([
  ["#issuecomment-12", { kind: "issue", id: 12 }],
  ["#discussion_r34 ", { kind: "review", id: 34 }],
  ["/files#r34", { kind: "review", id: 34 }],
  ["#pullrequestreview-5", { kind: "issue", id: 5, summaryOn: 1 }],
  ["", undefined],
] as const)("a link that ends in %j names its comment", ([end, id]) => {
  expect(parseCommentUrl(`https://example.org/a/b/pull/1${end}`)).toEqual(id);
});
