import { vi } from "vitest";
import { OperationalError } from "../../src/util/errors.ts";
import { MINUTE } from "../../src/util/time.ts";
import { expect, LIST, test } from "../support/sandbox.ts";
import { advanceClock } from "./clock.ts";
import { catchUp, give, refuse, tagsOf } from "../submit/support.ts";

vi.mock("../../src/util/time.ts", async (original) => ({
  ...(await original()),
  sleep: (await import("./clock.ts")).skipTime,
}));

const ALL_MAILS = ["PATCH 0/2", "PATCH 1/2", "PATCH 2/2"];
const delivered = ({ smtp }) => tagsOf(smtp.mails);
const tagOf = (pull) => `pr-1/carl/${pull.branch}-v1`;

test("a repeated command repeats its answer and does not send a newer head", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const { answer } = await give.submit(sandbox, pull, { key: "same" });
  pull.forcePush(sandbox.commits(3));

  expect(await give.submit(sandbox, pull, { key: "same" })).toMatchObject({ answer, mails: [] });
});

test("the catch-up finishes after a 4xx, with the stored mails, and answers", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const stopFailing = refuse(sandbox, "1/2", 451);
  const { error } = await give.submit(sandbox, pull);
  expect(error.message).toMatch(/v1 stopped after 1 of 3 mails.*451.*scheduled run/);
  expect(sandbox.state.get(sandbox.smtp.mails[0].messageId).pullRequestURL).toBe(pull.url);
  pull.forcePush(sandbox.commits(3));
  stopFailing();

  await catchUp(sandbox);

  expect(delivered(sandbox)).toEqual(ALL_MAILS);
  expect(pull.botComments.map(({ body }) => body.slice(0, 12))).toEqual(["Submitted as"]);
  expect(pull.labels).toEqual(["v1", "unsent changes"]);
  const { tip } = sandbox.state;
  await catchUp(sandbox);
  expect(sandbox.state.tip).toBe(tip);
});

test("the catch-up gives up after a few tries, and says so once", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  const stopFailing = refuse(sandbox, "PATCH", 451);
  await give.submit(sandbox, pull);
  const key = `gitgitgadget:outbox:${pull.url}`;
  sandbox.state.set(key, { sendings: [{ ...sandbox.state.get(key).sendings[0], retries: 4 }] });
  await catchUp(sandbox);
  expect(pull.botComments).toEqual([]);
  stopFailing();

  await catchUp(sandbox);
  await catchUp(sandbox);

  expect(delivered(sandbox)).toEqual([]);
  expect(pull.botComments.map(({ body }) => body)).toEqual([expect.stringContaining("/submit")]);
  expect((await give.submit(sandbox, pull)).tags).toEqual(["PATCH"]);
});

test("the catch-up sends nothing for a closed pull request", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const stopFailing = refuse(sandbox, "1/2", 451);
  await give.submit(sandbox, pull);
  stopFailing();
  pull.close();

  expect((await catchUp(sandbox)).mails).toEqual([]);
  expect(sandbox.state.get("gitgitgadget:outbox")).toEqual({ pulls: [] });
});

test("the catch-up does not retry after a 5xx, and a new head replaces the version", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const stopFailing = refuse(sandbox, "2/2", 552);
  await give.submit(sandbox, pull, { key: "first" });
  stopFailing();
  expect((await catchUp(sandbox)).mails).toEqual([]);
  pull.forcePush(sandbox.commits(1));

  const { mails, tags, answer } = await give.submit(sandbox, pull);

  expect([tags, mails[0].inReplyTo]).toEqual([["PATCH v2"], sandbox.smtp.mails[0].messageId]);
  expect(answer).toContain("v1 was given up");
  expect((await give.submit(sandbox, pull, { key: "first" })).mails).toEqual([]);
});

test("nobody gets a mail if the server rejects the list's address", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  sandbox.smtp.refuseRecipient = (address) => (address === LIST.address ? 550 : undefined);
  const { error, mails } = await give.submit(sandbox, pull);
  expect([error.message, mails]).toEqual([expect.stringContaining(LIST.address), []]);

  sandbox.smtp.refuseRecipient = () => undefined;
  expect((await give.submit(sandbox, pull)).tags).toEqual(ALL_MAILS);
});

test("a corrected list address gets the same version, under its Message-IDs", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const typo = "lsit@example.org";
  sandbox.smtp.refuseRecipient = (address) => (address === typo ? 550 : undefined);
  sandbox.configure({ list: { ...LIST, address: typo } });
  await give.submit(sandbox, pull);
  const [claimed] = sandbox.state.get(`gitgitgadget:outbox:${pull.url}`).sendings;
  sandbox.configure({ list: LIST });

  const { mails, tags, answer } = await give.submit(sandbox, pull);

  expect(tags).toEqual(ALL_MAILS);
  expect(mails.map((mail) => [mail.messageId, mail.addresses("To")])).toEqual(
    claimed.version.sent.mails.map(({ messageId }) => [messageId, [LIST.address]]),
  );
  expect(mails[0].text).toContain(tagOf(pull));
  expect(answer).not.toContain("given up");
  expect(sandbox.state.get(pull.url).sent).toMatchObject([{ version: 1, list: LIST.address }]);
});

test("each of many recipients gets a mail once, or is reported", async ({ sandbox }) => {
  const many = Array.from({ length: 120 }, (_, index) => `reader${index}@example.org`);
  const pull = sandbox.openPull({ commits: 1, body: `Cc: ${many.join(", ")}` });
  const [gone, full, greylisted] = many;
  const codes = { [gone]: [550], [full]: Array(99).fill(452), [greylisted]: [451, 451] };
  sandbox.smtp.refuseRecipient = (address) => codes[address]?.shift();

  const { mails, answer } = await give.submit(sandbox, pull);

  await catchUp(sandbox);

  const reached = sandbox.smtp.mails.flatMap(({ envelope }) => envelope.to);
  expect(reached.sort()).toEqual([LIST.address, "carl@example.com", ...many.slice(2)].sort());
  expect(Math.max(...mails.map(({ envelope }) => envelope.to.length))).toBeLessThanOrEqual(100);
  expect(answer.match(/(?<=^- `)reader\d+/gm)).toEqual(["reader0", "reader1"]);
});

test("a mail whose outcome is unknown is sent again with the same bytes", async ({ sandbox }) => {
  sandbox.traffic.fail("smtp", "drop", { moment: "after", skip: 1 });
  const { mails, tags } = await give.submit(sandbox, sandbox.openPull());

  expect(tags).toEqual(["PATCH 0/2", "PATCH 1/2", "PATCH 1/2", "PATCH 2/2"]);
  expect(mails[2].raw).toEqual(mails[1].raw);
});

test("a run that stalls past its lease sends nothing more", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const held = sandbox.traffic.hold("smtp", { moment: "after" });
  const stalled = give.submit(sandbox, pull, { key: "first" });
  const wake = await held;
  expect((await give.submit(sandbox, pull)).error.message).toContain("Another run is sending v1");
  const duplicate = await give.submit(sandbox, pull, { key: "first" });
  expect(duplicate).toMatchObject({ answer: undefined, error: undefined });
  expect((await catchUp(sandbox)).mails).toEqual([]);

  advanceClock(11);
  await catchUp(sandbox);
  wake();

  expect((await stalled).error.message).toContain("stalled");
  expect(delivered(sandbox)).toEqual(["PATCH 0/2", ...ALL_MAILS]);
  expect(sandbox.state.get(pull.url).sent).toHaveLength(1);
});

test("a slow run stores its progress and keeps its lease", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const [now, progress] = [Date.now, []];
  vi.spyOn(Date, "now").mockImplementation(() => now() + sandbox.smtp.mails.length * 4 * MINUTE);
  sandbox.smtp.refuseMail = () =>
    void progress.push(sandbox.state.get(`gitgitgadget:outbox:${pull.url}`).sendings[0].delivered);

  expect((await give.submit(sandbox, pull)).tags).toEqual(ALL_MAILS);
  expect(progress).toEqual([0, 1, 2]);
});

test("a tag on another commit is neither moved nor mentioned", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  // An annotated tag would prove that the state is behind.
  sandbox.mirror.git.run(["update-ref", `refs/tags/${tagOf(pull)}`, pull.baseSha]);

  const { mails, answer } = await give.submit(sandbox, pull);

  expect(mails[0].text + answer).not.toContain(tagOf(pull));
  expect(mails[0].text).toContain(`Fetch-It-Via: git fetch ${sandbox.mirror.url} ${pull.head}`);
  expect(sandbox.mirror.git.tip(tagOf(pull))).toBe(pull.baseSha);
  expect(sandbox.state.get(pull.url).latestTag).toBeUndefined();
});

test("a tag whose push got no answer is still mentioned", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  sandbox.traffic.fail(/refs\/tags\//, "drop", { moment: "after" });

  expect((await give.submit(sandbox, pull)).mails[0].text).toContain(tagOf(pull));
});

test.for([
  [{ pass: "wrong" }, /refused the login: 535.*smtp-pass/],
  [{ pass: undefined }, /`smtp-pass` is empty/],
  [{ host: undefined }, /`smtp-host` is empty/],
  [{ security: "ssl" }, /tls, starttls or none/],
  [{ security: "starttls" }, /no secure connection.*smtp-security/],
  [{ security: "tls" }, /no secure connection.*smtp-security/],
])("claims nothing with the SMTP settings %o", async ([smtp, reason], { sandbox }) => {
  const { error } = await give.submit(sandbox, sandbox.openPull({ commits: 1 }), { smtp });

  expect(error).toBeInstanceOf(OperationalError);
  expect(error.message).toMatch(reason);
  expect(sandbox.traffic.writes).toEqual([]);
});

test("a server that is down leaves the version to the catch-up", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  await sandbox.smtp.close();
  expect((await give.submit(sandbox, pull)).error.message).toContain("after 0 of 3 mails");

  await sandbox.smtp.listen("none");
  expect((await catchUp(sandbox)).tags).toEqual(ALL_MAILS);
});

test.for(["SIGINT", "SIGTERM"])("on %s, a run saves its progress", async (signal, { sandbox }) => {
  const pull = sandbox.openPull();
  const others = process.listeners(signal);
  sandbox.smtp.refuseMail = () =>
    void process.listeners(signal).find((listener) => !others.includes(listener))();
  expect((await give.submit(sandbox, pull)).error.message).toMatch(/1 of 3 mails.*cancelled/);
  sandbox.smtp.refuseMail = () => undefined;

  await catchUp(sandbox);

  expect(delivered(sandbox)).toEqual(ALL_MAILS);
  expect(process.listeners(signal)).toEqual(others);
});

test("delivered mails are not sent again if the state could not be pushed", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const isLatePush = ({ path }) => sandbox.smtp.mails.length > 2 && path.includes("receive-pack");
  const stopFailing = sandbox.traffic.fail(isLatePush, { status: 403 }, { times: Infinity });
  expect((await give.submit(sandbox, pull)).error.message).toContain("All mails of v1 were sent");
  stopFailing();

  advanceClock(11);
  await catchUp(sandbox);

  expect(delivered(sandbox)).toEqual(ALL_MAILS);
  expect(sandbox.state.get(pull.url).iteration).toBe(1);
  expect(pull.botComments.at(-1).body).toMatch(/^Submitted as/);
});

test("two commands at the same moment send one series", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const held = sandbox.traffic.hold(/refs\/notes\//);
  const slow = give.submit(sandbox, pull);
  const proceed = await held;
  await give.submit(sandbox, pull);
  proceed();

  expect((await slow).error.message).toContain("already sent as v1");
  expect(delivered(sandbox)).toEqual(ALL_MAILS);
});
