import { expect, test } from "vitest";
import { mailUrl, messageIdFromUrl } from "../../src/archive/links.ts";

const ARCHIVE = "https://lists.example.org/tea/";

test("links to a mail as public-inbox does, and reads the link back", () => {
  const id = "a/b+c=d$%#?@example.org";

  expect(mailUrl({ archive: ARCHIVE }, id)).toBe(`${ARCHIVE}a%2Fb+c=d$%25%23%3F@example.org/`);
  expect(messageIdFromUrl(mailUrl({ archive: ARCHIVE }, id))).toBe(id);
});

test("has no link for a list without an archive on the web", () => {
  expect(mailUrl({}, "one@example.org")).toBeUndefined();
  expect(mailUrl({ "archive-mirror": "tea/archive" }, "one@example.org")).toBeUndefined();
});

test.for([
  ["one@example.org/T/#u", "one@example.org"],
  ["one%40example.org/raw", "one@example.org"],
  ["%3Cone@example.org%3E", "one@example.org"],
  ["?q=one@example.org", undefined],
  ["one%0A@example.org/", undefined],
  ["one%zz@example.org/", undefined],
])("finds the ID in a link that ends in %s", ([end, id]) => {
  expect(messageIdFromUrl(ARCHIVE + end)).toBe(id);
});
