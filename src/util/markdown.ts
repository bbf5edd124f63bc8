// Puts users' text into GitHub's Markdown so that it stays text.
import { oneLine } from "./text.ts";

function backticks(text: string, atLeast: number): string {
  let length = atLeast;
  for (const [run] of text.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}

/** Inline code: the exact characters, on one line. */
export function code(text: string): string {
  const line = oneLine(text);
  const ticks = backticks(line, 1);
  const pad = ticks.length > 1 || !line ? " " : "";
  return `${ticks}${pad}${line}${pad}${ticks}`;
}

/** A code block whose fence is longer than any run of backticks inside. */
export function fence(text: string, language = ""): string {
  const ticks = backticks(text, 3);
  return `${ticks}${language}\n${text.replace(/\n$/, "")}\n${ticks}`;
}

/**
 * Prose on one line that formats nothing, mentions no one and links nowhere. GitHub finds mentions,
 * references and bare links after it has removed backslashes, so a word joiner breaks those up.
 */
export const escape = (text: string): string =>
  oneLine(text)
    .replace(/[\\`*_[\]<>|~&$]/g, "\\$&")
    .replace(/@|#|\bGH-(?=\d)|:(?=\/\/)|www(?=\.)/gi, "$&\u2060");

/** `label` is Markdown. */
export function link(label: string, url: string): string {
  const percent = (c: string) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return `[${label}](${oneLine(url).replace(/[ ()<>\\|`]/g, percent)})`;
}

/** Cells are Markdown on one line. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const row = (cells: readonly string[]) =>
    `| ${cells.map((cell) => cell.replace(/(\\.)|\|/g, (_, escaped?: string) => escaped ?? "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(row).join("\n");
}

/** Joins paragraphs, leaving out those that are absent. */
export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n\n");

/** Cuts Markdown to `length` characters, closing a code block that the cut leaves open. */
export function clip(markdown: string, length: number): string {
  if (markdown.length <= length) return markdown;
  const notice = "\n\n(The rest is too long to show.)";
  let kept = "";
  let open = "";
  for (const line of markdown.split("\n")) {
    const ticks = /^`{3,}(?=[^`]*$)/.exec(line)?.[0] ?? "";
    const after = open ? (line === ticks && ticks.length >= open.length ? "" : open) : ticks;
    const room = length - kept.length - notice.length - 1;
    if (line.length + after.length > room) {
      // Half a line is safe only in a code block: elsewhere it could end inside inline code.
      if (open && !ticks && room > open.length) kept += `${line.slice(0, room - open.length)}\n`;
      break;
    }
    kept += `${line}\n`;
    open = after;
  }
  return `${kept}${open}${notice}`;
}
