import { expect, test } from "vitest";
import {
  mergeWithQueue,
  isOverfull,
  classifyMails,
} from "../../../src/replies/inbound/threading.ts";
import { HOUR } from "../../../src/util/time.ts";

const NOW = 100 * HOUR;
const mail = (messageId, ancestors = [], more = {}) => ({
  ...{ messageId, ancestors, parents: Math.min(ancestors.length, 1) },
  ...{ kind: "orphan", time: NOW, place: { blob: messageId }, from: "", subject: "" },
  ...more,
});

function sorted(...mails) {
  const groups = Object.entries(classifyMails(mails, new Map([["ours", true]]), NOW));
  const filled = groups.filter(([, group]) => group.length);
  return Object.fromEntries(filled.map(([name, group]) => [name, group.map((m) => m.messageId)]));
}

test("puts a parent before a child that came first and names only it", () => {
  expect(sorted(mail("child", ["parent"]), mail("parent", ["ours"]))).toEqual({
    replies: ["parent", "child"],
  });
});

test("lets a reply and its answers wait for a missing parent, but not for ever", () => {
  const answer = mail("answer", ["early"]);
  const early = (time) => mail("early", ["ours", "missing"], { time });
  expect(sorted(early(NOW), answer)).toEqual({ early: ["early", "answer"] });
  expect(sorted(early(NOW - 2 * HOUR), answer)).toEqual({ replies: ["early", "answer"] });
});

test("forgets other threads and what has a record, and keeps a mail of no known thread", () => {
  const mails = [mail("other"), mail("re", ["other"]), mail("ours", ["x"]), mail("stray", ["y"])];
  expect(sorted(...mails)).toEqual({ orphans: ["stray"] });
});

test("cuts a loop, and follows a thread of any depth", () => {
  const loop = sorted(mail("a", ["ours", "b"]), mail("b", ["ours", "a"]));
  expect(loop).toEqual({ replies: ["b", "a"] });
  const chain = Array.from({ length: 20_000 }, (_, at) =>
    mail(`${at}`, [at ? `${at - 1}` : "ours"]),
  );
  expect(sorted(...chain.toReversed()).replies).toEqual(chain.map((one) => one.messageId));
});

test("lets a backlog stop the cursor, but no number of mails for a locked pull request", () => {
  const queue = (more) => Array(301).fill(mail("id", [], { kind: "reply", ...more }));
  expect([{}, { parked: true }].map(queue).map(isOverfull)).toEqual([true, false]);
});

const config = {
  sender: { address: "bot@example.org", name: "Gadget" },
  upstream: { "status-mail": { from: "mia@example.org", subject: "What's brewing" } },
};
const gathered = (mails, queue = [], removed = []) =>
  mergeWithQueue(queue, [{ list: "list", mails, removed: new Set(removed) }], config);

test.for([
  ["Mia <MIA@example.org>", "What’s brewing (#3)", "status"],
  ["mia@example.org (Mia)", "[teapot] What's brewing", "status"],
  ["Mia <mia@example.org>", "Re: What's brewing", "orphan"],
  ["mia@example.org <remy@example.org>", "What's brewing", "orphan"],
])("takes the mail of %s about %s for: %s", ([from, subject, kind]) => {
  expect(gathered([mail("id", [], { from, subject })])[0].kind).toBe(kind);
});

test("knows its own mail, also under a new ID, from a person's out of the same mailbox", () => {
  const mails = [
    mail("reply.1.bot@example.org"),
    mail("replaced", [], { from: '"Carl via Gadget" <bot@example.org>' }),
    mail("personal", [], { from: "Mia <bot@example.org>" }),
  ];
  expect(gathered(mails).map(({ isOwn }) => isOwn)).toEqual([true, true, false]);
});

test("takes a Message-ID once, and drops a queued mail that the archive removed", () => {
  const candidates = gathered([mail("twice"), mail("twice")], [mail("spam")], ["spam"]);
  expect(candidates.map(({ messageId }) => messageId)).toEqual(["twice"]);
});
