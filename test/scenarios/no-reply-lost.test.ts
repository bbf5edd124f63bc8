// Replies that could be lost by timing or by size, in each kind of web archive.
import { HyperKitty, Pipermail, Sourcehut } from "../../sandbox/list/web-archives.ts";
import { startArchive } from "../archive/web-archive.ts";
import { expect, test } from "../support/sandbox.ts";

const KINDS = { HyperKitty, Pipermail, Sourcehut };
const shown = (pull) =>
  pull.botComments.flatMap(({ body }) => /Quick|larger than 10 MiB|Later/.exec(body)?.[0] ?? []);

test.for(Object.keys(KINDS))(
  "%s: a series sent during the first run gets its replies, even one of a huge line",
  async (kind, { sandbox }) => {
    const archive = await startArchive(sandbox, KINDS[kind]);
    archive.add([sandbox.compose("Another thread.\n")]);
    const pull = sandbox.openPull({ commits: 1 });
    // sourcehut is read by thread, so it gets no request until a series is open.
    if (kind === "Sourcehut") {
      archive.add((await sandbox.command(sandbox.openPull({ commits: 2 }), "/submit")).mails);
    }
    const held = sandbox.traffic.hold("archive");
    const running = sandbox.run("mirror-mailing-list");
    const release = await held;
    const [patch] = (await sandbox.command(pull, "/submit")).mails;
    archive.add([patch, sandbox.compose("Quick.\n", patch)]);
    release();
    expect((await running).code).toBe(0);

    const huge = sandbox.compose({ text: Buffer.alloc(11 * 2 ** 20, "x") }, patch);
    archive.add([huge, sandbox.compose("Later.\n", patch)]);
    await sandbox.run("mirror-mailing-list");

    expect(shown(pull)).toEqual(["Quick", "larger than 10 MiB", "Later"]);
  },
);

test("HyperKitty without its export: a huge mail does not stop the others", async ({ sandbox }) => {
  const archive = await startArchive(sandbox, HyperKitty);
  archive.offers.export = false;
  const pull = sandbox.openPull({ commits: 1 });
  const [patch] = (await sandbox.command(pull, "/submit")).mails;
  const huge = sandbox.compose({ text: Buffer.alloc(21 * 2 ** 20, "x") }, patch);
  archive.add([patch, huge, sandbox.compose("Later.\n", patch)]);

  await sandbox.run("mirror-mailing-list");

  expect(shown(pull)).toEqual(["larger than 10 MiB", "Later"]);
});
