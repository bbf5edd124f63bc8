import { array, assert, constantFrom, oneof, property, string } from "fast-check";
import { expect, test } from "vitest";
import { parseStatusMail } from "../../../src/replies/inbound/status-mail.ts";

const REPORT = `Here is what is brewing.

* Please test the release candidate.

--------------------------------------------------
[Graduated to 'master']

* nn/lid (2026-02-20) 1 commit
  (merged to 'next' on 2026-02-21 at 0123456789)
 + lid: close it

 The lid now closes.
 source: <lid@example.org>

--------------------------------------------------
[Cooking]

* cc/dry-kettle (2026-03-01) 2 commits
 - kettle: test an empty one
  (merged to 'next' on 2026-03-02 at abcdef0123)
 + kettle: stop heating when it is dry
 (this branch uses nn/lid.)

 An empty kettle is no longer heated, which saves
 the fuse.

 - Even when it is forced.

 Expecting a reroll.
 cf. <review@example.org>
 source: <one@example.org>
 source: <two@example.org>
         <three@example.org>


* rr/spout (2026-03-01) 1 commit
 . spout: widen it

 Needs review.

-- 
Mia
`;

const digest = (report: string) => parseStatusMail(report)[1].digest;

test("reads each topic with its section, description, verdict and sources", () => {
  expect(parseStatusMail(REPORT)).toMatchObject([
    {
      name: "nn/lid",
      section: "Graduated to 'master'",
      description: "The lid now closes.",
      verdict: "",
      sources: ["lid@example.org"],
    },
    {
      name: "cc/dry-kettle",
      section: "Cooking",
      date: "2026-03-01",
      commits: [
        { mark: "-", subject: "kettle: test an empty one" },
        { mark: "+", subject: "kettle: stop heating when it is dry" },
      ],
      description:
        "An empty kettle is no longer heated, which saves\nthe fuse.\n\n- Even when it is forced.",
      verdict: "Expecting a reroll.\ncf. <review@example.org>",
      sources: ["one@example.org", "two@example.org", "three@example.org"],
    },
    {
      name: "rr/spout",
      description: "",
      verdict: "Needs review.",
      text: expect.stringMatching(/^\* rr[^]*review\.$/),
    },
  ]);
});

test.each([
  ["2026-03-01", "2026-03-08"],
  ["2026-03-02 at abcdef0123", "2026-03-09 at 3210fedcba"],
  ["saves\n the fuse", "\n saves the fuse"],
  ["Needs review", "Will discard"],
  ["\n", "\r\n"],
])("it is no news when %j becomes %j", (from, to) => {
  expect(digest(REPORT.replaceAll(from, to))).toBe(digest(REPORT));
});

test.each([
  ["[Cooking]", "[Stalled]"],
  ["Expecting a reroll", "Will merge to 'next'"],
  ["<review@", "<another@"],
  ["<one@", "<v2@"],
  [" - kettle: test", " + kettle: test"],
])("it is news when %j becomes %j", (from, to) => {
  expect(digest(REPORT.replace(from, to))).not.toBe(digest(REPORT));
});

test("an answer that quotes the report has no topics", () => {
  expect(parseStatusMail(`${REPORT.replace(/^/gm, "> ")}\nI will reroll.\n`)).toEqual([]);
});

test("for any input, each entry's text is a part of the input", () => {
  assert(
    property(
      array(oneof(constantFrom(...REPORT.split("\n")), string()), { size: "medium" }),
      (lines) => {
        const body = lines.map((line) => line.trimEnd()).join("\n");
        expect(parseStatusMail(body).filter(({ text }) => !body.includes(text))).toEqual([]);
      },
    ),
  );
});

test.each(["source <v2@example.org>", "source: https://lists.example.org/tea/v2%40example.org/"])(
  "reads the source from %j",
  (line) => {
    const [topic] = parseStatusMail(
      `* ab/tea (2026-03-01) 1 commit\n - tea: add\n\n Tea.\n ${line}\n`,
    );
    expect(topic).toMatchObject({ sources: ["v2@example.org"], description: "Tea." });
  },
);

test("a heading may end in a full stop", () => {
  const topics = parseStatusMail(
    "* ab/tea (2026-03-01) 1 commit\n\n* cd/pot (2026-03-01) 2 commits.\n",
  );
  expect(topics.map(({ name }) => name)).toEqual(["ab/tea", "cd/pot"]);
});

test("an entry goes on below a quoted line, which is not part of its prose", () => {
  const entry =
    "* ab/tea\n - tea: add\n\n Tea.\n> Is it hot?\n\n Will merge.\n source: <t@example.org>";
  expect(parseStatusMail(entry)).toMatchObject([
    { description: "Tea.", verdict: "Will merge.", sources: ["t@example.org"], text: entry },
  ]);
});
