// Measures and rewraps the prose in a commit message, without changing how git reads any line.
import { columns } from "../util/columns.ts";
import { hasUrl, type MessageLine } from "./message.ts";

/**
 * Matches a reference to a commit: `1a2b3c4 (subject, date)` or `1a2b3c4 "subject"`. Many authors
 * keep these on one line, so that a search finds them.
 */
const COMMIT_REFERENCE =
  /\b(?=[a-f]{0,39}\d)[\da-f]{7,40},? (\(([^()]|\([^()]{0,80}\)){1,150}\)|"[^"]{1,150}")/g;

/** Whether a word is a long path, option with a value, Message-ID or full object ID. */
const isLongName = (word: string) => word.length >= 30 && /\w[/\\_=@:.]+\w|[\da-f]{40}/.test(word);

/**
 * Whether a line of prose is wider than `limit`. Parts that cannot be wrapped (URLs, long names and
 * references to commits) do not count.
 */
export function isWiderThan({ text, kind }: MessageLine, limit: number): boolean {
  if (kind !== "prose" || columns(text) <= limit) return false;
  const words = text.replace(COMMIT_REFERENCE, "").split(" ");
  const breakable = words.filter((w) => !hasUrl(w) && !isLongName(w) && columns(w) <= limit);
  return columns(breakable.join(" ").trim()) > limit;
}

/** Matches the marker of a list item or footnote, with the spaces after it. */
const BULLET = /^([-*+•]|\(?\d{1,3}[.)]|\[\d{1,3}\]:?) +/;

/**
 * Matches text that wrapping must not move to the start of a line. There it would be read as the
 * start of a patch, a mail, a trailer, a comment that git removes, a quote, a code block or a list
 * item.
 */
const UNSAFE_LINE_START = /^(diff -|---|From |[A-Z][\w-]*: |[\w-]+-by: |cc: |[#>]|```|~~~|[-*+] )/;

/** Splits text at each place where a line may end. Each piece keeps its trailing spaces. */
export function splitAtBreakPoints(text: string): string[] {
  const result: string[] = [];
  let start = 0;
  for (const { index } of text.matchAll(/(?<= )[^ ]/g)) {
    if (UNSAFE_LINE_START.test(`${text.slice(index, index + 80)} `)) continue;
    result.push(text.slice(start, index));
    start = index;
  }
  return [...result, text.slice(start)];
}

/**
 * Wraps text to `width`. The first line starts with `prefix`, such as a list marker, and the other
 * lines are indented by the same amount.
 */
function wrapText(prefix: string, text: string, width: number): string[] {
  const lines: string[] = [];
  let line = "";
  let used = prefix.length;
  for (const piece of splitAtBreakPoints(text)) {
    const word = piece.trimEnd();
    const needed = columns(word);
    if (line && used + needed > width) {
      lines.push(line.trimEnd());
      line = "";
      used = prefix.length;
    }
    line += piece;
    used += needed + piece.length - word.length;
  }
  return [...lines, line].map((words, i) => (i ? " ".repeat(prefix.length) : prefix) + words);
}

/** Whether `next` continues the sentence of `line`, whose text starts at column `indent`. */
function continuesSentence(line: MessageLine, next: MessageLine, indent: number): boolean {
  const rest = next.text.trimStart();
  const aligned = next.text.length - rest.length === indent;
  const isText = next.kind === (indent ? "verbatim" : "prose");
  return (
    aligned &&
    isText &&
    !/[.:!?]$/.test(line.text) &&
    !BULLET.test(rest) &&
    !UNSAFE_LINE_START.test(rest)
  );
}

/**
 * Wraps the lines that are wider than `limit` to `width`. If the sentence continues on the next
 * line, the words that no longer fit are moved to the start of that line. All other lines stay
 * unchanged.
 */
export function rewrap(body: readonly MessageLine[], limit: number, width: number): string[] {
  const result: string[][] = [];
  /** Words that did not fit on the previous line, and the indentation that they need. */
  let carried: { text: string; prefix: string } | undefined;
  for (const [index, line] of body.entries()) {
    if (!carried && !isWiderThan(line, limit)) {
      result.push([line.text]);
      continue;
    }
    const prefix = carried?.prefix ?? BULLET.exec(line.text)?.[0] ?? "";
    const content = line.text.slice(prefix.length);
    const lines = wrapText(prefix, carried ? `${carried.text} ${content}` : content, width);
    const next = body[index + 1];
    const overflowsIntoNext =
      lines.length > 1 && next && continuesSentence(line, next, prefix.length);
    carried = overflowsIntoNext
      ? { text: lines.pop()?.trim() ?? "", prefix: " ".repeat(prefix.length) }
      : undefined;
    result.push(lines);
  }
  return result.flat();
}
