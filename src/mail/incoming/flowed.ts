// format=flowed (RFC 3676), undone only where that is safe. In a quote or a pasted diff, a space at
// the end of a line is as often part of the code as a soft break.

/** A code block does not wrap, so a paragraph that is longer than this keeps its line breaks. */
const WIDTH = 120;

const isProse = (line: string) => /^(?![>+\s]|-(?! \S)|@@ |diff )./.test(line);

/** One leading space is padding. It stays where the line would turn into a quote without it. */
const unstuff = (line: string) => line.replace(/^ (?!>)/, "");

function joinParagraph(lines: readonly string[], deleteSpace: boolean): string[] {
  const pieces = lines.map((line, index) =>
    deleteSpace && index < lines.length - 1 ? line.slice(0, -1) : line,
  );
  const joined = pieces.join("");
  if (joined.length <= WIDTH) return [joined];
  const wrapped: string[] = [];
  let line = "";
  for (const piece of pieces) {
    line += piece;
    // A break with no space left is in the middle of a word.
    if (!line.endsWith(" ") && line.length < WIDTH * 4) continue;
    wrapped.push(line.trimEnd());
    line = "";
  }
  return line ? [...wrapped, line] : wrapped;
}

export function unflow(text: string, deleteSpace: boolean): string {
  const paragraphs: string[][] = [];
  let open: string[] | undefined;
  let inDiff = false;
  for (const line of text.split("\n").map(unstuff)) {
    inDiff = line.startsWith("@@ ") || (inDiff && /^(?:[ +\\\t-]|$)/.test(line));
    const prose = !inDiff && isProse(line);
    if (open && prose) open.push(line);
    else paragraphs.push((open = [line]));
    if (!prose || !line.endsWith(" ")) open = undefined;
  }
  return paragraphs.flatMap((lines) => joinParagraph(lines, deleteSpace)).join("\n");
}
