// Finds the paragraphs of a description that the mail is better off without.
import { oneLine } from "../util/text.ts";
import { isFieldLine } from "./fields.ts";
import { type Document, type Leaf, normalize } from "./tree.ts";

/** The same for a paragraph however it is wrapped or ticked, and whoever was added to its Cc. */
const keyOf = (lines: readonly string[]) =>
  oneLine(lines.filter((line) => !isFieldLine(line)).join(" ")).replace(/\[x\] /gi, "[ ] ");

const paragraphsOf = (text: string) =>
  normalize(text)
    .split(/\n[ \t]*\n/)
    .map((paragraph) => keyOf(paragraph.split("\n")))
    .filter(Boolean);

interface LineSpan {
  first: number;
  last: number;
}

/** Runs of blocks with no blank line between them. */
function chunksOf({ leaves }: Document): LineSpan[] {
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

/** The indexes of the lines in paragraphs that one of `texts` has too. */
export function repeatedLines(document: Document, texts: readonly string[]): number[] {
  const known = new Set(texts.flatMap(paragraphsOf));
  // GitHub fills in a title from the commit's subject, and lets the rest spill into the description.
  const isSpill = (key: string, { first }: LineSpan) =>
    first === 0 && key.startsWith("…") && [...known].some((text) => text.endsWith(key.slice(1)));
  const isRepeated = (chunk: LineSpan) => {
    const keys = paragraphsOf(document.lines.slice(chunk.first, chunk.last + 1).join("\n"));
    return keys.length > 0 && keys.every((key) => known.has(key) || isSpill(key, chunk));
  };
  return chunksOf(document).filter(isRepeated).flatMap(indexesOf);
}

/** The runs of a paragraph's lines that spell one of `keys`. People type right above and below them. */
function runsIn(
  { lines }: Document,
  { first, last }: LineSpan,
  keys: readonly string[],
): LineSpan[] {
  const own = lines.slice(first, last + 1).map((line) => keyOf([line]));
  const text = ` ${own.join(" ")} `;
  const [starts, ends] = [new Map<number, number>(), new Map<number, number>()];
  let offset = 0;
  for (const [index, line] of own.entries()) {
    starts.set(offset, first + index);
    ends.set((offset += line.length + 1), first + index);
  }
  return keys.flatMap((key) => {
    const at = text.indexOf(` ${key} `);
    const [from, to] = [starts.get(at), ends.get(at + key.length + 1)];
    return from === undefined || to === undefined ? [] : [{ first: from, last: to }];
  });
}

/** The indexes of the lines in blocks that the template has too, even with an answer right below. */
export function templateLines(document: Document, template: Document): number[] {
  const key = ({ lines }: Document, { first, last }: LineSpan) =>
    keyOf(lines.slice(first, last + 1));
  const known = new Set(template.leaves.map((leaf) => key(template, leaf)).filter(Boolean));
  const keys = [...known];
  const spansIn = (leaf: Leaf): LineSpan[] => {
    if (known.has(key(document, leaf))) return [leaf];
    // A `---` that is typed right below a paragraph makes a heading of it.
    const isText = leaf.node.type === "paragraph" || leaf.node.type === "heading";
    return isText ? runsIn(document, leaf, keys) : [];
  };
  return document.leaves.flatMap(spansIn).flatMap(indexesOf);
}
