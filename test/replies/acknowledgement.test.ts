import { expect, test } from "vitest";
import { isAcknowledgement } from "../../src/replies/acknowledgement.ts";

const PEOPLE = [{ name: "Remy Ruiz", address: "remy@example.org" }];
const QUOTE = "On 3 March 2026, Carl wrote:\n> Is that enough?\n\n";

test.for([
  ["Thanks!", true],
  [`${QUOTE}OK, that makes sense.\n\nRemy\n-- \nTea Ltd.`, true],
  [`Will queue, thanks.\n\n${QUOTE}`, true],
  [`${QUOTE}Thanks, but it leaks.`, false],
  ["Not OK.", false],
  ["OK?", false],
  ["Thanks.\n\ndiff --git a/x b/x\n+tea", false],
  [QUOTE, false],
])("%j only thanks or agrees: %s", ([text, expected]) => {
  expect(isAcknowledgement(text, PEOPLE)).toBe(expected);
});
