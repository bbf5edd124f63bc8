import { expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse.ts";

const parse = (more) =>
  parseConfig(
    `list: { address: “tea@example.org” }\nsender: { address: b@example.org }\n${more}`,
    "x",
  );

test("reads curly quotes around a value as quotes, except in text for people", () => {
  expect(parse("sync: [{ from: a/b, branches: [“??/*”, ‘next’] }]\nwelcome: “Hi”")).toMatchObject({
    list: { address: "tea@example.org" },
    sync: [{ branches: ["??/*", "next"] }],
    welcome: "“Hi”",
  });
});

test("names a curly quote that has no partner", () => {
  expect(() => parse("sync: [{ from: a/b, branches: [“next] }]")).toThrow(/line 3: .*curly quotes/);
});

test("names a main branch that differs from a tracked one only in case", () => {
  expect(() => parse("main-branch: Main\nupstream: { branches: [next, main] }")).toThrow(
    /line 3: `main-branch` is `Main`, but the tracked branch is `main`/,
  );
  expect(parse("main-branch: Main\nupstream: { branches: [Main, main] }")["main-branch"]).toBe(
    "Main",
  );
});

test("names a no-break space that turns a section into text", () => {
  expect(() => parse("upstream:\n  branches:\u00a0main")).toThrow(/line 4: a no-break space/);
});
