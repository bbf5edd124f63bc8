import { expect, test } from "vitest";
import { isAlreadySent } from "../../src/series/versions.ts";

const [EARLIER, NOON, LATER] = ["11", "12", "13"].map((hour) => `2026-03-01T${hour}:00:00Z`);

test.for([
  ["[RFC PATCH] Tea", false, LATER, false],
  ["[RFC PATCH] Tea", true, LATER, true],
  ["[RFC PATCH] Tea", false, EARLIER, true],
  ["[PATCH] RFC 2047: decode", false, LATER, true],
])("after %j, with draft %j and a command from %s, already sent is %j", (row) => {
  const [subject, draft, askedAt, expected] = row;
  const sent = [{ version: 1, head: "a", sentAt: NOON, mails: [{ subject }] }];
  const record = { iteration: 1, headCommit: "a", sent };

  expect(isAlreadySent(record, { head: "a", draft, askedAt })).toBe(expected);
});
