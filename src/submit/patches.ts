// Reads the diffs of a series from git. Patches and diffstats come from plumbing commands, so
// that the user's format and diff settings cannot change them.
import type { Commit } from "../git/commits.ts";
import { asLines, GitError, GitOutputTooLargeError } from "../git/git.ts";
import type { CommitRange } from "../series/range.ts";
import type { Series } from "../series/series.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { SECOND } from "../util/time.ts";
import * as messages from "./messages.ts";

export interface MailPatch {
  commit: Commit;
  /** The diffstat, then the diff. */
  diff: Buffer;
}

export interface SeriesContents {
  patches: MailPatch[];
  /** The diffstat of the whole series. */
  diffstat: string;
  /** The commit for the `base-commit:` footer. */
  base: string;
  /** The patch IDs for the `prerequisite-patch-id:` footers. */
  prerequisiteIds: string[];
  /**
   * The comparison with the previous version, if there is one. `text` is absent if the range-diff
   * is too long or git failed to produce it.
   */
  rangeDiff?: { earlier: CommitRange; current: CommitRange; text?: string };
}

export const CREATION_FACTOR = "--creation-factor=95";
const LONGEST_RANGE_DIFF = 64 * 1024;
const STAT = ["-r", "-M", "--stat=72", "--summary"];
/**
 * Fixes the length of abbreviated object IDs. By default git derives it from the number of local
 * objects, and with so few objects fetched it would be too short for the full repository.
 */
const ABBREVIATION = { "core.abbrev": "12" };

/**
 * Splits the output of `diff-tree --stdin` into one diff per commit. Each diff follows a line that
 * holds only the commit's ID, and no line inside a diff can look like that.
 */
function splitDiffs(output: Buffer, commits: readonly Commit[]): MailPatch[] {
  let start = 0;
  return commits.map((commit, index) => {
    const next = commits[index + 1];
    const end = next ? output.indexOf(`\n${next.id}\n`, start) + 1 : output.length;
    const diff = output.subarray(start + commit.id.length + 1, end);
    start = end;
    // git may print a `---` line before the diffstat. Drop it, because `patchBody` adds its own.
    const separator = "---\n";
    return { commit, diff: diff.subarray(diff.indexOf(separator) === 0 ? separator.length : 0) };
  });
}

/** Reads the diff of each commit that is not a merge. */
async function readPatches({ git, commits }: Series): Promise<MailPatch[]> {
  const nonMerges = commits.filter(({ parents }) => parents.length < 2);
  const args = ["diff-tree", "--stdin", "--always", "--root", ...STAT, "--patch", "--binary"];
  const input = asLines(nonMerges.map(({ id }) => id));
  try {
    const options = { input, config: ABBREVIATION, maxBytes: LIMITS.seriesBytes };
    return splitDiffs(await git.bytes(args, options), nonMerges);
  } catch (error) {
    throw error instanceof GitOutputTooLargeError ? new UserError(messages.seriesTooLarge) : error;
  }
}

/**
 * Reads the diffstat of the whole series. Returns "" if git fails, which happens when a merge in
 * the series brought in blobs that were not fetched.
 */
async function readDiffstat({ git, base, head }: Series): Promise<string> {
  const { code, stdout } = await git.attempt(["diff-tree", ...STAT, base, head]);
  return code ? "" : stdout.toString();
}

/** Computes the patch IDs of the commits that the series depends on but does not include. */
async function readPrerequisiteIds({ git, prerequisites }: Series): Promise<string[]> {
  if (!prerequisites.length) return [];
  const args = ["diff-tree", "--stdin", "-r", "--patch", "--full-index"];
  const input = await git.bytes(args, { input: asLines(prerequisites) });
  return (await git.lines(["patch-id", "--stable"], { input })).map((line) => line.slice(0, 40));
}

async function readRangeDiff(series: Series): Promise<SeriesContents["rangeDiff"]> {
  const { git, earlier, base, head, commits } = series;
  if (!earlier) return undefined;
  const current = { base, head, count: commits.length };
  const ranges = [earlier, current].map((range) => `${range.base}..${range.head}`);
  const options = { config: ABBREVIATION, maxBytes: LONGEST_RANGE_DIFF, timeLimit: 30 * SECOND };
  try {
    const text = await git.text(["range-diff", "--no-color", CREATION_FACTOR, ...ranges], options);
    return { earlier, current, text };
  } catch (error) {
    if (error instanceof GitError) return { earlier, current };
    throw error;
  }
}

/** Reads everything that the mails show about the commits of a series. */
export async function readContents(series: Series): Promise<SeriesContents> {
  const [patches, diffstat, prerequisiteIds, rangeDiff] = await Promise.all([
    readPatches(series),
    readDiffstat(series),
    readPrerequisiteIds(series),
    readRangeDiff(series),
  ]);
  return { patches, diffstat, base: series.publicBase, prerequisiteIds, rangeDiff };
}

/**
 * Returns the number, in the new file, of the first line that a diff changes. Returns undefined if
 * the diff has no hunk.
 */
export function firstChangedLine(diff: Buffer): number | undefined {
  const hunkOffset = diff.indexOf("\n@@ -");
  if (hunkOffset < 0) return undefined;
  // The hunk's header is followed by at most three context lines, and then by the first change.
  const hunkText = diff.toString("latin1", hunkOffset + 1, hunkOffset + 64 * 1024);
  const [header = "", ...lines] = hunkText.split("\n", 5);
  const startLine = /^@@ -\S+ \+(\d+)/.exec(header)?.[1];
  if (!startLine) return undefined;
  const contextLines = lines.findIndex((line) => !line.startsWith(" "));
  return Math.max(Number(startLine) + Math.max(contextLines, 0), 1);
}
