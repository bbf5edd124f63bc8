// Markdown to plain text. The syntax tree says what each stretch of the source is, and the source
// supplies the characters, so all that needs no change comes out as it was typed.
import type { Code, Heading, Image, Link, Nodes, Paragraph, PhrasingContent } from "mdast";
import { decodeString } from "micromark-util-decode-string";
import { columns } from "../util/columns.ts";
import { removeHtml } from "./html.ts";
import { type Document, endOf, type Leaf, parseMarkdown, startOf } from "./tree.ts";
import { GLUE, wrap } from "./wrap.ts";

export const WIDTH = 76;
/** However deep a list goes, its text keeps this many columns. */
const NARROWEST = 30;

/** Other backslashes, as in `\\server` or `\.c$`, are far more often typed than meant to escape. */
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
  // With no scheme it is as likely to be `handlers[i](arg)`, and as typed it shows its target.
  if (typed.startsWith("<") || !/^(\w+:\/\/|mailto:)/i.test(node.url)) return typed;
  const url = node.url.replace(/^mailto:/i, "").replace(/[\s\p{Cc}]/gu, encodeURIComponent);
  if (node.type === "image") return `[image${node.alt ? `: ${node.alt}` : ""}] <${url}>`;
  const label = inline(node.children, source);
  return !label || label === url || label === node.url ? url : `${label} <${url}>`;
}

/** A backslash that ends a line is Markdown's line break only right after a word. */
const isDrawn = (node: Nodes, source: string) =>
  /^[\s|/]\\/.test(source.slice(startOf(node) - 1, startOf(node) + 1));

function inline(nodes: readonly PhrasingContent[], source: string): string {
  const convert = (node: PhrasingContent) => {
    const typed = source.slice(startOf(node), endOf(node));
    if (node.type === "link" || node.type === "image") return linkToText(node, source);
    if (node.type === "inlineCode")
      return typed.includes("\n") ? typed : typed.replaceAll(" ", GLUE);
    if (node.type === "break")
      return isDrawn(node, source) ? typed : typed.replace(/^[\\ ]+/, "  ");
    return unescape(typed);
  };
  const gapBefore = (node: Nodes, previous: Nodes | undefined) =>
    previous ? source.slice(endOf(previous), startOf(node)) : "";
  return nodes.map((node, index) => gapBefore(node, nodes[index - 1]) + convert(node)).join("");
}

/** What stands in front of a block on its first line, and what belongs in front of the others. */
function marginOf({ source }: Document, node: Nodes) {
  const start = startOf(node);
  const first = source.slice(start && source.lastIndexOf("\n", start - 1) + 1, start);
  return { first, rest: first.replace(/[^>\t]/g, " ") };
}

function prose(document: Document, leaf: Leaf, node: Paragraph | Heading, width: number): string[] {
  const { first, rest } = marginOf(document, node);
  const text = inline(node.children, document.source);
  if (!leaf.isNested) return wrap((first + text).split("\n"), width);
  const typed = (first + text).split("\n");
  if (typed.every((line) => columns(line) <= width)) return wrap(typed, width);
  const margin = new RegExp(`^[ \\t>]{0,${rest.length}}`);
  const lines = text.split("\n").map((line, index) => (index ? line.replace(margin, "") : line));
  const wrapped = wrap(lines, Math.max(width - first.length, NARROWEST));
  return wrapped.map((line, index) => (index ? rest : first) + line);
}

/** Underlined, but never with dashes: tools take three of them for the end of the message. */
function heading(document: Document, leaf: Leaf, node: Heading, width: number): string[] {
  const { first, rest } = marginOf(document, node);
  const lines = prose(document, leaf, node, width);
  if (leaf.last > leaf.first) return [...lines, document.lines[leaf.last] ?? ""];
  if (!node.children.length) return [document.lines[leaf.first] ?? ""];
  const length = Math.max(...lines.map(columns)) - first.length;
  return [...lines, rest + (node.depth <= 2 ? "=" : "~").repeat(Math.min(length, width))];
}

function codeBlock(document: Document, leaf: Leaf, node: Code): string[] {
  const lines = document.lines.slice(leaf.first, leaf.last + 1);
  const opening = document.source.slice(startOf(node), startOf(node) + 3);
  if (opening !== "```" && opening !== "~~~") return lines;
  const { first, rest } = marginOf(document, node);
  const inside = lines.slice(1, 1 + (node.value ? node.value.split("\n").length : 0));
  return [first.trimEnd(), ...inside, rest.trimEnd()];
}

function render(document: Document, leaf: Leaf, width: number): string[] {
  const { node } = leaf;
  if (node.type === "paragraph") return prose(document, leaf, node, width);
  if (node.type === "heading") return heading(document, leaf, node, width);
  if (node.type === "code") return codeBlock(document, leaf, node);
  // `[//]: # (text)` is a comment by convention.
  if (node.type === "definition" && node.url === "#") return [];
  return document.lines.slice(leaf.first, leaf.last + 1);
}

const isBlank = (line: string) => /^[\s>]*$/.test(line);

/** The text of the lines from index `from` up to `to`. */
export function renderLines(
  document: Document,
  { from = 0, to = document.lines.length, width = WIDTH } = {},
): string {
  const output: string[] = [];
  const space = (line: string) => {
    const previous = output.at(-1) ?? "";
    if (!isBlank(line) || !isBlank(previous)) output.push(line.trimEnd());
    else if (output.length && line.trim().length < previous.length)
      output.splice(-1, 1, line.trimEnd());
  };
  const starting = new Map(document.leaves.map((leaf) => [leaf.first, leaf]));
  for (let index = from; index < to; index++) {
    const leaf = starting.get(index);
    const lines = leaf ? render(document, leaf, width) : [document.lines[index] ?? ""];
    // Blank lines inside code are content. Those around a block are spacing.
    for (const [at, line] of lines.entries()) {
      if (isBlank(line) && (at === 0 || at === lines.length - 1)) space(line);
      else output.push(line);
    }
    index = leaf?.last ?? index;
  }
  return output.join("\n").trimEnd();
}

/** Has no final line end. Refuses a text that is past the limits. */
export function markdownToText(markdown: string, width = WIDTH): string {
  return renderLines(parseMarkdown(removeHtml(markdown).markdown), { width });
}
