// Builds GitHub Markdown, and escapes users' text so that it is never interpreted as markup.
import { oneLine } from "./text.ts";

/** Returns a run of backticks that is longer than any in `text`. */
function backticks(text: string, atLeast: number): string {
  let length = atLeast;
  for (const [run] of text.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}

/** Formats text as inline code, on one line. */
export function code(text: string): string {
  const line = oneLine(text);
  const ticks = backticks(line, 1);
  const pad = ticks.length > 1 || !line ? " " : "";
  return `${ticks}${pad}${line}${pad}${ticks}`;
}

/** Formats text as a code block, whose fence is longer than any run of backticks in the text. */
export function fence(text: string, language = ""): string {
  const ticks = backticks(text, 3);
  return `${ticks}${language}\n${text.replace(/\n$/, "")}\n${ticks}`;
}

/**
 * Escapes text, on one line, so that it creates no formatting, mention or link. Backslashes do not
 * stop GitHub from finding mentions, references and bare URLs, so an invisible word joiner (U+2060)
 * is inserted into those.
 */
export const escape = (text: string): string =>
  oneLine(text)
    .replace(/[\\`*_[\]<>|~&$]/g, "\\$&")
    .replace(/@|#|\bGH-(?=\d)|:(?=\/\/)|www(?=\.)/gi, "$&\u2060");

/** Formats a link. `label` is Markdown, and is not escaped. */
export function link(label: string, url: string): string {
  const percent = (c: string) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return `[${label}](${oneLine(url).replace(/[ ()<>\\|`]/g, percent)})`;
}

/**
 * Formats a table. Each cell is one line of Markdown, in which unescaped `|` characters get
 * escaped.
 */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const row = (cells: readonly string[]) =>
    `| ${cells.map((cell) => cell.replace(/(\\.)|\|/g, (_, escaped?: string) => escaped ?? "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(row).join("\n");
}

/** Formats a bulleted list. Each item is Markdown, and is not escaped. */
export const bullets = (items: readonly string[]): string =>
  items.map((item) => `- ${item}`).join("\n");

/** Joins paragraphs, leaving out those that are absent. */
export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n\n");

/** Cuts Markdown to `length` characters, closing a code block that the cut leaves open. */
export function clip(markdown: string, length: number): string {
  if (markdown.length <= length) return markdown;
  const notice = "\n\n(The rest is too long to show.)";
  let kept = "";
  let openFence = "";
  for (const line of markdown.split("\n")) {
    const ticks = /^`{3,}(?=[^`]*$)/.exec(line)?.[0] ?? "";
    // The fence of the code block that is open after this line, or "" outside a code block.
    let nextFence = openFence;
    if (!openFence) nextFence = ticks;
    else if (line === ticks && ticks.length >= openFence.length) nextFence = "";
    const room = length - kept.length - notice.length - 1;
    if (line.length + nextFence.length > room) {
      // Cut within a line only in a code block. Elsewhere, the cut could fall inside inline code.
      if (openFence && !ticks && room > openFence.length)
        kept += `${line.slice(0, room - openFence.length)}\n`;
      break;
    }
    kept += `${line}\n`;
    openFence = nextFence;
  }
  return `${kept}${openFence}${notice}`;
}
