import { expect, test } from "vitest";
import {
  afterTransaction,
  decideUnconfirmed,
  unconfirmedTries,
} from "../../src/outbox/progress.ts";

const ALL = ["list", "ann", "bob"];
const rejection = (address, code) => ({ address, reply: String(code), permanent: code >= 500 });
const deferred = (...mails) => ({ since: "noon", recipients: { bob: { mails, reply: "450" } } });

// prettier-ignore
test.for([
  ["all accept", {}, [], { delivered: 2, owed: undefined }],
  ["a 550", {}, [rejection("bob", 550)], { delivered: 2, refused: { bob: "550" } }],
  ["a first 450", {}, [rejection("bob", 450)], { owed: ["bob"], deferred: undefined }],
  ["a 450 that reached nobody", { owed: ["bob"] }, [rejection("bob", 450)], { delivered: 2, deferred: { recipients: deferred(1).recipients } }],
  ["a 450 for a deferred address", { deferred: deferred(0) }, [rejection("bob", 450)], { delivered: 2, deferred: deferred(0, 1) }],
  ["earlier tries had no answer", { unconfirmed: { tries: 2 } }, [], { unconfirmed: undefined }],
])("afterTransaction: %s", ([, entry, rejections, expected]) => {
  expect(afterTransaction({ delivered: 1, ...entry }, ALL, rejections)).toMatchObject(expected);
});

test.for([
  [{}, "send"],
  [{ isAbsenceKnown: false }, "postpone"],
  [{ wasRepeated: true }, "postpone"],
  [{ tries: 3, isRecent: true }, "postpone"],
  [{ tries: 3 }, "ask"],
  [{ tries: 3, isRequested: true, isAbsenceKnown: false }, "send"],
  [{ tries: 4, isRequested: true, wasRepeated: true, isRecent: true }, "postpone"],
])("decideUnconfirmed: %o", ([mail, expected]) => {
  expect(decideUnconfirmed({ tries: 1, isAbsenceKnown: true, ...mail })).toBe(expected);
});

test("a lease that was never released counts as a try, unless all mails were sent", () => {
  const entry = { delivered: 1, total: 2, unconfirmed: { tries: 1, at: "earlier" } };
  const lease = { until: "2026-03-01T12:10:00Z" };

  expect(unconfirmedTries(entry)).toEqual(entry.unconfirmed);
  expect(unconfirmedTries({ ...entry, lease })).toEqual({ tries: 2, at: "2026-03-01T12:00:00Z" });
  expect(unconfirmedTries({ delivered: 2, total: 2, lease })).toBeUndefined();
});
