// The tests that every mail source must pass. A source's test file calls `describeMailSource`.
import { describe } from "vitest";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { MailSource } from "../../src/archive/types.ts";
import { OperationalError } from "../../src/util/errors.ts";
import { DAY, HOUR, isoTime } from "../../src/util/time.ts";
import { expect, LIST, test } from "../support/sandbox.ts";

type Mail = ReturnType<Sandbox["compose"]>;

/** Controls the server behind one source. The source must serve the sandbox's list. */
export interface SourceHarness {
  /** Creates the source as a new run does, sharing nothing with earlier instances. */
  open(): MailSource | Promise<MailSource>;
  /** Makes mails appear on the server, in order. `time` is in milliseconds. */
  add(mails: Mail[], time: number): unknown;
  remove(mail: Mail): unknown;
  /** The Message-IDs of the mails that start a thread, for a source that reads by thread. */
  threads?(): string[];
  /** Makes every request fail, and returns a function that ends the outage. */
  breakDown(): () => unknown;
}

const ids = (mails) => mails.map(({ messageId }) => messageId);
const throughJson = (value) => JSON.parse(JSON.stringify(value));

/** Uses a source as the job does: a new instance for each run, with only JSON kept in between. */
function runner(sandbox: Sandbox, harness: SourceHarness) {
  const now = () => sandbox.clock.unix() * 1000;
  let storedCursor;

  async function withSource(use) {
    const source = await harness.open();
    try {
      return await use(source);
    } finally {
      await source.close?.();
    }
  }

  async function add(subjects, { age = 0, parent = undefined } = {}) {
    const date = new Date(now() - age).toUTCString();
    const mails = subjects.map((subject) =>
      sandbox.compose({ subject, text: `Text of ${subject}\n`, headers: { Date: date } }, parent),
    );
    await harness.add(mails, now() - age);
    return mails;
  }

  const read = ({ start = { time: now() - HOUR }, queued = [] } = {}) =>
    withSource(async (source) => {
      const result = await source.read({
        cursor: source.schemas.cursor.optional().parse(storedCursor),
        queued: queued.map((mail) => ({ ...throughJson(mail), seenAt: isoTime(now()) })),
        findStart: () => Promise.resolve(start ?? undefined),
        findThreads: () => Promise.resolve(harness.threads?.() ?? []),
      });
      if (result.cursor !== undefined) storedCursor = throughJson(result.cursor);
      return result;
    });

  const load = ({ locator }) =>
    withSource((source) => source.load(source.schemas.locator.parse(throughJson(locator))));

  return { add, read, load, now, check: () => withSource((source) => source.check()) };
}

export function describeMailSource(
  name: string,
  createHarness: (sandbox: Sandbox) => SourceHarness | Promise<SourceHarness>,
) {
  async function setUp(sandbox) {
    const harness = await createHarness(sandbox);
    return { harness, ...runner(sandbox, harness) };
  }

  describe(`${name}, as a mail source`, () => {
    test("first run: reports the mails from the start point on", async ({ sandbox }) => {
      const { add, read, load, check } = await setUp(sandbox);
      await add(["old"], { age: 100 * DAY });
      const [patch] = await add(["patch"]);
      const [reply] = await add(["reply"], { parent: patch });

      await check();
      const { mails, hasGap } = await read();

      expect(mails).toMatchObject([
        { messageId: patch.messageId, list: LIST.address, ancestors: [] },
        { messageId: reply.messageId, subject: "reply", ancestors: [patch.messageId], parents: 1 },
      ]);
      expect(hasGap).toBe(false);
      const { bytes, size } = await load(mails[1]);
      expect(bytes.toString()).toContain("Text of reply");
      expect(size).toBe(bytes.length);
    });

    test("first run with no open series: reports only later mails", async ({ sandbox }) => {
      const { add, read } = await setUp(sandbox);
      await add(["before"]);
      expect((await read({ start: null })).mails).toEqual([]);

      const later = await add(["after"]);

      expect(ids((await read({ start: null })).mails)).toEqual(ids(later));
    });

    test("idle run: reports nothing and does not move the cursor", async ({ sandbox }) => {
      const { add, read } = await setUp(sandbox);
      await add(["a"]);
      await read();

      const { mails, removed, cursor } = await read();

      expect([mails, removed, cursor]).toEqual([[], [], undefined]);
    });

    test("resume: reports exactly the mails after the cursor", async ({ sandbox }) => {
      const { add, read } = await setUp(sandbox);
      await add(["a", "b"]);
      await read();
      const added = await add(["c", "d"]);

      expect(ids((await read()).mails)).toEqual(ids(added));
    });

    test("repeated mail: keeps its Message-ID, and hides no later mail", async ({ sandbox }) => {
      const { harness, add, read, load, now } = await setUp(sandbox);
      const [repeated] = await add(["repeated"]);
      const [first] = (await read()).mails;
      await harness.add([repeated], now());
      const [next] = await add(["next"]);

      const reported = ids((await read()).mails);

      // A source may report the second copy or leave it out.
      expect(reported.filter((id) => id !== repeated.messageId)).toEqual([next.messageId]);
      expect((await load(first)).bytes.toString()).toContain("Text of repeated");
      expect((await read()).mails).toEqual([]);
    });

    test("removed mail: is never posted, and affects no other mail", async ({ sandbox }) => {
      const { harness, add, read, load } = await setUp(sandbox);
      const [, seenSpam] = await add(["kept", "seen spam"]);
      const queued = (await read()).mails;
      const [unseenSpam, next] = await add(["unseen spam", "next"]);
      await harness.remove(seenSpam);
      await harness.remove(unseenSpam);

      const { mails, removed } = await read({ queued });

      expect(ids(mails)).toEqual([next.messageId]);
      // A source must either report the removal or no longer give out the mail.
      const canLoad = (await load(queued[1])) !== undefined;
      expect(canLoad ? [[seenSpam.messageId]] : [[seenSpam.messageId], []]).toContainEqual(removed);
      expect((await load(queued[0])).bytes.toString()).toContain("Text of kept");
    });

    test("source down: fails with a clear error, and loses no mail", async ({ sandbox }) => {
      const { harness, add, read, load, check } = await setUp(sandbox);
      await add(["before"]);
      const [before] = (await read()).mails;
      const during = await add(["during"]);

      const recover = harness.breakDown();
      const attempts = [read(), check(), load(before)];
      await Promise.all(attempts.map((one) => expect(one).rejects.toThrow(OperationalError)));
      await recover();

      expect(ids((await read()).mails)).toEqual(ids(during));
    });
  });
}
