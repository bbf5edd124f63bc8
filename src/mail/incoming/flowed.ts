// Decodes format=flowed text (RFC 3676), in which a space at the end of a line marks a soft line
// break. Only prose is joined: in a quote or a pasted diff, such a space is often part of the code.

/**
 * A longer paragraph keeps its line breaks, because it is shown in a code block, which does not
 * wrap.
 */
const WIDTH = 120;

/** Whether a line is ordinary text, and not empty, indented, quoted or part of a diff. */
const isProse = (line: string) => /^(?![>+\s]|-(?! \S)|@@ |diff )./.test(line);

/**
 * Removes the leading space that the sender added (space-stuffing), unless the line would then look
 * like a quote.
 */
const unstuff = (line: string) => line.replace(/^ (?!>)/, "");

/** Joins the lines of one paragraph, unless the result is wider than `WIDTH`. */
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
    // A piece that does not end in a space was broken inside a word, so join it with the next one.
    if (!line.endsWith(" ") && line.length < WIDTH * 4) continue;
    wrapped.push(line.trimEnd());
    line = "";
  }
  return line ? [...wrapped, line] : wrapped;
}

/**
 * Joins soft line breaks. `deleteSpace` is the DelSp parameter: the space before a break is not
 * part of the text.
 */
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
