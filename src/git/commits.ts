import { oneLine } from "../util/text.ts";
import { asLines, type Git, GitError } from "./git.ts";
import { type GitObject, readObjects } from "./objects.ts";

export interface Signature {
  name: string;
  address: string;
  /** Unix time in seconds. */
  time: number;
  /** Such as "+0100". */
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
  /** Decoded as UTF-8: for matching and showing, not for building a patch. */
  path: string;
  /** Blob IDs. Absent where the file is, and for a submodule. */
  before?: string;
  after?: string;
}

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

/** Text in the charset that the commit declares. Bytes that are not valid UTF-8 count as Latin-1. */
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

/** In the order given. Parents are the true ones, also at the edge of a shallow history. */
export async function readCommits(git: Git, ids: readonly string[]): Promise<Commit[]> {
  const objects = await readObjects(git, ids);
  return ids.map((id) => {
    const object = objects.get(id);
    if (object?.type !== "commit") throw new GitError(["cat-file"], `there is no commit ${id}`);
    return parseCommit(object);
  });
}

/** What each commit changes against its parent, from trees alone. A merge changes nothing. */
export async function changedFiles(
  git: Git,
  ids: readonly string[],
): Promise<Map<string, FileChange[]>> {
  const changes = new Map(ids.map((id): [string, FileChange[]] => [id, []]));
  if (!ids.length) return changes;
  const args = ["diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--no-abbrev"];
  const fields = (await git.text(args, { input: asLines(changes.keys()) })).split("\0");
  const blob = (mode = "", id = "") => (/^:?1[02]0/.test(mode) ? id : undefined);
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

/** The blobs that a diff of these changes reads. */
export const blobsOf = (changes: ReadonlyMap<string, FileChange[]>): string[] =>
  [...changes.values()].flat().flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
