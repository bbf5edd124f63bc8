import { mkdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { Sandbox } from "../../../sandbox/sandbox.ts";
import { OperationalError, messageOf } from "../../util/errors.ts";
import { plural } from "../../util/text.ts";
import { writeMailFiles } from "../mail-files.ts";
import { packageRoot } from "../package.ts";
import { print } from "../terminal.ts";
import { readOwnCommits } from "./own-commits.ts";
import { ownStory, sampleStory } from "./story.ts";

export interface DemoOptions {
  repo?: string;
  base?: string;
  out?: string;
}

/** Runs the `demo` command: starts a sandbox, and follows one series through it. */
export async function demo({ repo, base, out }: DemoOptions): Promise<void> {
  if (repo !== undefined && base === undefined) {
    throw new OperationalError(
      "--repo needs --base, to say where the series starts. Try --base HEAD~3.",
    );
  }
  const own = base === undefined ? undefined : await readOwnCommits(userPath(repo ?? "."), base);
  const folder = out === undefined ? undefined : makeFolder(userPath(out));

  const sandbox = await Sandbox.create({ root: packageRoot(), allowed: [] });
  const cleanUpAndExit = () => {
    void sandbox.workflows.killAll();
    rmSync(sandbox.folder, { recursive: true, force: true, maxRetries: 5 });
    process.exit(130);
  };
  process.once("SIGINT", cleanUpAndExit).once("SIGTERM", cleanUpAndExit);
  try {
    print("GitGitGadget's real actions, with a forge, a mail server and a list archive");
    print("on 127.0.0.1. Nothing leaves this machine.");
    await (own ? ownStory(sandbox, own) : sampleStory(sandbox));
  } finally {
    await sandbox.dispose();
  }

  print("");
  if (folder === undefined) {
    print("To read the mails, add --out DIR.");
  } else {
    const { smtp, inbox } = sandbox;
    const mails = smtp.mails.filter(({ envelope }) => envelope.to.includes(inbox.address));
    await writeMailFiles(folder, mails);
    print(`Left the ${plural(mails.length, "mail")} that went to the list in ${folder}`);
  }
  if (!own) print("To send your own commits, add --repo DIR --base REV.");
}

/**
 * Resolves a path that the user typed. `npm start` changes to the package's folder, and puts the
 * user's folder in INIT_CWD.
 */
function userPath(path: string): string {
  const { npm_lifecycle_event: script, INIT_CWD: start = "." } = process.env;
  const moved = script === "start" && packageRoot() === process.cwd();
  return resolve(moved ? start : ".", path);
}

function makeFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    return path;
  } catch (error) {
    throw new OperationalError(`--out needs a folder that can be written to. ${messageOf(error)}`);
  }
}
