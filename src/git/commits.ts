import { oneLine } from "../util/text.ts";
import { asLines, type Git, GitError } from "./git.ts";
import { type GitObject, readObjects } from "./objects.ts";

/** The author or committer of a commit, with the time. */
export interface Signature {
  name: string;
  address: string;
  /** Unix time in seconds. */
  time: number;
  /** The time zone, such as "+0100". */
  zone: string;
}

export interface Commit {
  id: string;
  tree: string;
  parents: string[];
  author: Signature;
  committer: Signature;
  /** The whole message, decoded. */
  message: string;
  /** The first paragraph on one line, as git shows it. */
  subject: string;
}

export interface FileChange {
  /** The path, decoded as UTF-8. Use it for matching and display, never for building a patch. */
  path: string;
  /** The blob IDs before and after the change. Absent for a missing file and for a submodule. */
  before?: string;
  after?: string;
}

/** Parses `Name <address> time zone`, and tolerates missing parts. */
function parseSignature(line = ""): Signature {
  const open = line.indexOf("<");
  const close = line.indexOf(">", open);
  const [time = "0", zone = "+0000"] = line
    .slice(line.lastIndexOf(">") + 1)
    .trim()
    .split(" ");
  const name = line.slice(0, Math.max(open, 0)).trim();
  return { name, address: line.slice(open + 1, close), time: Number(time) || 0, zone };
}

/** Decodes text in the commit's declared charset. Falls back to Latin-1 if that fails. */
function decode(data: Buffer, charset = "utf-8"): string {
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(data);
  } catch {
    return data.toString("latin1");
  }
}

function parseCommit({ id, data }: Pick<GitObject, "id" | "data">): Commit {
  const blank = data.indexOf("\n\n");
  const head = blank < 0 ? data : data.subarray(0, blank);
  const charset = /\nencoding (\S+)/.exec(head.toString("latin1"))?.[1];
  const lines = decode(head, charset).split("\n");
  const field = (name: string) =>
    lines.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
  const message = decode(data.subarray(head.length + 2), charset);
  return {
    id,
    tree: field("tree")[0] ?? "",
    parents: field("parent"),
    author: parseSignature(field("author")[0]),
    committer: parseSignature(field("committer")[0]),
    message,
    subject: oneLine(message.trimStart().split(/\n[ \t\r]*\n/, 1)[0] ?? ""),
  };
}

/**
 * Reads commits in the order of `ids`. Unlike `git log`, it also gives the parents of a commit at
 * the boundary of a shallow history.
 */
export async function readCommits(git: Git, ids: readonly string[]): Promise<Commit[]> {
  const objects = await readObjects(git, ids);
  return ids.map((id) => {
    const object = objects.get(id);
    if (object?.type !== "commit") throw new GitError(["cat-file"], `there is no commit ${id}`);
    return parseCommit(object);
  });
}

/** Lists the files that each commit changes. It needs no blobs. The list of a merge is empty. */
export async function changedFiles(
  git: Git,
  ids: readonly string[],
): Promise<Map<string, FileChange[]>> {
  const changes = new Map(ids.map((id): [string, FileChange[]] => [id, []]));
  if (!ids.length) return changes;
  const args = ["diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--no-abbrev"];
  const fields = (await git.text(args, { input: asLines(changes.keys()) })).split("\0");
  /** Returns `id` if the mode is that of a file (100…) or a symbolic link (120…). */
  const blob = (mode = "", id = "") => (/^:?1[02]0/.test(mode) ? id : undefined);
  // The output has a commit ID, then a `:<modes> <IDs> <status>` field and a path for each file.
  let current: FileChange[] | undefined;
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index] ?? "";
    if (!field.startsWith(":")) {
      current = changes.get(field);
      continue;
    }
    const [oldMode, newMode, oldId, newId] = field.split(" ");
    const path = fields[++index] ?? "";
    current?.push({ path, before: blob(oldMode, oldId), after: blob(newMode, newId) });
  }
  return changes;
}

/** Lists the blobs that git needs to show these changes as a diff. */
export const blobsOf = (changes: ReadonlyMap<string, FileChange[]>): string[] =>
  [...changes.values()]
    .flat()
    .flatMap(({ before, after }) => [before, after])
    .filter((id) => id !== undefined);
