/**
 * Returns the start of a Markdown comment as plain text, wrapped at `width` columns. It ends after
 * the last paragraph or list item that fits in `limit` lines, but always includes the first one.
 * Quoted lines of a mail are left out.
 */
export function excerpt(markdown: string, limit: number, width: number): string[] {
  const lines: string[] = [];
  for (const block of blocksOf(markdown, width)) {
    if (lines.length > 0 && lines.length + block.length > limit) {
      return [...lines.slice(0, -1), `${lines.at(-1) ?? ""} …`];
    }
    lines.push(...block);
  }
  return lines;
}

/** Splits Markdown into blocks of output lines: one for each paragraph, item or line of code. */
function blocksOf(markdown: string, width: number): string[][] {
  const blocks: string[][] = [];
  let fence: string | undefined;
  for (const line of markdown.split("\n")) {
    const ticks = /^\s*(`{3,})[^`]*$/.exec(line)?.[1];
    if (ticks && !fence) fence = ticks;
    else if (ticks && fence && ticks.length >= fence.length) fence = undefined;
    else if (!fence) blocks.push(wrap(stripMarkdown(line), width));
    else if (!line.startsWith(">")) blocks.push([`  ${line.replaceAll("\t", "    ")}`]);
  }
  return blocks.filter((block) => block.join("").trim() !== "");
}

/** Removes the Markdown syntax from a line. Keeps the text of code spans, escapes and links. */
function stripMarkdown(line: string): string {
  if (/^[|\s:-]+$/.test(line)) return "";
  const markup =
    /\\(.)|(`+) ?(.+?) ?\2(?!`)|<!--.*?-->|<\/?[a-z]+>|\*\*|\[|\]\([^)\s]*\)|^#+ |\u2060/g;
  return line.replace(
    markup,
    (_, escaped?: string, __?: string, code?: string) => escaped ?? code ?? "",
  );
}

/** Wraps a line at spaces. The continuation lines of a list item are indented. */
function wrap(text: string, width: number): string[] {
  const indent = " ".repeat(/^(- |\d\. | *)/.exec(text)?.[0].length ?? 0);
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.pop();
    if (last === undefined) lines.push(word);
    else if (last.length + word.length < width) lines.push(`${last} ${word}`);
    else lines.push(last, indent + word);
  }
  return lines;
}
