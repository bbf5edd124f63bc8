import { expect, test } from "vitest";
import { columns } from "../../src/util/columns.ts";

test.each([
  ["tea", 3],
  ["thé", 3],
  ["the\u0301", 3],
  ["чай", 3],
  ["緑茶", 4],
  ["a 🍵", 4],
  ["a\u2060b", 2],
])("%s takes %i columns", (text, width) => {
  expect(columns(text)).toBe(width);
});
