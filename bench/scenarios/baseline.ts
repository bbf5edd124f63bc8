// What a maintainer would script by hand in place of /submit.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Pull } from "../../sandbox/forge/pull.ts";
import { gitEnvironment } from "../../sandbox/plumbing/directory.ts";
import { SENDER } from "../../sandbox/project.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { check } from "./scenario.ts";

const SCRIPT = String.raw`
git clone --quiet --filter=blob:none --no-checkout "$URL" project
cd project
git config user.name GitGitGadget
git config user.email "$FROM"
git fetch --quiet origin "pull/$NUMBER/head:topic"
git format-patch --quiet --cover-letter -o mails origin/master..topic
perl -pi -e 's/\*\*\* (SUBJECT|BLURB) HERE \*\*\*/$ENV{TITLE}/' mails/0000-*
git send-email --quiet --confirm=never --from="$FROM" --to="$TO" --smtp-domain=localhost \
  --smtp-server=127.0.0.1 --smtp-server-port="$PORT" --smtp-user="$LOGIN" --smtp-pass="$PASSWORD" mails
`;

export function hasSendEmail({ mirror }: Sandbox): boolean {
  return mirror.git.lines(["--list-cmds=main"]).includes("send-email");
}

export async function sendByHand(sandbox: Sandbox, pull: Pull, started: (pid: number) => void) {
  const { smtp, mirror, inbox } = sandbox;
  const cwd = mkdtempSync(join(sandbox.folder, "baseline-"));
  const env = {
    ...gitEnvironment,
    ...{ HOME: cwd, URL: mirror.url, NUMBER: String(pull.number), TITLE: pull.title },
    ...{ FROM: SENDER.address, TO: inbox.address },
    ...{ PORT: String(smtp.port), LOGIN: smtp.user, PASSWORD: smtp.password },
  };
  const before = smtp.mails.length;
  const child = spawn("sh", ["-ec", SCRIPT], { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  if (child.pid) started(child.pid);
  const [log] = await Promise.all([text(child.stderr), once(child, "close")]);
  check(child.exitCode === 0, "the baseline's script succeeds", log);
  return smtp.mails.slice(before);
}
