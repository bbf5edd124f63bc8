// Fits the lines of one paragraph into a width, and changes as little as that takes.
import { columns } from "../util/columns.ts";

/** Stands for a space at which a line should not break. No text holds it after `normalize`. */
export const GLUE = "\0";

/** A line of this width may have been broken by an editor. One outside it ends where it is meant to. */
const FILLED = { from: 55, to: 100 };

const WIDE = "\\p{Script=Han}\\p{Script=Hiragana}\\p{Script=Katakana}";
const WIDE_OR_STOP = new RegExp(`[${WIDE}、。，！？）」』]`, "u");
/** Chinese and Japanese break between characters, but not next to the inner side of a bracket. */
const WIDE_BREAK = new RegExp(`(?<=${WIDE_OR_STOP.source})(?=[${WIDE}（「『])`, "u");

const TRAILER = /^\s*([a-z-]{1,40}-by: |cc: [^@]*@|fixes: ([\da-f]{7}|\S*#\d)|[a-z-]{1,40}: \S+$)/i;
const DRAWING = /\S\t|[^\s.!?] {3}|\S {4}|[\u2500-\u259F]|[-=+|]{4}|^\s*[|$] /;
/** A footnote's label, or a list's mark that Markdown does not know or finds too far indented. */
const LABEL = /^\s*(\[\^?\w{1,20}\]:?|\*\d{1,2}\*|\(\w{1,3}\)|\w[.)]|\d{1,3}[.)]|[•–*+-]) +(?=\S)/;
/** `Patch 2: `, `v3: ` or `-Nora`: a line that was started on purpose. */
const FRESH_START = /^\s*(([A-Z][\w-]{0,20}( \d{1,3})?|v?\d{1,3}): |-[A-Z][a-z])/;
/** At the start of a line, these would read as a quote, a list or the end of the message. */
const MISLEADING = /^(>|[-+*]+$)/;

const isFixed = (line: string) => TRAILER.test(line) || DRAWING.test(line);

/** Whether `next` goes on with a line that an editor broke. */
function continues(line: string, next: string): boolean {
  const width = columns(line);
  const [word = ""] = next.trimStart().split(" ", 1);
  const wasFull = width + columns(word) >= FILLED.from + 10 && width >= FILLED.from;
  if (!wasFull || width > FILLED.to || /(:| {2})$/.test(line)) return false;
  if (LABEL.test(next) || FRESH_START.test(next)) return false;
  return !isFixed(next) && !/^\s*\w+:\/\/\S+$/.test(next);
}

/** The pieces between which a line may break, each with the space in front of it. */
function piecesOf(text: string, width: number): string[] {
  const words: string[] = [];
  for (const [word] of text.matchAll(/ *[^ ]+/g)) {
    const glued = MISLEADING.test(word.trimStart()) ? words.pop() : "";
    words.push((glued ?? "") + word);
  }
  return words
    .flatMap((word) => (columns(word) > width ? word.split(/(?=\0)/) : word))
    .flatMap((word) => (word.includes("://") ? word : word.split(WIDE_BREAK)))
    .map((piece) => piece.replaceAll(GLUE, " "));
}

function fill(text: string, width: number): string[] {
  const lead = LABEL.exec(text)?.[0] ?? /^\s*/.exec(text)?.[0] ?? "";
  const indent = lead.slice(0, width / 2).replace(/[^\t]/g, " ");
  const lines: string[] = [];
  let [line, used] = [lead, lead.length];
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

function join(line: string, next: string): string {
  const [left, right] = [line.trimEnd(), next.trimStart()];
  const isWide = WIDE_OR_STOP.test(left.slice(-1)) && WIDE_OR_STOP.test(right.slice(0, 1));
  return isWide ? left + right : `${left} ${right}`;
}

/**
 * GitHub shows every line break of a description, so a line that fits stays as it is. One that does
 * not is filled anew, together with the lines that carry on its sentence. Trailers, drawings and
 * words longer than a line are never broken.
 */
export function wrap(lines: readonly string[], width: number): string[] {
  const result: string[] = [];
  for (let index = 0; index < lines.length; index++) {
    let text = lines[index] ?? "";
    const isProse = !TRAILER.test(text) && (!DRAWING.test(text.trimEnd()) || text.length > 160);
    if (columns(text.trimEnd()) <= width || !isProse) {
      result.push(text.trimEnd().replaceAll(GLUE, " "));
      continue;
    }
    while (index + 1 < lines.length && continues(lines[index] ?? "", lines[index + 1] ?? "")) {
      text = join(text, lines[++index] ?? "");
    }
    result.push(...fill(text, width));
  }
  return result;
}
