// Fits a mail's text into comments within GitHub's size limit. It does no I/O.
import { MAX_BODY } from "../../github/bot.ts";
import { fence, paragraphs } from "../../util/markdown.ts";
import * as messages from "../messages.ts";

/** Text for a code block. The label is Markdown that goes above it. */
export interface LayoutBlock {
  text: string;
  label?: string;
  language?: string;
}

/** The most comments for one text. If more would be needed, the last one points to the archive. */
const MAX_COMMENTS = 20;
/** How many lines of each quote are kept. The values are tried in turn until the text fits. */
const QUOTE_LINES = [Infinity, 100, 20, 5];
/** A block starts in a new comment if fewer characters than this are left in the current one. */
const LEAST_ROOM = 1000;
/** Characters that are reserved for the notice that the text was cut. */
const NOTICE_ROOM = 200;

/** Cuts each quote to its last lines. */
export function shortenQuotes(text: string, keep: number): string {
  const lines: string[] = [];
  let quote: string[] = [];
  for (const line of [...text.split("\n"), ""]) {
    if (line.startsWith(">")) {
      quote.push(line);
      continue;
    }
    const isLong = quote.length > keep + 1;
    if (isLong) lines.push(messages.quoteCut(quote.length - keep));
    for (const kept of isLong ? quote.slice(-keep) : quote) lines.push(kept);
    lines.push(line);
    quote = [];
  }
  return lines.slice(0, -1).join("\n");
}

const render = ({ text, label, language }: LayoutBlock) =>
  paragraphs(label, !!text && fence(text, language));

/**
 * Returns a start of the text whose code block fits `room`, cut after a line or word if possible.
 */
function fittingPrefix(text: string, room: number, language?: string): string {
  for (let length = room; ; length = Math.floor(length * 0.9)) {
    const start = text.slice(0, length);
    if (fence(start, language).length > room) continue;
    if (start.length === text.length) return text;
    const ends = ["\n", " "].map((gap) => start.lastIndexOf(gap) + 1);
    const end = ends.find((at) => at > length / 2);
    // With no such gap, cut anywhere except in the middle of a surrogate pair.
    return end ? start.slice(0, end) : start.replace(/[\uD800-\uDBFF]$/, "");
  }
}

/** Distributes blocks over several comments. Each one after the first starts with `continued`. */
function splitIntoComments(
  heading: string,
  blocks: readonly LayoutBlock[],
  continued: string,
): string[] {
  const limit = MAX_BODY - NOTICE_ROOM;
  const done: string[] = [];
  let body = heading;
  for (const { text, label, language } of blocks) {
    let rest = text;
    do {
      const room = limit - body.length - (label?.length ?? 0) - 4;
      if (room >= LEAST_ROOM) {
        const part = fittingPrefix(rest, room, language);
        body = paragraphs(body, render({ text: part, label, language }));
        rest = rest.slice(part.length);
        if (!rest) break;
      }
      if (done.length === MAX_COMMENTS - 1)
        return [...done, paragraphs(body, messages.restInArchive())];
      done.push(body);
      body = continued;
    } while (rest || body === continued);
  }
  return [...done, body];
}

/**
 * Returns the bodies of the comments that show `blocks`. If one comment is too small, quotes are
 * shortened first. What still does not fit goes into further comments that start with `continued`.
 */
export function layOut(
  heading: string,
  blocks: readonly LayoutBlock[],
  continued: string,
): string[] {
  let shortened = blocks;
  for (const keep of QUOTE_LINES) {
    shortened = blocks.map((block) =>
      block.language ? block : { ...block, text: shortenQuotes(block.text, keep) },
    );
    const body = [heading, ...shortened.map(render)].filter(Boolean).join("\n\n");
    if (body.length <= MAX_BODY) return [body];
  }
  return splitIntoComments(heading, shortened, continued);
}
