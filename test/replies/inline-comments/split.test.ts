import { array, assert, constantFrom, integer, oneof, property, string } from "fast-check";
import { describe, expect, test } from "vitest";
import { parseDiff, splitReview } from "../../../src/replies/inline-comments/index.ts";

const message = `kettle: stop heating when it is dry

A kettle that is switched on with no water in it heats until the fuse
blows. Look at the level first.
`;
const DIFF = `diff --git a/kettle.c b/kettle.c
index 1111111..2222222 100644
--- a/kettle.c
+++ b/kettle.c
@@ -10,5 +10,9 @@ static int heat(struct kettle *kettle, int degrees, unsigned flags)
 {
-	switch_on(kettle);
+	if (!kettle->level) {
+		return error(_("the kettle is empty, so it will not be heated"));
+	}
+	switch_on(kettle, flags);
+
 	wait_for(degrees);
 	return 0;
 }
@@ -40,2 +44,6 @@ static int pour(struct kettle *kettle)
 	tilt(kettle);
+	if (!kettle->level) {
+		return -1;
+	}
+
 }
diff --git a/t/kettle.sh b/t/kettle.sh
index 3333333..4444444 100755
--- a/t/kettle.sh
+++ b/t/kettle.sh
@@ -3,2 +3,4 @@
 	>expect &&
+	kettle heat 2>actual &&
+}
 	test_cmp expect actual
`;
const diff = parseDiff(DIFF);
const quoted = (text: string, mark = "> ") => text.trimEnd().replace(/^/gm, mark);
const split = (body: string, earlier = []) => splitReview(body, { diff, message, earlier });

/** Each comment's first line, with its target. */
const places = (body: string, earlier = []) =>
  split(body, earlier)
    .filter(({ text }) => text)
    .map(({ text, target }) => `${text.split("\n")[0]} @ ${Object.values(target).join(" ")}`);

const ERROR = '+\t\treturn error(_("the kettle is empty, so it will not be heated"));';

describe("a comment lands on the line that it follows", () => {
  test.each(
    Object.entries({
      "in a plain quote": `> +\tif (!kettle->level) {\n> ${ERROR}`,
      "with no space after the mark": `>${ERROR}`,
      "with tabs turned into hard spaces": `> ${ERROR.replaceAll("\t", "\u00a0 \u00a0 ")}`,
      "with hard spaces in the wrong charset": `> ${ERROR.replaceAll("\t", "Â\u00a0 Â\u00a0 ")}`,
      "with hard spaces lost to question marks": `> ${ERROR.replaceAll("\t", "?? ?? ")}`,
      "with every other space lost to a question mark": `> ${ERROR.replaceAll("\t", "? ? ")}`,
      "with curled quotation marks": `> ${ERROR.replace(/"(.*)"/, "“$1”")}`,
      "wrapped with marks": `> ${ERROR.replace(" so ", "\n> so ")}`,
      "wrapped without marks": `> ${ERROR.replace(" so ", "\nso ").replace(" be ", "\nbe ")}`,
      "wrapped right after the sign": `> ${ERROR.replace("\t\t", "\n")}`,
      "joined to the line before": `> +\tif (!kettle->level) { ${ERROR}`,
      "cut short": '> +\t\treturn error(_("the kettle is ...',
      "cut at both ends": "> ... so it will not be ...",
      "cut with no dots": "> the kettle is empty, so it",
      "without its sign": `> ${ERROR.slice(1)}`,
      nested: `> > ${ERROR}\n>\n> Is this translated?`,
      "behind bars": `| +\tif (!kettle->level) {\n| ${ERROR}`,
      "behind initials": `    Carl> ${ERROR}`,
      "behind an indented mark": `  > ${ERROR}`,
      "pasted with no mark": `    ${ERROR}`,
      "above blank quoted lines": `> ${ERROR}\n>\n> `,
      "above a quoted snip": `> ${ERROR}\n> [...]`,
      "below a snip": `> diff --git a/kettle.c b/kettle.c\n\n<snip>\n\n> ${ERROR}`,
      "below a wrapped header": `> @@ -10,5 +10,9 @@ static int heat(struct kettle *kettle, int\ndegrees, unsigned flags)\n> ${ERROR}`,
      "below an attribution": `On Mon, 2 Mar 2026 at 10:00, Carl via Gadget\n<bot@example.org> wrote:\n> ${ERROR}`,
    }),
  )("%s", (_, quote) => {
    expect(places(`${quote}\n\nToo long.\n`)).toEqual(["Too long. @ line kettle.c RIGHT 12"]);
  });

  test("on either side, in any file, in any order", () => {
    const body =
      "> +\tkettle heat 2>actual &&\nOne.\n> -\tswitch_on(kettle);\nTwo.\n>  \ttilt(kettle);\nThree.";
    expect(places(body)).toEqual([
      "One. @ line t/kettle.sh RIGHT 4",
      "Two. @ line kettle.c LEFT 11",
      "Three. @ line kettle.c RIGHT 44",
    ]);
  });

  test("in an original that has no marks", () => {
    const original = `${message}---\n${DIFF.replace("flags);\n", "flags);\nWhich flags?\n")}-- \n2.39.5\n`;
    expect(places(`See below.\n\n-----Original Message-----\n${original}`)).toEqual([
      "See below. @ none",
      "Which flags? @ line kettle.c RIGHT 14",
    ]);
  });

  test("and none is made of an unmarked original's wrapped lines or trimmed signature", () => {
    const original = `${message}---\n${DIFF.replace("so it will ", "so it\nwill ")}--\nGadget\n`;
    expect(places(`Fine.\n\n-----Original Message-----\n${original}`)).toEqual(["Fine. @ none"]);
  });
});

describe("a line that the patch has twice is identified", () => {
  test.each([
    [
      "by the line before",
      ">  \ttilt(kettle);\n> +\tif (!kettle->level) {\n\nHere.",
      "kettle.c RIGHT 45",
    ],
    ["by its hunk", "> @@ -40,2 +44,6 @@\n> ...\n> +\t}\n\nHere.", "kettle.c RIGHT 47"],
    [
      "by the comment before",
      ">  \twait_for(degrees);\n\nOK.\n\n> +\t}\n\nHere.",
      "kettle.c RIGHT 47",
    ],
    [
      "by the quote after",
      "> +\tif (!kettle->level) {\n\nHere.\n\n> +\t\treturn -1;",
      "kettle.c RIGHT 45",
    ],
    [
      "by the line before, if the mailed diff had other signs",
      "> +\ttilt(kettle);\n>  \tif (!kettle->level) {\n\nHere.",
      "kettle.c RIGHT 45",
    ],
    ["by its indentation", "> +}\n\nHere.", "t/kettle.sh RIGHT 5"],
  ])("%s", (_, body, place) => {
    expect(places(body)).toContain(`Here. @ line ${place}`);
  });
});

describe("a comment that is not about a line", () => {
  test.each([
    ["the message", "> with no water in it heats until\n> the fuse blows.", "message"],
    [
      "a file's header",
      "> diff --git a/t/kettle.sh b/t/kettle.sh\n> index 3333..4444",
      "file t/kettle.sh",
    ],
    [
      "lines that the patch lacks",
      `> ${ERROR}\n${quoted("+one();\n+two();\n+three();\n+four();")}`,
      "file kettle.c",
    ],
    ["another text", "> int unrelated(void)\n> {\n> \treturn never_seen_before();\n> }", "none"],
    ["nothing", "", "none"],
  ])("follows %s", (_, quote, place) => {
    expect(places(`${quote}\n\nHm.\n`)).toEqual([`Hm. @ ${place}`]);
  });
});

describe("the writer's own text stays in one piece", () => {
  test.each([
    ["a suggestion", "Rather:\n\n\t>expect &&\n\ttest_cmp expect actual\n\nor so."],
    [
      "a patch on top",
      `How about this?\n\ndiff --git a/kettle.c b/kettle.c\n-\tswitch_on(kettle, flags);\n+\tswitch_on(kettle, 0);\n \twait_for(degrees);`,
    ],
    [
      "a quote from a manual",
      "The manual says:\n\n> Never heat an empty vessel.\n\nSo this is right.",
    ],
    ["a line that a mailbox has escaped", "No.\n\n>From what I see,\nit leaks."],
    ["a table", "| level | result |\n| empty | an error |"],
  ])("with %s", (_, text) => {
    expect(split(`> ${ERROR}\n\n${text}\n`).map((comment) => comment.text)).toEqual([text]);
  });
});

describe("an answer", () => {
  const earlier = [
    {
      thread: "first",
      text: `> ${ERROR}\n\nThis message is rather long for a kettle, and I would shorten it.`,
    },
    { thread: "second", text: "Why not this?\n\n\twait_for(degrees);" },
  ];

  test("joins the thread of each comment that it quotes", () => {
    const body = `>> ${ERROR}\n>\n> This message is rather long for a\n> kettle, and I would shorten it.\n\nDone.\n\n> Why not this?\n>\n> \twait_for(degrees);\n\nIt blocks.`;
    expect(places(body, earlier)).toEqual(["Done. @ thread first", "It blocks. @ thread second"]);
  });

  test("starts a new thread on a line further down", () => {
    const body = `> and I would shorten it.\n>\n>> +\t\treturn -1;\n\nThis too.`;
    expect(places(body, earlier)).toEqual(["This too. @ line kettle.c RIGHT 46"]);
  });
});

test("the excerpt keeps what was typed into the quote, and drops the bulk of the patch", () => {
  const quote = quoted(`${DIFF}-- \n2.39.5`).replace(">  {\n", ">  {\n> I typed this here.\n");
  expect(split(`${quote}\n\nFine.`)[0].excerpt).toBe(
    quoted(`I typed this here.\n${DIFF.split("\n").slice(-5).join("\n")}`),
  );
});

test.each(["In 2019 our maintainer wrote:", "At 10:30 the log said:"])(
  "%j is the writer's own, though it looks like an attribution",
  (text) => {
    expect(split(`${text}\n> ${ERROR}\n\nFine.`)[0].text).toBe(text);
  },
);

test.each([
  ["a signature", "-- \nRemy Reader\nKettle Labs"],
  ["a trimmed signature", "--\nRemy"],
  ["a list's footer", `${"_".repeat(47)}\nteapot mailing list\nteapot@lists.example.org`],
  ["a snip", "[...]"],
])("%s below the last quote is not a comment on its line", (_, end) => {
  const body = `> ${ERROR}\n\nToo long.\n\n> +\t\treturn -1;\n\n${end}\n`;
  expect(split(body).filter(({ target }) => target.kind !== "none")).toMatchObject([
    { text: "Too long." },
  ]);
});

test("a question that looks like a snip is a comment", () => {
  expect(places(`> ${ERROR}\n\nCut?\n\n> +\t}`)).toEqual(["Cut? @ line kettle.c RIGHT 12"]);
});

test("question marks right below a quoted line are a comment", () => {
  expect(places(`> ${ERROR}\n???`)).toEqual(["??? @ line kettle.c RIGHT 12"]);
});

test("no word of any mail is lost or moved", () => {
  const marks = constantFrom("", "", "> ", ">", ">> ", "| ", "  C> ");
  const words = oneof(
    constantFrom(...DIFF.split("\n"), "...", "-- ", "Sent: 1", "a@b wrote:"),
    string(),
  );
  const line = marks.chain((mark) => words.map((text) => mark + text));
  assert(
    property(array(line, { maxLength: 40, size: "max" }), (lines) => {
      const pieces = split(lines.join("\n")).flatMap(({ quote, text }) => [quote, text]);
      expect(pieces.join("").replace(/\s/g, "")).toBe(lines.join("").replace(/\s/g, ""));
    }),
  );
});

test("a comment below any line of a full quote finds it, however the quote is wrapped", () => {
  const lines = diff.flatMap(({ path, hunks }) =>
    hunks.flatMap((hunk) => hunk.lines.map((line) => ({ path, ...line }))),
  );
  assert(
    property(
      integer({ min: 0, max: lines.length - 1 }),
      integer({ min: 8, max: 80 }),
      (last, width) => {
        const text = lines
          .slice(0, last + 1)
          .map(({ sign, text }) => sign + text)
          .join("\n");
        const wrapped = text.replace(new RegExp(`(.{${width},}?) `, "g"), "$1\n");
        const { path, sign, left, right } = lines[last];
        expect(places(`${quoted(wrapped)}\n\nHere.`)).toEqual([
          `Here. @ line ${path} ${sign === "-" ? `LEFT ${left}` : `RIGHT ${right}`}`,
        ]);
      },
    ),
  );
});

test("handles a long patch of equal lines, and does not split an oversized mail", () => {
  const lines = "+}\n".repeat(20_000);
  const long = parseDiff(`diff --git a/x b/x\n@@ -0,0 +1,20000 @@\n${lines}`);
  const [comment] = splitReview(`${quoted(`@@ -0,0 +1,20000 @@\n${lines}`)}\nEnough.`, {
    diff: long,
  });
  expect(comment.target).toMatchObject({ line: 20_000 });
  expect(split("> +}\nNo.\n".repeat(100_000))).toMatchObject([{ target: { kind: "none" } }]);
});

test("handles one enormous line that starts like a header", () => {
  expect(split(`Sent: ${"1".repeat(3_000_000)}\u2028x`)).toHaveLength(1);
});
