// Turns the Markdown of `/reply` comments into the body of a mail: plain text, with each answer
// below the quoted text that it answers.
import { type ExpandReferences, markdownToText } from "../../description/index.ts";
import { UserError } from "../../util/errors.ts";
import { FENCE, fenceAfter, fenced } from "../../util/markdown-scan.ts";
import * as messages from "./messages.ts";
import { hasNotification, hasRemains, unmarkedLines } from "./notification.ts";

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
  /** True if the comment was written by answering GitHub's notification mail. */
  isByMail: boolean;
}

/** A URL or a Message-ID that is alone on its line, or a Message-ID in brackets that starts it. */
const POINTERS = [
  /^\s*<?(https?:\/\/[^\s<>]+)>?\s*$/,
  /^\s*`?\\?<([^\s<>@]+@[^\s<>\\]+)\\?>`?(?:\s|$)/,
  /^\s*`?([^\s<>@`]+@[^\s<>`]+)`?\s*$/,
];

/** Reads the URL or Message-ID with which a line selects a mail, and the rest of the line. */
export function pointerOf(line: string): { pointer: string; rest: string } | undefined {
  const [typed = "", pointer] = POINTERS.map((form) => form.exec(line)).find(Boolean) ?? [];
  return pointer ? { pointer, rest: line.slice(typed.length).trim() } : undefined;
}

/** A long parent is shortened to this many lines from its start and this many from its end. */
const QUOTED_LINES_PER_END = 30;

/**
 * Splits a comment into quotes and own text. A ">" inside a code fence does not start a quote.
 * `lines` is the number of lines that a comment on the diff is about.
 */
export function parseReply(markdown: string, lines = 1): ParsedReply {
  const all = markdown.split("\n");
  const blocks: ReplyBlock[] = [];
  let fence = "";
  for (const [index, line] of all.entries()) {
    const isQuote = !fence && /^ {0,3}>/.test(line);
    // People who answer several quotes often repeat the command below each.
    let text = isQuote ? line.trimStart() : line;
    if (!fence) text = text.replace(/^\/reply:?(?: +|$)/i, "");
    const marks = !fence && /^ {0,3}(`{3,}|~{3,}) *suggestion\s*$/.exec(text)?.[1];
    if (marks)
      text = `\n${messages.suggestion(lines, all[index + 1]?.trim() === marks)}\n\n${marks}`;
    fence = marks || fenceAfter(fence, line);
    const last = blocks.at(-1);
    if (last?.isQuote === isQuote) last.text += `\n${text}`;
    else blocks.push({ isQuote, text });
  }
  return {
    pointer: pointerOf(all[0] ?? "")?.pointer,
    blocks: blocks.filter(({ text }) => text.trim()),
    isByMail: hasNotification(markdown),
  };
}

const quoteLine = (line: string) => (/^>|^$/.test(line) ? `>${line}` : `> ${line}`);

/** Matches the lines of the bot's comment that are not part of the mail that it shows. */
const OWN_LINE = /^.*(?:here with `?\/reply|\]\(mailto:\S*In-Reply-To=|<!-- gitgitgadget ).*$/gm;

/**
 * Reduces a quote of one of the bot's comments to the mail in it. GitHub's "Quote reply" copies the
 * whole comment, but only the text in its code fences is the mail.
 */
export function extractQuotedMail(quote: string): string {
  const inner = quote.replace(/^> ?/gm, "");
  const mail = fenced(inner);
  const isOurs = /\]\(mailto:/.test(inner) || inner.search(OWN_LINE) >= 0 || FENCE.test(inner);
  if (isOurs && mail.length) return mail.map(quoteLine).join("\n");
  return quote.replace(OWN_LINE, ">").replace(/^(?:>\s*(?:\n|$))+/, "");
}

const POINTS_BELOW =
  /\b(?:see|answers?|comments?|repl(?:y|ies)|responses?) (?:are )?(?:inline|below)\b/i;

/** Reduces a text to its letters and digits, which wrapping and quoting do not change. */
const lettersOf = (text: string) => text.replace(/[^\p{L}\p{N}]/gu, "");

/**
 * For a comment that was written by mail: removes every quoted line that is not from the parent,
 * whose text is `parentText`. Throws a `UserError` if the rest may not be the writer's words alone.
 */
export function withoutNotification(
  blocks: readonly ReplyBlock[],
  parentText: string,
): ReplyBlock[] {
  const parent = lettersOf(parentText);
  const isFromParent = (line: string, minLength: number) =>
    lettersOf(line).length >= minLength && parent.includes(lettersOf(line));
  const own = blocks.filter(({ isQuote }) => !isQuote);
  const words = own.map(({ text }) => text).join("\n");
  // In a quote with no ">" marks, other text after the parent's first line may be an answer.
  const unmarked = unmarkedLines(blocks.map(({ text }) => text).join("\n"));
  const start = unmarked.findIndex((line) => isFromParent(line, 10));
  const hidesAnswers =
    (own.length === 1 && words.length < 80 && POINTS_BELOW.test(words)) ||
    (start >= 0 && unmarked.slice(start).some((line) => !isFromParent(line, 0)));
  const repeatsParent = words.split("\n").some((line) => isFromParent(line, 40));
  if (hasRemains(words) || hidesAnswers || repeatsParent) {
    throw new UserError(messages.notificationRemains());
  }
  if (own.length < 2) return own;
  const untilLastAnswer = blocks.slice(0, blocks.findLastIndex(({ isQuote }) => !isQuote) + 1);
  return untilLastAnswer.map(({ isQuote, text }) => {
    const lines = text.split("\n").filter((line) => !isQuote || isFromParent(line, 4));
    return { isQuote, text: lines.join("\n") };
  });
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

/**
 * Writes one comment's part of the mail, below `parentText` as a quote. An answer above a single
 * quote is moved below it, as mailing lists expect. Returns undefined if there are only quotes.
 */
export function writeAnswer(
  blocks: readonly ReplyBlock[],
  parentText?: string,
  expand?: ExpandReferences,
): string | undefined {
  const parts = blocks
    .map(({ isQuote, text }) => ({
      isQuote,
      text: isQuote ? extractQuotedMail(text) : markdownToText(text, undefined, expand),
    }))
    .filter(({ text }) => text.trim());
  if (parts.every(({ isQuote }) => isQuote)) return undefined;
  const isTopPosted = parts.length === 2 && parts[1]?.isQuote && !parts[0]?.text.endsWith(":");
  const own = (isTopPosted ? parts.toReversed() : parts).map(({ text }) => text);
  return [...(parentText?.trim() ? [quoteMail(parentText)] : []), ...own].join("\n\n");
}
