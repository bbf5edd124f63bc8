import { expect, test } from "vitest";
import { possibleThreads } from "../../../src/replies/inbound/unthreaded.ts";

const list = "tea@example.org";
const send = (name, sentAt = "2026-03-02T10:00:00Z") => ({
  list,
  sentAt,
  mails: [
    { messageId: `${name}0`, subject: "[PATCH v2 0/1] Tea" },
    { messageId: `${name}1`, subject: "[PATCH v2 1/1] pot: warm it" },
  ],
});
const threads = (subject, ...sends) =>
  possibleThreads({ subject, list, time: Date.parse("2026-03-03") }, sends);

test("finds a patch by its subject, behind any reply mark and tag", () => {
  expect(threads("AW: [tea] [PATCH v2 1/1] pot:  warm it", [send("a")])).toEqual([["a0", "a1"]]);
});

test("finds no other version, and nothing that was sent after the reply", () => {
  expect(threads("Re: [PATCH 1/1] pot: warm it", [send("a")])).toEqual([]);
  expect(threads("Re: [PATCH v2 0/1] Tea", [send("a", "2026-04-01T00:00:00Z")])).toEqual([]);
});

test("gives one thread for each pull request with that subject", () => {
  expect(threads("Re: [PATCH v2 0/1] Tea", [send("a"), send("b")], [send("c")])).toEqual([
    ["b0"],
    ["c0"],
  ]);
});
