// Measures prose, and wraps it without changing what a line means to git.
import { columns } from "../util/columns.ts";
import { hasUrl, type MessageLine } from "./message.ts";

/** `1a2b3c4 (subject, date)` or `1a2b3c4 "subject"`, which many keep on one line for searching. */
const COMMIT_REFERENCE =
  /\b(?=[a-f]{0,39}\d)[\da-f]{7,40},? (\(([^()]|\([^()]{0,80}\)){1,150}\)|"[^"]{1,150}")/g;

/** A path, an option with its value, a Message-ID, a full object ID. */
const isLongName = (word: string) => word.length >= 30 && /\w[/\\_=@:.]+\w|[\da-f]{40}/.test(word);

/** Whether a line is prose that is over `limit` even without the parts that cannot be broken. */
export function isOver({ text, kind }: MessageLine, limit: number): boolean {
  if (kind !== "prose" || columns(text) <= limit) return false;
  const words = text.replace(COMMIT_REFERENCE, "").split(" ");
  const breakable = words.filter((w) => !hasUrl(w) && !isLongName(w) && columns(w) <= limit);
  return columns(breakable.join(" ").trim()) > limit;
}

const BULLET = /^([-*+•]|\(?\d{1,3}[.)]|\[\d{1,3}\]:?) +/;

/**
 * At the start of a line, these would begin a patch, a mail, a trailer, a comment that git's editor
 * drops, a quote, a code block or a list item.
 */
const BAD_START = /^(diff -|---|From |[A-Z][\w-]*: |[\w-]+-by: |cc: |[#>]|```|~~~|[-*+] )/;

/** Cuts text at each place where a line may end. Every piece but the last keeps its spaces. */
export function pieces(text: string): string[] {
  const result: string[] = [];
  let start = 0;
  for (const { index } of text.matchAll(/(?<= )[^ ]/g)) {
    if (BAD_START.test(`${text.slice(index, index + 80)} `)) continue;
    result.push(text.slice(start, index));
    start = index;
  }
  return [...result, text.slice(start)];
}

function fill(lead: string, text: string, width: number): string[] {
  const lines: string[] = [];
  let line = "";
  let used = lead.length;
  for (const piece of pieces(text)) {
    const word = piece.trimEnd();
    const needed = columns(word);
    if (line && used + needed > width) {
      lines.push(line.trimEnd());
      [line, used] = ["", lead.length];
    }
    line += piece;
    used += needed + piece.length - word.length;
  }
  return [...lines, line].map((words, i) => (i ? " ".repeat(lead.length) : lead) + words);
}

/** Whether `next` goes on with the sentence of a line whose text starts at column `indent`. */
function continues(line: MessageLine, next: MessageLine, indent: number): boolean {
  const rest = next.text.trimStart();
  const aligned = next.text.length - rest.length === indent;
  const isText = next.kind === (indent ? "verbatim" : "prose");
  return (
    aligned && isText && !/[.:!?]$/.test(line.text) && !BULLET.test(rest) && !BAD_START.test(rest)
  );
}

/**
 * Wraps the lines that are over `limit` to `width`. What is left over flows into the rest of the
 * sentence, and all other lines stay as they are.
 */
export function rewrap(body: readonly MessageLine[], limit: number, width: number): string[] {
  const result: string[][] = [];
  let carried: { text: string; lead: string } | undefined;
  for (const [index, line] of body.entries()) {
    if (!carried && !isOver(line, limit)) {
      result.push([line.text]);
      continue;
    }
    const lead = carried?.lead ?? BULLET.exec(line.text)?.[0] ?? "";
    const own = line.text.slice(lead.length);
    const lines = fill(lead, carried ? `${carried.text} ${own}` : own, width);
    const next = body[index + 1];
    const flows = lines.length > 1 && next && continues(line, next, lead.length);
    carried = flows
      ? { text: lines.pop()?.trim() ?? "", lead: " ".repeat(lead.length) }
      : undefined;
    result.push(lines);
  }
  return result.flat();
}
