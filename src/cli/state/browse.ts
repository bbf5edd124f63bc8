// Reads all records of the state, and its history. Only the `state` command needs these.
import * as z from "zod";
import type { Git } from "../../git/git.ts";
import { isObjectId, readObjects } from "../../git/objects.ts";
import { fetch, type Filter, fetchMissing, isMissingRef, type Remote } from "../../git/transfer.ts";
import { NOTES_REF } from "../../state/notes.ts";
import { textKey } from "../../state/key.ts";
import { valueOf } from "./keys.ts";

export interface Note {
  /** The record's key. For a submitted commit, or if the key is not found, it is the object ID. */
  key: string;
  text: string;
}

/** One commit in the history of the state. */
export interface NoteChange {
  commit: string;
  date: string;
  subject: string;
  /** The requested record's text after this commit. Null if the commit deleted the record. */
  text?: string | null;
}

const TIP = "refs/state/browsed";
const keyFields = z.object({
  messageID: z.string().optional(),
  pullRequestURL: z.string().optional(),
});

/** Fetches the notes ref to `TIP`. Returns false if the mirror has no state yet. */
async function fetchState(git: Git, remote: Remote, depth: number, filter?: Filter) {
  try {
    await fetch(git, remote, { wants: [`+${NOTES_REF}:${TIP}`], depth, filter });
    return true;
  } catch (error) {
    if (isMissingRef(error)) return false;
    throw error;
  }
}

/**
 * Finds a note's key without fetching it. Most records contain their own key, which must hash to
 * the object that the note is on. A note that only lists Message-IDs is on a commit.
 */
function keyFromText(object: string, text: string): string | undefined {
  const { messageID, pullRequestURL } = keyFields.safeParse(valueOf(text)).data ?? {};
  const isMessageIds = text
    .trim()
    .split(/\s+/)
    .every((word) => /^[^{@]+@./.test(word));
  const found = ["", messageID, pullRequestURL].find((k) => textKey(k ?? "").object === object);
  return found ?? (isMessageIds ? object : undefined);
}

/**
 * Fetches the blobs that hold the keys. The whole fetch fails if the server lacks one object, so a
 * failed fetch is retried in two halves, at most `splits` levels deep.
 */
async function fetchKeys(git: Git, remote: Remote, ids: string[], splits = 5): Promise<void> {
  try {
    await fetch(git, remote, { wants: ids, depth: 1, filter: "tree:0" });
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    if (ids.length < 2 || !splits) return;
    const half = Math.floor(ids.length / 2);
    await fetchKeys(git, remote, ids.slice(0, half), splits - 1);
    await fetchKeys(git, remote, ids.slice(half), splits - 1);
  }
}

/** Fetches every record of the state, with its key. */
export async function listNotes(git: Git, remote: Remote): Promise<Note[]> {
  if (!(await fetchState(git, remote, 1))) return [];
  const entries = (await git.lines(["ls-tree", "-r", "--format=%(objectname)%(path)", TIP]))
    .map((line) => ({ blob: line.slice(0, 40), object: line.slice(40).replaceAll("/", "") }))
    .filter(({ object }) => isObjectId(object));
  const blobs = await readObjects(
    git,
    entries.map(({ blob }) => blob),
  );
  const notes = entries.map(({ blob, object }) => {
    const text = String(blobs.get(blob)?.data ?? "");
    return { object, text, key: keyFromText(object, text) };
  });
  const unnamed = notes.filter(({ key }) => key === undefined).map(({ object }) => object);
  await fetchKeys(git, remote, unnamed);
  const keys = await readObjects(git, unnamed);
  return notes.map(({ object, text, key }) => {
    const blob = keys.get(object);
    return { text, key: key ?? (blob?.type === "blob" ? String(blob.data).trimEnd() : object) };
  });
}

/** Returns the paths that a note can have. git puts it in up to four levels of two-digit folders. */
function possibleNotePaths(object: string): string[] {
  return [0, 1, 2, 3, 4].map((levels) => {
    const folders = object.slice(0, levels * 2).replace(/../g, "$&/");
    return folders + object.slice(levels * 2);
  });
}

/** Lists the changes to the state, newest first. With `objects`, only the changes to their notes. */
export async function listChanges(
  git: Git,
  remote: Remote,
  depth: number,
  objects?: string[],
): Promise<NoteChange[]> {
  if (!(await fetchState(git, remote, depth, objects ? "blob:none" : "tree:0"))) return [];
  const paths = objects?.flatMap(possibleNotePaths) ?? [];
  const diff = ["--first-parent", "--raw", "--no-abbrev", "--no-renames", "--", ...paths];
  const log = await git.text(["log", "--format=%x00%H %cI %s", TIP, ...(objects ? diff : [])]);
  const entries = log
    .split("\0")
    .slice(1)
    .map((entry) => {
      const [, commit = "", date = "", subject = ""] = /^(\w+) (\S+) (.*)/.exec(entry) ?? [];
      return { commit, date, subject, blob: /^:\d+ \d+ \w+ (\w+) [AM]/m.exec(entry)?.[1] };
    });
  const ids = entries.flatMap(({ blob }) => blob ?? []);
  await fetchMissing(git, remote, ids);
  const blobs = await readObjects(git, ids);
  // Skip the commits that only moved the note to another folder, or only stored keys.
  return entries
    .filter(({ blob }, index) => !blob || blob !== entries[index + 1]?.blob)
    .filter(({ subject }) => objects !== undefined || subject !== "Add keys")
    .map(({ blob, ...change }) =>
      objects ? { ...change, text: blob ? String(blobs.get(blob)?.data) : null } : change,
    );
}
