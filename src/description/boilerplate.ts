// Finds the paragraphs of a description that are left out of the mail: those copied from the pull
// request template or from a commit message.
import { oneLine } from "../util/text.ts";
import { isFieldLine } from "./fields.ts";
import { type Document, type Leaf, normalize } from "./tree.ts";

/**
 * Reduces a paragraph to a key for comparing. The key ignores line breaks, ticked checkboxes, Cc
 * lines and footers.
 */
const comparisonKey = (lines: readonly string[]) =>
  oneLine(lines.filter((line) => !isFieldLine(line)).join(" ")).replace(/\[x\] /gi, "[ ] ");

const paragraphsOf = (text: string) =>
  normalize(text)
    .split(/\n[ \t]*\n/)
    .map((paragraph) => comparisonKey(paragraph.split("\n")))
    .filter(Boolean);

/** A range of line indexes, including both ends. */
interface LineSpan {
  first: number;
  last: number;
}

/** Groups the blocks that have no blank line between them. */
function adjacentBlocks({ leaves }: Document): LineSpan[] {
  const chunks: LineSpan[] = [];
  for (const { first, last } of leaves) {
    const open = chunks.at(-1);
    if (open && open.last + 1 >= first) open.last = last;
    else chunks.push({ first, last });
  }
  return chunks;
}

const indexesOf = ({ first, last }: LineSpan) =>
  Array.from({ length: last - first + 1 }, (_, offset) => first + offset);

/** Returns the line indexes of the paragraphs that also occur in one of `texts`. */
export function repeatedLines(document: Document, texts: readonly string[]): number[] {
  const known = new Set(texts.flatMap(paragraphsOf));
  // When GitHub makes a title from a long commit subject, it cuts the subject and starts the
  // description with "…" and the rest.
  const isRestOfTitle = (key: string, { first }: LineSpan) =>
    first === 0 && key.startsWith("…") && [...known].some((text) => text.endsWith(key.slice(1)));
  const isRepeated = (chunk: LineSpan) => {
    const keys = paragraphsOf(document.lines.slice(chunk.first, chunk.last + 1).join("\n"));
    return keys.length > 0 && keys.every((key) => known.has(key) || isRestOfTitle(key, chunk));
  };
  return adjacentBlocks(document).filter(isRepeated).flatMap(indexesOf);
}

/**
 * Finds the ranges of lines in a paragraph whose text equals one of `keys`. People type their
 * answers directly above or below the template's text, which makes both one paragraph.
 */
function findMatchingRanges(
  { lines }: Document,
  { first, last }: LineSpan,
  keys: readonly string[],
): LineSpan[] {
  const own = lines.slice(first, last + 1).map((line) => comparisonKey([line]));
  const text = ` ${own.join(" ")} `;
  // These map the offset in `text` at which a line starts or ends to the index of that line.
  const starts = new Map<number, number>();
  const ends = new Map<number, number>();
  let offset = 0;
  for (const [index, line] of own.entries()) {
    starts.set(offset, first + index);
    offset += line.length + 1;
    ends.set(offset, first + index);
  }
  return keys.flatMap((key) => {
    const at = text.indexOf(` ${key} `);
    const [from, to] = [starts.get(at), ends.get(at + key.length + 1)];
    return from === undefined || to === undefined ? [] : [{ first: from, last: to }];
  });
}

/** Returns the line indexes of the text that was copied from the pull request template. */
export function templateLines(document: Document, template: Document): number[] {
  const key = ({ lines }: Document, { first, last }: LineSpan) =>
    comparisonKey(lines.slice(first, last + 1));
  const known = new Set(template.leaves.map((leaf) => key(template, leaf)).filter(Boolean));
  const keys = [...known];
  const spansIn = (leaf: Leaf): LineSpan[] => {
    if (known.has(key(document, leaf))) return [leaf];
    // Check headings too: a `---` directly below a paragraph turns the paragraph into a heading.
    const isText = leaf.node.type === "paragraph" || leaf.node.type === "heading";
    return isText ? findMatchingRanges(document, leaf, keys) : [];
  };
  return document.leaves.flatMap(spansIn).flatMap(indexesOf);
}
