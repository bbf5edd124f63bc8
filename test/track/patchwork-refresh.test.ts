import { expect, onTestFinished, test } from "vitest";
import { Clock } from "../../sandbox/clock.ts";
import { Mail } from "../../sandbox/list/mail.ts";
import { Patchwork } from "../../sandbox/list/patchwork.ts";
import { Traffic } from "../../sandbox/traffic.ts";
import { PatchworkClient } from "../../src/patchwork/client.ts";
import { PatchworkRefresher } from "../../src/track/patchwork/refresh.ts";
import { problemsOf, summarize } from "../../src/track/patchwork/summary.ts";

const mailsOf = (series) =>
  [1, 2].map((number) => {
    const head = `Subject: [PATCH ${number}/2] Tea\nMessage-ID: <${series}.${number}@example.org>`;
    return new Mail(
      Buffer.from(`${head}\nIn-Reply-To: <${series}@example.org>\n\ndiff --git a b\n`),
    );
  });

/** Starts a Patchwork that has the first `received` of `count` series, and reads it once. */
async function follow(count, received = count) {
  const traffic = new Traffic();
  const patchwork = new Patchwork(traffic, new Clock(), "list@example.org");
  await patchwork.listen();
  onTestFinished(() => patchwork.server.close());
  const all = Array.from({ length: count }, (_, index) => {
    const mails = mailsOf(index);
    if (index < received) patchwork.receive(mails);
    return { isNew: true, record: { patches: mails.map(({ messageId }) => ({ messageId })) } };
  });
  async function run() {
    const before = traffic.count();
    const refresher = new PatchworkRefresher(new PatchworkClient(patchwork.settings));
    for (const [series, record] of await refresher.refresh(all)) {
      Object.assign(series, { record, isNew: false });
    }
    const records = all.map(({ record }) => record);
    return { records, errors: refresher.errors.length, requests: traffic.count() - before };
  }
  return { patchwork, traffic, run, first: await run() };
}

test("an idle run needs seven requests for 40 series, of which 10 are missing", async () => {
  const { run, first } = await follow(40, 30);

  expect(first.records.filter((record) => summarize(record))).toHaveLength(30);
  expect(await run()).toEqual({ records: first.records, errors: 0, requests: 7 });
});

test("sees changes on a later page, and a check that leaves the worst result as it is", async () => {
  const { patchwork, run } = await follow(10);
  patchwork.maxPageSize = 7;
  const last = patchwork.patches.at(-1);
  Object.assign(last, { state: "rejected", delegate: "mia" });
  for (const patch of patchwork.patches) patchwork.addCheck(patch, { context: "a", state: "fail" });
  await run();
  for (const patch of patchwork.patches.slice(-6))
    patchwork.addCheck(patch, { context: "b", state: "fail" });

  const found = (await run()).records.flatMap(({ patches }) => patches.map((patch) => patch.found));

  expect(found.at(-1)).toMatchObject({ state: "rejected", delegate: "mia" });
  expect(found.filter(({ checks }) => checks.length === 2)).toHaveLength(6);
});

test("finds series that arrive late, and keeps the others when one is deleted", async () => {
  const { patchwork, run } = await follow(6, 2);
  patchwork.patches = patchwork.patches.filter(({ series }) => series !== 1);
  for (const index of [2, 3, 4, 5]) patchwork.receive(mailsOf(index));

  const states = (await run()).records.map((record) => summarize(record)?.state);

  expect(states).toEqual([undefined, "new", "new", "new", "new", "new"]);
});

test("a listing that lacks the series costs one more request for each", async () => {
  const { patchwork, run } = await follow(6);
  patchwork.patches = patchwork.patches.filter(({ series }) => series !== 1);

  // The listing, the events, five series, three for the deleted one, and up to three for checks.
  expect((await run()).requests).toBeLessThanOrEqual(1 + 1 + 5 + 3 + 3);
});

test("keeps the checks that cannot be read, and reads them in the next run", async () => {
  const { patchwork, traffic, run } = await follow(3);
  const [patch] = patchwork.patches;
  patchwork.addCheck(patch, { context: "a", state: "success" });
  await run();
  patch.state = "deferred";
  patchwork.addCheck(patch, { context: "a", state: "fail" });
  traffic.fail(/patches\/1\/checks/, { status: 500 }, { times: 1 });
  traffic.fail(/events/, { status: 504 }, { times: 2 });

  const { records, errors } = await run();

  expect([errors, summarize(records[0])]).toMatchObject([
    1,
    { state: "deferred", check: "success" },
  ]);
  expect(summarize((await run()).records[0]).check).toBe("fail");
});

test.for([
  [["accepted", "new"], "new", ["fail"]],
  [["new", "needs-ack"], "needs-ack", ["fail"]],
  [["under-review", "changes-requested"], "changes-requested", ["changes-requested", "fail"]],
  [["accepted", "accepted"], "accepted", []],
])("patches that are %j, with a failed check, make a series %s", ([states, state, problems]) => {
  const patches = states.map((one) => ({ found: { state: one, checks: [{ state: "fail" }] } }));

  expect([summarize({ patches }).state, problemsOf({ patches })]).toEqual([state, problems]);
});
