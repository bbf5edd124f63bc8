import { createHash } from "node:crypto";
import { asLines, type Git } from "./git.ts";

export interface GitObject {
  id: string;
  type: string;
  data: Buffer;
}

export interface TreeEntry {
  id: string;
  isTree: boolean;
}

export const isObjectId = (text: string): boolean => /^[0-9a-f]{40}$/.test(text);

/** Computes the ID that git gives to a blob with this content. */
export const blobId = (content: string): string =>
  createHash("sha1")
    .update(`blob ${Buffer.byteLength(content)}\0`)
    .update(content)
    .digest("hex");

/**
 * Reads objects, by ID or revision, with one git process. Missing objects are left out of the map.
 */
export async function readObjects(
  git: Git,
  names: Iterable<string>,
): Promise<Map<string, GitObject>> {
  const wanted = new Set(names);
  if (!wanted.size) return new Map();
  const output = await git.bytes(["cat-file", "--batch", "--buffer"], { input: asLines(wanted) });
  return parseBatch(output, wanted);
}

/**
 * Parses the output of `cat-file --batch` for these names, which must be in the order of the input.
 */
export function parseBatch(output: Buffer, wanted: Iterable<string>): Map<string, GitObject> {
  const objects = new Map<string, GitObject>();
  let offset = 0;
  for (const name of wanted) {
    const end = output.indexOf("\n", offset);
    const [, id, type, size] =
      /^(\w{40}) (\w+) (\d+)$/.exec(output.toString("utf8", offset, end)) ?? [];
    offset = end + 1;
    if (!id || !type) continue;
    objects.set(name, { id, type, data: output.subarray(offset, offset + Number(size)) });
    offset += Number(size) + 1;
  }
  return objects;
}

/** Returns the size of each object. Objects that are missing locally are left out of the map. */
export async function objectSizes(git: Git, ids: Iterable<string>): Promise<Map<string, number>> {
  const input = asLines(new Set(ids));
  if (!input) return new Map();
  const args = ["cat-file", "--batch-check=%(objectname) %(objectsize)", "--buffer"];
  const found = (await git.text(args, { input })).matchAll(/^(\w+) (\d+)$/gm);
  return new Map([...found].map(([, id = "", size]) => [id, Number(size)]));
}

/** Parses a tree object into its entries by name. Each is `<mode> <name>\0<20 bytes of ID>`. */
export function parseTree(data: Buffer): Map<string, TreeEntry> {
  const entries = new Map<string, TreeEntry>();
  for (let offset = 0; offset < data.length;) {
    const space = data.indexOf(0x20, offset);
    const end = data.indexOf(0, space);
    const isTree = data.toString("latin1", offset, space) === "40000";
    offset = end + 21;
    entries.set(data.toString("utf8", space + 1, end), {
      id: data.toString("hex", end + 1, offset),
      isTree,
    });
  }
  return entries;
}

/** Formats text as a `data` command of `git fast-import`. */
export const importData = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;

/** Runs a `git fast-import` stream, and returns the ID of the last commit with the mark `:1`. */
export function importCommits(git: Git, stream: string): Promise<string> {
  const args = ["fast-import", "--quiet", "--force", "--date-format=raw-permissive"];
  return git.text(args, {
    input: `${stream}get-mark :1\n`,
    config: { "fastimport.unpackLimit": "0" },
  });
}
