// Reads the maintainers' files from one commit of the base branch, with one batch of blobs.
import { posix } from "node:path";
import picomatch from "picomatch";
import type { Git } from "../git/git.ts";
import { objectSizes, parseTree, readObjects, type TreeEntry } from "../git/objects.ts";
import { fetch, fetchMissing, type Remote } from "../git/transfer.ts";
import { type Mailbox, parseMailboxes } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { decodeFile } from "../util/text.ts";
import { foldersAbove } from "./match.ts";
import * as messages from "./messages.ts";
import { hasRecipient, parseMaintainersFile } from "./parse.ts";
import type { MaintainersData, PathKind } from "./types.ts";

/** The commit to read the files from. */
export interface BaseBranchTip {
  branch: string;
  commit: string;
  /** Where to fetch missing objects. Absent if the repository is the user's own. */
  remote?: Remote;
}

const MAILMAP = ".mailmap";
/** Matches the list under a YAML file's top-level key `maintainers`. */
const YAML_MAINTAINERS = /^maintainers:.*\n((?:[ \t#-].*\n|\n)*)/m;

const isGlob = (pattern: string) => /[*?[{]/.test(pattern);

/** Fetches the base branch's last commit, without the trees that it shares with `known`. */
export async function fetchTip(git: Git, { commit, remote }: BaseBranchTip, known: string) {
  if (!remote || (await objectSizes(git, [commit])).size) return;
  const extra = [`--negotiation-tip=${known}`];
  await fetch(git, remote, {
    wants: [commit],
    depth: 1,
    filter: "blob:none",
    negotiate: true,
    extra,
  });
}

/** Lists, by path, what is in each folder on the way to one of `paths`. */
async function listFoldersAbove(git: Git, commit: string, paths: readonly string[]) {
  // `git cat-file` takes one name per line.
  const folders = ["", ...paths.flatMap(foldersAbove)].filter((name) => !/[\r\n]/.test(name));
  const trees = await readObjects(
    git,
    folders.map((folder) => `${commit}:${folder}`),
  );
  const listing = new Map<string, TreeEntry>();
  for (const [name, { type, data }] of trees) {
    if (type !== "tree") continue;
    const folder = name.slice(commit.length + 1);
    for (const [child, entry] of parseTree(data))
      listing.set(folder ? `${folder}/${child}` : child, entry);
  }
  return listing;
}

/** Lists the blob IDs of all regular files, by path. */
async function listAllFiles(git: Git, commit: string): Promise<Map<string, string>> {
  const output = await git.text(["ls-tree", "-r", "-z", commit]);
  const files = output.matchAll(/100\d{3} blob (\w{40})\t([^\0]*)\0/g);
  return new Map(Array.from(files, ([, id = "", path = ""]) => [path, id]));
}

/** Returns the people that a devicetree binding, or a YAML file like it, names as maintainers. */
function maintainersInYaml(text: string): Mailbox[] {
  const items = YAML_MAINTAINERS.exec(`${text}\n`)?.[1] ?? "";
  return [...items.matchAll(/^[ \t]*- +["']?(.*@.*)/gm)].flatMap(
    ([, item = ""]) => parseMailboxes(item.replace(/>["']/, ">")).mailboxes,
  );
}

/**
 * Reads and parses the files that `setting` names, and what else decides who gets changes to
 * `paths`. `mailmap` is the ID of that file's blob. Throws a UserError if a file is missing or broken.
 */
export async function readMaintainersData(
  git: Git,
  base: BaseBranchTip,
  setting: readonly string[],
  paths: readonly string[],
): Promise<MaintainersData & { mailmap?: string }> {
  const patterns = setting.map((pattern) => posix.normalize(pattern).replace(/^\//, ""));
  const [listing, allFiles] = await Promise.all([
    listFoldersAbove(git, base.commit, [...paths, ...patterns]),
    patterns.some(isGlob) ? listAllFiles(git, base.commit) : new Map<string, string>(),
  ]);
  const blobAt = (path: string) => {
    const entry = listing.get(path);
    return allFiles.get(path) ?? (entry?.isTree ? undefined : entry?.id);
  };
  const groups = patterns.map((pattern) => {
    const matches = picomatch(pattern, { dot: true });
    const files = blobAt(pattern)
      ? [pattern]
      : [...allFiles.keys()].filter((path) => matches(path));
    if (!files.length) throw new UserError(messages.missingFile(pattern, base.branch));
    return { pattern, files };
  });
  const files = [...new Set(groups.flatMap((group) => group.files))];
  const yamlFiles = paths.filter((path) => path.endsWith(".yaml"));
  const ids = [...files, ...yamlFiles, MAILMAP].flatMap((path) => blobAt(path) ?? []);
  if (base.remote) await fetchMissing(git, base.remote, ids);

  const sizes = await objectSizes(git, ids);
  const sizeOf = (path: string) => sizes.get(blobAt(path) ?? "");
  // A partial clone on the user's machine may lack a blob.
  const absent = files.find((path) => sizeOf(path) === undefined);
  if (absent) throw new UserError(messages.notFetched(absent, base.branch));
  if (files.reduce((sum, path) => sum + (sizeOf(path) ?? 0), 0) > LIMITS.maintainersBytes) {
    throw new UserError(messages.filesTooLarge(LIMITS.maintainersBytes));
  }
  const blobs = await readObjects(git, ids);
  const textOf = (path: string) => decodeFile(blobs.get(blobAt(path) ?? "")?.data ?? Buffer.of());
  const parsed = new Map(files.map((file) => [file, parseMaintainersFile(file, textOf(file))]));
  const empty = groups.find(
    (group) => !group.files.some((file) => parsed.get(file)?.some(hasRecipient)),
  );
  if (empty) throw new UserError(messages.noEntries(empty.pattern));

  const entries = [...parsed.values()].flat();
  const readsYaml = entries.some(({ format }) => format === "linux");
  return {
    entries,
    tree: new Map<string, PathKind>(
      Array.from(listing, ([path, { isTree }]) => [path, isTree ? "folder" : "file"]),
    ),
    namedInFile: new Map(
      readsYaml ? yamlFiles.map((path) => [path, maintainersInYaml(textOf(path))]) : [],
    ),
    mailmap: sizeOf(MAILMAP) ? blobAt(MAILMAP) : undefined,
  };
}
