import { describe, onTestFinished, vi } from "vitest";
import { HyperKitty, Pipermail, Sourcehut } from "../../sandbox/list/web-archives.ts";
import { DAY, HOUR } from "../../src/util/time.ts";
import { expect, test } from "../support/sandbox.ts";
import { describeMailSource } from "./contract.ts";
import { openSource, startArchive } from "./web-archive.ts";

const byDay = (date) => date.toISOString().slice(0, 10).replaceAll("-", "");
/** Makes a site answer in another way for its front page. */
const withIndex = (index) => (site) => {
  const answer = site.answer.bind(site);
  site.answer = (url, headers) => (url.pathname === site.path ? index : answer(url, headers));
};
const SITES = {
  pipermail: [Pipermail],
  "pipermail with .txt.gz only": [Pipermail, (site) => (site.isGzipOnly = true)],
  "pipermail with daily volumes": [Pipermail, (site) => (site.volumeOf = byDay)],
  "pipermail on a plain web server": [
    Pipermail,
    (site) => Object.assign(site.supports, { ranges: false, etags: false }),
  ],
  HyperKitty: [HyperKitty],
  "HyperKitty without its API": [HyperKitty, (site) => (site.offers.api = false)],
  "HyperKitty without its export": [HyperKitty, (site) => (site.offers.export = false)],
  sourcehut: [Sourcehut],
};

for (const [name, site] of Object.entries(SITES)) {
  describeMailSource(name, async (sandbox) => {
    const archive = await startArchive(sandbox, ...site);
    return {
      open: () => openSource(sandbox, archive),
      add: (mails) => archive.add(mails),
      remove: (mail) => archive.remove(mail),
      threads: () => archive.threads,
      breakDown() {
        const { answer } = archive;
        archive.answer = () => ({ status: 503 });
        return () => (archive.answer = answer);
      },
    };
  });
}

/** Returns functions that add a mail of some age, and that read as one run of the job does. */
async function setUp(sandbox, name, site = SITES[name]) {
  const archive = await startArchive(sandbox, ...site);
  let cursor;
  function add(age = 0, parent = undefined) {
    const headers = { Date: new Date(Date.now() - age).toUTCString() };
    const mail = sandbox.compose({ text: "Some text.\n".repeat(200), headers }, parent);
    archive.add([mail]);
    return mail;
  }
  async function read(findThreads = async () => archive.threads) {
    const before = sandbox.traffic.filter("archive").length;
    const source = await openSource(sandbox, archive);
    const findStart = async () => ({ time: Date.now() - HOUR });
    const result = await source
      .read({ cursor, queued: [], findStart, findThreads })
      .finally(() => source.close());
    cursor = result.cursor ?? cursor;
    const requests = sandbox.traffic.filter("archive").slice(before);
    const bytes = requests.reduce((sum, { bytesOut }) => sum + bytesOut, 0);
    return { ...result, ids: result.mails.map((mail) => mail.messageId), requests, bytes };
  }
  return { archive, add, read };
}

describe.for(Object.keys(SITES))("%s", (name) => {
  test("finds held mail under an earlier date, with few requests when idle", async ({
    sandbox,
  }) => {
    const { add, read } = await setUp(sandbox, name);
    const [first] = [0, 1, 2, 3, 4, 27, 70].map((days) => add(days * DAY));
    await read();

    const idle = await read();
    const held = add(27 * DAY, first);

    expect(idle.cursor).toBeUndefined();
    expect(idle.requests.length).toBeLessThanOrEqual(3);
    expect((await read()).ids).toEqual([held.messageId]);
  });

  test("rejects a web page in place of its data", async ({ sandbox }) => {
    const { archive, add, read } = await setUp(sandbox, name);
    add();
    await read();
    archive.answer = () => ({ status: 200, body: "<html>Are you a robot?</html>" });

    await expect(read()).rejects.toThrow(/did not answer with .* check for bots/);
  });
});

test.for(["pipermail", "HyperKitty"])(
  "%s downloads only the new mail",
  async (name, { sandbox }) => {
    const { add, read } = await setUp(sandbox, name);
    const old = Array.from({ length: 70 }, () => add().messageId);
    expect((await read()).ids).toEqual(old);
    const { messageId } = add();

    const { ids, bytes } = await read();

    expect(ids).toEqual([messageId]);
    expect(bytes).toBeLessThan(10_000);
  },
);

test("pipermail finds a volume that has begun since the last run", async ({ sandbox }) => {
  const { add, read } = await setUp(sandbox, "pipermail");
  add();
  await read();
  const added = [add(), add(-32 * DAY)];

  expect((await read()).ids).toEqual(added.map(({ messageId }) => messageId));
});

test.for([
  ["no index page", () => ({ status: 404 })],
  ["a bare index page", () => ({ status: 200, body: "<html>Archives</html>" })],
  [
    "a listed month that has no file",
    (volumes) => ({ status: 200, body: volumes.map((name) => `<a href="${name}.txt">`).join() }),
  ],
])("pipermail with %s finds the first mail of a month", async ([, indexOf], { sandbox }) => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-03-02T12:00:00Z") });
  onTestFinished(() => vi.useRealTimers());
  const site = [Pipermail, withIndex(indexOf(["2026-March", "2026-February"]))];
  const { add, read } = await setUp(sandbox, "pipermail", site);
  const patch = add(3 * DAY);
  await read();

  const idle = await read();
  const review = add(0, patch);

  expect([idle.cursor, idle.requests.length]).toEqual([undefined, 3]);
  expect((await read()).ids).toEqual([review.messageId]);
});

test("pipermail at a wrong URL is an error", async ({ sandbox }) => {
  const { archive, read } = await setUp(sandbox, "pipermail");
  archive.answer = () => ({ status: 404 });

  await expect(read()).rejects.toThrow(/did not answer with pipermail's list of volumes/);
  await expect((await openSource(sandbox, archive)).check()).rejects.toThrow(/list of volumes/);
});

test("HyperKitty finds held mail in a list that is sorted by date", async ({ sandbox }) => {
  const { archive, add, read } = await setUp(sandbox, "HyperKitty");
  add();
  await read();
  const held = add(DAY);
  archive.mails.reverse();

  expect((await read()).ids).toEqual([held.messageId]);
  expect((await read()).ids).toEqual([]);
});

test("sourcehut reads the thread of a series that answers another mail", async ({ sandbox }) => {
  const { add, read } = await setUp(sandbox, "sourcehut");
  const series = add(0, add(0, add()));
  const findThreads = async () => [series.messageId];
  await read(findThreads);
  const review = add(0, series);

  const { ids, requests } = await read(findThreads);

  expect(ids).toEqual([review.messageId]);
  expect(requests).toHaveLength(1);
});

test("sourcehut reads all threads if the list's page is refused", async ({ sandbox }) => {
  const { add, read } = await setUp(sandbox, "sourcehut");
  sandbox.traffic.fail(/teapot$/, { status: 403 }, { times: 100 });
  const firstMails = Array.from({ length: 6 }, () => add());
  await read();
  const review = add(0, firstMails[4]);

  expect((await read()).ids).toEqual([review.messageId]);
  expect((await read()).cursor).toBeUndefined();
});
