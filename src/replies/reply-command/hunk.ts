// Finds the patch that the line of a review comment comes from. GitHub shows the line in the diff
// of the whole pull request, where any patch may have changed it and later patches may have moved
// it.
import { type DiffLine, parseDiff } from "../inline-comments/index.ts";

/** Where a review comment is in GitHub's diff. `line` is absent for a comment on a whole file. */
export interface DiffPosition {
  path: string;
  line?: number;
  side: "LEFT" | "RIGHT";
  /** GitHub's excerpt of the diff. Its last line is the line that was commented on. */
  hunk: string;
}

/** How many preceding lines are compared, to tell equal lines apart. */
const COMPARED_LINES = 4;
/** The most lines of a hunk that are quoted in the reply. */
const QUOTED_LINES = 20;
/** The position of a patch's n-th file is n times this. No file's diff has as many lines. */
const POSITIONS_A_FILE = 1e9;

/** Returns the texts of the last few lines before `end` on one side of a diff, nearest first. */
function precedingLines(
  lines: readonly DiffLine[],
  end: number,
  side: DiffPosition["side"],
): string[] {
  const other = side === "LEFT" ? "+" : "-";
  const near = lines
    .slice(Math.max(end - QUOTED_LINES, 0), end)
    .filter(({ sign }) => sign !== other);
  return near
    .slice(-COMPARED_LINES)
    .map(({ text }) => text.trimEnd())
    .reverse();
}

/**
 * Finds the patch that best matches a position, and returns it with a quote of its hunk up to that
 * line. The line's text must be equal. Then the same sign counts most, then equal preceding lines,
 * then a close line number. `patches` are oldest first, and the later one wins a tie.
 * `position` grows by one with each line of the patch's diff.
 */
export function findHunk<Patch extends { diff: string }>(
  patches: readonly Patch[],
  position: DiffPosition,
): { patch: Patch; quote: string; position: number } | undefined {
  const shown = parseDiff(`diff --git a/x b/x\n${position.hunk}`)[0]?.hunks.at(-1)?.lines ?? [];
  const wanted = position.line === undefined ? undefined : shown.at(-1);
  const neighbours = precedingLines(shown, shown.length - 1, position.side);
  let best: { patch: Patch; quote: () => string[]; score: number; at: number } | undefined;
  for (const patch of patches) {
    const files = parseDiff(patch.diff);
    const file = files.find(({ path, oldPath }) => [path, oldPath].includes(position.path));
    if (!file) continue;
    const [title = ""] = file.header;
    let at = files.indexOf(file) * POSITIONS_A_FILE;
    if (!wanted) best = { patch, quote: () => [title], score: 0, at };
    for (const { header, lines } of file.hunks) {
      lines.forEach((line, index) => {
        at++;
        if (line.text.trimEnd() !== wanted?.text.trimEnd()) return;
        const agreeing = precedingLines(lines, index, position.side).filter(
          (text, n) => text === neighbours[n],
        );
        const distance = Math.abs(
          position.side === "LEFT" ? line.left - wanted.left : line.right - wanted.right,
        );
        const score =
          (line.sign === wanted.sign ? COMPARED_LINES + 1 : 0) +
          agreeing.length +
          1 / (2 + distance);
        const quote = () => {
          const start = Math.max(index + 1 - QUOTED_LINES, 0);
          const body = lines.slice(start, index + 1).map(({ sign, text }) => sign + text);
          return [title, header, ...(start ? ["[...]"] : []), ...body];
        };
        if (score >= (best?.score ?? 0)) best = { patch, quote, score, at };
      });
    }
  }
  return best && { patch: best.patch, quote: best.quote().join("\n"), position: best.at };
}

/** Removes from a quote of `findHunk` what the `previous` one, `distance` lines above, has shown. */
export function withoutOverlap(quote: string, previous: string, distance: number): string {
  const [title, header = "", ...body] = quote.split("\n");
  const [previousTitle, previousHeader] = previous.split("\n");
  if (title !== previousTitle) return quote;
  const lines =
    header === previousHeader ? body.slice(Math.max(body.length - distance, 0)) : [header, ...body];
  return lines.join("\n");
}

/** Quotes the end of GitHub's excerpt, for a line that none of the sent patches has. */
export const quoteOfUnsentLine = ({ path, line, hunk }: DiffPosition): string =>
  [`${path}:`, ...(line === undefined ? [] : hunk.split("\n").slice(-COMPARED_LINES))].join("\n");
