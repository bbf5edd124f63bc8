// A text that a mail may quote. It is held without white space, as one string, so that a quote is
// found however a mail program has wrapped, joined or indented it.

/** A stretch of the source, and how far the quoted line is from being an exact copy of it. */
export interface QuoteMatch {
  start: number;
  end: number;
  cost: number;
}

/** A line as it is compared. */
export interface Shape {
  /** What is left of it without all that mail programs change. */
  key: string;
  /** In columns, after a diff's sign. It only decides between lines that are otherwise equal. */
  indent: number;
}

/** The most places that are tried for one quoted line. */
const MAX_MATCHES = 48;
/** A line that was cut short is looked up by this many characters. */
const PREFIX = 12;
const MIN_FRAGMENT = 6;
const MAX_FRAGMENT = 80;
/** How many characters may be searched for pieces from the middle of a line, in all. */
const SEARCH_BUDGET = 200_000_000;
/** A shorter piece, unless it is marked as cut, may well be found by chance. */
const TELLING_FRAGMENT = 16;
const COST = { exact: 0, otherIndent: 1, partOfLine: 1, otherSign: 3, fragment: 3, chance: 7 };

export const keyOf = (text: string): string =>
  text
    // A wrong charset turns a hard space into "Â ", "?" or a replacement character.
    .replace(/[\s\u200b\u00c2\ufffd?]+/g, "")
    .replace(/^>+/, "")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replaceAll("—", "--")
    // The function's name is a guess of git's, and the first thing to be trimmed.
    .replace(/^(@@-[\d,]+\+[\d,]+@@).*/, "$1");

export function shapeOf(text: string): Shape {
  const space = /^[-+ ]?(\s{0,200})/.exec(text)?.[1] ?? "";
  return { key: keyOf(text), indent: space.replaceAll("\t", " ".repeat(8)).length };
}

const withoutSign = (key: string) => key.replace(/^[+-]/, "");

/** The index of the first number that is at least `wanted`. */
function lowerBound(sorted: readonly number[], wanted: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of too many places, mostly those that follow `near`. */
function around(starts: readonly number[] = [], near: number): readonly number[] {
  if (starts.length <= MAX_MATCHES) return starts;
  const first = Math.min(lowerBound(starts, near) - MAX_MATCHES / 6, starts.length - MAX_MATCHES);
  return starts.slice(Math.max(first, 0), Math.max(first, 0) + MAX_MATCHES);
}

function append(index: Map<string, number[]>, key: string, start: number): void {
  const starts = index.get(key);
  if (starts) starts.push(start);
  else index.set(key, [start]);
}

/** Each line carries a `Label` that says where it is from. */
export class QuotableText<Label> {
  readonly text: string;
  readonly #starts: number[] = [];
  readonly #labels: Label[] = [];
  readonly #indents = new Map<number, number>();
  readonly #byKey = new Map<string, number[]>();
  readonly #byPrefix = new Map<string, number[]>();
  #searched = 0;

  constructor(lines: Iterable<readonly [text: string, label: Label]>) {
    const keys: string[] = [];
    let start = 0;
    for (const [text, label] of lines) {
      const { key, indent } = shapeOf(text);
      if (!key) continue;
      keys.push(key);
      this.#starts.push(start);
      this.#labels.push(label);
      this.#indents.set(start, indent);
      append(this.#byKey, key, start);
      if (key.length > PREFIX) append(this.#byPrefix, key.slice(0, PREFIX), start);
      start += key.length;
    }
    this.text = keys.join("");
  }

  hasLine(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** The label of the line that holds the character before `end`. */
  labelBefore(end: number): Label | undefined {
    return this.#labels[lowerBound(this.#starts, end) - 1];
  }

  /** Whether a line ends just before this offset. */
  endsLine(offset: number): boolean {
    return offset === this.text.length || this.#indents.has(offset);
  }

  /** The quoted line as it goes on from `offset`, if it does. */
  continuation(line: Shape, offset: number): QuoteMatch | undefined {
    if (this.text.startsWith(line.key, offset)) return this.#match(line, offset);
    if (!this.endsLine(offset)) return undefined;
    // The sign was dropped, or the mailed diff drew the edge of a change at another line.
    const start = offset + Number(/[+-]/.test(this.text.charAt(offset)));
    const bare = withoutSign(line.key);
    if (!bare || !this.text.startsWith(bare, start)) return undefined;
    return { start: offset, end: start + bare.length, cost: COST.otherSign };
  }

  /** Where a quoted line may come from: as a line or the start of one, else as any piece. */
  find(line: Shape, near: number): QuoteMatch[] {
    const { key } = line;
    const starts = around(this.#byKey.get(key) ?? this.#byPrefix.get(key.slice(0, PREFIX)), near);
    const matches = starts
      .filter((start) => this.text.startsWith(key, start))
      .map((start) => this.#match(line, start));
    if (matches.length) return matches;
    const bare = withoutSign(key);
    const resigned = (bare ? [bare, `+${bare}`, `-${bare}`] : []).flatMap((other) =>
      around(this.#byKey.get(other), near).map((start) => ({
        start,
        end: start + other.length,
        cost: COST.otherSign,
      })),
    );
    return resigned.length ? resigned : this.#fragments(key, near);
  }

  #match({ key, indent }: Shape, start: number): QuoteMatch {
    const end = start + key.length;
    if (!this.endsLine(end)) return { start, end, cost: COST.partOfLine };
    const shift = Math.abs(indent - (this.#indents.get(start) ?? indent));
    return { start, end, cost: shift > 1 ? COST.otherIndent : COST.exact };
  }

  /** Writers cut a line anywhere, and mark the cuts with dots. The last piece tells the place. */
  #fragments(key: string, near: number): QuoteMatch[] {
    const pieces = key.split(/[[(]?(?:\.{3,4}|…)[\])]?/);
    const piece = pieces.findLast(({ length }) => length >= MIN_FRAGMENT) ?? "";
    for (const wanted of new Set([piece, withoutSign(piece)].map((p) => p.slice(-MAX_FRAGMENT)))) {
      if (wanted.length < MIN_FRAGMENT || this.#searched > SEARCH_BUDGET) break;
      this.#searched += this.text.length;
      const cost =
        pieces.length > 1 || wanted.length >= TELLING_FRAGMENT ? COST.fragment : COST.chance;
      const matches: QuoteMatch[] = [];
      let start = this.text.indexOf(wanted, near);
      if (start < 0 && near) start = this.text.indexOf(wanted);
      for (
        ;
        start >= 0 && matches.length < MAX_MATCHES;
        start = this.text.indexOf(wanted, start + 1)
      ) {
        matches.push({ start, end: start + wanted.length, cost });
      }
      if (matches.length) return matches;
    }
    return [];
  }
}
