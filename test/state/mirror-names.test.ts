import { expect, test } from "vitest";
import { findMirrorNames, MirrorNames } from "../../src/state/mirror-names.ts";

const url = (name) => `https://github.com/${name}/pull/1`;
const tracking = (name) => ({ "": { openPRs: { [url(name)]: "a@example.org" } } });
const named = (id, ...names) => ({ "gitgitgadget:repository": { id, names } });
const IDS = { "old/pot": 1, "New/Pot": 1, "parent/pot": 2 };

test.for([
  ["an empty state", {}, [], []],
  ["a state that knows the name", { ...named(1, "new/pot"), ...tracking("parent/pot") }, [], []],
  ["a rename", { ...named(1, "gone/pot"), ...tracking("gone/pot") }, ["gone/pot"], []],
  ["a state without an ID", tracking("new/pot"), [], []],
  ["a rename before the first run", tracking("old/pot"), ["old/pot"], ["old/pot"]],
  ["other letter case before the first run", tracking("New/Pot"), ["New/Pot"], ["New/Pot"]],
  [
    "a former name that only a comment cursor has",
    { "gitgitgadget:commands": { repositories: { "old/pot": {} } } },
    ["old/pot"],
    ["old/pot"],
  ],
  [
    "a former name that only a waiting command has",
    { "gitgitgadget:commands:waiting": { pulls: { [url("old/pot")]: {} } } },
    ["old/pot"],
    ["old/pot"],
  ],
  ["a fork", { ...named(2, "parent/pot"), ...tracking("parent/pot") }, [], ["parent/pot"]],
  ["a fork of a state without an ID", tracking("parent/pot"), [], ["parent/pot"]],
  ["a name that a maintainer added", named(undefined, "gone/pot"), ["gone/pot"], []],
])("finds the former names for %s", async ([, records, former, expectedRequests]) => {
  const requests = [];
  const names = await findMirrorNames(
    async ({ keyBlob }) => JSON.stringify(records[keyBlob.trim()]),
    {
      name: "new/pot",
      id: async () => 1,
      idOf: async (name) => (requests.push(name), IDS[name]),
    },
  );
  expect([names.all, requests]).toEqual([[...former, "new/pot"], expectedRequests]);
});

const names = new MirrorNames(1, "New/Pot", ["Old/Pot", "mid/pot", "New/Pot"]);

test("lists a key under the other names", () => {
  expect(names.aliasesOf(`mails:${url("New/Pot")}:7`)).toEqual([
    `mails:${url("mid/pot")}:7`,
    `mails:${url("Old/Pot")}:7`,
  ]);
  expect(names.aliasesOf(url("parent/pot"))).toEqual([]);
});

test("replaces former names in URLs and fields, and leaves prose and other repositories", () => {
  const record = (name) =>
    JSON.stringify({
      [url(name)]: [`${url(name)}#issuecomment-5`, url("Old/Pot-2")],
      [name.toLowerCase()]: {},
      text: `See ${url("Old/Pot")} and "${url("Old/Pot")}".`,
    });
  expect(names.withCurrentName(record("Old/Pot"))).toBe(record("New/Pot"));
});
