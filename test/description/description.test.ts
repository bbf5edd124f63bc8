import { array, assert, constantFrom, property } from "fast-check";
import { describe, expect, test } from "vitest";
import { descriptionHash, parseDescription } from "../../src/description/index.ts";
import { withCc } from "../../src/description/pull.ts";

const ccOf = (markdown: string) =>
  parseDescription(markdown).cc.map((m) => m.address.split("@")[0]);

describe("Cc lines", () => {
  test.for([
    "One.\r\nCC:jo@example.org\r\n\r\nTwo.\r\n\r\ncc: Al al@example.org\r\ncc: JO@example.org",
    "One.\n\ncc: Jo Doe jo@example.org cc: Al Roe al@example.org\n\nTwo.",
    "One.\n\n**Cc:** jo@example.org,\nAl <al@example.org>\n\nTwo.",
    "One.\n\nCc: Jo <jo@example.org>, Al\nRoe <al@example.org>\n\nTwo.",
    "One.\n\nCc: jo@example.org\\\nCc: al@example.org\n\nTwo.",
    "One.\n\nCc:\n- jo@example.org\n- al@example.org\n\nTwo.",
    "One.\n\nCc:\n\n* Jo <jo@example.org>\n* Al <al@example.org>\n\nTwo.",
    "One.\n\nCc: Jo Doe\n<jo@example.org>, al@example.org\n\nTwo.",
    "One.\n\n- cc: jo@example.org\n- cc: al@example.org\n\nTwo.\n\nCc:",
    "<details>\nOne.\nCc: jo@example.org\n</details>\n\n<!-- x -->\nCc: al@example.org\n\nTwo.",
  ])("count and leave the text: %s", (markdown) => {
    expect(parseDescription(markdown)).toMatchObject({ text: "One.\n\nTwo.", problems: [] });
    expect(ccOf(markdown)).toEqual(["jo", "al"]);
  });

  test.for([
    "```\nCc: jo@example.org\n```",
    "    Cc: jo@example.org",
    "> Cc: jo@example.org",
    "- > Cc: jo@example.org",
    "<!--\nCc: jo@example.org\n-->",
    "Write `a\nCc: jo@example.org` there.",
    "Cc: is the header to use.",
    "cc: @jo",
  ])("do not count in %s", (markdown) => {
    expect(parseDescription(markdown)).toMatchObject({ cc: [], problems: [] });
  });

  test("that ran into one line keep their names", () => {
    const { cc } = parseDescription("cc: Jo Doe jo@example.org cc: Al Roe al@example.org");
    expect(cc.map(({ name }) => name)).toEqual(["Jo Doe", "Al Roe"]);
  });

  test.for(["> Quote.", "- Item.", "| a |\n|---|\n| b |"])("count right below %s", (above) => {
    expect(ccOf(`${above}\nCc: jo@example.org`)).toEqual(["jo"]);
  });

  test.for(["Jo <jo@example>", "jo@", "Jo <jo at example.org>"])(
    "name the unreadable %s",
    (text) => {
      expect(parseDescription(`Cc: ${text}`).problems).toEqual([expect.stringContaining(text)]);
    },
  );
});

describe("footers", () => {
  test("are read, and leave the text", () => {
    const footers = [
      "based-on: `#12`",
      "Range-Diff: false",
      "In-Reply-To: https://lists.example.org/tea/a%2Fb@example.org/T/#u",
      "Thanks-to: Jo",
      "Version: v3",
      "Subject-Prefix: [GSoC]",
    ];
    expect(parseDescription(`Text.\n${footers.join("\n")}\n\ncc: jo@example.org`)).toMatchObject({
      ...{ text: "Text.\nThanks-to: Jo", basedOn: "#12", rangeDiff: false, problems: [] },
      ...{ inReplyTo: "a/b@example.org", version: 3, subjectPrefix: "GSoC" },
    });
  });

  test("count higher up in a paragraph of their own, and above a patch's section", () => {
    const markdown = "Based-On: next.\n\nText.\n\nVersion: 2\n\n## Patch 1\n\nNote.";
    expect(parseDescription(markdown)).toMatchObject({
      text: "Text.",
      basedOn: "next",
      version: 2,
    });
  });

  test.for([
    "Seen with\n\nVersion: 2.39.5",
    "Version: 2\n\nis what I tried.",
    "It had\nIn-Reply-To: <a@example.org>\nin its header.",
    "> Based-On: next",
    "Range-diff: https://example.org/compare/a..b",
    "Range-diff: see below",
  ])("are prose in %s", (text) => {
    const plain = { text, cc: [], rangeDiff: true, problems: [], patchNotes: new Map() };
    expect(parseDescription(text)).toEqual(plain);
  });

  test.for([
    "Version: 0",
    "Version: two",
    "Range-Diff: maybe",
    "Range-Diff: false please",
    "In-Reply-To: that mail",
    "In-Reply-To: https://example.org/",
    "Subject-Prefix: a] [b",
    "Based-On: a\nBased-On: b",
  ])("stop the send at %s", (footer) => {
    const { problems } = parseDescription(`Text.\n\n${footer}`);
    expect(problems).toEqual([expect.stringContaining(footer.split("\n")[0] ?? "")]);
  });
});

test("a section headed Patch N moves out, up to the next heading of its rank", () => {
  const { text, patchNotes } = parseDescription(
    "Intro.\n## Patch 2\nTwo.\n### More\nDeep.\n## patch 3/3: why\nThree.\n## Patch 1 is odd\nEnd.",
  );
  expect(text).toBe("Intro.\n\nPatch 1 is odd\n==============\nEnd.");
  expect([...patchNotes]).toEqual([
    [2, "Two.\nMore\n~~~~\nDeep."],
    [3, "why\n\nThree."],
  ]);
});

test("a heading for several patches stays in the cover letter", () => {
  const { text, patchNotes } = parseDescription("## Patch 1 - 3: tidy\nMoves.");
  expect([text, patchNotes.size]).toEqual(["Patch 1 - 3: tidy\n=================\nMoves.", 0]);
});

test("a folded section loses the tags that come with it", () => {
  const markdown =
    "<details><summary>Of <code>pot</code></summary>\n<p>\n\nHot.\n\n</p>\n</details>";
  expect(parseDescription(markdown).text).toBe("Of `pot`\n\nHot.");
});

test.for([
  ["Fixes: the", 2],
  ["Cc: is", 2],
  ["Done.   Then", 2],
  ["Fixes: 0123abcd", 1],
])("a long line that starts with %j takes %i lines", ([start, count]) => {
  const { text } = parseDescription(`${start}${" word".repeat(20)}`);
  expect(text.split("\n")).toHaveLength(count);
});

test("paragraphs of the template go, however they are wrapped or ticked", () => {
  const template = "Thanks for\nyour patch!\n\n## Why\n<!-- say -->\n\n- [ ] I read the guide\n";
  const body =
    "Thanks for your patch!\r\n\r\n## Why\r\nMine.\r\nVersion: 2\r\n\r\n- [x] I read the guide";
  expect(parseDescription(body, { template })).toMatchObject({ text: "Mine.", version: 2 });
});

test("a paragraph of the template goes even with text right above and below it", () => {
  const template = "Thanks for\nyour patch!\n\nWhy";
  const body = "Mine.\nThanks for your\npatch!\nWhy not?\nCc: jo@example.org";
  expect(parseDescription(body, { template }).text).toBe("Mine.\nWhy not?");
});

test("a paragraph of the template goes though a rule right below makes it a heading", () => {
  const template = "Thanks for\nyour patch!";
  expect(parseDescription(`${template}\n---\nMine.`, { template }).text).toBe("---\nMine.");
});

test("paragraphs that repeat a commit message go", () => {
  const omit = [
    "pot: warm it first\n\nCold tea\nis sad:\n- very\n\nCc: al@example.org\nAcked-by: Jo\n",
  ];
  const body = "…t first\n\nCold tea is sad:\n- very\n\nNew.\n\nAcked-by: Jo\ncc: jo@example.org";
  expect(parseDescription(body, { omit })).toMatchObject({
    text: "New.",
    cc: [{ address: "jo@example.org" }],
  });
});

test("a comment that is never closed stops the send", () => {
  expect(parseDescription("Text.\n\n<!-- private\n\nnotes").problems).toHaveLength(1);
});

test("the hash follows the words alone", () => {
  const hash = descriptionHash("One two.\n\n## Patch 1\nNote.");
  expect(descriptionHash("One\r\ntwo.\n\n## Patch 1\nNote.\n\ncc: jo@example.org")).toBe(hash);
  expect(descriptionHash("One two.\n\n## Patch 1\nOther.")).not.toBe(hash);
});

test.for(["> ", "- ", "a\n", "[", "[a](b (", "a<!--", "a<?", `${"> ".repeat(30)}a\n`])(
  "a full-size run of %j is refused unparsed",
  (unit) => {
    const { problems } = parseDescription(`${unit.repeat(65_000 / unit.length)}x`);
    expect(problems).toEqual([expect.stringMatching(/the description .*more than \d+/i)]);
  },
);

describe("adding to Cc", () => {
  const jo = { name: "Doe, Jo", address: "jo@example.org" };

  test("appends a line, in the description's line ends", () => {
    expect(withCc("A.\r\nB.\r\n", [jo, jo]).body).toBe(
      'A.\r\nB.\r\n\r\ncc: "Doe, Jo" <jo@example.org>',
    );
    expect(withCc("Cc: JO@example.org", [jo]).added).toEqual([]);
  });

  test("lets no name mention anyone or hide the rest", () => {
    const { body } = withCc("", [{ ...jo, name: "<!-- #1 `x` www.example.org" }]);
    expect(body).toBe('cc: "-- 1 x example.org" <jo@example.org>');
  });

  test("refuses when the description is full", () => {
    expect(() => withCc("x".repeat(65_530), [jo])).toThrow(/too long/);
  });

  test("takes effect once, and changes no text, whatever the description holds", () => {
    const lines = [
      "",
      "",
      "```",
      "> a",
      "- a",
      "    a",
      "a `",
      "# a",
      "a|b",
      "-|-",
      "Version: 2",
      "Cc: al@example.org,",
    ];
    assert(
      property(array(constantFrom(...lines)), (parts) => {
        const before = parts.join("\n");
        const { body } = withCc(before, [jo]);
        expect(ccOf(body)).toContain("jo");
        expect(withCc(body, [jo]).body).toBe(body);
        expect(descriptionHash(body)).toBe(descriptionHash(before));
      }),
    );
  });
});
