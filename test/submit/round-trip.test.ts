import fc from "fast-check";
import { expect, test } from "../support/sandbox.ts";
import { give } from "./support.ts";

const latin1 = (text) => Buffer.from(text, "latin1");
const SEPARATOR = `From ${"0".repeat(40)} Mon Sep 17 00:00:00 2001`;
const AWKWARD = [".", "..", ".x", "From here", SEPARATOR, "=3D =\t", "tea ", "Grüße, 茶"];

const line = fc.oneof(
  fc.constantFrom(...AWKWARD, "", "-- ", "---", "a\rb", "x".repeat(2000), "é".repeat(700)),
  fc.constantFrom(latin1("Gr\xf6\xdfe"), "0123456789".repeat(4), "diff --git a/x b/x"),
  fc.string(),
);
const text = fc
  .tuple(fc.array(line, { maxLength: 8 }), fc.constantFrom("\n", "\r\n"), fc.boolean())
  .map(([lines, end, ended]) => {
    const parts = lines.flatMap((one) => [Buffer.from(one), Buffer.from(end)]);
    return Buffer.concat(ended ? parts : parts.slice(0, -1));
  });
const binary = fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from([0, ...bytes]));
const file = fc.oneof(
  { weight: 4, arbitrary: fc.record({ content: text, mode: fc.constantFrom("100644", "100755") }) },
  fc.record({ content: binary, mode: fc.constant("100644") }),
  fc.record({ content: fc.constantFrom("brew.c", "../ü x"), mode: fc.constant("120000") }),
);
const path = fc.constantFrom(
  ...["a.txt", "sub/b.c", "with space", 'q"uote', "tab\there", "line\nbreak", "-dash", "back\\sl"],
  ...["naïve/茶.txt", latin1("gr\xf6\xdfe")],
);
const edit = fc.record({
  kind: fc.constantFrom("write", "write", "move", "mode", "drop"),
  path,
  file,
});
const commit = fc.record({
  edits: fc.array(edit, { minLength: 1, maxLength: 4 }),
  name: fc.constantFrom(
    "Carl Castell",
    "Zoë Müller",
    'Jo "Jay" O\'Neil',
    "Doe, J. (Tea)",
    "山田 太郎",
  ),
  words: fc.array(
    fc.constantFrom("größe", "=?x?q?y?=", '"q"', "a_b", "茶\u3000壺", "[x]", "w".repeat(90), "tea"),
    { minLength: 1, maxLength: 12 },
  ),
  body: fc.array(fc.constantFrom(...AWKWARD.map((one) => one.trim()), "y".repeat(2000))),
});

/** Each commit also changes a counter, as `git am` takes no empty one. */
function toSpecs(commits) {
  const tree = new Map();
  return commits.map(({ edits, name, words, body }, index) => {
    const files = new Map([["counter", `${index}\n`]]);
    const put = (where, what) => {
      files.set(where, what);
      if (what) tree.set(where, what);
      else tree.delete(where);
    };
    for (const { kind, path, file } of edits) {
      const [oldPath, old] = [...tree][0] ?? [];
      if (!old || kind === "write") put(path, file);
      else if (kind === "mode") put(oldPath, { ...old, mode: "100755" });
      else put(oldPath, null);
      if (old && kind === "move") put(path, old);
    }
    const message = [`tea: ${words.join(" ")}`, body.join("\n")].filter(Boolean).join("\n\n");
    return { author: `${name} <author@example.com>`, message: `${message}\n`, files };
  });
}

const essence = ({ tree, author, message }) => [tree, author.name, author.email, message];
// A run sends a whole series through real servers, so it gets a 25th of the usual number.
const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 25);

test(
  "git am restores every tree, author and message",
  { timeout: numRuns * 45_000 },
  async ({ sandbox }) => {
    const series = fc.array(commit, { minLength: 5, maxLength: 10, size: "max" });
    const restores = async (commits) => {
      const pull = sandbox.openPull({ commits: toSpecs(commits) });
      const { mails, error } = await give.submit(sandbox, pull);

      expect(error).toBeUndefined();
      expect(sandbox.gitAm(pull, mails).map(essence)).toEqual(pull.commits.map(essence));
      for (const { head, raw } of mails) {
        expect(head).toMatch(/^[\n -~]*$/);
        const lengths = raw
          .toString("latin1")
          .split("\r\n")
          .map(({ length }) => length);
        expect(Math.max(...lengths)).toBeLessThanOrEqual(998);
      }
    };
    await fc.assert(fc.asyncProperty(series, restores), { numRuns, endOnFailure: true });
  },
);

test("git am restores what old and odd histories hold", async ({ sandbox }) => {
  const submodule = (digit) => ({ content: digit.repeat(40), mode: "160000" });
  const commits = [
    { message: "A file becomes a folder\n", files: { "brew.c": null, "brew.c/pot": "x\n" } },
    { message: "And back\n", files: { "brew.c": "x\n", leaves: submodule("1") } },
    { message: "Headers\n\nSubject: other\nDate: today\n", files: { leaves: submodule("2") } },
    { message: "Code\n\n    first();\n-- >8 --\n# kept\n", files: { empty: "" } },
    { message: "A late NUL\n", files: { empty: null, nul: `${"x\n".repeat(5000)}\0\n` } },
    { message: latin1("Gr\xf6\xdfe\n\nK\xe4se\n"), encoding: "ISO-8859-1", files: { a: "- \n" } },
    {
      message: "A link\n",
      author: "TEA\\jo <jo@example.com>",
      files: { a: { content: "nul", mode: "120000" } },
    },
  ];
  const pull = sandbox.openPull({ commits });

  const { mails } = await give.submit(sandbox, pull);

  expect(sandbox.gitAm(pull, mails).map(essence)).toEqual(pull.commits.map(essence));
});
