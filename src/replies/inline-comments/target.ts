// Describes what an inline comment is about, and translates a position in one patch into a position
// that GitHub accepts for a review comment.
import type { DiffLine, FileDiff } from "./diff.ts";

/** A line of a diff, in GitHub's terms: "LEFT" is the old file and "RIGHT" is the new one. */
export interface LineTarget {
  kind: "line";
  path: string;
  side: "LEFT" | "RIGHT";
  line: number;
}

/**
 * What a comment is about. "message" is the commit message. `Thread` is any value by which the
 * caller identifies an earlier comment.
 */
export type CommentTarget<Thread = never> =
  | LineTarget
  | { kind: "file"; path: string }
  | { kind: "thread"; thread: Thread }
  | { kind: "message" }
  | { kind: "none" };

/** The three diffs that are needed to place a comment on one commit of a pull request. */
export interface PullDiffs {
  /** The diff from the commit's parent to the commit. This is what the reviewer saw. */
  patch: readonly FileDiff[];
  /** The diff from the base of the pull request to the commit's parent. */
  before: readonly FileDiff[];
  /** The diff from the base to the commit. GitHub checks a review comment's position against it. */
  pull: readonly FileDiff[];
}

/** Returns the target for a diff line: a removed line is on the left, any other on the right. */
export function targetOf(path: string, { sign, left, right }: DiffLine): LineTarget {
  return sign === "-"
    ? { kind: "line", path, side: "LEFT", line: left }
    : { kind: "line", path, side: "RIGHT", line: right };
}

const fileAt = (diff: readonly FileDiff[], path: string) => diff.find((file) => file.path === path);

/** Returns the first line in a file's hunks that passes `test`. */
function findLine(file: FileDiff | undefined, test: (line: DiffLine) => boolean) {
  for (const { lines } of file?.hunks ?? []) {
    const line = lines.find(test);
    if (line) return line;
  }
  return undefined;
}

/** Converts a line number in the new file to the old file. Returns undefined for an added line. */
function numberBefore(file: FileDiff | undefined, number: number): number | undefined {
  const next = findLine(
    file,
    ({ sign, right }) => right > number || (right === number && sign !== "-"),
  );
  if (next)
    return next.right === number && next.sign === "+" ? undefined : number + next.left - next.right;
  // The line is after the last hunk, so it has the same shift as the end of that hunk.
  const last = file?.hunks.at(-1)?.lines.at(-1);
  return last ? number + last.left - last.right + { " ": 0, "-": 1, "+": -1 }[last.sign] : number;
}

/**
 * Translates a target in one patch to the diff of the pull request up to that patch. In that diff,
 * LEFT line numbers refer to the base. A line that one patch adds and another removes is not in it
 * at all, so a comment on such a line goes to the line that replaced it.
 */
export function placeInPull<Thread>(
  target: CommentTarget<Thread>,
  diffs: PullDiffs,
): CommentTarget<Thread> {
  if (target.kind !== "line" && target.kind !== "file") return target;
  const patch = fileAt(diffs.patch, target.path);
  const before = fileAt(diffs.before, patch?.oldPath ?? target.path);
  // A file that was renamed and then deleted has its original path in the pull request's diff.
  const file = fileAt(diffs.pull, target.path) ?? (before && fileAt(diffs.pull, before.oldPath));
  if (!file) return { kind: "none" };
  const { path } = file;
  if (target.kind === "file") return { kind: "file", path };

  const onRight = (number: number | undefined) =>
    findLine(file, ({ sign, right }) => sign !== "-" && right === number);
  let found: DiffLine | undefined;
  if (target.side === "RIGHT") {
    found = onRight(target.line);
  } else {
    const removed = findLine(patch, ({ sign, left }) => sign === "-" && left === target.line);
    const inBase = numberBefore(before, target.line);
    found =
      findLine(
        file,
        ({ sign, left, text }) => sign !== "+" && left === inBase && text === removed?.text,
      ) ??
      onRight(removed?.right) ??
      onRight(removed && removed.right - 1);
  }
  return found ? targetOf(path, found) : { kind: "file", path };
}
