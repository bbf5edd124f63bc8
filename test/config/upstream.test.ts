import { expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse.ts";
import { isProjectBranch } from "../../src/config/tracked.ts";

const parse = (upstream: object) =>
  parseConfig(
    JSON.stringify({
      list: { address: "l@example.org" },
      sender: { address: "b@example.org" },
      upstream,
    }),
    "test",
  );

test.each([
  ["https://git.example.org/tea.git", 'add `sync: [{ from: "https://git.example.org/tea.git" }]`'],
  ["https://me:secret@git.example.org/tea", 'from: "https://git.example.org/tea"'],
  ["git@git.example.org:tea.git", 'from: "git@git.example.org:tea.git"'],
  ["https://github.com/tea/pot.git", "Write `tea/pot`"],
  ["teapot", /owner\/name\.$/],
])("the error for the repository %s says what to write", (repository, advice) => {
  expect(() => parse({ repository })).toThrow(advice);
});

test("a release branch is a branch of the project", () => {
  const config = parse({ "release-branches": "stable/*" });
  expect(["stable/1.0", "workflows"].map((name) => isProjectBranch(config, name))).toEqual([
    true,
    false,
  ]);
});
