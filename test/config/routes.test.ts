import { expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse.ts";
import { destinationOf, mainBranchOf, matchesName } from "../../src/config/routes.ts";

const configWith = (more: object) => {
  const base = { list: { address: "teapot@example.org" }, sender: { address: "bot@example.org" } };
  return parseConfig(JSON.stringify({ ...base, ...more }), "test.json");
};

test.each([
  ["??/*", ["ab/topic", "ab/deep/topic", "ab/.hidden"], ["abc/topic", "a/topic", "ab"]],
  ["maint-*", ["maint-2.39"], ["maint", "x/maint-1"]],
  ["*", ["a", "a/b"], []],
  ["v[!0-9]*", ["vendor"], ["v1"]],
  ["{next,seen}", ["seen"], ["master"]],
  ["c++(old)|x", ["c++(old)|x"], ["c++old", "x"]],
  ["*+*@example.org", ["a+b@example.org"], ["ab@example.org", "a+b@exampleXorg"]],
])("the pattern %s", (pattern, yes, no) => {
  expect([...yes, ...no].filter((name) => matchesName([pattern], name))).toEqual(yes);
});

test.each([
  ["docs", ["docs", "docs/a/b.md"], ["docs2/a", "src/docs"]],
  ["/docs/", ["docs/a.md"], ["src/docs/a.md"]],
  ["*.c", ["brew.c"], ["src/brew.c"]],
  ["**/*.c", ["brew.c", ".hidden/brew.c"], ["brew.h"]],
  ["/", ["any/file"], []],
])("the path pattern %s", (paths, yes, no) => {
  const config = configWith({ routes: { paths, "subject-prefix": "x" } });
  const routed = (path: string) => destinationOf(config, "main", [path]).subjectPrefix;
  expect([...yes, ...no].filter(routed)).toEqual(yes);
});

test("every route that applies adds its Cc, and the first decides the rest", () => {
  const config = configWith({
    routes: [
      { base: "gui/*", paths: "po", cc: "po@example.org" },
      { base: "gui/*", cc: "gui@example.org", list: { address: "gui-list@example.org" } },
      { paths: "*.tcl", cc: "tcl@example.org", list: { address: "tcl-list@example.org" } },
    ],
  });
  expect(destinationOf(config, "gui/master", ["a.tcl"])).toMatchObject({
    list: { address: "gui-list@example.org" },
    cc: ["gui@example.org", "tcl@example.org"],
  });
  expect(destinationOf(config, "master", ["po/de.po"])).toMatchObject({
    list: config.list,
    cc: [],
  });
});

test.each([
  [{}, undefined],
  [{ "main-branch": "trunk", upstream: { closing: "stable" } }, "trunk"],
  [{ upstream: { closing: ["stable", "maint"] } }, "stable"],
  [{ upstream: { branches: ["next", "master"] } }, "master"],
  [{ upstream: { branches: "trunk" } }, "trunk"],
])("the main branch of %j is %s", (settings, main) => {
  expect(mainBranchOf(configWith(settings))).toBe(main);
});
