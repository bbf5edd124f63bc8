// Splits a review into remarks, and finds what each is about.
import { LIMITS } from "../../util/limits.ts";
import { align, type Alignment } from "./align.ts";
import type { FileDiff } from "./diff.ts";
import { isFurniture, type MailLine, type Passage, readPassages } from "./quotes.ts";
import { QuotableText } from "./source.ts";
import { type CommentTarget, targetOf } from "./target.ts";

/** What a mail may quote. */
export interface Quotable<Thread> {
  diff: readonly FileDiff[];
  /** The commit message. */
  message?: string;
  /** The remarks of the mails above this one. Lines that they quote themselves are ignored. */
  earlier?: readonly { thread: Thread; text: string }[];
}

export interface InlineComment<Thread = never> {
  /** The quotes and texts of all remarks, in order, are the whole mail. */
  quote: string;
  /** The end of the quote, and what else of it may be the writer's own words. */
  excerpt: string;
  /** Empty below the last quote of a mail that ends with it. */
  text: string;
  target: CommentTarget<Thread>;
}

const NONE = { kind: "none" } as const;
const EXCERPT_LINES = 4;
/** A quote may end in this many lines that the patch lacks, and still be about the line before. */
const MAX_STRAY_LINES = 3;
/** So many characters are not found by chance. */
const CONVINCING = 24;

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

function* earlierLines<Thread>({
  earlier = [],
}: Quotable<Thread>): Generator<[string, CommentTarget<Thread>]> {
  for (const { thread, text } of earlier) {
    for (const line of text.split("\n")) {
      if (!line.startsWith(">")) yield [line, { kind: "thread", thread }];
    }
  }
}

/** A few characters among many that were not found are chance. */
function credible(alignment: Alignment | undefined, quote: readonly MailLine[]) {
  const depth = quote[alignment?.line ?? 0]?.depth;
  const length = quote.reduce((sum, line) => sum + (line.depth === depth ? line.key.length : 0), 0);
  return alignment && alignment.found >= Math.min(CONVINCING, length / 3) ? alignment : undefined;
}

/** Whether the quote goes on, after its last known line, with something else than the patch. */
function straysAfter(quote: readonly MailLine[], last: number): boolean {
  const rest = quote
    .slice(last + 1)
    .filter(({ key, depth }) => key && depth === quote[last]?.depth);
  return rest.filter((line) => !isFurniture(line)).length > MAX_STRAY_LINES;
}

function locate<Thread>(
  source: QuotableText<CommentTarget<Thread>>,
  quotes: readonly MailLine[][],
) {
  return align(source, quotes).map((found, index) => {
    const alignment = credible(found, quotes[index] ?? []);
    const target = alignment && source.labelBefore(alignment.end);
    return target && { ...alignment, target };
  });
}

type LocatedQuote<Thread> = ReturnType<typeof locate<Thread>>[number];

/** A remark is about what it follows most closely. */
function choose<Thread>(
  quote: MailLine[],
  inPatch: LocatedQuote<never>,
  inThread: LocatedQuote<Thread>,
): CommentTarget<Thread> {
  if (inThread) {
    const lead = inThread.line - (inPatch?.line ?? -1);
    // Code that an earlier remark repeats is that remark's if it is quoted only once.
    const own = quote[inThread.line]?.depth === 1 || inThread.found > (inPatch?.found ?? 0);
    if (lead > 0 || (lead === 0 && own)) return inThread.target;
  }
  if (!inPatch) return NONE;
  const { target, line } = inPatch;
  return target.kind === "line" && straysAfter(quote, line)
    ? { kind: "file", path: target.path }
    : target;
}

function show(lines: readonly MailLine[]): string {
  const start = lines.findIndex(({ raw }) => raw.trim());
  return lines
    .slice(Math.max(start, 0))
    .map(({ raw }) => raw)
    .join("\n")
    .trimEnd();
}

/** People type into a quote by mistake, so a line that no source has is never left out. */
function excerptOf({ quote, text }: Passage, isKnown: (key: string) => boolean): string {
  const lines = quote.filter(({ key }) => key);
  const end = lines.length - (show(text) ? EXCERPT_LINES : 0);
  const isNew = (line: MailLine) => line.depth === 1 && !isKnown(line.key) && !isFurniture(line);
  return show(lines.filter((line, index) => index >= end || isNew(line)));
}

/** Text that ends in a colon may bring a quote from elsewhere, such as a manual, into a remark. */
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
    ({ quote, text }) => quote.length || show(text),
  );

  const quotes = passages.map(({ quote }) => quote);
  const [inPatch, inThreads] = [locate(patch, quotes), locate(threads, quotes)];
  const placed = passages.map((passage, index) => ({
    ...passage,
    target: choose(passage.quote, inPatch[index], inThreads[index]),
  }));
  return joinCitations(placed).map((passage) => {
    const text = show(passage.text);
    const target = text ? passage.target : NONE;
    return { quote: show(passage.quote), excerpt: excerptOf(passage, isKnown), text, target };
  });
}

/** Which of these texts a quote is from. Of two that have it, the first. */
export function findQuoted<Thread>(
  quote: string,
  earlier: Quotable<Thread>["earlier"],
): Thread | undefined {
  const source = new QuotableText(earlierLines({ diff: [], earlier }));
  const passages = readPassages(quote.split("\n"), (key) => source.hasLine(key));
  const [found] = locate(source, [passages.flatMap((passage) => passage.quote)]);
  return found?.target.kind === "thread" ? found.target.thread : undefined;
}
