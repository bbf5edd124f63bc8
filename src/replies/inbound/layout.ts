// Fits a mail's text into comments. Pure.
import { MAX_BODY } from "../../github/bot.ts";
import { fence, paragraphs } from "../../util/markdown.ts";
import * as messages from "../messages.ts";

/** Text for a code block. The label is Markdown that goes above it. */
export interface LayoutBlock {
  text: string;
  label?: string;
  language?: string;
}

/** A flood of comments helps no one. Past this, the last one points to the archive. */
const MAX_COMMENTS = 20;
/** How many lines of each quote are kept, at each try. */
const QUOTE_LINES = [Infinity, 100, 20, 5];
/** Less room than this is not worth starting a block in. */
const LEAST_ROOM = 1000;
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

const show = ({ text, label, language }: LayoutBlock) =>
  paragraphs(label, !!text && fence(text, language));

/** The longest start of a text that fits `room` in a fence. It ends with a line, or a word. */
function fitting(text: string, room: number, language?: string): string {
  for (let length = room; ; length = Math.floor(length * 0.9)) {
    const start = text.slice(0, length);
    if (fence(start, language).length > room) continue;
    if (start.length === text.length) return text;
    const ends = ["\n", " "].map((gap) => start.lastIndexOf(gap) + 1);
    const end = ends.find((at) => at > length / 2);
    return end ? start.slice(0, end) : start.replace(/[\uD800-\uDBFF]$/, "");
  }
}

function spread(head: string, blocks: readonly LayoutBlock[], continued: string): string[] {
  const limit = MAX_BODY - NOTICE_ROOM;
  const done: string[] = [];
  let body = head;
  for (const { text, label, language } of blocks) {
    let rest = text;
    do {
      const room = limit - body.length - (label?.length ?? 0) - 4;
      if (room >= LEAST_ROOM) {
        const part = fitting(rest, room, language);
        body = paragraphs(body, show({ text: part, label, language }));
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
 * The bodies of the comments that show `blocks`. Over GitHub's limit, quotes are shortened first;
 * what is still too long goes on in further comments, which start with `continued`.
 */
export function layOut(head: string, blocks: readonly LayoutBlock[], continued: string): string[] {
  let shortened = blocks;
  for (const keep of QUOTE_LINES) {
    shortened = blocks.map((block) =>
      block.language ? block : { ...block, text: shortenQuotes(block.text, keep) },
    );
    const body = [head, ...shortened.map(show)].filter(Boolean).join("\n\n");
    if (body.length <= MAX_BODY) return [body];
  }
  return spread(head, shortened, continued);
}
