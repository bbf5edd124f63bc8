import { expect, test } from "vitest";
import { planTrailers } from "../../../src/replies/trailers/plan.ts";

const trailer = "Acked-by: Remy <remy@example.net>";
const change = (id: string, subject: string, patchId?: string, message = subject) => ({
  id,
  subject,
  patchId,
  message,
});
const plan = (reviewed, branch) => {
  const { added, outdated } = planTrailers([{ trailer, reviewed }], branch);
  return { added: [...added.keys()], outdated: outdated.map(({ subject }) => subject) };
};

test("follows a patch that was moved or reworded, but not one that changed", () => {
  const reviewed = [change("1", "tea", "T"), change("2", "milk", "M")];
  const branch = [change("3", "milk", "M2"), change("4", "green tea", "T")];
  expect(plan(reviewed, branch)).toEqual({ added: ["4"], outdated: ["milk"] });
});

test("tells two patches with the same diff apart by their subjects, or not at all", () => {
  const branch = [
    change("2", "add", "A"),
    change("3", "revert", "R"),
    change("4", "add again", "A"),
  ];
  expect(plan([change("1", "add again", "A")], branch).added).toEqual(["4"]);
  expect(plan([change("1", "other", "A")], branch).added).toEqual([]);
});

test("knows an empty commit by its ID alone", () => {
  expect(plan([change("1", "empty")], [change("2", "empty")]).added).toEqual([]);
  expect(plan([change("1", "empty")], [change("1", "empty")]).added).toEqual(["1"]);
});

test("is silent about a trailer that the author has kept by hand", () => {
  const kept = change("2", "tea", "T2", "tea\n\nAcked-by: R. Ruiz <Remy@example.net>\n");
  expect(plan([change("1", "tea", "T")], [kept])).toEqual({ added: [], outdated: [] });
});

test("adds a trailer once, however often it was given", () => {
  const tea = change("1", "tea", "T");
  const review = { trailer, reviewed: [tea] };
  expect(planTrailers([review, review], [tea]).added.get("1")).toEqual([review]);
});
