// Finds files that are too large to diff. git needs about 40 bytes of memory for each line, so this
// must run before any command that compares contents.
import { blobsOf, type FileChange } from "../git/commits.ts";
import type { Git } from "../git/git.ts";
import { objectSizes } from "../git/objects.ts";
import { LIMITS } from "../util/limits.ts";

type ChangesByCommit = ReadonlyMap<string, FileChange[]>;

export interface LargeFile {
  commit: string;
  path: string;
  bytes: number;
}

/** git treats a file as binary if it has a NUL among this many first bytes. */
const BINARY_PROBE = 8000;

/** Returns the number of lines of a blob, but stops counting above the limit. A binary one has none. */
async function countLines(git: Git, blob: string): Promise<number> {
  const data = await git.bytes(["cat-file", "blob", blob]);
  if (data.subarray(0, BINARY_PROBE).includes(0)) return 0;
  let lines = 0;
  let end = data.indexOf(0x0a);
  for (; end >= 0 && lines <= LIMITS.fileLines; end = data.indexOf(0x0a, end + 1)) lines++;
  return lines;
}

/** Returns the first changed file that has too many bytes or lines, before or after its change. */
export async function findFileTooLargeToDiff(
  git: Git,
  changes: ChangesByCommit,
): Promise<LargeFile | undefined> {
  for (const [blob, bytes] of await objectSizes(git, blobsOf(changes))) {
    if (bytes <= LIMITS.fileLines) continue;
    if (bytes <= LIMITS.fileBytes && (await countLines(git, blob)) <= LIMITS.fileLines) continue;
    for (const [commit, files] of changes) {
      const file = files.find(({ before, after }) => before === blob || after === blob);
      if (file) return { commit, path: file.path, bytes };
    }
  }
  return undefined;
}

/**
 * Returns the first text file that makes a patch larger than `maxBytes`, judged by sizes alone: the
 * file grows or shrinks by that much, and so does the whole commit, which rules out a rename.
 */
export async function findFileTooLargeToMail(
  git: Git,
  changes: ChangesByCommit,
  maxBytes: number,
): Promise<LargeFile | undefined> {
  const sizes = await objectSizes(git, blobsOf(changes));
  const growthOf = ({ before = "", after = "" }: FileChange) =>
    (sizes.get(after) ?? 0) - (sizes.get(before) ?? 0);
  for (const [commit, files] of changes) {
    const total = files.reduce((sum, file) => sum + growthOf(file), 0);
    if (Math.abs(total) <= maxBytes) continue;
    for (const file of files.filter((one) => growthOf(one) * Math.sign(total) > maxBytes)) {
      const blob = (total > 0 ? file.after : file.before) ?? "";
      const bytes = Math.abs(growthOf(file));
      if (await countLines(git, blob)) return { commit, path: file.path, bytes };
    }
  }
  return undefined;
}
