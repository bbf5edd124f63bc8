// Splits a review into remarks, and finds what each is about.
import { align, type Alignment } from "./align.ts";
import type { FileDiff } from "./diff.ts";
import { type MailLine, type Passage, readPassages } from "./quotes.ts";
import { Source } from "./source.ts";
import { type Target, targetOf } from "./target.ts";

/** What a mail may quote. */
export interface Quotable<Thread> {
  diff: readonly FileDiff[];
  /** The commit message. */
  message?: string;
  /** The remarks of the mails above this one. Lines that they quote themselves are ignored. */
  earlier?: readonly { thread: Thread; text: string }[];
}

export interface Remark<Thread = never> {
  /** The quotes and texts of all remarks, in order, are the whole mail. */
  quote: string;
  /** The end of the quote, and what else of it may be the writer's own words. */
  excerpt: string;
  /** Empty below the last quote of a mail that ends with it. */
  text: string;
  target: Target<Thread>;
}

/** In a mail that quotes more than this, only the end of each quote is looked for. */
const MAX_QUOTED_LINES = 30_000;
const EXCERPT_LINES = 4;
/** A quote may end in this many lines that the patch lacks, and still be about the line before. */
const MAX_STRAY_LINES = 3;
/** So many characters are not found by chance. */
const CONVINCING = 24;
/** What a patch's mail holds beside its message and its diff. */
const FURNITURE =
  /^(?:-{2,3}$|index[\da-f]{7}|From:|base-commit:|prerequisite-patch-id:|\\Nonewline|\d+files?changed|(?:create|delete)mode\d|[^|]+\|(?:\d+[+-]*$|Bin))/;

function* patchLines({ diff, message = "" }: Quotable<unknown>): Generator<[string, Target]> {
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
}: Quotable<Thread>): Generator<[string, Target<Thread>]> {
  // The last is the parent's, and wins where two mails say the same.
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
  const signature = rest.findIndex(({ key }) => key === "--");
  const stray = rest.slice(0, signature < 0 ? undefined : signature);
  return stray.filter(({ key }) => !FURNITURE.test(key)).length > MAX_STRAY_LINES;
}

function locate<Thread>(source: Source<Target<Thread>>, quotes: readonly MailLine[][]) {
  const keys = quotes.map((quote) => quote.map(({ key }) => key));
  return align(source, keys).map((found, index) => {
    const alignment = credible(found, quotes[index] ?? []);
    const target = alignment && source.labelBefore(alignment.end);
    return target && { ...alignment, target };
  });
}

type Located<Thread> = ReturnType<typeof locate<Thread>>[number];

/** A remark is about what it follows most closely. */
function choose<Thread>(
  quote: MailLine[],
  inPatch: Located<never>,
  inThread: Located<Thread>,
): Target<Thread> {
  if (inThread) {
    const lead = inThread.line - (inPatch?.line ?? -1);
    // Code that an earlier remark repeats is that remark's if it is quoted only once.
    const own = quote[inThread.line]?.depth === 1 || inThread.found > (inPatch?.found ?? 0);
    if (lead > 0 || (lead === 0 && own)) return inThread.target;
  }
  if (!inPatch) return { kind: "none" };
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
  const signature = lines.findLastIndex(({ key }) => key === "--");
  const isNew = ({ depth, key }: MailLine, index: number) =>
    depth === 1 &&
    !isKnown(key) &&
    !FURNITURE.test(key) &&
    !(signature >= 0 && index === signature + 1);
  return show(lines.filter((line, index) => index >= end || isNew(line, index)));
}

export function splitReview<Thread = never>(
  body: string,
  quotable: Quotable<Thread>,
): Remark<Thread>[] {
  const patch = new Source(patchLines(quotable));
  const threads = new Source(earlierLines(quotable));
  const isKnown = (key: string) => patch.hasLine(key) || threads.hasLine(key);
  const passages = readPassages(body, isKnown).filter(
    ({ quote, text }) => quote.length || show(text),
  );

  const total = passages.reduce((sum, { quote }) => sum + quote.length, 0);
  const share = total > MAX_QUOTED_LINES ? Math.floor(MAX_QUOTED_LINES / passages.length) : total;
  const quotes = passages.map(({ quote }) => quote.slice(Math.max(quote.length - share, 0)));
  const inPatch = locate(patch, quotes);
  const inThreads = locate(threads, quotes);
  return passages.map((passage, index) => {
    const text = show(passage.text);
    return {
      quote: show(passage.quote),
      excerpt: excerptOf(passage, isKnown),
      text,
      target: text
        ? choose(quotes[index] ?? [], inPatch[index], inThreads[index])
        : { kind: "none" },
    };
  });
}
