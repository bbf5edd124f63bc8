/**
 * The start of a comment as a terminal can show it, in lines of `width` columns. It ends with the
 * last paragraph or item that fits into `limit` lines, but always has the first. What a mail quotes
 * is left out.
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

function blocksOf(markdown: string, width: number): string[][] {
  const blocks: string[][] = [];
  let fence: string | undefined;
  for (const line of markdown.split("\n")) {
    const ticks = /^\s*(`{3,})[^`]*$/.exec(line)?.[1];
    if (ticks && (!fence || ticks.length >= fence.length)) fence = fence ? undefined : ticks;
    else if (!fence) blocks.push(wrap(plain(line), width));
    else if (!line.startsWith(">")) blocks.push([`  ${line.replaceAll("\t", "    ")}`]);
  }
  return blocks.filter((block) => block.join("").trim() !== "");
}

/** Code spans and escaped characters lose only their marks; links keep their text. */
function plain(line: string): string {
  if (/^[|\s:-]+$/.test(line)) return "";
  const markup =
    /\\(.)|(`+) ?(.+?) ?\2(?!`)|<!--.*?-->|<\/?[a-z]+>|\*\*|\[|\]\([^)\s]*\)|^#+ |\u2060/g;
  return line.replace(
    markup,
    (_, escaped?: string, __?: string, code?: string) => escaped ?? code ?? "",
  );
}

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
