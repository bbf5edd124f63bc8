import { expect, test } from "vitest";
import { planSync } from "../../src/sync/plan.ts";

type Names = Record<string, string>;

/** A name that starts with `v` or `pr-` is a tag. */
const refsOf = (names: Names) =>
  new Map(
    Object.entries(names).map(([name, id]) => [
      `refs/${/^(v\d|pr-)/.test(name) ? "tags" : "heads"}/${name}`,
      id,
    ]),
  );

const source = (entry: object, names?: Names, name = "a/a") => ({
  name,
  entries: [{ from: name, tags: false, ...entry }],
  refs: names && refsOf(names),
});

function plan(mirror: Names, ...sources: ReturnType<typeof source>[]) {
  const facts = { refs: refsOf(mirror), defaultBranch: "home", tracked: new Set(["seen"]) };
  const { changes, gone, warnings } = planSync(sources, facts);
  const moves = [...changes.values()].flat().map(({ ref, to }) => `${ref.slice(5)}=${to}`);
  return { moves, gone, warnings: warnings.join("\n") };
}

test("moves only what differs, under its prefix", () => {
  const gui = source({ prefix: "gui/" }, { same: "1", moved: "2", added: "3", v1: "4" });
  expect(plan({ "gui/same": "1", "gui/moved": "1", "gui/gone": "1", own: "1" }, gui)).toEqual({
    moves: ["heads/gui/moved=2", "heads/gui/added=3"],
    gone: ["gui/gone"],
    warnings: "",
  });
});

test("adds tags, and never moves or deletes one, or copies the tag of a submitted series", () => {
  const tags = { v1: "2", v2: "2", "v2^{}": "3", "pr-1/a-v1": "2", "pr-2/a-v1": "2" };
  expect(plan({ v0: "1", v1: "1", "pr-1/a-v1": "1" }, source({ tags: true }, tags))).toEqual({
    moves: ["tags/v2=2"],
    gone: [],
    warnings: expect.stringMatching(/^a\/a has a different tag v1 than the mirror[^\n]*$/),
  });
});

test("neither moves nor deletes the default branch", () => {
  const all = { branches: ["*"] };
  expect(plan({ home: "1" }, source(all, { home: "2" })).moves).toEqual([]);
  expect(plan({ home: "1" }, source(all, { other: "2" })).gone).toEqual([]);
});

test.each([
  ["its entry has neither `branches` nor `prefix`", [source({}, { x: "1" })]],
  ["its source was not read", [source({ branches: ["*"] })]],
  ["another source has it", [source({ branches: ["*"] }, {}), source({}, { a: "1" }, "b/b")]],
  ["an unread source may have it", [source({ branches: ["*"] }, {}), source({}, undefined, "b/b")]],
])("keeps a branch if %s", (_, sources) => {
  expect(plan({ a: "1" }, ...sources).gone).toEqual([]);
});

test("keeps a tracked branch that its source has lost, and says so", () => {
  const { gone, warnings } = plan({ seen: "1" }, source({ branches: ["seen"] }, {}));
  expect(gone).toEqual([]);
  expect(warnings).toMatch(/has no branch seen.*kept because the configuration tracks it/s);
});

test("leaves a branch alone unless all sources that supply it agree", () => {
  const rival = (names?: Names) => source({ branches: ["a"] }, names, "b/b");
  const ours = source({}, { a: "2" });
  expect(plan({ a: "1" }, ours, rival({ a: "2" })).moves).toEqual(["heads/a=2"]);
  for (const other of [rival({ a: "3" }), rival()]) {
    expect(plan({ a: "1" }, ours, other)).toMatchObject({
      moves: [],
      warnings: expect.stringContaining("a is claimed by a/a and b/b"),
    });
  }
});
