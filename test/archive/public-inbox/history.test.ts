import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { describe, onTestFinished } from "vitest";
import { InboxHistory } from "../../../src/archive/public-inbox/history.ts";
import { Workspace } from "../../../src/git/workspace.ts";
import { expect, test } from "../../support/sandbox.ts";

const DAY = 24 * 3600;

const open = (sandbox, inbox = sandbox.inbox.url) =>
  new InboxHistory("0", { inbox }, new Workspace(sandbox.folder));

/** Reads as one run does, and adds the cursor that the next run would start from. */
async function read(sandbox, from, { startPoint, url } = {}) {
  const changes = await open(sandbox, url).readAfter(from, () => Promise.resolve(startPoint));
  const cursor = { ...changes.end, blob: changes.mails.at(-1)?.locator.blob ?? from?.blob };
  return { ...changes, cursor, subjects: changes.mails.map(({ subject }) => subject) };
}

const names = (name, count) => Array.from({ length: count }, (_, at) => `${name} ${at}`);

function add(sandbox, subjects, { inbox = sandbox.inbox, daysAgo = 0 } = {}) {
  const mails = subjects.map((subject) => sandbox.compose({ subject, text: `${subject}\n` }));
  inbox.add(mails, sandbox.clock.unix() - daysAgo * DAY);
  return mails;
}

const lastHour = (sandbox) => ({ time: (sandbox.clock.unix() - 3600) * 1000 });

describe.for([1, 2])("an inbox of version %i", (version) => {
  const inboxOf = (sandbox) =>
    sandbox.archive.addInbox({ name: "other", address: "other@example.org", version });

  test("gives what is new, in order, and fetches nothing older", async ({ sandbox }) => {
    const inbox = inboxOf(sandbox);
    const { url } = inbox;
    add(sandbox, names("old", 400), { inbox, daysAgo: 9 });
    const start = await read(sandbox, undefined, { url });
    expect(start).toMatchObject({ mails: [], cursor: { commit: inbox.tip } });
    expect((await read(sandbox, start.cursor, { url })).mails).toEqual([]);

    add(sandbox, ["a", "b"], { inbox });
    const few = await read(sandbox, start.cursor, { url });
    expect(few.subjects).toEqual(["a", "b"]);
    expect(sandbox.traffic.bytes("archive")).toBeLessThan(12_000);

    add(sandbox, names("new", 130), { inbox });
    expect((await read(sandbox, few.cursor, { url })).subjects).toEqual(names("new", 130));
  });

  test("leaves out a removed mail, and loads a mail again by its locator", async ({ sandbox }) => {
    const inbox = inboxOf(sandbox);
    const [, spam, last] = add(sandbox, ["first", "spam", "last"], { inbox });
    inbox.remove(spam);

    const changes = await read(sandbox, undefined, {
      url: inbox.url,
      startPoint: lastHour(sandbox),
    });

    expect(changes.subjects).toEqual(["first", "last"]);
    const again = await open(sandbox, inbox.url).load(changes.mails[1].locator);
    expect(again.bytes).toEqual(last.bytes);
  });
});

test("begins at the start point, and fetches little of what is older", async ({ sandbox }) => {
  add(sandbox, names("old", 2000), { daysAgo: 30 });
  const [first] = add(sandbox, ["ours, with a wrong date"], { daysAgo: 400 });
  add(sandbox, ["reply"]);
  const startPoint = { ...lastHour(sandbox), messageId: first.messageId };

  const { subjects } = await read(sandbox, undefined, { startPoint });

  expect(subjects).toEqual(["ours, with a wrong date", "reply"]);
  expect(sandbox.traffic.count(/upload-pack/)).toBe(3);
});

test("finds nothing on a quiet list, and nothing in an empty archive", async ({ sandbox }) => {
  const startPoint = lastHour(sandbox);
  expect((await read(sandbox, undefined, { startPoint })).mails).toEqual([]);
  add(sandbox, names("old", 3), { daysAgo: 500 });
  const { cursor } = await read(sandbox, undefined, { startPoint });
  expect(cursor.commit).toBe(sandbox.inbox.tip);
});

test.for([true, false])("reads all epochs in order (manifest: %s)", async (has, { sandbox }) => {
  sandbox.archive.servesManifest = has;
  add(sandbox, ["read"]);
  const { cursor } = await read(sandbox);
  for (const subject of ["in 0", "in 1", "in 2"]) {
    add(sandbox, [subject]);
    sandbox.inbox.startEpoch();
  }

  const changes = await read(sandbox, cursor);

  expect(changes.subjects).toEqual(["in 0", "in 1", "in 2"]);
  expect(changes.cursor.epoch).toBe(2);
  // A legacy cursor has no epoch.
  expect((await read(sandbox, { commit: cursor.commit })).subjects).toEqual(changes.subjects);
  // An epoch that cannot be read is never skipped.
  sandbox.traffic.fail(/teapot\/1\//, { status: 403 });
  const outcome = await read(sandbox, cursor).then(({ subjects }) => subjects.join(), String);
  expect(outcome).toMatch(has ? /Epoch 1 .* not imported yet/ : /^in 0$/);
});

test("reports the removal of the mail that was read last", async ({ sandbox }) => {
  const [spam] = add(sandbox, ["spam"]);
  const { cursor } = await read(sandbox, undefined, { startPoint: lastHour(sandbox) });
  sandbox.inbox.remove(spam);

  expect((await read(sandbox, cursor)).removed).toEqual(new Set([cursor.blob]));
});

test("continues after a purge has rewritten the history", async ({ sandbox }) => {
  const [secret] = add(sandbox, ["secret", ...names("old", 500)], { daysAgo: 1 });
  const before = await read(sandbox, undefined, { startPoint: { time: 0 } });
  sandbox.inbox.purge(secret);
  add(sandbox, ["new"]);

  const startPoint = { time: 0, blob: before.cursor.blob };
  const { subjects } = await read(sandbox, before.cursor, { startPoint });

  expect(subjects.slice(-2)).toEqual(["old 499", "new"]);
  expect(subjects).toHaveLength(100);
  expect(await open(sandbox).load(before.mails[0].locator)).toBeUndefined();
});

/** Serves the sandbox's archive through a proxy that hides features of git's protocol. */
async function limitedServer(sandbox, { isV2, hasShallow }) {
  const forward = async (request, response) => {
    const body = request.method === "POST" ? await buffer(request) : undefined;
    const headers = isV2 ? { "git-protocol": "version=2" } : {};
    const target = new URL(request.url, sandbox.inbox.url);
    const answer = await fetch(target, { method: request.method, headers, body });
    let bytes = Buffer.from(await answer.arrayBuffer());
    if (!hasShallow && body?.includes("deepen")) bytes = Buffer.alloc(0);
    if (!hasShallow && target.search) {
      bytes = Buffer.from(bytes.toString("latin1").replace("shallow", "unknown"), "latin1");
    }
    response.writeHead(answer.status, { "content-type": answer.headers.get("content-type") ?? "" });
    response.end(bytes);
  };
  const server = createServer((...exchange) => void forward(...exchange)).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/teapot/`;
}

test.for([
  { isV2: false, hasShallow: true },
  { isV2: true, hasShallow: false },
  { isV2: false, hasShallow: false },
])("reads from a server with %o", async (capabilities, { sandbox }) => {
  const url = await limitedServer(sandbox, capabilities);
  add(sandbox, names("old", 400), { daysAgo: 9 });
  const start = await read(sandbox, undefined, { url });
  add(sandbox, ["a", "b"]);
  const few = await read(sandbox, start.cursor, { url });
  expect(few.subjects).toEqual(["a", "b"]);
  expect(sandbox.traffic.bytes("archive")).toBeLessThan(12_000);

  add(sandbox, names("new", 110));
  expect((await read(sandbox, few.cursor, { url })).subjects).toEqual(names("new", 110));
  const startPoint = { time: 0, blob: few.cursor.blob };
  const lost = await read(sandbox, { commit: "1".repeat(40) }, { url, startPoint });
  expect(lost.subjects.slice(-111)).toEqual(["b", ...names("new", 110)]);
});

test("retries after a dropped connection, and names what cannot be read", async ({ sandbox }) => {
  add(sandbox, ["a"]);
  sandbox.traffic.fail(/upload-pack/, "drop", { skip: 2 });
  expect((await read(sandbox, undefined, { startPoint: { time: 0 } })).subjects).toEqual(["a"]);

  const url = `${sandbox.archive.server.origin}/nowhere/`;
  await expect(read(sandbox, undefined, { url })).rejects.toThrow(/no public-inbox .*nowhere/);
  sandbox.traffic.fail("archive", { status: 503 }, { times: Infinity });
  await expect(read(sandbox)).rejects.toThrow(/could not be read: it answered 503/);
});
