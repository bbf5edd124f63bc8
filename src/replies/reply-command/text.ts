// Turns the Markdown of a `/reply` into the body of a mail: plain text, below the quoted parent.
import { markdownToText } from "../../description/index.ts";
import { FENCE, fenceAfter, fenced } from "../../util/markdown-scan.ts";

/**
 * A run of quoted or unquoted lines. Quotes are not converted, because they may contain a patch.
 */
export interface ReplyBlock {
  isQuote: boolean;
  text: string;
}

export interface ParsedReply {
  /** A URL or a Message-ID on the first line. It selects the mail to answer. */
  pointer?: string;
  blocks: ReplyBlock[];
}

/** A URL or a Message-ID that is alone on its line, or a Message-ID in brackets that starts it. */
const POINTERS = [
  /^\s*<?(https?:\/\/[^\s<>]+)>?\s*$/,
  /^\s*`?\\?<([^\s<>@]+@[^\s<>\\]+)\\?>`?(?:\s|$)/,
  /^\s*`?([^\s<>@`]+@[^\s<>`]+)`?\s*$/,
];

/** A long parent is shortened to this many lines from its start and this many from its end. */
const QUOTED_LINES_PER_END = 30;
/** Splits a comment into quotes and own text. A ">" inside a code fence does not start a quote. */
export function parseReply(markdown: string): ParsedReply {
  const lines = markdown.split("\n");
  const pointer = POINTERS.map((form) => form.exec(lines[0] ?? "")?.[1]).find(Boolean);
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

const quoteLine = (line: string) => (/^>|^$/.test(line) ? `>${line}` : `> ${line}`);

/**
 * Reduces a quote of one of the bot's comments to the mail in it. GitHub's "Quote reply" copies the
 * whole comment, but only the text in its code fences is the mail.
 */
export function extractQuotedMail(quote: string): string {
  const inner = quote.replace(/^> ?/gm, "");
  const mail = fenced(inner);
  const isOurs = /\]\(mailto:|<!-- gitgitgadget /.test(inner) || FENCE.test(inner);
  return isOurs && mail.length ? mail.map(quoteLine).join("\n") : quote;
}

/** Quotes a mail's text, without its signature, and without its middle if it is long. */
function quoteMail(text: string): string {
  const all = text.trimEnd().split("\n");
  const signature = all.lastIndexOf("-- ");
  const lines = all.slice(all.findIndex(Boolean), signature > 0 ? signature : undefined);
  if (lines.length > 2 * QUOTED_LINES_PER_END + 1)
    lines.splice(QUOTED_LINES_PER_END, lines.length - 2 * QUOTED_LINES_PER_END, "[...]");
  return lines.join("\n").trimEnd().split("\n").map(quoteLine).join("\n");
}

/** What the reply shows of its parent. */
export interface ParentQuote {
  /** The line "On <date>, <name> wrote:". */
  attribution: string;
  /** The parent's text to quote. Absent if the commenter has already quoted it. */
  text?: string;
}

/**
 * Writes the body of the mail. An answer above a single quote is moved below it, as mailing lists
 * expect. Returns undefined if the comment has nothing but quotes.
 */
export function writeBody(blocks: readonly ReplyBlock[], parent: ParentQuote): string | undefined {
  const parts = blocks
    .map(({ isQuote, text }) => ({
      isQuote,
      text: isQuote ? extractQuotedMail(text) : markdownToText(text),
    }))
    .filter(({ text }) => text.trim());
  if (parts.every(({ isQuote }) => isQuote)) return undefined;
  const isTopPosted = parts.length === 2 && parts[1]?.isQuote && !parts[0]?.text.endsWith(":");
  const own = (isTopPosted ? parts.toReversed() : parts).map(({ text }) => text);
  const quote = parent.text?.trim() ? [quoteMail(parent.text)] : [];
  return `${[parent.attribution, ...quote, ...own].join("\n\n")}\n`;
}
