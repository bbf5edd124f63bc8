import { expect, test } from "vitest";
import { describeTrailer } from "../../src/overview/messages.ts";
import { summarizeReview } from "../../src/overview/review.ts";
import { describeSeries } from "../../src/overview/series.ts";
import { PULL, recordsWith } from "./support.ts";

const mail = (messageId, more = {}) => ({
  ...{ messageId, from: "rae@example.org", name: "Rae", version: 2, threads: [], urls: [] },
  ...more,
});
const SAM = { from: "sam@example.org", name: "Sam" };
const OWN = { from: "ann@example.org", name: "Ann", byAuthor: true };
const sentReply = (after, more = {}) => ({
  ...{ messageId: "reply.1.x.77.1700000000000.bot@example.org", version: 2, after },
  ...OWN,
  ...more,
});
const given = (kind, messageId, more = {}) => ({
  ...{ trailer: `${kind}-by: Rae <rae@example.org>`, messageId, version: 2 },
  ...more,
});
const said = (mails, more = {}) => ({ discussion: { mails, ...more } });
const send = (status, more = {}) => ({ status, commands: ["command:77"], delivered: 0, ...more });
const verdicts = (...kinds) => ({
  verdicts: kinds.map((kind) => ({ kind, messageId: "p1", at: new Date().toISOString() })),
});
const inNext = (extent, version = 2) => ({
  standing: { version, patches: [], branches: { next: { extent } } },
});
const patchwork = (state, firstMessageId = "cover") => ({
  patchwork: { firstMessageId, patches: [{ found: { state, checks: [] } }] },
});
const LEGACY = { headCommit: "c2", coverLetterMessageId: "pull.1.git.1600000000.bot@example.org" };

// prettier-ignore
test.each([
  ["no reply", {}, "reviewers no-review"],
  ["a review", said([mail("a")]), "author unanswered"],
  ["a review of v1", said([mail("a", { version: 1 })]), "reviewers no-review"],
  ["an automatic answer", said([mail("a", { automatic: true })]), "reviewers no-review"],
  ["thanks for the answer", said([mail("a"), mail("b", OWN), mail("c", { acknowledgement: true })]), "reviewers answered"],
  ["only a looks-good", said([mail("a", { acknowledgement: true })]), "reviewers not-approved"],
  ["a mail whose writer is not looked up", said([mail("a", { name: undefined })]), "reviewers replies-unknown"],
  ["only the author's ping", said([mail("a", OWN)]), "reviewers no-review"],
  ["an answer by mail", said([mail("a"), mail("b", OWN)]), "reviewers answered"],
  ["an answer by /reply", said([mail("a")], { sentReplies: [sentReply("a")] }), "reviewers answered"],
  ["a review after the /reply", said([mail("a"), mail("b")], { sentReplies: [sentReply("a")] }), "author unanswered"],
  ["a /reply before any review", said([mail("a")], { sentReplies: [sentReply(undefined)] }), "author unanswered"],
  ["a /reply that failed", { ...said([mail("a")], { sentReplies: [sentReply("a")] }), sends: [send("stopped")] }, "author unanswered"],
  ["a reviewer's /reply", said([], { sentReplies: [sentReply(undefined, { ...SAM, byAuthor: false })] }), "author unanswered"],
  ["a trailer on the cover letter", said([mail("a")], { trailers: [given("Reviewed", "a")] }), "maintainer approved"],
  ["a question, then its writer's trailer", said([mail("a"), mail("b")], { trailers: [given("Acked", "b")] }), "maintainer approved"],
  ["a question, then another's trailer", said([mail("a", SAM), mail("b")], { trailers: [given("Acked", "b")] }), "author unanswered"],
  ["a trailer on one patch", said([mail("a")], { trailers: [given("Acked", "a", { commit: "c1" })] }), "reviewers partly-approved"],
  ["a trailer on each patch", said([], { trailers: ["c1", "c2"].map((commit) => given("Acked", commit, { commit })) }), "maintainer approved"],
  ["only a Tested-by", said([mail("a")], { trailers: [given("Tested", "a")] }), "reviewers partly-approved"],
  ["a trailer on v1", said([], { trailers: [given("Acked", "a", { version: 1 })] }), "reviewers no-review"],
  ["a NAK that was answered", said([mail("b", OWN)], { naks: [given("Nacked", "a")] }), "author nak"],
  ["a NAK of v1", said([], { naks: [given("Nacked", "a", { version: 1 })] }), "reviewers no-review"],
  ["a changed branch", { head: "c3", ...said([], { trailers: [given("Acked", "a")] }) }, "author unsent-changes"],
  ["a first send in progress", { record: {}, sends: [send("open", { version: {} })] }, "bot sending"],
  ["a send that stopped", { sends: [send("stopped", { version: {} })] }, "author send-failed"],
  ["a preview that stopped", { sends: [send("stopped")] }, "reviewers no-review"],
  ["a held mail", verdicts("held"), "moderator held"],
  ["a held mail that arrived", verdicts("held", "arrived"), "reviewers no-review"],
  ["a held mail that was rejected", verdicts("held", "rejected"), "author refused"],
  ["a series in next", { tracking: inNext("whole") }, "maintainer applied"],
  ["v1 in next", { tracking: inNext("whole", 1) }, "reviewers no-review"],
  ["a review of a series in next", { tracking: inNext("whole"), ...said([mail("a")]) }, "author unanswered"],
  ["a part applied", { tracking: { ...inNext("part"), partlyApplied: true } }, "author partly-applied"],
  ["an accepted series", { tracking: { accepted: { head: "c2" } }, ...said([mail("a")]) }, "maintainer accepted"],
  ["changes requested in Patchwork", patchwork("changes-requested"), "author patchwork"],
  ["the same for v1", patchwork("changes-requested", "older"), "reviewers no-review"],
  ["accepted in Patchwork", { ...patchwork("accepted"), ...said([mail("a")]) }, "maintainer applied"],
  ["a legacy series", { record: LEGACY }, "reviewers replies-unknown"],
  ["a legacy series in next", { record: { ...LEGACY, mergedIntoUpstream: { next: "m" } } }, "maintainer applied"],
])("whose turn it is after %s", (_, { head = "c2", ...records }, expected) => {
  const { turn } = describeSeries({ ...PULL, head: { commit: head } }, recordsWith(records));
  expect(`${turn.party} ${turn.reason}`).toBe(expected);
});

test("a pull request that was never submitted is not a series", () => {
  expect(describeSeries(PULL, recordsWith({ record: {} }))).toBeUndefined();
});

test("takes the time of a legacy series from its Message-ID", () => {
  const series = describeSeries(PULL, recordsWith({ record: LEGACY }));
  expect(series).toMatchObject({ version: 1, sentAt: "2020-09-13T12:26:40Z", legacy: true });
});

test("takes the time of a resend if the Message-ID has none", () => {
  const { record } = recordsWith();
  const resent = { ...record, sent: [{ ...record.sent[0], resend: true }] };
  expect(describeSeries(PULL, recordsWith({ record: resent })).sentAt).toBe("2026-03-01T10:00:00Z");
});

test("names each replier once, and the patches of a trailer", () => {
  const mails = [mail("a", { ...SAM, version: 1 }), mail("b"), mail("c", OWN), mail("d")];
  const trailers = [given("Tested", "d", { commit: "c2" })];
  const naks = [{ trailer: "Nacked-by: Sam <sam@example.org>", messageId: "a", version: 1 }];
  expect(describeSeries(PULL, recordsWith(said(mails, { trailers, naks })))).toMatchObject({
    naks: [{ kind: "Nacked-by", name: "Sam", earlierVersion: 1 }],
    repliers: ["Rae"],
    earlierRepliers: ["Sam"],
    trailers: [{ kind: "Tested-by", name: "Rae", patches: [2] }],
  });
});

test.each([
  ["RAE@example.org", "Acked-by Rae"],
  ["eve@example.com", "Acked-by Rae (sent from eve@example.com)"],
])("shows a trailer whose mail is from %s as %j", (from, text) => {
  const discussion = { mails: [mail("a", { from })], trailers: [given("Acked", "a")] };
  const { trailers } = summarizeReview(discussion, { version: 2, commits: ["c1"] });
  expect(trailers.map(describeTrailer)).toEqual([text]);
});
