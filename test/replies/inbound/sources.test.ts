// How the job works with several sources. The sources beside the archive are kept in memory.
import { vi } from "vitest";
import * as z from "zod";
import { summarizeMail } from "../../../src/archive/summary.ts";
import { FIDELITY } from "../../../src/archive/types.ts";
import { readHeaders } from "../../../src/mail/incoming/headers.ts";
import { importReplies } from "../../../src/replies/inbound/job.ts";
import { openMailSources } from "../../../src/replies/inbound/sources.ts";
import { createContext } from "../../../src/run/context.ts";
import { OperationalError } from "../../../src/util/errors.ts";
import { expect, LIST, test } from "../../support/sandbox.ts";
import { servicesFor } from "../../support/services.ts";

/** A source whose cursor is the number of mails read, and whose locator is a mail's index. */
const memorySource = (name, mails) => ({
  id: `memory:${name}`,
  title: `The source ${name}`,
  lists: [LIST.address],
  fidelity: FIDELITY.subscriberCopy,
  showsOwnMail: false,
  schemas: { cursor: z.number(), locator: z.number() },
  read: async ({ cursor = 0 }) => ({
    mails: mails.slice(cursor).map(({ bytes }, index) => ({
      ...summarizeMail(readHeaders(bytes), name),
      ...{ list: LIST.address, locator: cursor + index, time: Date.now() },
    })),
    cursor: mails.length > cursor ? mails.length : undefined,
    removed: [],
    hasGap: false,
  }),
  load: async (index) => ({ bytes: mails[index].bytes, size: mails[index].bytes.length }),
});

async function run(sandbox, ...others) {
  const context = await createContext(servicesFor(sandbox));
  const failures = [];
  context.report.fail = (error, what) => failures.push(`${what}: ${error.message}`);
  await importReplies(context, [...others, ...(await openMailSources(context))]);
  await context.workspace.dispose();
  return failures;
}

test("keeps each source's progress apart, and posts a mail once", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const [cover] = (await sandbox.command(pull, "/submit")).mails;
  sandbox.deliver();
  const count = (text) => pull.comments.filter(({ body }) => body.includes(text)).length;
  const inBoth = sandbox.reply(cover, "In both sources.\n");
  const parent = sandbox.compose({ text: "The late parent.\n" }, cover);
  const child = sandbox.compose({ text: "The early child.\n" }, parent);
  const mails = [inBoth, child];
  const mailbox = memorySource("mailbox", mails);
  const down = {
    ...memorySource("down", []),
    read: () => Promise.reject(new OperationalError("No answer.")),
  };

  expect(await run(sandbox, down, mailbox)).toEqual(["The source down: No answer."]);

  expect([count("In both sources."), count("The early child.")]).toEqual([1, 0]);
  expect(sandbox.state.get("gitgitgadget:source:memory:mailbox")).toMatchObject({
    cursor: 2,
    queue: [{ kind: "reply", messageId: child.messageId, place: 1 }],
  });
  const main = sandbox.state.get("gitgitgadget:mirror");
  expect(main.queue).toEqual([]);
  expect(main.cursors).toEqual({
    [LIST.address]: {
      commit: sandbox.inbox.tip,
      epoch: 0,
      blob: expect.any(String),
      readAt: expect.any(String),
    },
  });

  // A damaged record stops only its own source, and is left as it is.
  sandbox.state.setAll({ "gitgitgadget:source:memory:down": { cursor: "damaged" } });
  sandbox.inbox.add([parent]);
  expect(await run(sandbox, down, mailbox)).toEqual([
    expect.stringContaining("wrong value in cursor"),
  ]);

  expect([count("The late parent."), count("The early child.")]).toEqual([1, 1]);
  expect(sandbox.state.get("gitgitgadget:source:memory:mailbox")).toEqual({ cursor: 2, queue: [] });
  expect(sandbox.state.get("gitgitgadget:source:memory:down")).toEqual({ cursor: "damaged" });
});

test("posts and stores the other sources' mails while one is slow", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const [cover] = (await sandbox.command(pull, "/submit")).mails;
  const [early, late] = ["Early.\n", "Late.\n"].map((text) => sandbox.compose({ text }, cover));
  const shown = () => pull.comments.flatMap(({ body }) => /Early|Late/.exec(body)?.[0] ?? []);
  const cursorOf = (name) => sandbox.state.get(`gitgitgadget:source:memory:${name}`)?.cursor;
  const slow = memorySource("slow", [early, late]);
  const { read } = slow;
  slow.read = async (request) => {
    await vi.waitUntil(() => cursorOf("quick"), { timeout: 20_000, interval: 200 });
    expect(shown()).toEqual(["Early"]);
    return read(request);
  };
  const context = await createContext(servicesFor(sandbox));

  await importReplies(context, [slow, memorySource("quick", [early])], 10);
  await context.workspace.dispose();

  expect(shown()).toEqual(["Early", "Late"]);
  expect([cursorOf("quick"), cursorOf("slow")]).toEqual([1, 2]);
});
