import { expect, test } from "vitest";
import { isReviewFixup } from "../../src/lint/rules/review-fixup.ts";

test.each([
  "address review comments",
  "brew: Addressed PR feedback",
  "Address Remy's comments",
  "Address comments from Mia",
  "Apply suggestions from code review",
  "Fix review comments (round 2)",
  "Changes after review",
  "brew: review fixes",
  "Incorporate reviewer feedback",
  "Make requested changes",
])("%j is a review fixup", (subject) => {
  expect(isReviewFixup(subject)).toBe(true);
});

test.each([
  "brew: fix comments",
  "doc: explain how to address review comments",
  "api: handle review comments without an author",
  "net: address family is optional",
  "doc: review changes before a release",
])("%j is not", (subject) => {
  expect(isReviewFixup(subject)).toBe(false);
});
