// Runs init without OWNER/REPO. It writes the files to a folder, and uses no network.
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { CONFIG_PATH } from "../../config/parse.ts";
import { blobId } from "../../git/objects.ts";
import { Workspace } from "../../git/workspace.ts";
import { OperationalError } from "../../util/errors.ts";
import { findCheckout, openLocalProject } from "../learn/sources.ts";
import { print } from "../terminal.ts";
import type { InitOptions } from "./options.ts";
import { configure } from "./configuration.ts";
import { planFiles, type FileTree, wantedFiles } from "./files.ts";
import { describeFiles, todoForFolder, numbered } from "./messages.ts";

function folderTree(dir: string): FileTree {
  if (existsSync(dir) && !statSync(dir).isDirectory()) {
    throw new OperationalError(`${dir} is not a folder. Give --out another name.`);
  }
  const bytesOf = (path: string) =>
    existsSync(join(dir, path)) ? readFileSync(join(dir, path)) : undefined;
  return {
    read: (path) => Promise.resolve(bytesOf(path)),
    idOf(path) {
      const bytes = bytesOf(path);
      // Ignore CRLF line ends, which come from a checkout on Windows and not from a user's edit.
      return bytes && blobId(bytes.toString().replaceAll("\r\n", "\n"));
    },
  };
}

/** Brings the files in `dir` up to date with `wanted`, and prints what changed. */
export async function writeFolder(
  dir: string,
  wanted: Map<string, string>,
  options: InitOptions,
): Promise<void> {
  const plan = await planFiles(wanted, folderTree(dir), options);
  for (const { path, text } of options.dryRun ? [] : plan.changes) {
    const file = join(dir, path);
    // Remove the file first, so that the write cannot follow a symbolic link.
    rmSync(file, { force: true });
    if (text === undefined) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  const head = options.dryRun ? `Would do in ${dir}:` : `Done in ${dir}:`;
  print([plan.changes.length ? head : `${dir} is up to date.`, ...describeFiles(plan)].join("\n"));
}

export async function initFolder(dir: string, options: InitOptions): Promise<void> {
  const present = await folderTree(dir).read(CONFIG_PATH);
  const checkout = await findCheckout(dir);
  const workspace = new Workspace(tmpdir());
  const configuration = await configure(options, {
    present,
    guessMain: async () => (await checkout?.guessMainBranch()) ?? "main",
    openProject: async (main) => checkout && openLocalProject(workspace, checkout, main),
  }).finally(() => workspace.dispose());
  await writeFolder(dir, wantedFiles(configuration, options.uses), options);
  if (!options.dryRun)
    print(`\nLeft to do:\n${numbered(todoForFolder(configuration, dir, options))}`);
}
