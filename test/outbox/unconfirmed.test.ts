// What happens to a mail whose outcome is unknown, and to Cc recipients who are rejected for now.
import { onTestFinished, vi } from "vitest";
import { expect, LIST, test } from "../support/sandbox.ts";
import { catchUp, give, tagsOf } from "../submit/support.ts";
import { advanceClock } from "./clock.ts";

vi.mock("../../src/util/time.ts", async (original) => ({
  ...(await original()),
  sleep: (await import("./clock.ts")).skipTime,
}));

const ALL_MAILS = ["PATCH 0/2", "PATCH 1/2", "PATCH 2/2"];
const CC = "grey@example.org";
const receivedBy = ({ smtp }, address = LIST.address) =>
  tagsOf(smtp.mails.filter(({ envelope }) => envelope.to.includes(address)));
const outboxKey = (pull) => `gitgitgadget:outbox:${pull.url}`;
const isPush = ({ path }) => path.includes("receive-pack");

/** Makes the server keep patch 1 and cut the line, after calling `onKept`. */
const dropFirstPatch = (sandbox, onKept = () => undefined) =>
  sandbox.traffic.intercept(({ service }, moment) => {
    if (service !== "smtp" || moment !== "after") return undefined;
    if (!sandbox.smtp.mails.at(-1).subject.includes("1/2")) return undefined;
    onKept();
    return "drop";
  });

async function catchUpAfter(sandbox, ...delays) {
  for (const minutes of delays) {
    advanceClock(minutes);
    await catchUp(sandbox);
  }
}

test("an unconfirmed mail goes three times, and once more if the author asks", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const stopDropping = dropFirstPatch(sandbox);
  await give.submit(sandbox, pull);
  await catchUpAfter(sandbox, 0);
  expect(receivedBy(sandbox)).toEqual(["PATCH 0/2", "PATCH 1/2", "PATCH 1/2"]);

  await catchUpAfter(sandbox, 10, 10, 10);

  expect(receivedBy(sandbox)).toHaveLength(4);
  expect(pull.botComments.map(({ body }) => body)).toEqual([
    expect.stringMatching(/after 3 attempts.*may have arrived.*comment \/submit/),
  ]);
  stopDropping();
  expect((await give.submit(sandbox, pull)).tags).toEqual(["PATCH 1/2", "PATCH 2/2"]);
});

test("a mail that the archive shows goes only to the Cc that lacks it", async ({ sandbox }) => {
  const pull = sandbox.openPull({ body: `Cc: ${CC}` });
  const codes = [undefined, 450];
  sandbox.smtp.refuseRecipient = (address) => (address === CC ? codes.shift() : undefined);
  const stopDropping = dropFirstPatch(sandbox, () => (sandbox.deliver(), stopDropping()));

  await give.submit(sandbox, pull);

  for (const address of [LIST.address, CC, "carl@example.com"]) {
    expect(receivedBy(sandbox, address)).toEqual(ALL_MAILS);
  }
});

test("nothing is repeated while the archive is down, and a recorded arrival counts", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  dropFirstPatch(sandbox);
  sandbox.traffic.fail("archive", { status: 503 }, { times: Infinity });
  expect((await give.submit(sandbox, pull)).error.message).toContain("archive cannot be read");

  sandbox.state.set("gitgitgadget:mirror", { arrived: [sandbox.smtp.mails[1].messageId] });
  await catchUpAfter(sandbox, 10);

  expect(receivedBy(sandbox)).toEqual(ALL_MAILS);
});

test("after a killed run of the release, all mails that the archive has are skipped", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  sandbox.smtp.refuseMail = ({ subject }) => (subject.includes("2/2") ? 451 : undefined);
  await give.submit(sandbox, pull);
  sandbox.smtp.refuseMail = () => undefined;
  sandbox.deliver();
  const [entry] = sandbox.state.get(outboxKey(pull)).sendings;
  const lease = { run: "killed", attempt: 1, until: sandbox.clock.iso() };
  sandbox.state.set(outboxKey(pull), { sendings: [{ ...entry, delivered: 0, lease }] });

  await catchUpAfter(sandbox, 1);

  expect(receivedBy(sandbox)).toEqual(ALL_MAILS);
});

test("a run keeps its lease while it waits for the server's answer", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  const leaseEnd = () => sandbox.state.get(outboxKey(pull)).sendings[0].lease.until;
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const held = sandbox.traffic.hold("smtp", { moment: "after" });
  const slow = give.submit(sandbox, pull);
  const answer = await held;
  const before = leaseEnd();
  advanceClock(8);
  vi.advanceTimersByTime(2 * 60_000);
  await vi.waitUntil(() => leaseEnd() > before, { timeout: 60_000 });

  await catchUpAfter(sandbox, 3);
  answer();

  expect((await slow).answer).toMatch(/^Submitted as/);
  expect(receivedBy(sandbox)).toEqual(["PATCH"]);
});

test("no mail is sent while the progress cannot be saved", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const matches = (exchange) => sandbox.smtp.mails.length > 0 && isPush(exchange);
  const stopFailing = sandbox.traffic.fail(matches, { status: 403 }, { times: Infinity });
  const started = Date.now();
  expect((await give.submit(sandbox, pull)).tags).toEqual(["PATCH 0/2"]);
  expect(Date.now() - started).toBeGreaterThan(9 * 60_000);
  stopFailing();

  await catchUpAfter(sandbox, 2);

  expect(receivedBy(sandbox)).toEqual(ALL_MAILS);
});

test("a Cc that gets a 450 receives the series later, and nobody else does", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ body: `Cc: ${CC}` });
  sandbox.smtp.refuseRecipient = (address) => (address === CC ? 450 : undefined);
  expect((await give.submit(sandbox, pull)).answer).toMatch(/^Submitted[^]*keep trying[^]*grey@/);
  await catchUpAfter(sandbox, 10);
  sandbox.smtp.refuseRecipient = () => undefined;

  await catchUpAfter(sandbox, 10);

  for (const address of [LIST.address, CC, "carl@example.com"]) {
    expect(receivedBy(sandbox, address)).toEqual(ALL_MAILS);
  }
  expect([sandbox.state.get("gitgitgadget:outbox"), pull.botComments]).toEqual([{ pulls: [] }, []]);
});

test("a Cc that is still rejected after a day is reported once", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1, body: `Cc: ${CC}` });
  sandbox.smtp.refuseRecipient = (address) => (address === CC ? 450 : undefined);
  await give.submit(sandbox, pull);

  await catchUpAfter(sandbox, 25 * 60, 10);

  expect(pull.botComments.map(({ body }) => body)).toEqual([
    expect.stringMatching(/stopped trying[^]*grey@example.org.*450/),
  ]);
  expect(sandbox.state.get("gitgitgadget:outbox")).toEqual({ pulls: [] });
});
