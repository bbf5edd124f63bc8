// Finds the patch that a review comment's line is from. GitHub shows the line in the diff of the
// whole pull request, where any patch may have changed it, and others may have moved it since.
import { type DiffLine, parseDiff } from "../inline-comments/index.ts";

export interface DiffPosition {
  path: string;
  line?: number;
  side: "LEFT" | "RIGHT";
  /** GitHub's excerpt of the diff, which ends at the line. */
  hunk: string;
}

/** How many lines above a line are compared, and how many are quoted. */
const COMPARED = 4;
const QUOTED = 20;

/** The last lines up to `end` that are on that side, nearest first. */
function above(lines: readonly DiffLine[], end: number, side: DiffPosition["side"]): string[] {
  const other = side === "LEFT" ? "+" : "-";
  const near = lines.slice(Math.max(end - QUOTED, 0), end).filter(({ sign }) => sign !== other);
  return near
    .slice(-COMPARED)
    .map(({ text }) => text.trimEnd())
    .reverse();
}

/** Takes the patches oldest first. Gives the best one, with its diff down to the line. */
export function findHunk<Patch extends { diff: string }>(
  patches: readonly Patch[],
  spot: DiffPosition,
): { patch: Patch; quote: string } | undefined {
  const shown = parseDiff(`diff --git a/x b/x\n${spot.hunk}`)[0]?.hunks.at(-1)?.lines ?? [];
  const wanted = spot.line === undefined ? undefined : shown.at(-1);
  const neighbours = above(shown, shown.length - 1, spot.side);
  let best: { patch: Patch; quote: () => string[]; score: number } | undefined;
  for (const patch of patches) {
    const file = parseDiff(patch.diff).find(({ path, oldPath }) =>
      [path, oldPath].includes(spot.path),
    );
    if (!file) continue;
    const [title = ""] = file.header;
    if (!wanted) best = { patch, quote: () => [title], score: 0 };
    for (const { header, lines } of file.hunks) {
      lines.forEach((line, index) => {
        if (line.text.trimEnd() !== wanted?.text.trimEnd()) return;
        const agreeing = above(lines, index, spot.side).filter((text, n) => text === neighbours[n]);
        const distance = Math.abs(
          spot.side === "LEFT" ? line.left - wanted.left : line.right - wanted.right,
        );
        const score =
          (line.sign === wanted.sign ? COMPARED + 1 : 0) + agreeing.length + 1 / (2 + distance);
        const quote = () => {
          const start = Math.max(index + 1 - QUOTED, 0);
          const body = lines.slice(start, index + 1).map(({ sign, text }) => sign + text);
          return [title, header, ...(start ? ["[...]"] : []), ...body];
        };
        if (score >= (best?.score ?? 0)) best = { patch, quote, score };
      });
    }
  }
  return best && { patch: best.patch, quote: best.quote().join("\n") };
}
