// Which files belong beside the workflows, and which of them init may write.
import { posix } from "node:path";
import * as z from "zod";
import { CONFIG_PATH } from "../../config/parse.ts";
import { blobId } from "../../git/objects.ts";
import { JOB_NAMES, suiteFile, suiteFolder, WORKFLOWS } from "../package.ts";
import { confirm } from "../terminal.ts";
import type { InitOptions } from "./command.ts";
import { type Configuration, SCHEMA_NAME } from "./configuration.ts";

/** The blob ID of each file as init last wrote it. Any other content is a person's. */
export const LOCK_PATH = ".github/gitgitgadget.lock";
export const COPY = ".github/gitgitgadget";

/** A folder or a branch, as it is now. */
export interface FileTree {
  idOf(path: string): string | undefined;
  read(path: string): Promise<Buffer | undefined>;
}

export interface PlannedFile {
  path: string;
  verb: "add" | "update" | "remove";
  text?: string;
  /** Whether this would undo what a person did. */
  clashes: boolean;
}

export interface FilePlan {
  changes: PlannedFile[];
  /** The files that stay as a person left them. */
  kept: string[];
}

const below = (folder: string, files: Iterable<[string, string]>) =>
  [...files].map(([path, text]): [string, string] => [`${folder}/${path}`, text]);

/** All of dist/ but the code that only the command line and its sandbox load. */
function actionBundles(): Map<string, string> {
  const all = suiteFolder("dist");
  const bundles = new Map<string, string>();
  const take = (path: string) => {
    const text = all.get(path);
    if (text === undefined || bundles.has(path)) return;
    bundles.set(path, text);
    for (const [, imported = ""] of text.matchAll(/"(\.\/[\w./-]+\.js)"/g)) {
      take(posix.join(posix.dirname(path), imported));
    }
  };
  const data = [...all.keys()].filter((path) => !path.endsWith(".js"));
  for (const path of [...JOB_NAMES.map((name) => `${name}.js`), ...data]) take(path);
  return bundles;
}

function copyOfSuite(): [string, string][] {
  return below(COPY, [
    ...below("actions", suiteFolder("actions")),
    ...below("dist", actionBundles()),
    ["LICENSE", suiteFile("LICENSE")],
    // Many projects ignore every folder that is called dist or vendor.
    [".gitignore", "!*\n"],
    [".gitattributes", "* linguist-vendored\n"],
  ]);
}

export function wantedFiles({ text, main }: Configuration, uses?: string): Map<string, string> {
  const [repository, ref] = uses?.split("@") ?? [];
  const point = (workflow: string) =>
    repository && ref
      ? workflow.replace(/\$\/\.github\/gitgitgadget(\/\S+)/g, `${repository}$1@${ref}`)
      : workflow;
  const workflows = below(WORKFLOWS, suiteFolder("examples/workflows"));
  return new Map([
    ...(text === undefined ? [] : [[CONFIG_PATH, text] as const]),
    [`.github/${SCHEMA_NAME}`, suiteFile("config.schema.json")],
    ...workflows.map(([path, workflow]) => [path, point(workflow)] as const),
    ["README.md", suiteFile("examples/default-branch.md").replaceAll("{main}", () => main)],
    ...(uses ? [] : copyOfSuite()),
  ]);
}

/** A damaged lock makes every file a person's. One that names other files cannot remove them. */
function parseLock(bytes: Buffer | undefined): Map<string, string> {
  const ours = /^(README\.md|\.github\/(workflows\/)?gitgitgadget[\w./-]*)$/;
  try {
    const entries = Object.entries(
      z.record(z.string(), z.string()).parse(JSON.parse(String(bytes))),
    );
    return new Map(entries.filter(([path]) => ours.test(path) && !path.includes("..")));
  } catch {
    return new Map();
  }
}

function compare(
  wanted: Map<string, string>,
  site: FileTree,
  lock: Map<string, string>,
): PlannedFile[] {
  const obsolete = [...lock.keys()].filter((path) => !wanted.has(path) && path !== CONFIG_PATH);
  return [...wanted.keys(), ...obsolete].flatMap((path) => {
    const [text, id] = [wanted.get(path), site.idOf(path)];
    if (id === (text === undefined ? undefined : blobId(text))) return [];
    const verb = text === undefined ? "remove" : id ? "update" : "add";
    // The workflows cannot run with a part of the suite, or with no configuration.
    const needed = !id && (path.startsWith(`${COPY}/`) || path === CONFIG_PATH);
    return { path, verb, text, clashes: id !== lock.get(path) && !needed };
  });
}

async function mayUndo({ path, verb }: PlannedFile, options: InitOptions): Promise<boolean> {
  if (options.overwrite) return true;
  // A piped "y" is meant for the plan, and a pipe that stays open would be waited on for ever.
  if (options.yes || options.dryRun || !process.stdin.isTTY) return false;
  const question = {
    add: `Someone removed ${path}. Write it again?`,
    update: `Someone wrote or changed ${path}. Replace it?`,
    remove: `${path} is no longer needed, but someone changed it. Remove it?`,
  }[verb];
  return (await confirm(question)) ?? false;
}

/** Works out what to write, and asks before it would undo what a person did. */
export async function planFiles(
  wanted: Map<string, string>,
  site: FileTree,
  options: InitOptions,
): Promise<FilePlan> {
  const lock = parseLock(await site.read(LOCK_PATH));
  const plan: FilePlan = { changes: [], kept: [] };
  for (const change of compare(wanted, site, lock)) {
    if (!change.clashes || (await mayUndo(change, options))) plan.changes.push(change);
    else plan.kept.push(change.path);
  }
  for (const path of new Set([...lock.keys(), ...wanted.keys()])) {
    const text = wanted.get(path);
    if (plan.kept.includes(path)) continue;
    if (text !== undefined) lock.set(path, blobId(text));
    else if (path !== CONFIG_PATH) lock.delete(path);
  }
  const text = `${JSON.stringify(Object.fromEntries([...lock].sort()), null, 2)}\n`;
  plan.changes.push(...compare(new Map([[LOCK_PATH, text]]), site, new Map()));
  return plan;
}
