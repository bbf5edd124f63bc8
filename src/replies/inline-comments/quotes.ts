// Separates the quoted lines of a mail from the lines that its writer typed. Mail programs mark,
// wrap and damage quotes in many ways, so lines are also checked against the source: the patch and
// the earlier comments that the mail may quote.
import { countAttributionLines } from "../../mail/incoming/attribution.ts";
import { findHeaderBlock, type HeaderBlock } from "../../mail/incoming/header-block.ts";
import { isClosingText } from "./framing.ts";
import { comparisonKey, type NormalizedLine, normalizeLine } from "./quotable-text.ts";

/**
 * One line of a mail. `key` is empty for a quoted line that should not be searched for in the
 * source, such as "[snip]", an attribution or a signature.
 */
export interface MailLine extends NormalizedLine {
  raw: string;
  /** The number of quote levels. It is 0 for the writer's own text. */
  depth: number;
}

/** A quote, and the writer's own text that follows it. Either may be empty. */
export interface Passage {
  quote: MailLine[];
  text: MailLine[];
}

/** Tests whether the source has a line with this comparison key. */
type SourceLineTest = (key: string) => boolean;

/** Unusual quote prefixes: an indented ">", another character such as "|", or "Ada>". */
const UNUSUAL_PREFIX = /^[ \t]{0,12}(?:[\p{L}\d_.]{0,20}>|[|:#%»│\]!])/u;
/** A mark for omitted text, such as "[...]" or "<snip>". */
const SNIP =
  /^[[(<{*-]{0,4}(?:\.{2,6}|…|(?:\.{3})?(?:snip(?:ped|p?)|cut|trimmed|8<|>8)(?:\.{3})?)[\])>}*-]{0,4}$/i;
/** The keys of lines in a patch mail that are neither message nor diff, such as the diffstat. */
const PATCH_METADATA =
  /^(?:---$|index[\da-f]{7}|From:|base-commit:|prerequisite-patch-id:|\\Nonewline|\d+files?changed|(?:create|delete)mode\d|[^|]+\|(?:\d+[+-]*$|Bin))/;
/**
 * The line with which some mail programs introduce an original that they quote without any prefix.
 */
const ORIGINAL = /^(?:-{2,10} ?Original Message ?-{2,10}$|Sent: \D*\d)/i;
/** A line with at least this many characters is unlikely to match the source by chance. */
const MIN_DISTINCTIVE_LENGTH = 8;
/** The most lines that a wrapped remainder and a quoted signature can have. */
const MAX_WRAPS = 6;
const MAX_SIGNATURE = 4;

const isBlank = ({ raw }: MailLine) => !raw.trim();
const isSnip = (key: string) => key.length < 30 && SNIP.test(key);
/** Whether a line is blank or only marks omitted text. A line with a "?" may be a question. */
const isFiller = (line: MailLine) => isBlank(line) || (isSnip(line.key) && !line.raw.includes("?"));
/** Whether a key looks like an added or removed line of a diff, and is long enough to be sure. */
const isChange = (key: string) => /^[+-]/.test(key) && key.length >= MIN_DISTINCTIVE_LENGTH;
export const isPatchMetadata = ({ key }: MailLine): boolean => PATCH_METADATA.test(key);

/** Parses one line. `prefix` is its unusual quote prefix, or "" if it has none. */
function readLine(raw: string, prefix: string): MailLine {
  const rest = raw.slice(prefix.length);
  const marks = /^(?: {0,2}>){0,100} ?/.exec(rest)?.[0] ?? "";
  if (!prefix && !raw.startsWith(">")) return { raw, depth: 0, ...normalizeLine(raw) };
  const { key, indent } = normalizeLine(rest.slice(marks.length));
  return {
    raw,
    depth: marks.split(">").length - (prefix ? 0 : 1),
    key: isSnip(key) ? "" : key,
    indent,
  };
}

/**
 * Parses the lines of a mail. An unusual prefix counts as a quote prefix only if there is enough
 * evidence: lines with it that are in the source add to its score, and other lines subtract.
 */
function readLines(texts: readonly string[], isKnown: SourceLineTest): MailLine[] {
  const lines = texts.map((raw) => ({
    raw,
    prefix: raw.startsWith(">") ? undefined : UNUSUAL_PREFIX.exec(raw)?.[0],
  }));
  const evidence = new Map<string, number>();
  for (const { raw, prefix } of lines) {
    const key = prefix ? comparisonKey(raw.slice(prefix.length)) : "";
    if (!prefix || key.length < MIN_DISTINCTIVE_LENGTH) continue;
    // A writer's own code suggestion can also start with such a prefix, but has no "+" or "-". So a
    // line of a diff, or a prefix like "Ada>", is much stronger evidence.
    const weight = isChange(key) || /\S>$/.test(prefix) ? 32 : 2;
    evidence.set(prefix, (evidence.get(prefix) ?? 0) + (isKnown(key) ? weight : -1));
  }
  const hasNormalQuotes = lines.some(({ raw }) => raw.startsWith(">"));
  return lines.map(({ raw, prefix = "" }) =>
    readLine(raw, (evidence.get(prefix) ?? 0) > (hasNormalQuotes ? 8 : 0) ? prefix : ""),
  );
}

/** Treats a lone ">From " line as the writer's own. The mbox format adds that ">" as an escape. */
function unmarkFromLines(lines: MailLine[], isKnown: SourceLineTest): void {
  lines.forEach((line, index) => {
    if (!line.raw.startsWith(">From ") || isKnown(line.key)) return;
    if (!lines[index - 1]?.depth && !lines[index + 1]?.depth) line.depth = 0;
  });
}

/** Returns the unquoted lines right after a line, which may be its wrapped remainder. */
function unquotedLinesAfter(lines: readonly MailLine[], index: number): MailLine[] {
  const following = lines.slice(index + 1, index + 1 + MAX_WRAPS);
  const stop = following.findIndex((next) => next.depth || !next.key);
  return stop < 0 ? following : following.slice(0, stop);
}

const joinKeys = (lines: readonly MailLine[]) => lines.map(({ key }) => key).join("");

/** Counts the lines of `rest` that must be joined to `line` to give a source line, or returns 0. */
const countWrappedLines = (line: MailLine, rest: readonly MailLine[], isKnown: SourceLineTest) =>
  rest.findLastIndex((_, n) => isKnown(joinKeys([line, ...rest.slice(0, n + 1)]))) + 1;

/**
 * Handles a mail that quotes without any prefix, by marking the lines that are in the source as
 * quoted. It applies below the original's headers, or if nearly all diff lines of the mail are known.
 */
function markUnprefixedQuotes(
  lines: MailLine[],
  isKnown: SourceLineTest,
  headersAt?: number,
): void {
  const start = headersAt ?? lines.findIndex(({ raw }) => ORIGINAL.test(raw.trim()));
  const rest = lines.slice(Math.max(start, 0));
  if (rest.some(({ raw, depth, key }) => raw.startsWith(">") || (depth && isChange(key)))) return;
  // If many of the changed lines are not in the source, they are the writer's own patch.
  const changes = rest.filter(({ key }) => isChange(key));
  if (start < 0 && changes.filter(({ key }) => isKnown(key)).length <= 0.8 * changes.length) return;
  rest.forEach((line, index) => {
    const inSignature = start >= 0 && [line, rest[index - 1]].some((near) => near?.key === "--");
    const isWrapped = () =>
      !!line.key && countWrappedLines(line, unquotedLinesAfter(rest, index), isKnown) > 0;
    if (isKnown(line.key) || isPatchMetadata(line) || inSignature || isWrapped()) line.depth = 1;
  });
}

/** Rejoins quoted lines that a mail program wrapped without a prefix on the remainder. */
function rejoinWrapped(lines: MailLine[], isKnown: SourceLineTest): void {
  lines.forEach((line, index) => {
    if (!line.depth || !line.key || lines[index + 1]?.depth !== 0) return;
    const rest = unquotedLinesAfter(lines, index);
    const count = countWrappedLines(line, rest, isKnown);
    // The key of a hunk header omits the function name, so its remainder cannot be looked up. Take
    // the next line as the remainder if it looks like code and the quote continues after it.
    const endsHeader =
      line.key.startsWith("@@-") &&
      lines[index + 2]?.depth &&
      /^\S*$|[_*(){]/.test(rest[0]?.raw ?? "");
    if (endsHeader && rest[0]) rest[0].depth = line.depth;
    line.key = joinKeys([line, ...rest.slice(0, count)]);
    for (const next of rest.slice(0, count)) Object.assign(next, { depth: line.depth, key: "" });
  });
}

/** Makes the headers of a quoted patch mail part of the first quote, as an attribution is. */
function markHeaderBlock(lines: MailLine[], { from, to }: HeaderBlock): void {
  const block = lines.slice(from, to);
  const subject = block.findIndex(({ raw }) => /\[[^[\]]{0,80}PATCH/.test(raw));
  // Below a quote, or without a patch's subject, the headers may be an example in a comment.
  if (subject < 0 || lines.slice(0, from).some(({ depth }) => depth)) return;
  for (const line of block.slice(0, subject + 1)) Object.assign(line, { depth: 1, key: "" });
}

/** Makes the attribution ("On <date>, <name> wrote:") part of the first quote, even if wrapped. */
function markAttribution(lines: MailLine[]): void {
  const firstQuoted = lines.findIndex(({ depth }) => depth > 0);
  const beforeQuote = lines.slice(0, Math.max(firstQuoted, 0));
  const above = beforeQuote.slice(0, beforeQuote.findLastIndex((line) => !isFiller(line)) + 1);
  const count = countAttributionLines(above.map(({ raw }) => raw));
  for (const line of above.slice(above.length - count)) Object.assign(line, { depth: 1, key: "" });
}

/** Clears the keys of a quoted signature ("-- " and git's version), so it is not searched for. */
function ignoreQuotedSignature(quote: MailLine[], isKnown: SourceLineTest): void {
  const start = quote.findLastIndex(({ key }) => key === "--");
  const signature =
    start < 0
      ? []
      : quote.slice(start).filter(({ key, depth }) => key && depth === quote[start]?.depth);
  if (signature.length > MAX_SIGNATURE || signature.some(({ key }) => isKnown(key))) return;
  for (const line of signature.slice(0, 2)) line.key = "";
}

/** Whether the last passage's text is empty, or only a signature, a notice or a list's footer. */
function endsInClosingText(passages: readonly Passage[]): boolean {
  const [first, last] = [passages[0], passages.at(-1)];
  const wordsOf = (lines: readonly MailLine[] = []) =>
    lines.filter((line) => !isFiller(line)).map(({ raw }) => raw);
  const end = last?.quote.filter(({ key }) => key).slice(-MAX_SIGNATURE) ?? [];
  return isClosingText(wordsOf(last?.text), {
    isBelowFullQuote: end.some(({ key }) => /^(?:--$|base-commit:)/.test(key)),
    above: passages.length === 2 ? wordsOf(first?.text) : [],
  });
}

/** Splits a mail into passages. Every line is in exactly one passage, in the original order. */
export function readPassages(texts: readonly string[], isKnown: SourceLineTest): Passage[] {
  const lines = readLines(texts, isKnown);
  unmarkFromLines(lines, isKnown);
  const headers = findHeaderBlock(texts);
  markUnprefixedQuotes(lines, isKnown, headers?.from);
  rejoinWrapped(lines, isKnown);
  if (headers) markHeaderBlock(lines, headers);
  markAttribution(lines);

  let current: Passage = { quote: [], text: [] };
  const passages = [current];
  for (const line of lines) {
    if (line.depth && current.text.every(isFiller)) {
      // Only blank lines or snip marks interrupted the quote, so it continues.
      for (const filler of current.text.splice(0)) current.quote.push({ ...filler, key: "" });
    } else if (line.depth) {
      current = { quote: [], text: [] };
      passages.push(current);
    }
    (line.depth ? current.quote : current.text).push(line);
  }
  // A signature or a legal notice is not a comment on the last quote, so it becomes a passage of its own.
  if (current.quote.length && endsInClosingText(passages))
    passages.push({ quote: [], text: current.text.splice(0) });
  for (const { quote } of passages) ignoreQuotedSignature(quote, isKnown);
  return passages;
}
