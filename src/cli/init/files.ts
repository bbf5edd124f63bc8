// Decides which files init adds, updates and removes, without overwriting a user's changes.
import * as z from "zod";
import { CONFIG_PATH } from "../../config/parse.ts";
import { blobId } from "../../git/objects.ts";
import { JOB_NAMES, readPackageFile, readPackageFolder, WORKFLOWS } from "../package.ts";
import { confirm } from "../terminal.ts";
import { forEnterpriseServer } from "./enterprise.ts";
import {
  findUnwantedCatchUps,
  KEEP_ALIVE_NOTE,
  KEEP_ALIVE_PATH,
  readKeepAlive,
} from "./optional-workflows.ts";
import type { InitOptions } from "./options.ts";
import { type Configuration, SCHEMA_NAME } from "./configuration.ts";

/**
 * The lock file, which holds the blob ID of each file as init last wrote it. A file with any other
 * content was changed by a user.
 */
export const LOCK_PATH = ".github/gitgitgadget.lock";
/** The folder in the mirror that holds a copy of this package, unless --uses is given. */
export const COPY_FOLDER = ".github/gitgitgadget";

/** The file in dist/ in which the bundler lists the files that each entry point loads. */
const MANIFEST = "manifest.json";
const manifestSchema = z.looseRecord(z.enum(JOB_NAMES), z.array(z.string()));

/** The current files of a folder or a branch. */
export interface FileTree {
  /** Returns the file's git blob ID, or undefined if there is no such file. */
  idOf(path: string): string | undefined;
  read(path: string): Promise<Buffer | undefined>;
}

export interface PlannedFile {
  path: string;
  verb: "add" | "update" | "remove";
  text?: string;
  /** True if this change would undo a user's edit or deletion. */
  undoesUserChange: boolean;
}

export interface FilePlan {
  changes: PlannedFile[];
  /** The paths that init leaves alone because a user changed them. */
  kept: string[];
  /** Sentences about the optional workflows, to show with the plan. */
  notes: string[];
}

/** Puts `folder` in front of the path of each file. */
const inFolder = (folder: string, files: Iterable<[string, string]>) =>
  [...files].map(([path, text]): [string, string] => [`${folder}/${path}`, text]);

/**
 * Returns the files of dist/ that the actions need: the bundles that the bundler's manifest lists
 * for them, and the data files. Code that only the command line loads is left out.
 */
function actionBundles(): Map<string, string> {
  const manifest = manifestSchema.parse(JSON.parse(readPackageFile(`dist/${MANIFEST}`)));
  const bundles = new Set(JOB_NAMES.flatMap((name) => manifest[name]));
  const isDataFile = (path: string) => !path.endsWith(".js") && path !== MANIFEST;
  const files = [...readPackageFolder("dist")];
  return new Map(files.filter(([path]) => bundles.has(path) || isDataFile(path)));
}

/** Returns the files of the package's copy in the mirror, as pairs of path and text. */
function packageCopy(): [string, string][] {
  return inFolder(COPY_FOLDER, [
    ...inFolder("actions", readPackageFolder("actions")),
    ...inFolder("dist", actionBundles()),
    ["LICENSE", readPackageFile("LICENSE")],
    // Many projects ignore every folder that is called dist or vendor.
    [".gitignore", "!*\n"],
    [".gitattributes", "* linguist-vendored\n"],
  ]);
}

/**
 * Returns every file that an installation should have, as a map from path to text. With `uses`
 * (owner/repo@ref), the workflows use that published package instead of a copy.
 */
export function wantedFiles({ text, main }: Configuration, uses?: string): Map<string, string> {
  const [repository, ref] = uses?.split("@") ?? [];
  const withPackageRef = (workflow: string) =>
    repository && ref
      ? workflow.replace(/\$\/\.github\/gitgitgadget(\/\S+)/g, `${repository}$1@${ref}`)
      : workflow;
  const workflows = inFolder(WORKFLOWS, readPackageFolder("examples/workflows"));
  return new Map([
    ...(text === undefined ? [] : [[CONFIG_PATH, text] as const]),
    [`.github/${SCHEMA_NAME}`, readPackageFile("config.schema.json")],
    ...workflows.map(([path, workflow]) => [path, withPackageRef(workflow)] as const),
    ["README.md", readPackageFile("examples/default-branch.md").replaceAll("{main}", () => main)],
    ...(uses ? [] : packageCopy()),
  ]);
}

/**
 * Parses the lock file. An invalid one counts as empty, so every file is treated as a user's. Paths
 * that init never writes are dropped, so that an edited lock cannot make init remove them.
 */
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

/** Lists the changes that turn `tree` into `wanted`. Only files in the lock are ever removed. */
function diffFiles(
  wanted: Map<string, string>,
  tree: FileTree,
  lock: Map<string, string>,
): PlannedFile[] {
  const obsolete = [...lock.keys()].filter((path) => !wanted.has(path) && path !== CONFIG_PATH);
  return [...wanted.keys(), ...obsolete].flatMap((path) => {
    const [text, id] = [wanted.get(path), tree.idOf(path)];
    const wantedId = text === undefined ? undefined : blobId(text);
    if (id === wantedId) return [];
    const writeVerb = id ? "update" : "add";
    const verb = text === undefined ? "remove" : writeVerb;
    // Always restore the package's files and the configuration: the workflows cannot run without
    // them.
    const needed = !id && (path.startsWith(`${COPY_FOLDER}/`) || path === CONFIG_PATH);
    return { path, verb, text, undoesUserChange: id !== lock.get(path) && !needed };
  });
}

/** Decides whether a user's change may be undone. Asks if there is a terminal. */
async function mayUndoUserChange(
  { path, verb }: PlannedFile,
  options: InitOptions,
): Promise<boolean> {
  if (options.overwrite) return true;
  // Do not ask on a pipe: a piped "y" is meant for the plan, and an open pipe would block forever.
  if (options.yes || options.dryRun || !process.stdin.isTTY) return false;
  const question = {
    add: `Someone removed ${path}. Write it again?`,
    update: `Someone wrote or changed ${path}. Replace it?`,
    remove: `${path} is no longer needed, but someone changed it. Remove it?`,
  }[verb];
  return (await confirm(question)) ?? false;
}

/** Plans the file changes, including the new lock file. Asks before undoing a user's change. */
export async function planFiles(
  standardFiles: Map<string, string>,
  tree: FileTree,
  options: InitOptions,
): Promise<FilePlan> {
  const lock = parseLock(await tree.read(LOCK_PATH));
  const plan: FilePlan = { changes: [], kept: [], notes: [] };
  const wanted = new Map(standardFiles);
  const hasKeepAlive = !!tree.idOf(KEEP_ALIVE_PATH);
  if (options.keepAlive ?? hasKeepAlive) wanted.set(KEEP_ALIVE_PATH, readKeepAlive());
  if (hasKeepAlive && options.keepAlive === undefined) plan.notes.push(KEEP_ALIVE_NOTE);
  // With --keep-alive, the file is written even if someone removed it earlier.
  if (!hasKeepAlive) lock.delete(KEEP_ALIVE_PATH);
  if (options.enterpriseServer) {
    for (const [path, text] of wanted) wanted.set(path, forEnterpriseServer(path, text));
  }
  for (const change of diffFiles(wanted, tree, lock)) {
    if (!change.undoesUserChange || (await mayUndoUserChange(change, options)))
      plan.changes.push(change);
    else plan.kept.push(change.path);
  }
  for (const [path, note] of await findUnwantedCatchUps(plan.kept, (file) => tree.read(file))) {
    if (tree.idOf(path) ?? lock.get(path)) continue;
    wanted.delete(path);
    plan.changes = plan.changes.filter((change) => change.path !== path);
    plan.notes.push(note);
  }
  for (const path of new Set([...lock.keys(), ...wanted.keys()])) {
    const text = wanted.get(path);
    if (plan.kept.includes(path)) continue;
    if (text !== undefined) lock.set(path, blobId(text));
    else if (path !== CONFIG_PATH) lock.delete(path);
  }
  const text = `${JSON.stringify(Object.fromEntries([...lock].sort()), null, 2)}\n`;
  plan.changes.push(...diffFiles(new Map([[LOCK_PATH, text]]), tree, new Map()));
  return plan;
}
