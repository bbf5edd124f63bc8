// The two readings of the state that no job needs: all of it, and its past.
import * as z from "zod";
import type { Git } from "../../git/git.ts";
import { isObjectId, readObjects } from "../../git/objects.ts";
import { fetch, type Filter, fetchMissing, isMissingRef, type Remote } from "../../git/transfer.ts";
import { NOTES_REF } from "../../state/notes.ts";
import { textKey } from "../../state/key.ts";
import { valueOf } from "./keys.ts";

export interface Note {
  /** The object's ID for a submitted commit, and where the key cannot be found. */
  key: string;
  text: string;
}

export interface NoteChange {
  commit: string;
  date: string;
  subject: string;
  /** Of the record that was asked for. Null where it was deleted. */
  text?: string | null;
}

const TIP = "refs/state/browsed";
const named = z.object({ messageID: z.string().optional(), pullRequestURL: z.string().optional() });

/** False if there is no state yet. */
async function fetchState(git: Git, remote: Remote, depth: number, filter?: Filter) {
  try {
    await fetch(git, remote, { wants: [`+${NOTES_REF}:${TIP}`], depth, filter });
    return true;
  } catch (error) {
    if (isMissingRef(error)) return false;
    throw error;
  }
}

/** Most records name their own key. */
function keyWithin(object: string, text: string): string | undefined {
  const { messageID, pullRequestURL } = named.safeParse(valueOf(text)).data ?? {};
  const isMessageIds = text
    .trim()
    .split(/\s+/)
    .every((word) => /^[^{@]+@./.test(word));
  const found = ["", messageID, pullRequestURL].find((k) => textKey(k ?? "").object === object);
  return found ?? (isMessageIds ? object : undefined);
}

/** One object that the server lacks fails a whole fetch, so that fetch is halved. */
async function fetchKeys(git: Git, remote: Remote, ids: string[], splits = 5): Promise<void> {
  try {
    await fetch(git, remote, { wants: ids, depth: 1, filter: "tree:0" });
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    if (ids.length < 2 || !splits) return;
    const half = ids.length >> 1;
    await fetchKeys(git, remote, ids.slice(0, half), splits - 1);
    await fetchKeys(git, remote, ids.slice(half), splits - 1);
  }
}

export async function allNotes(git: Git, remote: Remote): Promise<Note[]> {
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
    return { object, text, key: keyWithin(object, text) };
  });
  const unnamed = notes.filter(({ key }) => key === undefined).map(({ object }) => object);
  await fetchKeys(git, remote, unnamed);
  const keys = await readObjects(git, unnamed);
  return notes.map(({ object, text, key }) => {
    const blob = keys.get(object);
    return { text, key: key ?? (blob?.type === "blob" ? String(blob.data).trimEnd() : object) };
  });
}

/** Newest first. With `object`, only the changes to the note on it. */
export async function changesOf(
  git: Git,
  remote: Remote,
  depth: number,
  object?: string,
): Promise<NoteChange[]> {
  if (!(await fetchState(git, remote, depth, object ? "blob:none" : "tree:0"))) return [];
  const paths = [0, 1, 2, 3, 4].map((levels) =>
    (object ?? "")
      .slice(0, levels * 2)
      .replace(/../g, "$&/")
      .concat((object ?? "").slice(levels * 2)),
  );
  const diff = ["--first-parent", "--raw", "--no-abbrev", "--no-renames", "--", ...paths];
  const log = await git.text(["log", "--format=%x00%H %cI %s", TIP, ...(object ? diff : [])]);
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
  // A note that only moved to another folder has not changed.
  return entries
    .filter(({ blob }, index) => !blob || blob !== entries[index + 1]?.blob)
    .filter(({ subject }) => object ?? subject !== "Add keys")
    .map(({ blob, ...change }) =>
      object ? { ...change, text: blob ? String(blobs.get(blob)?.data) : null } : change,
    );
}
