import { expect, test } from "vitest";
import { MAX_BODY } from "../../../src/github/bot.ts";
import { layOut } from "../../../src/replies/inbound/layout.ts";

const lines = (start, count) =>
  Array.from({ length: count }, (_, at) => `${start} ${at} of a rather long text`).join("\n");
const fenced = (bodies) => bodies.map((body) => /^(`{3,})\n([^]*)\n\1$/m.exec(body)[2]);

test("fences a mail with more backticks than it holds", () => {
  expect(layOut("Head", [{ text: "a\n````\nb" }], "More")).toEqual([
    "Head\n\n`````\na\n````\nb\n`````",
  ]);
});

test("shortens quotes first, keeping their end", () => {
  const bodies = layOut("Head", [{ text: `Start\n${lines("> line", 5000)}\n\nEnd` }], "More");
  expect(bodies).toHaveLength(1);
  expect(bodies[0]).toMatch(/Start\n> \[4900 quoted lines left out\]\n> line 4900 [^]*\n\nEnd/);
});

test("spreads the writer's own words over comments, and loses none", () => {
  const text = lines("line", 6000);
  const bodies = layOut("Head", [{ text }], "More");
  expect(bodies.map((body) => body.slice(0, 4))).toEqual(["Head", "More", "More", "More"]);
  expect(Math.max(...bodies.map(({ length }) => length))).toBeLessThanOrEqual(MAX_BODY);
  expect(fenced(bodies).join("\n")).toBe(text);
});

test.for(["`", "🫖"])("fits one endless line of %s", (character) => {
  const text = character.repeat(70_000);
  const bodies = layOut("Head", [{ text }], "More");
  expect(bodies.every((body) => body.length <= MAX_BODY && body.isWellFormed())).toBe(true);
  expect(fenced(bodies).join("")).toBe(text);
});

test("limits the number of comments, and points to the archive", () => {
  const bodies = layOut("Head", [{ text: lines("line", 60_000) }], "More");
  expect(bodies).toHaveLength(20);
  expect(bodies.at(-1)).toMatch(/read the whole mail in the archive\.$/);
});
