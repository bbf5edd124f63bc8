import { expect, test } from "vitest";
import { contributionsTo, rank } from "../../src/commands/reviewers/rank.ts";
import { DAY } from "../../src/util/time.ts";

const NOW = Date.UTC(2026, 0, 1);
const commit = (name: string, address: string, years: number, message = "") => ({
  author: { name, address },
  message,
  time: NOW - years * 365 * DAY,
});
const ranked = (...commits: ReturnType<typeof commit>[]) =>
  rank(commits.flatMap(contributionsTo), NOW).map((p) => `${p.address} ${p.wrote}+${p.reviewed}`);

test("one recent commit outweighs several old ones", () => {
  const old = [5, 6, 7].map((years) => commit("Al Roe", "al@example.org", years));
  expect(ranked(...old, commit("Jo Doe", "jo@example.org", 0))).toEqual([
    "jo@example.org 1+0",
    "al@example.org 3+0",
  ]);
});

test("reviews count once per commit, and sign-offs do not count", () => {
  const message = `Text.

Reviewed-by: Al Roe <al@example.org>
Tested-by: Al Roe <al@example.org>
Signed-off-by: Mia Moe <mia@example.org>`;
  const commits = ["jo", "bo"].map((name, age) =>
    commit(name, `${name}@example.org`, age, message),
  );
  expect(ranked(...commits)).toEqual([
    "al@example.org 0+2",
    "jo@example.org 1+0",
    "bo@example.org 1+0",
  ]);
});

test("someone with two addresses is suggested under the newer address", () => {
  const [before, after] = [
    commit("Jo Doe", "a@example.org", 2),
    commit("Jo Doe", "b@example.org", 1),
  ];
  expect(ranked(before, after)).toEqual(["b@example.org 2+0"]);
});
