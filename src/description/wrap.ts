// Wraps the lines of one paragraph to a width, and changes as few lines as possible.
import { columns } from "../util/columns.ts";

/**
 * A placeholder for a space at which a line should not break. `normalize` removes NUL from the
 * input, so it cannot be confused with real text.
 */
export const NO_BREAK = "\0";

/**
 * The range of widths at which editors wrap lines. A shorter or longer line was ended on purpose.
 */
const EDITOR_WIDTH = { from: 55, to: 100 };

const WIDE = "\\p{Script=Han}\\p{Script=Hiragana}\\p{Script=Katakana}";
const WIDE_OR_STOP = new RegExp(`[${WIDE}、。，！？）」』]`, "u");
/**
 * Matches where Chinese or Japanese text may break: between characters, but not after an opening
 * bracket or before a closing one.
 */
const WIDE_BREAK = new RegExp(`(?<=${WIDE_OR_STOP.source})(?=[${WIDE}（「『])`, "u");

const TRAILER = /^\s*([a-z-]{1,40}-by: |cc: [^@]*@|fixes: ([\da-f]{7}|\S*#\d)|[a-z-]{1,40}: \S+$)/i;
/** Matches a line whose layout matters: a table, a diagram or a shell prompt. */
const DIAGRAM = /\S\t|[^\s.!?] {3}|\S {4}|[\u2500-\u259F]|[-=+|]{4}|^\s*[|$] /;
/** Matches a footnote label, or a list marker that Markdown did not parse as one. */
const LABEL = /^\s*(\[\^?\w{1,20}\]:?|\*\d{1,2}\*|\(\w{1,3}\)|\w[.)]|\d{1,3}[.)]|[•–*+-]) +(?=\S)/;
/** Matches a line that was started on purpose, such as `Patch 2: `, `v3: ` or `-Nora`. */
const FRESH_START = /^\s*(([A-Z][\w-]{0,20}( \d{1,3})?|v?\d{1,3}): |-[A-Z][a-z])/;
/**
 * Matches words that must not start a line, where they would look like a quote, a list item or the
 * `---` that ends the message.
 */
const MISLEADING = /^(>|[-+*]+$)/;

const isUnwrappable = (line: string) => TRAILER.test(line) || DIAGRAM.test(line);

/** Whether an editor wrapped `line`, so that `next` is its continuation. */
function continues(line: string, next: string): boolean {
  const width = columns(line);
  const [word = ""] = next.trimStart().split(" ", 1);
  const wasFull = width + columns(word) >= EDITOR_WIDTH.from + 10 && width >= EDITOR_WIDTH.from;
  if (!wasFull || width > EDITOR_WIDTH.to || /(:| {2})$/.test(line)) return false;
  if (LABEL.test(next) || FRESH_START.test(next)) return false;
  return !isUnwrappable(next) && !/^\s*\w+:\/\/\S+$/.test(next);
}

/** Splits text at the places where a line may break. Each piece keeps its leading spaces. */
function piecesOf(text: string, width: number): string[] {
  const words: string[] = [];
  for (const [word] of text.matchAll(/ *[^ ]+/g)) {
    const glued = MISLEADING.test(word.trimStart()) ? words.pop() : "";
    words.push((glued ?? "") + word);
  }
  return words
    .flatMap((word) => (columns(word) > width ? word.split(/(?=\0)/) : word))
    .flatMap((word) => (word.includes("://") ? word : word.split(WIDE_BREAK)))
    .map((piece) => piece.replaceAll(NO_BREAK, " "));
}

/** Breaks one long line into several. The later lines are indented to match the first. */
function fill(text: string, width: number): string[] {
  const lead = LABEL.exec(text)?.[0] ?? /^\s*/.exec(text)?.[0] ?? "";
  const indent = lead.slice(0, width / 2).replace(/[^\t]/g, " ");
  const lines: string[] = [];
  let line = lead;
  let used = lead.length;
  for (const [index, piece] of piecesOf(text.slice(lead.length).trimEnd(), width).entries()) {
    if (index && used + columns(piece) > width) {
      lines.push(line);
      line = indent + piece.trimStart();
      used = columns(line);
    } else {
      line += piece;
      used += columns(piece);
    }
  }
  return [...lines, line];
}

/** Joins two lines with a space, or with none between Chinese or Japanese characters. */
function join(line: string, next: string): string {
  const [left, right] = [line.trimEnd(), next.trimStart()];
  const isWide = WIDE_OR_STOP.test(left.slice(-1)) && WIDE_OR_STOP.test(right.slice(0, 1));
  return isWide ? left + right : `${left} ${right}`;
}

/**
 * Wraps the lines that are too long, each together with its continuation lines. A line that fits is
 * not changed, because GitHub shows every line break of a description. Trailers, diagrams and words
 * longer than a line are never broken.
 */
export function wrap(lines: readonly string[], width: number): string[] {
  const result: string[] = [];
  for (let index = 0; index < lines.length; index++) {
    let text = lines[index] ?? "";
    const isProse = !TRAILER.test(text) && (!DIAGRAM.test(text.trimEnd()) || text.length > 160);
    if (columns(text.trimEnd()) <= width || !isProse) {
      result.push(text.trimEnd().replaceAll(NO_BREAK, " "));
      continue;
    }
    while (index + 1 < lines.length && continues(lines[index] ?? "", lines[index + 1] ?? "")) {
      index++;
      text = join(text, lines[index] ?? "");
    }
    result.push(...fill(text, width));
  }
  return result;
}
