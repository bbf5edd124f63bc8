// Converts Markdown to plain text. The syntax tree only identifies the parts. The characters are
// copied from the source, so text that needs no conversion stays exactly as it was typed.
import type { Code, Heading, Image, Link, Nodes, Paragraph, PhrasingContent } from "mdast";
import { decodeString } from "micromark-util-decode-string";
import { columns } from "../util/columns.ts";
import { removeHtml } from "./html.ts";
import type { ExpandReferences } from "./references.ts";
import { type Document, endOf, type Leaf, parseMarkdown, startOf } from "./tree.ts";
import { NO_BREAK, wrap } from "./wrap.ts";

export const WIDTH = 76;
/** The minimum width of wrapped text, however deeply its list is nested. */
const MIN_WIDTH = 30;

/**
 * Matches the backslash escapes and HTML entities that are decoded. Other backslashes, as in
 * `\\server` or `\.c$`, are kept, because they are rarely meant as escapes.
 */
const ESCAPE = /\\\\|\\([*_`<>[\]#|~&!+-])|(?<=^\d{1,9})\\(\.)|&(#?\w{1,32});/gm;

function decodeEntity(entity: string): string {
  const decoded = decodeString(entity);
  return /\p{Cc}/u.test(decoded) ? entity : decoded;
}

const unescape = (text: string) =>
  text.replace(ESCAPE, (typed, mark?: string, dot?: string, name?: string) =>
    name ? decodeEntity(typed) : (mark ?? dot ?? typed),
  );

function linkToText(node: Link | Image, source: string): string {
  const typed = source.slice(startOf(node), endOf(node));
  // Keep a link without a URL scheme as typed. It may be code, such as `handlers[i](arg)`.
  if (typed.startsWith("<") || !/^(\w+:\/\/|mailto:)/i.test(node.url)) return typed;
  const url = node.url.replace(/^mailto:/i, "").replace(/[\s\p{Cc}]/gu, encodeURIComponent);
  if (node.type === "image") return `[image${node.alt ? `: ${node.alt}` : ""}] <${url}>`;
  const label = renderInline(node.children, source);
  return !label || label === url || label === node.url ? url : `${label} <${url}>`;
}

/**
 * Whether a backslash at the end of a line is meant literally, as in a shell command or a diagram.
 * It counts as Markdown's line break only directly after a word.
 */
const isLiteralBackslash = (node: Nodes, source: string) =>
  /^[\s|/]\\/.test(source.slice(startOf(node) - 1, startOf(node) + 1));

/** Renders the inline content of a paragraph or a heading. */
function renderInline(
  nodes: readonly PhrasingContent[],
  source: string,
  expand?: ExpandReferences,
): string {
  const convert = (node: PhrasingContent) => {
    const typed = source.slice(startOf(node), endOf(node));
    if (node.type === "link" || node.type === "image") return linkToText(node, source);
    if (node.type === "inlineCode")
      return typed.includes("\n") ? typed : typed.replaceAll(" ", NO_BREAK);
    if (node.type === "break")
      return isLiteralBackslash(node, source) ? typed : typed.replace(/^[\\ ]+/, "  ");
    return unescape(expand && node.type === "text" ? expand(typed) : typed);
  };
  const gapBefore = (node: Nodes, previous: Nodes | undefined) =>
    previous ? source.slice(endOf(previous), startOf(node)) : "";
  return nodes.map((node, index) => gapBefore(node, nodes[index - 1]) + convert(node)).join("");
}

/**
 * Returns the prefix of a block's first line (list and quote marks), and the matching prefix for
 * its other lines.
 */
function marginOf({ source }: Document, node: Nodes) {
  const start = startOf(node);
  const first = source.slice(start && source.lastIndexOf("\n", start - 1) + 1, start);
  return { first, rest: first.replace(/[^>\t]/g, " ") };
}

/** Renders the text of a paragraph or a heading, wrapped to `width`. */
function renderProse(
  document: Document,
  leaf: Leaf,
  node: Paragraph | Heading,
  width: number,
): string[] {
  const { first, rest } = marginOf(document, node);
  const text = renderInline(
    node.children,
    document.source,
    leaf.isQuoted ? undefined : document.expand,
  );
  if (!leaf.isNested) return wrap((first + text).split("\n"), width);
  const typed = (first + text).split("\n");
  if (typed.every((line) => columns(line) <= width)) return wrap(typed, width);
  const margin = new RegExp(`^[ \\t>]{0,${rest.length}}`);
  const lines = text.split("\n").map((line, index) => (index ? line.replace(margin, "") : line));
  const wrapped = wrap(lines, Math.max(width - first.length, MIN_WIDTH));
  return wrapped.map((line, index) => (index ? rest : first) + line);
}

/**
 * Renders a heading with an underline of `=` or `~`. Dashes are not used, because patch tools treat
 * `---` as the end of the message.
 */
function renderHeading(document: Document, leaf: Leaf, node: Heading, width: number): string[] {
  const { first, rest } = marginOf(document, node);
  const lines = renderProse(document, leaf, node, width);
  if (leaf.last > leaf.first) return [...lines, document.lines[leaf.last] ?? ""];
  if (!node.children.length) return [document.lines[leaf.first] ?? ""];
  const length = Math.max(...lines.map(columns)) - first.length;
  return [...lines, rest + (node.depth <= 2 ? "=" : "~").repeat(Math.min(length, width))];
}

/** Renders a code block unchanged, with blank lines in place of its fences. */
function renderCodeBlock(document: Document, leaf: Leaf, node: Code): string[] {
  const lines = document.lines.slice(leaf.first, leaf.last + 1);
  const opening = document.source.slice(startOf(node), startOf(node) + 3);
  if (opening !== "```" && opening !== "~~~") return lines;
  const { first, rest } = marginOf(document, node);
  const inside = lines.slice(1, 1 + (node.value ? node.value.split("\n").length : 0));
  return [first.trimEnd(), ...inside, rest.trimEnd()];
}

function render(document: Document, leaf: Leaf, width: number): string[] {
  const { node } = leaf;
  if (node.type === "paragraph") return renderProse(document, leaf, node, width);
  if (node.type === "heading") return renderHeading(document, leaf, node, width);
  if (node.type === "code") return renderCodeBlock(document, leaf, node);
  // `[//]: # (text)` is a comment by convention.
  if (node.type === "definition" && node.url === "#") return [];
  return document.lines.slice(leaf.first, leaf.last + 1);
}

const isBlank = (line: string) => /^[\s>]*$/.test(line);

/** Renders the lines from index `from` up to but not including `to` as plain text. */
export function renderLines(
  document: Document,
  { from = 0, to = document.lines.length, width = WIDTH } = {},
): string {
  const output: string[] = [];
  /** Adds a line. Consecutive blank lines collapse into the one with the fewest quote marks. */
  const addSpacing = (line: string) => {
    const previous = output.at(-1) ?? "";
    if (!isBlank(line) || !isBlank(previous)) output.push(line.trimEnd());
    else if (output.length && line.trim().length < previous.length)
      output.splice(-1, 1, line.trimEnd());
  };
  const starting = new Map(document.leaves.map((leaf) => [leaf.first, leaf]));
  for (let index = from; index < to; index++) {
    const leaf = starting.get(index);
    const lines = leaf ? render(document, leaf, width) : [document.lines[index] ?? ""];
    // Keep blank lines inside a block, such as code. Collapse those at its start and end.
    for (const [at, line] of lines.entries()) {
      if (isBlank(line) && (at === 0 || at === lines.length - 1)) addSpacing(line);
      else output.push(line);
    }
    index = leaf?.last ?? index;
  }
  return output.join("\n").trimEnd();
}

/**
 * Converts Markdown to wrapped plain text with no final newline. Throws a UserError if the text
 * exceeds the Markdown limits.
 */
export function markdownToText(markdown: string, width = WIDTH, expand?: ExpandReferences): string {
  return renderLines({ ...parseMarkdown(removeHtml(markdown).markdown), expand }, { width });
}
