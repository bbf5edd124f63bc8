// Tells the lines that a mail quotes from those that its writer typed.
import { keyOf, type Shape, shapeOf } from "./source.ts";

/** The key is empty for a quoted line that says nothing: a snip, an attribution, a signature. */
export interface MailLine extends Shape {
  raw: string;
  /** 0 for the writer's own text. */
  depth: number;
}

/** A quote, and the writer's text below it. Either may be empty. */
export interface Passage {
  quote: MailLine[];
  text: MailLine[];
}

type IsKnown = (key: string) => boolean;

/** Indented marks, other marks than ">", and a name before the mark, as in "Ada> ". */
const ODD_PREFIX = /^[ \t]{0,12}(?:[\p{L}\d_.]{0,20}>|[|:#%»│\]!])/u;
const SNIP =
  /^[[(<{*-]{0,4}(?:\.{2,6}|…|(?:\.{3})?(?:snip(?:ped|p?)|cut|trimmed|8<|>8)(?:\.{3})?)[\])>}*-]{0,4}$/i;
/** "On <date>, <name> wrote:" in several languages, and "<name> <address> writes:". */
const ATTRIBUTION =
  /^(?=.*(?:@|\d:\d\d|\d[-/.]\d+[-/.]\d)).*(?:wrote|writes|(?:schrieb|schreef|skrev) [^:]+|écrit|scritto|escribió|escreveu|pisze|пишет|写道) ?[:：]$/u;
/** What a patch's mail holds beside its message and its diff. */
const FURNITURE =
  /^(?:---$|index[\da-f]{7}|From:|base-commit:|prerequisite-patch-id:|\\Nonewline|\d+files?changed|(?:create|delete)mode\d|[^|]+\|(?:\d+[+-]*$|Bin))/;
/** How programs that mark no quoted line introduce the original. */
const ORIGINAL = /^(?:-{2,10} ?Original Message ?-{2,10}$|Sent: \D*\d)/i;
/** Starts a signature, or the footer that a list adds. */
const FOOTER = /^(?:-- ?|_{20,80})$/;
/** A line of this length is not in a source by chance. */
const TELLING = 8;
const MAX_WRAPS = 6;
const MAX_SIGNATURE = 4;
const MAX_FOOTER = 16;

const isBlank = ({ raw }: MailLine) => !raw.trim();
const isSnip = (key: string) => key.length < 30 && SNIP.test(key);
const isFiller = (line: MailLine) => isBlank(line) || (isSnip(line.key) && !line.raw.includes("?"));
const isChange = (key: string) => /^[+-]/.test(key) && key.length >= TELLING;
export const isFurniture = ({ key }: MailLine): boolean => FURNITURE.test(key);

function readLine(raw: string, prefix: string): MailLine {
  const rest = raw.slice(prefix.length);
  const marks = /^(?: {0,2}>){0,100} ?/.exec(rest)?.[0] ?? "";
  if (!prefix && !raw.startsWith(">")) return { raw, depth: 0, ...shapeOf(raw) };
  const { key, indent } = shapeOf(rest.slice(marks.length));
  return {
    raw,
    depth: marks.split(">").length - (prefix ? 0 : 1),
    key: isSnip(key) ? "" : key,
    indent,
  };
}

/** An odd prefix is one only if lines of the source speak for it more than others against it. */
function readLines(texts: readonly string[], isKnown: IsKnown): MailLine[] {
  const lines = texts.map((raw) => ({
    raw,
    prefix: raw.startsWith(">") ? undefined : ODD_PREFIX.exec(raw)?.[0],
  }));
  const evidence = new Map<string, number>();
  for (const { raw, prefix } of lines) {
    const key = prefix ? keyOf(raw.slice(prefix.length)) : "";
    if (!prefix || key.length < TELLING) continue;
    // A suggestion in the writer's own text may start with such a mark too, but has no sign.
    const weight = isChange(key) || /\S>$/.test(prefix) ? 32 : 2;
    evidence.set(prefix, (evidence.get(prefix) ?? 0) + (isKnown(key) ? weight : -1));
  }
  const usual = lines.some(({ raw }) => raw.startsWith(">"));
  return lines.map(({ raw, prefix = "" }) =>
    readLine(raw, (evidence.get(prefix) ?? 0) > (usual ? 8 : 0) ? prefix : ""),
  );
}

/** Mailboxes put a ">" in front of any line that starts with "From ". */
function unmarkFromLines(lines: MailLine[], isKnown: IsKnown): void {
  lines.forEach((line, index) => {
    if (!line.raw.startsWith(">From ") || isKnown(line.key)) return;
    if (!lines[index - 1]?.depth && !lines[index + 1]?.depth) line.depth = 0;
  });
}

/** The lines right below this one that could be the rest of it. */
function unmarkedAfter(lines: readonly MailLine[], index: number): MailLine[] {
  const following = lines.slice(index + 1, index + 1 + MAX_WRAPS);
  const stop = following.findIndex((next) => next.depth || !next.key);
  return stop < 0 ? following : following.slice(0, stop);
}

const joinKeys = (lines: readonly MailLine[]) => lines.map(({ key }) => key).join("");

/** How many of `rest` it takes to make a line of the source of this one. */
const wrapsOf = (line: MailLine, rest: readonly MailLine[], isKnown: IsKnown) =>
  rest.findLastIndex((_, n) => isKnown(joinKeys([line, ...rest.slice(0, n + 1)]))) + 1;

/** Where an original or a piece of the patch has no marks, the source's lines are the quote. */
function markUnmarked(lines: MailLine[], isKnown: IsKnown): void {
  const start = lines.findIndex(({ raw }) => ORIGINAL.test(raw.trim()));
  const rest = lines.slice(Math.max(start, 0));
  if (rest.some(({ raw, depth, key }) => raw.startsWith(">") || (depth && isChange(key)))) return;
  // A patch of the writer's own has other changes than ours.
  const changes = rest.filter(({ key }) => isChange(key));
  if (start < 0 && changes.filter(({ key }) => isKnown(key)).length <= 0.8 * changes.length) return;
  rest.forEach((line, index) => {
    const inSignature = start >= 0 && [line, rest[index - 1]].some((near) => near?.key === "--");
    const isWrapped = () => !!line.key && wrapsOf(line, unmarkedAfter(rest, index), isKnown) > 0;
    if (isKnown(line.key) || isFurniture(line) || inSignature || isWrapped()) line.depth = 1;
  });
}

/** Some programs wrap a quoted line and leave the rest of it unmarked. */
function rejoinWrapped(lines: MailLine[], isKnown: IsKnown): void {
  lines.forEach((line, index) => {
    if (!line.depth || !line.key || lines[index + 1]?.depth !== 0) return;
    const rest = unmarkedAfter(lines, index);
    const count = wrapsOf(line, rest, isKnown);
    // The key of a hunk's header lacks the function's name, so its rest is told by its looks.
    const endsHeader =
      line.key.startsWith("@@-") &&
      lines[index + 2]?.depth &&
      /^\S*$|[_*(){]/.test(rest[0]?.raw ?? "");
    if (endsHeader && rest[0]) rest[0].depth = line.depth;
    line.key = joinKeys([line, ...rest.slice(0, count)]);
    for (const next of rest.slice(0, count)) Object.assign(next, { depth: line.depth, key: "" });
  });
}

/** Counts the lines above the first quote that only say whose words follow as part of it. */
function markAttribution(lines: MailLine[]): void {
  const above = lines.slice(
    0,
    Math.max(
      lines.findIndex(({ depth }) => depth),
      0,
    ),
  );
  const end = above.findLastIndex((line) => !isBlank(line)) + 1;
  const opening = /^(?:On|Am|Le|El|Il|Op|Em) .*\d/;
  const isWrapped =
    opening.test(above[end - 2]?.raw ?? "") && !opening.test(above[end - 1]?.raw ?? "");
  const attribution = above.slice(Math.max(end - (isWrapped ? 2 : 1), 0), end);
  const text = attribution.map(({ raw }) => raw.trim()).join(" ");
  if (text.length > 300 || !ATTRIBUTION.test(text)) return;
  for (const line of attribution) Object.assign(line, { depth: 1, key: "" });
}

/** Keeps a quoted signature, such as "-- " and git's version, from being looked for. */
function muteSignature(quote: MailLine[], isKnown: IsKnown): void {
  const start = quote.findLastIndex(({ key }) => key === "--");
  const signature =
    start < 0
      ? []
      : quote.slice(start).filter(({ key, depth }) => key && depth === quote[start]?.depth);
  if (signature.length > MAX_SIGNATURE || signature.some(({ key }) => isKnown(key))) return;
  for (const line of signature.slice(0, 2)) line.key = "";
}

/** Whether the end of a mail says nothing about the quote above it. */
function isFooter(text: readonly MailLine[]): boolean {
  const [first, ...rest] = text.filter((line) => !isFiller(line));
  return !first || (FOOTER.test(first.raw) && rest.length <= MAX_FOOTER);
}

/** Every line of the mail is in one passage, in order. `isKnown` recognises the source's lines. */
export function readPassages(texts: readonly string[], isKnown: IsKnown): Passage[] {
  const lines = readLines(texts, isKnown);
  unmarkFromLines(lines, isKnown);
  markUnmarked(lines, isKnown);
  rejoinWrapped(lines, isKnown);
  markAttribution(lines);

  let current: Passage = { quote: [], text: [] };
  const passages = [current];
  for (const line of lines) {
    if (line.depth && current.text.every(isFiller)) {
      for (const filler of current.text.splice(0)) current.quote.push({ ...filler, key: "" });
    } else if (line.depth) {
      passages.push((current = { quote: [], text: [] }));
    }
    (line.depth ? current.quote : current.text).push(line);
  }
  if (current.quote.length && isFooter(current.text))
    passages.push({ quote: [], text: current.text.splice(0) });
  for (const { quote } of passages) muteSignature(quote, isKnown);
  return passages;
}
