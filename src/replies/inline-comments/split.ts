// Splits a review mail into inline comments, and finds what each one is about: a line or file of
// the patch, the commit message, or an earlier comment. quotes.ts finds the quotes in the mail, and
// align.ts finds them in the patch and in the earlier comments.
import { LIMITS } from "../../util/limits.ts";
import { align, type Alignment } from "./align.ts";
import type { FileDiff } from "./diff.ts";
import { isPatchMetadata, type MailLine, type Passage, readPassages } from "./quotes.ts";
import { QuotableText } from "./quotable-text.ts";
import { type CommentTarget, targetOf } from "./target.ts";

/** The texts that a mail may quote. */
export interface Quotable<Thread> {
  diff: readonly FileDiff[];
  /** The commit message. */
  message?: string;
  /** The comments of the mails that this one replies to. Their own quoted lines are ignored. */
  earlier?: readonly { thread: Thread; text: string }[];
}

/** One quote of a mail, with the text that the reviewer wrote below it. */
export interface InlineComment<Thread = never> {
  /** The full quote. The quotes and texts of all comments, in order, make up the whole mail. */
  quote: string;
  /** The last lines of the quote, and any other lines in it that may be the writer's own words. */
  excerpt: string;
  /** The writer's own text. It is empty if the mail ends with this quote. */
  text: string;
  target: CommentTarget<Thread>;
}

const NONE = { kind: "none" } as const;
const EXCERPT_LINES = 4;
/** If more unknown lines than this end a quote, the comment is put on the file, not on a line. */
const MAX_UNKNOWN_LINES = 3;
/** If this many characters of a quote are found, the match is not a coincidence. */
const MIN_CONVINCING_LENGTH = 24;

/** Yields each line of the commit message and of the diff, with the target of a comment on it. */
function* patchLines({
  diff,
  message = "",
}: Quotable<unknown>): Generator<[string, CommentTarget]> {
  for (const line of message.split("\n")) yield [line, { kind: "message" }];
  for (const { path, header, hunks } of diff) {
    for (const line of header) yield [line, { kind: "file", path }];
    for (const { header: range, lines } of hunks) {
      if (lines[0]) yield [range, targetOf(path, lines[0])];
      for (const line of lines) yield [line.sign + line.text, targetOf(path, line)];
    }
  }
}

/** Yields each unquoted line of the earlier comments, with its thread as the target. */
function* earlierLines<Thread>({
  earlier = [],
}: Quotable<Thread>): Generator<[string, CommentTarget<Thread>]> {
  for (const { thread, text } of earlier) {
    for (const line of text.split("\n")) {
      if (!line.startsWith(">")) yield [line, { kind: "thread", thread }];
    }
  }
}

/** Rejects an alignment that found only a few characters of a long quote, which may be chance. */
function keepIfCredible(alignment: Alignment | undefined, quote: readonly MailLine[]) {
  const depth = quote[alignment?.line ?? 0]?.depth;
  const length = quote.reduce((sum, line) => sum + (line.depth === depth ? line.key.length : 0), 0);
  return alignment && alignment.found >= Math.min(MIN_CONVINCING_LENGTH, length / 3)
    ? alignment
    : undefined;
}

/**
 * Whether the quote has too many lines that are not in the patch after `last`, its last known line.
 */
function endsWithUnknownLines(quote: readonly MailLine[], last: number): boolean {
  const rest = quote
    .slice(last + 1)
    .filter(({ key, depth }) => key && depth === quote[last]?.depth);
  return rest.filter((line) => !isPatchMetadata(line)).length > MAX_UNKNOWN_LINES;
}

/** Finds each quote in one source. The line at which a quote ends gives its target. */
function locate<Thread>(
  source: QuotableText<CommentTarget<Thread>>,
  quotes: readonly MailLine[][],
) {
  return align(source, quotes).map((found, index) => {
    const alignment = keepIfCredible(found, quotes[index] ?? []);
    const target = alignment && source.labelBefore(alignment.end);
    return target && { ...alignment, target };
  });
}

type LocatedQuote<Thread> = ReturnType<typeof locate<Thread>>[number];

/**
 * Chooses between a quote's match in the patch and its match in an earlier comment. The one that
 * ends later in the quote wins, because the reviewer's text follows it most closely.
 */
function chooseTarget<Thread>(
  quote: MailLine[],
  inPatch: LocatedQuote<never>,
  inThread: LocatedQuote<Thread>,
): CommentTarget<Thread> {
  if (inThread) {
    const lead = inThread.line - (inPatch?.line ?? -1);
    // Both end at the same line, so the earlier comment repeats code from the patch. That comment
    // wins if the line has one quote level, or if more of the quote was found in it.
    const prefersThread =
      quote[inThread.line]?.depth === 1 || inThread.found > (inPatch?.found ?? 0);
    if (lead > 0 || (lead === 0 && prefersThread)) return inThread.target;
  }
  if (!inPatch) return NONE;
  const { target, line } = inPatch;
  return target.kind === "line" && endsWithUnknownLines(quote, line)
    ? { kind: "file", path: target.path }
    : target;
}

/** Joins lines as they were in the mail, without blank lines at either end. */
function joinLines(lines: readonly MailLine[]): string {
  const start = lines.findIndex(({ raw }) => raw.trim());
  return lines
    .slice(Math.max(start, 0))
    .map(({ raw }) => raw)
    .join("\n")
    .trimEnd();
}

/**
 * Shortens a quote to its last lines. Lines that are in no source are always kept, because people
 * sometimes type their answer into a quote by mistake.
 */
function excerptOf({ quote, text }: Passage, isKnown: (key: string) => boolean): string {
  const lines = quote.filter(({ key }) => key);
  const end = lines.length - (joinLines(text) ? EXCERPT_LINES : 0);
  const isNew = (line: MailLine) =>
    line.depth === 1 && !isKnown(line.key) && !isPatchMetadata(line);
  return joinLines(lines.filter((line, index) => index >= end || isNew(line)));
}

/**
 * Keeps a citation inside the comment that introduces it. A citation is a quote from somewhere
 * else, such as a manual, that follows text ending in a colon.
 */
function joinCitations<Thread>(passages: readonly (Passage & { target: CommentTarget<Thread> })[]) {
  const joined: (typeof passages)[number][] = [];
  let lastWords = "";
  for (const passage of passages) {
    const last = joined.at(-1);
    const announces = lastWords.endsWith(":");
    const wordsIn = (lines: MailLine[]) => lines.findLast(({ key }) => key)?.key;
    if (announces && last?.target.kind !== "none" && passage.target.kind === "none") {
      for (const line of [...passage.quote, ...passage.text]) last?.text.push(line);
      lastWords = wordsIn(passage.text) ?? wordsIn(passage.quote) ?? lastWords;
    } else {
      joined.push(passage);
      lastWords = wordsIn(passage.text) ?? "";
    }
  }
  return joined;
}

/** Splits a mail's body into inline comments. A mail with too many lines stays in one piece. */
export function splitReview<Thread = never>(
  body: string,
  quotable: Quotable<Thread>,
): InlineComment<Thread>[] {
  const lines = body.split(/\r?\n/, LIMITS.incomingMailLines + 1);
  if (lines.length > LIMITS.incomingMailLines)
    return [{ quote: "", excerpt: "", text: body, target: NONE }];
  const patch = new QuotableText(patchLines(quotable));
  const threads = new QuotableText(earlierLines(quotable));
  const isKnown = (key: string) => patch.hasLine(key) || threads.hasLine(key);
  const passages = readPassages(lines, isKnown).filter(
    ({ quote, text }) => quote.length || joinLines(text),
  );

  const quotes = passages.map(({ quote }) => quote);
  const [inPatch, inThreads] = [locate(patch, quotes), locate(threads, quotes)];
  const placed = passages.map((passage, index) => ({
    ...passage,
    target: chooseTarget(passage.quote, inPatch[index], inThreads[index]),
  }));
  return joinCitations(placed).map((passage) => {
    const text = joinLines(passage.text);
    const target = text ? passage.target : NONE;
    return { quote: joinLines(passage.quote), excerpt: excerptOf(passage, isKnown), text, target };
  });
}

/**
 * Returns the `thread` of the text that a quote is from. If several have it, the first one wins.
 */
export function findQuoted<Thread>(
  quote: string,
  earlier: Quotable<Thread>["earlier"],
): Thread | undefined {
  const source = new QuotableText(earlierLines({ diff: [], earlier }));
  const passages = readPassages(quote.split("\n"), (key) => source.hasLine(key));
  const [found] = locate(source, [passages.flatMap((passage) => passage.quote)]);
  return found?.target.kind === "thread" ? found.target.thread : undefined;
}
