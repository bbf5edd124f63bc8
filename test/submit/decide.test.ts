import { describe, expect, test } from "vitest";
import { decideResend, decideSubmit } from "../../src/submit/decide.ts";

const [V1_HEAD, V2_HEAD, NEW_HEAD] = ["1", "2", "3"].map((digit) => digit.repeat(40));
const [EARLIER, NOON, LATER] = ["11", "12", "13"].map((hour) => `2026-03-01T${hour}:00:00Z`);

/** The record of a pull request whose last finished version has this number and head. */
const recordAt = (version, head) => ({
  iteration: version,
  headCommit: head,
  sent: [{ version, head, sentAt: NOON, mails: [] }],
});

/** The outbox entry of an unfinished v2, of which no mail is delivered unless `changes` say so. */
const v2 = (status, changes = {}) => ({
  name: "v2",
  status,
  delivered: 0,
  version: { sent: { version: 2, head: V2_HEAD } },
  ...changes,
});

const resendOfV1 = (status, changes = {}) => ({
  ...v2(status, changes),
  name: "the resend of v1",
  version: { sent: { version: 1, head: V1_HEAD, resend: true } },
});

function resentBefore(hours) {
  const { sent, ...record } = recordAt(1, V1_HEAD);
  const sentAt = new Date(Date.now() - hours * 3_600_000).toISOString();
  return { ...record, sent: [{ ...sent[0], sentAt, resend: true }, ...sent] };
}

const defaults = { record: recordAt(1, V1_HEAD), staleAddresses: false };
const stale = { staleAddresses: true };

/** Expands a table's expected action, or the pattern of a rejection, into the whole decision. */
function decision(expected, { unfinished }) {
  if (expected instanceof RegExp) {
    return { action: "reject", message: expect.stringMatching(expected) };
  }
  if (expected === "resume") return { action: "resume", entry: unfinished };
  if (expected === "rewrite") return { action: "rewrite", replaces: unfinished.version.sent };
  return { action: expected };
}

describe("decideSubmit, by default after v1 was sent and with the head of v2", () => {
  // prettier-ignore
  test.for([
    ["nothing was sent yet", { record: undefined }, "next"],
    ["the head is new", {}, "next"],
    ["the head was already sent", { head: V1_HEAD }, /already sent as v1/],
    ["a legacy record has no version number", { record: { headCommit: V2_HEAD } }, /already sent as v1/],

    ["another run holds the lease", { unfinished: v2("open"), leasedUntil: NOON }, /sending v2.*12:00 UTC/],
    ["another run holds the lease on an obsolete version", { unfinished: v2("open"), leasedUntil: NOON, record: recordAt(2, NEW_HEAD) }, /sending v2/],

    ["open, same head", { unfinished: v2("open") }, "resume"],
    ["open, new head", { unfinished: v2("open"), head: NEW_HEAD }, "resume"],
    ["open, back at v1's head", { unfinished: v2("open"), head: V1_HEAD }, "resume"],
    ["stopped, same head", { unfinished: v2("stopped") }, "resume"],
    ["stopped, new head", { unfinished: v2("stopped"), head: NEW_HEAD }, "next"],
    ["stopped before any mail, back at v1's head", { unfinished: v2("stopped"), head: V1_HEAD }, /already sent as v1/],
    ["stopped after a mail, back at v1's head", { unfinished: v2("stopped", { delivered: 1 }), head: V1_HEAD }, "next"],

    ["stale addresses, open", { ...stale, unfinished: v2("open") }, "rewrite"],
    ["stale addresses, stopped", { ...stale, unfinished: v2("stopped") }, "rewrite"],
    ["stale addresses, a mail is delivered", { ...stale, unfinished: v2("stopped", { delivered: 1 }) }, "resume"],
    ["stale addresses, only a Cc lacks the first mail", { ...stale, unfinished: v2("open", { owed: ["cc@example.org"] }) }, "resume"],
    ["stale addresses, the first mail got no answer", { ...stale, unfinished: v2("open", { unconfirmed: { tries: 1 } }) }, "resume"],
    ["stale addresses, open, new head", { ...stale, unfinished: v2("open"), head: NEW_HEAD }, "resume"],
    ["stale addresses, stopped, new head", { ...stale, unfinished: v2("stopped"), head: NEW_HEAD }, "next"],

    ["obsolete, another head was sent as v2", { unfinished: v2("open"), record: recordAt(2, NEW_HEAD) }, "next"],
    ["obsolete, this head was sent as v2", { unfinished: v2("open", { delivered: 1 }), record: recordAt(2, V2_HEAD) }, /already sent as v2/],

    ["a resend is open", { unfinished: resendOfV1("open") }, "resume"],
    ["a resend is stopped, same head", { unfinished: resendOfV1("stopped"), head: V1_HEAD }, "resume"],
    ["a resend is stopped, new head", { unfinished: resendOfV1("stopped") }, "next"],
    ["a resend has stale addresses, same head", { ...stale, unfinished: resendOfV1("stopped"), head: V1_HEAD }, /already sent as v1/],
  ])("%s", ([, state, expected]) => {
    expect(decideSubmit({ ...defaults, head: V2_HEAD, ...state })).toEqual(decision(expected, state));
  });
});

describe("decideResend, by default after v1 was sent", () => {
  // prettier-ignore
  test.for([
    ["nothing is unfinished", {}, "resend"],
    ["nothing was sent yet", { record: undefined }, /No version has been sent/],
    ["v1 was sent after the command was written", { askedAt: EARLIER }, /v1 was sent after this comment/],
    ["a legacy record has no time of sending", { record: { headCommit: V1_HEAD }, askedAt: EARLIER }, "resend"],

    ["another run holds the lease", { unfinished: resendOfV1("open"), leasedUntil: NOON }, /sending the resend of v1/],
    ["a new version is open", { unfinished: v2("open") }, /v2 is not finished/],
    ["a new version is stopped", { unfinished: v2("stopped") }, /v2 is not finished/],
    ["a new version is obsolete", { unfinished: v2("open"), record: recordAt(2, NEW_HEAD) }, "resend"],

    ["the last resend was 23 hours ago", { record: resentBefore(23) }, /once a day/],
    ["the last resend was 25 hours ago", { record: resentBefore(25) }, "resend"],
    ["a resend is open", { unfinished: resendOfV1("open") }, "resume"],
    ["a resend is stopped", { unfinished: resendOfV1("stopped") }, "resume"],
    ["a resend is obsolete", { unfinished: resendOfV1("open"), record: recordAt(2, V2_HEAD) }, "resend"],
    ["a resend has stale addresses", { ...stale, unfinished: resendOfV1("stopped") }, "rewrite"],
    ["a resend has stale addresses, and a mail is delivered", { ...stale, unfinished: resendOfV1("stopped", { delivered: 1 }) }, "resume"],
  ])("%s", ([, state, expected]) => {
    expect(decideResend({ ...defaults, askedAt: LATER, ...state })).toEqual(decision(expected, state));
  });
});
