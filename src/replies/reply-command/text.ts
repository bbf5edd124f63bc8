// Turns the text of a `/reply` into the body of a mail: plain, and below what it answers.
import { markdownToText } from "../../description/index.ts";

/** A quote stays as it was typed, since it may be from a patch. */
export interface ReplyBlock {
  isQuote: boolean;
  text: string;
}

export interface ParsedReply {
  /** A link on the first line, with nothing beside it: it only says which mail is meant. */
  pointer?: string;
  blocks: ReplyBlock[];
}

/** Of a longer mail, this many lines from each end are quoted. */
const QUOTED_END = 30;
const FENCE = /^ {0,3}(`{3,}|~{3,})/;

export const linksIn = (text: string): string[] =>
  (text.match(/https?:\/\/[^\s<>()[\]]{1,1200}/g) ?? []).map((url) => url.replace(/[.,;:!?]$/, ""));

/** The fence that is open after this line. */
function fenceAfter(open: string, line: string): string {
  const marks = FENCE.exec(line)?.[1] ?? "";
  if (!open) return line.slice(line.indexOf(marks) + marks.length).includes("`") ? "" : marks;
  return marks.startsWith(open) && line.trim() === marks ? "" : open;
}

export function readTyped(markdown: string): ParsedReply {
  const lines = markdown.split("\n");
  const pointer = /^\s*<?(https?:\/\/[^\s<>]+)>?\s*$/.exec(lines[0] ?? "")?.[1];
  const blocks: ReplyBlock[] = [];
  let fence = "";
  for (const line of lines) {
    const isQuote = !fence && /^ {0,3}>/.test(line);
    const text = isQuote ? line.trimStart() : line;
    const last = blocks.at(-1);
    if (last?.isQuote === isQuote) last.text += `\n${text}`;
    else blocks.push({ isQuote, text });
    fence = fenceAfter(fence, line);
  }
  return { pointer, blocks: blocks.filter(({ text }) => text.trim()) };
}

/** The lines inside code fences. */
export function fenced(markdown: string): string[] {
  let fence = "";
  return markdown.split("\n").filter((line) => {
    const before = fence;
    fence = fenceAfter(fence, line);
    return before && fence;
  });
}

const quoteLine = (line: string) => (/^>|^$/.test(line) ? `>${line}` : `> ${line}`);

/** GitHub's "Quote reply" copies all of our comment. Only what its fences hold is the mail. */
export function withoutFrame(quote: string): string {
  const inner = quote.replace(/^> ?/gm, "");
  const mail = fenced(inner);
  const isOurs = /\]\(mailto:|<!-- gitgitgadget /.test(inner) || FENCE.test(inner);
  return isOurs && mail.length ? mail.map(quoteLine).join("\n") : quote;
}

function quoteMail(text: string): string {
  const all = text.trimEnd().split("\n");
  const signature = all.lastIndexOf("-- ");
  const lines = all.slice(all.findIndex(Boolean), signature > 0 ? signature : undefined);
  if (lines.length > 2 * QUOTED_END + 1)
    lines.splice(QUOTED_END, lines.length - 2 * QUOTED_END, "[...]");
  return lines.join("\n").trimEnd().split("\n").map(quoteLine).join("\n");
}

export interface Quoted {
  /** "On <date>, <name> wrote:" */
  attribution: string;
  /** The parent's text. Absent if the writer has quoted it. */
  text?: string;
}

/** Undefined if the writer says nothing of their own. */
export function writeBody(blocks: readonly ReplyBlock[], parent: Quoted): string | undefined {
  const parts = blocks
    .map(({ isQuote, text }) => ({
      isQuote,
      text: isQuote ? withoutFrame(text) : markdownToText(text),
    }))
    .filter(({ text }) => text.trim());
  if (parts.every(({ isQuote }) => isQuote)) return undefined;
  const isTopPosted = parts.length === 2 && parts[1]?.isQuote && !parts[0]?.text.endsWith(":");
  const own = (isTopPosted ? parts.toReversed() : parts).map(({ text }) => text);
  const quote = parent.text?.trim() ? [quoteMail(parent.text)] : [];
  return `${[parent.attribution, ...quote, ...own].join("\n\n")}\n`;
}
