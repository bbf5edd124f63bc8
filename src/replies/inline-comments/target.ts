// What a remark is about, and where GitHub will take it.
import type { DiffLine, FileDiff } from "./diff.ts";

export interface LineTarget {
  kind: "line";
  path: string;
  side: "LEFT" | "RIGHT";
  line: number;
}

/** `Thread` is whatever the caller knows an earlier remark by. */
export type CommentTarget<Thread = never> =
  | LineTarget
  | { kind: "file"; path: string }
  | { kind: "thread"; thread: Thread }
  | { kind: "message" }
  | { kind: "none" };

export interface PullDiffs {
  /** From the commit's parent to the commit: what the reviewer saw. */
  patch: readonly FileDiff[];
  /** From the base of the pull request to the commit's parent. */
  before: readonly FileDiff[];
  /** From the base to the commit: what GitHub checks a review comment against. */
  pull: readonly FileDiff[];
}

export function targetOf(path: string, { sign, left, right }: DiffLine): LineTarget {
  return sign === "-"
    ? { kind: "line", path, side: "LEFT", line: left }
    : { kind: "line", path, side: "RIGHT", line: right };
}

const fileAt = (diff: readonly FileDiff[], path: string) => diff.find((file) => file.path === path);

/** The first line of a file's hunks that passes `test`. */
function findLine(file: FileDiff | undefined, test: (line: DiffLine) => boolean) {
  for (const { lines } of file?.hunks ?? []) {
    const line = lines.find(test);
    if (line) return line;
  }
  return undefined;
}

/** The number that a line had before this change. Undefined if the change added it. */
function numberBefore(file: FileDiff | undefined, number: number): number | undefined {
  const next = findLine(
    file,
    ({ sign, right }) => right > number || (right === number && sign !== "-"),
  );
  if (next)
    return next.right === number && next.sign === "+" ? undefined : number + next.left - next.right;
  const last = file?.hunks.at(-1)?.lines.at(-1);
  return last ? number + last.left - last.right + { " ": 0, "-": 1, "+": -1 }[last.sign] : number;
}

/**
 * Moves a target from a patch into the diff of the pull request up to that patch. There, LEFT lines
 * are counted in the base, and a line that one patch adds and another removes does not exist: a
 * remark on it goes to the line that took its place.
 */
export function placeInPull<Thread>(
  target: CommentTarget<Thread>,
  diffs: PullDiffs,
): CommentTarget<Thread> {
  if (target.kind !== "line" && target.kind !== "file") return target;
  const patch = fileAt(diffs.patch, target.path);
  const before = fileAt(diffs.before, patch?.oldPath ?? target.path);
  // A file that was renamed and then deleted goes by its first name.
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
