// Parses Markdown. Limits on the input are checked first, because some inputs make the parser slow.
import type { Nodes, Root } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmTableFromMarkdown } from "mdast-util-gfm-table";
import { gfmTable } from "micromark-extension-gfm-table";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import * as messages from "./messages.ts";
import type { ExpandReferences } from "./references.ts";

/** A text, its lines and its syntax tree. */
export interface Document {
  source: string;
  lines: string[];
  root: Root;
  /** The innermost blocks, in the order of the text. */
  leaves: Leaf[];
  /** Replaces `#7` and `@login` when the prose is rendered. By default, they stay as typed. */
  expand?: ExpandReferences;
}

/**
 * A block that contains no other blocks, such as a paragraph. `first` and `last` are line indexes.
 */
export interface Leaf {
  node: Nodes;
  first: number;
  last: number;
  isQuoted: boolean;
  /** Whether the block is inside a list or a quote. */
  isNested: boolean;
}

const COUNT_LIMITS = [
  { what: "lines", pattern: /\n/g, limit: LIMITS.markdownLines },
  { what: "square brackets", pattern: /[[\]]/g, limit: LIMITS.markdownBrackets },
  { what: "vertical bars", pattern: /\|/g, limit: LIMITS.markdownBars },
  { what: "links", pattern: /\]\(/g, limit: LIMITS.markdownLinks },
  { what: "HTML comments", pattern: /<[!?]/g, limit: LIMITS.markdownComments },
];
const MARKER = /[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)])(?=[ \t]))/gy;

/**
 * Rejects deeply nested square brackets. The parser rereads the text inside a pair once for each
 * pair around it.
 */
function checkBrackets(source: string): void {
  // A stack with one entry for each open bracket: the depth of the pairs inside it. Only closed
  // pairs count, because a pasted log may have many brackets that never close.
  const inside: number[] = [];
  for (const { 0: bracket, index } of source.matchAll(/[[\]]/g)) {
    if (bracket === "[") inside.push(0);
    else if (inside.length) {
      const depth = (inside.pop() ?? 0) + 1;
      if (depth > LIMITS.markdownNesting) {
        const line = source.slice(0, index).split("\n").length;
        throw new UserError(messages.tooDeep(line, LIMITS.markdownNesting));
      }
      if (inside.length) inside.push(Math.max(inside.pop() ?? 0, depth));
    }
  }
}

function checkLimits(source: string, lines: readonly string[]): void {
  if (source.length > LIMITS.commentLength && Array.from(source).length > LIMITS.commentLength) {
    throw new UserError(messages.tooMany("characters", LIMITS.commentLength));
  }
  for (const { what, pattern, limit } of COUNT_LIMITS) {
    if ((source.match(pattern)?.length ?? 0) > limit)
      throw new UserError(messages.tooMany(what, limit));
  }
  let markers = 0;
  for (const [index, line] of lines.entries()) {
    // `- - - -` is a horizontal rule, not a nested list.
    const depth = /^[ \t]*([-*])(\1|[ \t])*$/.test(line) ? 0 : (line.match(MARKER)?.length ?? 0);
    if (depth > LIMITS.markdownNesting) {
      throw new UserError(messages.tooDeep(index + 1, LIMITS.markdownNesting));
    }
    markers += depth;
  }
  if (markers > LIMITS.markdownMarkers) {
    throw new UserError(messages.tooMany("quote and list marks", LIMITS.markdownMarkers));
  }
  checkBrackets(source);
}

/** Converts line ends to LF, and removes all other control characters except the tab. A terminal's colour codes go too. */
export const normalize = (text: string): string =>
  text.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t](?:\[[\d;]{0,20}m)?|\uFEFF/gu, "");

/**
 * Parses Markdown. Emphasis is not parsed, because its marks stay in the mail as typed. HTML tags
 * are parsed only if `html` is set. Throws a UserError if the text exceeds the limits.
 */
export function parseMarkdown(text: string, { html = false } = {}): Document {
  const source = normalize(text);
  const lines = source.split("\n");
  checkLimits(source, lines);
  const disabled = ["attention", ...(html ? [] : ["htmlFlow", "htmlText"])];
  const root = fromMarkdown(source, {
    extensions: [gfmTable(), { disable: { null: disabled } }],
    mdastExtensions: [gfmTableFromMarkdown()],
  });
  return { source, lines, root, leaves: leavesOf(root) };
}

export const startOf = (node: Nodes): number => node.position?.start.offset ?? 0;
export const endOf = (node: Nodes): number => node.position?.end.offset ?? 0;

function leavesOf(root: Root): Leaf[] {
  const below = (node: Nodes, isQuoted: boolean, isNested: boolean): Leaf[] => {
    if (node.type === "blockquote" || node.type === "list" || node.type === "listItem") {
      const quotes = isQuoted || node.type === "blockquote";
      return node.children.flatMap((child) => below(child, quotes, true));
    }
    const { start = { line: 1 }, end = { line: 1, column: 1 } } = node.position ?? {};
    // A code block that is never closed ends where the next line starts.
    const last = Math.max(start.line, end.line - (end.column === 1 ? 1 : 0)) - 1;
    return [{ node, first: start.line - 1, last, isQuoted, isNested }];
  };
  return root.children.flatMap((node) => below(node, false, false));
}

/** Returns the indexes of the lines that the author wrote as text: not code, HTML or a quote. */
export function ownLines(document: Document): Set<number> {
  const own = new Set<number>();
  for (const { node, first, last, isQuoted } of document.leaves) {
    if (node.type === "code" || node.type === "html") continue;
    for (let index = first; index <= last; index++) {
      // In Markdown, a line without `>` directly below a quote is part of the quote. Authors rarely
      // mean that, so it counts as their own text.
      if (!isQuoted || (index > first && !/^\s*>/.test(document.lines[index] ?? "")))
        own.add(index);
    }
    for (const child of "children" in node ? node.children : []) {
      if (child.type !== "inlineCode" && child.type !== "html") continue;
      const { start = { line: 0 }, end = { line: 0 } } = child.position ?? {};
      for (let index = start.line; index < end.line; index++) own.delete(index);
    }
  }
  return own;
}
