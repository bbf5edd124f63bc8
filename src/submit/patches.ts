// What git says about a series. Plumbing only, so that no format or diff setting changes a mail.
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
  /** Of the whole series. */
  diffstat: string;
  /** What the `base-commit:` footer names. */
  base: string;
  prerequisiteIds: string[];
  /** Absent if there is nothing to compare with. `text` is absent if it is too long. */
  rangeDiff?: { earlier: CommitRange; current: CommitRange; text?: string };
}

export const CREATION_FACTOR = "--creation-factor=95";
const LONGEST_RANGE_DIFF = 64 * 1024;
const STAT = ["-r", "-M", "--stat=72", "--summary"];
/** git would go by the few objects that were fetched, and pick too short a length for the rest. */
const ABBREVIATION = { "core.abbrev": "12" };

/** Cuts the output of `diff-tree --stdin` at the commit IDs. No line of a diff looks like one. */
function split(output: Buffer, commits: readonly Commit[]): MailPatch[] {
  let start = 0;
  return commits.map((commit, index) => {
    const next = commits[index + 1];
    const end = next ? output.indexOf(`\n${next.id}\n`, start) + 1 : output.length;
    const diff = output.subarray(start + commit.id.length + 1, end);
    start = end;
    return { commit, diff: diff.subarray(diff.indexOf("---\n") === 0 ? 4 : 0) };
  });
}

async function readPatches({ git, commits }: Series): Promise<MailPatch[]> {
  const plain = commits.filter(({ parents }) => parents.length < 2);
  const args = ["diff-tree", "--stdin", "--always", "--root", ...STAT, "--patch", "--binary"];
  const input = asLines(plain.map(({ id }) => id));
  try {
    const options = { input, config: ABBREVIATION, maxBytes: LIMITS.seriesBytes };
    return split(await git.bytes(args, options), plain);
  } catch (error) {
    throw error instanceof GitOutputTooLargeError ? new UserError(messages.seriesTooLarge) : error;
  }
}

/** Empty if it needs blobs that only a merge brought in: those were not fetched. */
async function readDiffstat({ git, base, head }: Series): Promise<string> {
  const { code, stdout } = await git.attempt(["diff-tree", ...STAT, base, head]);
  return code ? "" : stdout.toString();
}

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
  const ranges = [earlier, current].map((span) => `${span.base}..${span.head}`);
  const options = { config: ABBREVIATION, maxBytes: LONGEST_RANGE_DIFF, timeLimit: 30 * SECOND };
  try {
    const text = await git.text(["range-diff", "--no-color", CREATION_FACTOR, ...ranges], options);
    return { earlier, current, text };
  } catch (error) {
    if (error instanceof GitError) return { earlier, current };
    throw error;
  }
}

export async function readContents(series: Series): Promise<SeriesContents> {
  const [patches, diffstat, prerequisiteIds, rangeDiff] = await Promise.all([
    readPatches(series),
    readDiffstat(series),
    readPrerequisiteIds(series),
    readRangeDiff(series),
  ]);
  return { patches, diffstat, base: series.publicBase, prerequisiteIds, rangeDiff };
}

/** The line, in the new file, at which a diff first changes something. */
export function firstChangedLine(diff: Buffer): number | undefined {
  const hunk = diff.indexOf("\n@@ -");
  const start = diff.toString("latin1", hunk + 1, hunk + 64 * 1024);
  const [header = "", ...lines] = start.split("\n", 5);
  const first = /^@@ -\S+ \+(\d+)/.exec(header)?.[1];
  if (hunk < 0 || !first) return undefined;
  const context = lines.findIndex((line) => !line.startsWith(" "));
  return Math.max(Number(first) + Math.max(context, 0), 1);
}
