// Finds links and code fences in Markdown, without the cost of a full parser.

/** The marker that opens or closes a code fence. */
export const FENCE = /^ {0,3}(`{3,}|~{3,})/;

/** Returns the URLs in a text, without punctuation that follows them. */
export const linksIn = (text: string): string[] =>
  (text.match(/https?:\/\/[^\s<>()[\]]{1,1200}/g) ?? []).map((url) => url.replace(/[.,;:!?]$/, ""));

/** Returns the marker of the code fence that is open after this line, or "" if none is. */
export function fenceAfter(open: string, line: string): string {
  const marks = FENCE.exec(line)?.[1] ?? "";
  if (!open) return line.slice(line.indexOf(marks) + marks.length).includes("`") ? "" : marks;
  return marks.startsWith(open) && line.trim() === marks ? "" : open;
}

/** Returns the lines that are inside code fences. */
export function fenced(markdown: string): string[] {
  let fence = "";
  return markdown.split("\n").filter((line) => {
    const before = fence;
    fence = fenceAfter(fence, line);
    return before && fence;
  });
}
