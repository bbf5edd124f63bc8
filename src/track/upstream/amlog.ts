// Reads the notes in which a maintainer records the Message-ID of each applied patch.
import type { Git } from "../../git/git.ts";
import { fetch, type Remote } from "../../git/transfer.ts";
import { Notes } from "../../state/notes.ts";

export const AMLOG = "refs/notes/amlog";

/**
 * For this many commits, fetching all notes is cheaper than fetching only theirs. A project with
 * more recent commits than that has too many notes to fetch them all.
 */
const FETCH_ALL = { from: 3000, to: 15_000 };
/** How many notes are read at a time. Only their folders are in memory meanwhile. */
const NOTES_PER_READ = 5000;

/** Returns the note of each of these commits, by commit ID. `tip` is the commit of the notes ref. */
export async function readAmlog(
  git: Git,
  remote: Remote,
  tip: string,
  ids: readonly string[],
): Promise<Map<string, string>> {
  const fetchesAll = ids.length > FETCH_ALL.from && ids.length <= FETCH_ALL.to;
  await fetch(git, remote, {
    wants: [tip],
    depth: 1,
    filter: fetchesAll ? "blob:limit=1m" : "tree:0",
  });
  // A note's folder is named after the start of the commit ID, so sorted IDs share their folders.
  const sorted = ids.toSorted();
  const texts = new Map<string, string>();
  for (let start = 0; start < sorted.length; start += NOTES_PER_READ) {
    const notes = new Notes(git, remote, AMLOG);
    const some = sorted.slice(start, start + NOTES_PER_READ);
    for (const [id, text] of await notes.read(await notes.revision(tip), some)) texts.set(id, text);
    git.stopIdle();
  }
  return texts;
}
