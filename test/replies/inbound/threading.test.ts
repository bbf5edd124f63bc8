import { expect, test } from "vitest";
import { parseSender, readHeaders } from "../../../src/mail/incoming/headers.ts";
import { mergeWithQueue, classifyMails } from "../../../src/replies/inbound/threading.ts";
import { isOverfull } from "../../../src/replies/inbound/progress.ts";
import { HOUR } from "../../../src/util/time.ts";

const NOW = 100 * HOUR;
const mail = (messageId, ancestors = [], more = {}) => ({
  ...{ messageId, ancestors, parents: Math.min(ancestors.length, 1) },
  ...{
    kind: "orphan",
    time: NOW,
    sourceId: "archive",
    from: { name: "", address: "" },
    subject: "",
  },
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
  expect(sorted(early(NOW), answer)).toEqual({ awaitingParent: ["early", "answer"] });
  expect(sorted(early(NOW - 2 * HOUR), answer)).toEqual({ replies: ["early", "answer"] });
});

test("drops mails of other threads and recorded mails, and keeps a mail with an unknown parent", () => {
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

test("a long queue stops the cursor, unless its mails wait for a locked pull request", () => {
  const queue = (more) => Array(301).fill(mail("id", [], { kind: "reply", ...more }));
  expect([{}, { parked: true }].map(queue).map(isOverfull)).toEqual([true, false]);
});

const config = {
  list: { address: "teapot@example.org" },
  routes: [],
  sender: { address: "bot@example.org", name: "Gadget" },
  upstream: { "status-mail": { from: "mia@example.org", subject: "What's brewing" } },
};
const archive = { id: "archive", fidelity: 1 };
const mailbox = { id: "mailbox", fidelity: 2 };
const merged = (results, queue = []) => mergeWithQueue(queue, results, [archive, mailbox], config);
const mergeNew = (mails, queue = [], removed = []) =>
  merged([{ source: archive, mails, removed }], queue);

test("uses the fullest copy of a mail, whichever source is read first", () => {
  const from = (source) => ({
    source,
    mails: [mail("id", [], { locator: source.id })],
    removed: [],
  });
  const queuedBy = ({ id }) => [
    mail("id", [], { sourceId: id, locator: id, seenAt: "2026-01-01" }),
  ];
  const fullest = [{ sourceId: "mailbox", locator: "mailbox" }];

  expect(merged([from(archive), from(mailbox)])).toMatchObject(fullest);
  expect(merged([from(mailbox), from(archive)])).toMatchObject(fullest);
  expect(merged([from(mailbox)], queuedBy(archive))).toMatchObject(fullest);
  expect(merged([from(archive)], queuedBy(mailbox))).toMatchObject(fullest);
});

const sender = (header) => parseSender(readHeaders(Buffer.from(`From: ${header}\n\n`)));

test.for([
  ["Mia <MIA@example.org>", "What’s brewing (#3)", "status"],
  ["mia@example.org (Mia)", "[teapot] What's brewing", "status"],
  ["Mia via Teapot <teapot@example.org>", "What's brewing", "status"],
  ["Mia <mia@example.org>", "Re: What's brewing", "orphan"],
  ["Eve <eve@example.com> (<mia@example.org>)", "What's brewing", "orphan"],
  ["eve@example.com (a (b) <mia@example.org>)", "What's brewing", "orphan"],
  ["eve@example.com =?utf-8?q?=3Cmia=40example.org=3E?=", "What's brewing", "orphan"],
  ["mia@example.org, eve@example.com", "What's brewing", "orphan"],
  ["Mia <mia@example.org> (<old@example.org>)", "What's brewing", "status"],
  ["mia@example.org <remy@example.org>", "What's brewing", "orphan"],
])("classifies a mail from %s with subject %s as %s", ([from, subject, kind]) => {
  expect(mergeNew([mail("id", [], { from: sender(from), subject })])[0].kind).toBe(kind);
});

test("recognizes the bot's mail under a new ID, but not a person's mail from the same address", () => {
  const mails = [
    mail("reply.1.bot@example.org"),
    mail("replaced", [], { from: sender('"Carl via Gadget" <bot@example.org>') }),
    mail("personal", [], { from: sender("Mia <bot@example.org>") }),
    mail("posing", [], { from: sender("Eve via Gadget <eve@example.com> (<bot@example.org>)") }),
  ];
  expect(mergeNew(mails).map(({ isOwn }) => isOwn)).toEqual([true, true, false, false]);
});

test("takes a Message-ID once, and drops a queued mail that the archive removed", () => {
  const candidates = mergeNew([mail("twice"), mail("twice")], [mail("spam")], ["spam"]);
  expect(candidates.map(({ messageId }) => messageId)).toEqual(["twice"]);
});
