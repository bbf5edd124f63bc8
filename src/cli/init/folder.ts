// init without a repository: files in a folder, and no network.
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CONFIG_PATH } from "../../config/parse.ts";
import { Git } from "../../git/git.ts";
import { blobId } from "../../git/objects.ts";
import { OperationalError } from "../../util/errors.ts";
import { print } from "../terminal.ts";
import type { InitOptions } from "./command.ts";
import { configure } from "./configuration.ts";
import { planFiles, type FileTree, wantedFiles } from "./files.ts";
import { describeFiles, leftByHand, numbered } from "./messages.ts";

function folderSite(dir: string): FileTree {
  if (existsSync(dir) && !statSync(dir).isDirectory()) {
    throw new OperationalError(`${dir} is not a folder. Give --out another name.`);
  }
  const bytesOf = (path: string) =>
    existsSync(join(dir, path)) ? readFileSync(join(dir, path)) : undefined;
  return {
    read: (path) => Promise.resolve(bytesOf(path)),
    idOf(path) {
      const bytes = bytesOf(path);
      // A checkout on Windows changes line ends, and no person did.
      return bytes && blobId(bytes.toString().replaceAll("\r\n", "\n"));
    },
  };
}

/** Goes by the checkout that the folder is in, or else the one that the command runs in. */
async function guessMain(dir: string): Promise<string> {
  const args = [
    "for-each-ref",
    "--format=%(refname:short)",
    "refs/heads/main",
    "refs/heads/master",
  ];
  const [name = "main"] = await new Git(existsSync(dir) ? dir : ".").lines(args).catch(() => []);
  return name;
}

export async function writeFolder(
  dir: string,
  wanted: Map<string, string>,
  options: InitOptions,
): Promise<void> {
  const plan = await planFiles(wanted, folderSite(dir), options);
  for (const { path, text } of options.dryRun ? [] : plan.changes) {
    const file = join(dir, path);
    // Removing first also keeps a symbolic link from leading the write elsewhere.
    rmSync(file, { force: true });
    if (text === undefined) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  const head = options.dryRun ? `Would do in ${dir}:` : `Done in ${dir}:`;
  print([plan.changes.length ? head : `${dir} is up to date.`, ...describeFiles(plan)].join("\n"));
}

export async function initFolder(dir: string, options: InitOptions): Promise<void> {
  const present = await folderSite(dir).read(CONFIG_PATH);
  const configuration = await configure(options, { present, guessMain: () => guessMain(dir) });
  await writeFolder(dir, wantedFiles(configuration, options.uses), options);
  if (!options.dryRun) print(`\nLeft to do:\n${numbered(leftByHand(configuration, dir, options))}`);
}
