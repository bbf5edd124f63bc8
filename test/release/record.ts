// Lets a released version do some work in a sandbox, and stops it halfway through some more.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { quote } from "../../sandbox/list/mail.ts";
import { LIST, SENDER } from "../../sandbox/project.ts";
import { Sandbox } from "../../sandbox/sandbox.ts";
import { saveSnapshot } from "./snapshot.ts";

async function install(sandbox: Sandbox, release: string) {
  const { mirror, upstream, inbox, forge } = sandbox;
  const args = [
    ...[join(release, "dist/cli.js"), "init", mirror.name, "--yes"],
    ...["--list", LIST.address, "--sender", SENDER.address, "--archive", inbox.url],
    ...["--upstream", upstream.name, "--uses", "tools/gitgitgadget@v1"],
  ];
  const env = { ...sandbox.env, PATH: process.env.PATH, GITHUB_TOKEN: forge.addToken("mia").value };
  await promisify(execFile)(process.execPath, args, { env, cwd: sandbox.folder });
  sandbox.config = undefined;
}

async function work(sandbox: Sandbox) {
  // The first pull request has a finished version, and upstream has its first patch.
  const first = sandbox.openPull();
  await sandbox.pushEvent(first, "opened");
  await sandbox.command(first, "/allow", { by: "mia" });
  const { mails } = await sandbox.command(first, "/submit");
  sandbox.deliver();
  sandbox.maintainer.apply(mails.slice(0, 2));
  await sandbox.run("update-prs");

  // One reply is posted. GitHub refuses the next, so it stays in the queue.
  const trailer = "Reviewed-by: Remy Ruiz <remy@example.net>";
  sandbox.reply(mails[1], `${quote(mails[1], "+recipe 1, line 1")}\n\nHow hot?\n\n${trailer}\n`);
  await sandbox.run("mirror-mailing-list");
  sandbox.reply(mails[0], "Are there no cakes?\n");
  const repair = sandbox.traffic.fail(/POST .*\/comments/, { status: 502 }, { times: Infinity });
  await sandbox.run("mirror-mailing-list");
  repair();

  // The mail server takes the cover letter of the second pull request, and then stops.
  sandbox.smtp.refuseMail = (mail) => (mail.isCoverLetter ? undefined : 451);
  await sandbox.command(sandbox.openPull({ title: "Write down more recipes" }), "/submit");
}

/** `release` is a checkout of the released commit. Returns the files of the snapshot. */
export async function record(release: string) {
  const sandbox = await Sandbox.create({ root: release, allowed: [] });
  try {
    await install(sandbox, release);
    await work(sandbox);
    return saveSnapshot(sandbox);
  } finally {
    await sandbox.dispose();
  }
}
