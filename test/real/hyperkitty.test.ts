// The bundles behind a real Mailman 3, with a real HyperKitty as the only source.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe } from "vitest";
import { DAY } from "../../src/util/time.ts";
import { expect, LIST, quote, SENDER, test } from "../support/sandbox.ts";
import { Mailman } from "./mailman.ts";
import { hasPackages, PYTHON } from "./packages.ts";

const SCRIPT = fileURLToPath(new URL("run-hyperkitty.py", import.meta.url));
const KEY = "archiver-key";
const canRun = hasPackages("mailman3", "python3-django-hyperkitty", "python3-mailman-hyperkitty");

describe.skipIf(!canRun)("with HyperKitty", () => {
  let folder, server, url, mailman;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "hyperkitty-"));
    mailman = new Mailman();
    server = spawn(PYTHON, [SCRIPT, KEY], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
    url = (await createInterface(server.stdout)[Symbol.asyncIterator]().next()).value;
    if (!url) throw new Error("HyperKitty has ended. Its error is printed above.");
    const file = join(folder, "archiver.cfg");
    writeFileSync(file, `[general]\nbase_url: ${url}\napi_key: ${KEY}\n`);
    await mailman.start(
      `[archiver.hyperkitty]\nclass: mailman_hyperkitty.Archiver\nenable: yes\nconfiguration: ${file}`,
    );
  }, 120_000);

  afterAll(async () => {
    await mailman.stop();
    if (server.exitCode === null) await Promise.all([once(server, "exit"), server.stdin.end()]);
    rmSync(folder, { recursive: true, force: true });
  });

  test("a held review comes back once, with its trailer", async ({ sandbox }) => {
    await mailman.createList(LIST.address, [SENDER.address]);
    sandbox.configure({ list: { archive: `${url}list/${LIST.address}/` } });
    const pull = sandbox.openPull({ commits: 2 });
    const { mails, answer } = await sandbox.command(pull, "/submit");
    const [cover] = await mailman.post(LIST.address, mails);
    expect(answer).toContain(`/message/${cover.header("Message-ID-Hash")}/`);
    const trailer = `Reviewed-by: ${sandbox.forge.identity("remy")}`;
    const text = `${quote(mails[1], "+recipe 1, line 2")}\n\nGrößer?\n\n${trailer}\n`;
    const headers = { Date: new Date(Date.now() - 40 * DAY).toUTCString() };
    await mailman.post(LIST.address, [sandbox.compose({ text, headers }, mails[1])]);
    expect((await sandbox.run("mirror-mailing-list")).outputs["new-mails"]).toBe("3");

    await mailman.moderate(LIST.address, "accept");
    await sandbox.run("mirror-mailing-list");
    const idle = await sandbox.run("mirror-mailing-list");

    expect(pull.reviewComments).toMatchObject([{ path: "recipe-1.txt", line: 2 }]);
    expect(pull.reviewComments[0].body).toContain("Größer?");
    expect([...pull.reviews, ...pull.reviewComments].map(({ body }) => body).join()).toContain(
      trailer,
    );
    expect([idle.code, idle.requests.writes]).toEqual([0, []]);
  }, 180_000);
});
