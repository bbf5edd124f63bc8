import { expect, test } from "vitest";
import { repeatsSeries } from "../../src/submit/sent-elsewhere.ts";

test.for([
  ["the same patches", "abc", "abc", true, true],
  ["one more patch", "abcd", "abc", true, true],
  ["a rework of the last patch", "abx", "abc", false, true],
  ["a part that was split off", "ab", "abc", false, false],
  ["other patches", "xyz", "abc", false, false],
])("%s", ([, ours, theirs, ifOpen, ifClosed]) => {
  const repeats = (isClosed) => repeatsSeries([...ours], [...theirs], isClosed);
  expect([repeats(false), repeats(true)]).toEqual([ifOpen, ifClosed]);
});
