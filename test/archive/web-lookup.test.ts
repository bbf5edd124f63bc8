// The outbox looks for a mail with only a start point, and `init` asks the server for its kind.
import { HyperKitty, Pipermail, Sourcehut } from "../../sandbox/list/web-archives.ts";
import { detectArchiveType } from "../../src/archive/web/identify.ts";
import { HOUR } from "../../src/util/time.ts";
import { expect, test } from "../support/sandbox.ts";
import { openSource, startArchive } from "./web-archive.ts";

const KINDS = [Pipermail, HyperKitty, Sourcehut];

test.for(KINDS)("$name shows whether a patch has arrived", async (Kind, { sandbox }) => {
  const archive = await startArchive(sandbox, Kind);
  const cover = sandbox.compose("Cover letter\n");
  const patch = sandbox.compose("Patch\n", cover);
  async function lookUp() {
    const source = await openSource(sandbox, archive);
    const findStart = async () => ({ messageId: patch.messageId, time: Date.now() - HOUR });
    const { mails } = await source.read({ queued: [], findStart }).finally(() => source.close());
    return mails.map(({ messageId }) => messageId);
  }

  archive.add([cover]);
  expect(await lookUp()).not.toContain(patch.messageId);
  archive.add([patch]);
  expect(await lookUp()).toContain(patch.messageId);
});

test.for(KINDS)("$name is recognized", async (Kind, { sandbox }) => {
  const archive = await startArchive(sandbox, Kind);

  expect(await detectArchiveType(archive.settings.archive)).toBe(archive.type);
});
