// Tells the lines that a mail quotes from those that its writer typed.
import { keyOf } from "./source.ts";

export interface MailLine {
  raw: string;
  /** 0 for the writer's own text. */
  depth: number;
  /** What to look for in a source. Empty for a line that says nothing of its own. */
  key: string;
}

/** A quote, and the writer's text below it. Either may be empty. */
export interface Passage {
  quote: MailLine[];
  text: MailLine[];
}

type IsKnown = (key: string) => boolean;

/** Indented marks, other marks than ">", and a name before the mark, as in "Ada> ". */
const ODD_PREFIX = /^[ \t]{0,12}(?:[\p{L}\d_.-]{0,20}>|[|:#%»│\]!])/u;
const SNIP =
  /^[[(<{*-]{0,4}(?:\.{2,6}|…|(?:\.{3})?(?:snip(?:ped|p?)|cut|trimmed|8<|>8)(?:\.{3})?)[\])>}*-]{0,4}$/i;
const ATTRIBUTION =
  /(?:\b(?:wrote|writes|said|schrieb|schreef|skrev|scritto|napisał)\b.{0,100}|(?:écrit|escribió|escreveu|пишет|писал\S*|写道) ?)[:：]$/iu;
/** How programs that mark no quoted line introduce the original. */
const ORIGINAL = /^(?:-{2,10} ?Original Message ?-{2,10}|Sent: .*\d.*)$/i;
/** A line of this length is not in a source by chance. */
const TELLING = 8;
const MAX_WRAPS = 6;

const isBlank = ({ raw }: MailLine) => !raw.trim();

function readLine(raw: string, prefix = ""): MailLine {
  const rest = raw.slice(prefix.length);
  const marks = prefix || raw.startsWith(">") ? (/^[> \t]{0,200}/.exec(rest)?.[0] ?? "") : "";
  const depth = marks.split(">").length - (prefix ? 0 : 1);
  const key = keyOf(rest);
  return { raw, depth, key: depth && SNIP.test(key) ? "" : key };
}

/** An odd prefix is one only if it stands before lines of the source, more often than not. */
function readLines(body: string, isKnown: IsKnown): MailLine[] {
  const lines = body.split(/\r?\n/).map((raw) => ({
    raw,
    prefix: raw.startsWith(">") ? undefined : ODD_PREFIX.exec(raw)?.[0],
  }));
  const evidence = new Map<string, number>();
  for (const { raw, prefix } of lines) {
    const key = prefix ? keyOf(raw.slice(prefix.length)) : "";
    if (!prefix || key.length < TELLING) continue;
    // A suggestion in the writer's own text may start with such a mark too, but has no sign.
    const weight = /^[+-]|^@@|^diff--git/.test(key) || /\S>$/.test(prefix) ? 8 : 1;
    evidence.set(prefix, (evidence.get(prefix) ?? 0) + (isKnown(key) ? weight : -1));
  }
  const usual = lines.some(({ raw }) => raw.startsWith(">"));
  return lines.map(({ raw, prefix = "" }) =>
    readLine(raw, (evidence.get(prefix) ?? 0) > (usual ? 4 : 0) ? prefix : ""),
  );
}

/** Below an original that has no marks, the quoted lines are those that the source has. */
function markUnmarkedOriginal(lines: MailLine[], isKnown: IsKnown): void {
  const start = lines.findIndex(({ raw }) => ORIGINAL.test(raw.trim()));
  const original = start < 0 ? [] : lines.slice(start);
  if (original.some(({ raw }) => raw.startsWith(">"))) return;
  for (const line of original) {
    if (isKnown(line.key) || /^index [\da-f]+\.\./.test(line.raw)) line.depth = 1;
  }
}

/** Some programs wrap a quoted line and leave the rest of it unmarked. */
function rejoinWrapped(lines: MailLine[], isKnown: IsKnown): void {
  lines.forEach((line, index) => {
    if (!line.depth || lines[index + 1]?.depth !== 0) return;
    const following = lines.slice(index + 1, index + 1 + MAX_WRAPS);
    const stop = following.findIndex((next) => next.depth || isBlank(next));
    const rest = stop < 0 ? following : following.slice(0, stop);
    const joined = (count: number) =>
      [line, ...rest.slice(0, count)].map(({ key }) => key).join("");
    const inHeader = line.key.startsWith("@@-") && line.raw.length > 50 && following[1]?.depth;
    const count = inHeader ? rest.length : rest.findLastIndex((_, n) => isKnown(joined(n + 1))) + 1;
    if (!inHeader) line.key = joined(count);
    for (const next of rest.slice(0, count)) Object.assign(next, { depth: line.depth, key: "" });
  });
}

/** How many of the last lines of a text only say whose words follow. */
function attributionLength(text: readonly MailLine[]): number {
  const end = text.findLastIndex((line) => !isBlank(line));
  const last = text[end]?.raw.trim() ?? "";
  if (last.length > 300 || !ATTRIBUTION.test(last)) return 0;
  const before = text[end - 1]?.raw ?? "";
  const opening = /^(?:On|Am|Le|El|Il|Op|Em) .*\d/;
  if (opening.test(before) && !opening.test(last)) return text.length - end + 1;
  // "As I wrote earlier:" is the writer's own.
  return /[@\d]|writes:$/.test(last) ? text.length - end : 0;
}

/** Every line of the mail is in one passage, in order. `isKnown` recognises the source's lines. */
export function readPassages(body: string, isKnown: IsKnown): Passage[] {
  const lines = readLines(body, isKnown);
  markUnmarkedOriginal(lines, isKnown);
  rejoinWrapped(lines, isKnown);

  let current: Passage = { quote: [], text: [] };
  const passages = [current];
  for (const line of lines) {
    if (line.depth && current.text.length) {
      const { text } = current;
      const moved = text.splice(text.length - attributionLength(text));
      if (text.every(({ key, raw }) => !raw.trim() || (key.length < 30 && SNIP.test(key)))) {
        for (const filler of text.splice(0)) current.quote.push({ ...filler, key: "" });
      } else {
        passages.push((current = { quote: [], text: [] }));
      }
      for (const filler of moved) current.quote.push({ ...filler, key: "" });
    }
    (line.depth ? current.quote : current.text).push(line);
  }
  return passages;
}
