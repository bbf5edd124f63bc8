// A searchable form of a text that a mail may quote (the "source"). The text is stored as one
// string without white space, so that a quote is found however a mail program has wrapped, joined
// or indented it.

/** A range of the source that a quoted line matches. `cost` is 0 for an exact copy. */
export interface QuoteMatch {
  start: number;
  end: number;
  cost: number;
}

/** A line in the form in which it is compared. */
export interface NormalizedLine {
  /** The line's text without the characters that mail programs change. See `comparisonKey`. */
  key: string;
  /** The indentation in columns, after a diff's sign. It only breaks ties between equal keys. */
  indent: number;
}

/** The most positions in the source that are tried for one quoted line. */
const MAX_MATCHES = 48;
/** A line whose end was cut off is looked up by this many leading characters. */
const PREFIX_LENGTH = 12;
/** The shortest and longest piece from the middle of a line that is searched for. */
const MIN_FRAGMENT = 6;
const MAX_FRAGMENT = 80;
/** The most characters to scan in all searches for such pieces. It limits the time for one mail. */
const SEARCH_BUDGET = 200_000_000;
/** A piece shorter than this may match by chance, unless dots show that it was cut from a line. */
const MIN_DISTINCTIVE_FRAGMENT = 16;
/** The cost of each kind of match, for the beam search in align.ts. */
const COST = { exact: 0, otherIndent: 1, partOfLine: 1, otherSign: 3, fragment: 3, chance: 7 };

/** Removes from a line what mail programs change: white space, quote prefixes and typography. */
export const comparisonKey = (text: string): string =>
  text
    // A wrong charset turns a no-break space into "Â ", "?" or a replacement character.
    .replace(/[\s\u200b\u00c2\ufffd?]+/g, "")
    .replace(/^>+/, "")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replaceAll("—", "--")
    // Archives disguise an "@" as " at " or "(a)", in code too.
    .replace(/(?<!@)@(?!@)|\(a\)/g, "at")
    // Drop the function name from a hunk header, because reviewers often trim it.
    .replace(/^(@@-[\d,]+\+[\d,]+@@).*/, "$1");

export function normalizeLine(text: string): NormalizedLine {
  const space = /^[-+ ]?(\s{0,200})/.exec(text)?.[1] ?? "";
  return { key: comparisonKey(text), indent: space.replaceAll("\t", " ".repeat(8)).length };
}

const withoutSign = (key: string) => key.replace(/^[+-]/, "");

/** Returns the index of the first number that is at least `wanted`, by binary search. */
function lowerBound(sorted: readonly number[], wanted: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Limits sorted offsets to `MAX_MATCHES`: a few before `near`, and the rest after it. */
function limitOffsets(starts: readonly number[] = [], near: number): readonly number[] {
  if (starts.length <= MAX_MATCHES) return starts;
  const first = Math.min(lowerBound(starts, near) - MAX_MATCHES / 6, starts.length - MAX_MATCHES);
  return starts.slice(Math.max(first, 0), Math.max(first, 0) + MAX_MATCHES);
}

function append(index: Map<string, number[]>, key: string, start: number): void {
  const starts = index.get(key);
  if (starts) starts.push(start);
  else index.set(key, [start]);
}

/** A source text with indexes of its lines. Each line has a `Label` that says where it is from. */
export class QuotableText<Label> {
  /** The keys of all lines, joined. Every offset refers to this string. */
  readonly text: string;
  readonly #starts: number[] = [];
  readonly #labels: Label[] = [];
  /** The indentation of each line, by the offset at which the line starts. */
  readonly #indents = new Map<number, number>();
  readonly #byKey = new Map<string, number[]>();
  readonly #byPrefix = new Map<string, number[]>();
  #searched = 0;

  constructor(lines: Iterable<readonly [text: string, label: Label]>) {
    const keys: string[] = [];
    let start = 0;
    for (const [text, label] of lines) {
      const { key, indent } = normalizeLine(text);
      if (!key) continue;
      keys.push(key);
      this.#starts.push(start);
      this.#labels.push(label);
      this.#indents.set(start, indent);
      append(this.#byKey, key, start);
      if (key.length > PREFIX_LENGTH) append(this.#byPrefix, key.slice(0, PREFIX_LENGTH), start);
      start += key.length;
    }
    this.text = keys.join("");
  }

  hasLine(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** Returns the label of the line that contains the character before `end`. */
  labelBefore(end: number): Label | undefined {
    return this.#labels[lowerBound(this.#starts, end) - 1];
  }

  /** Whether a line ends just before this offset. */
  endsLine(offset: number): boolean {
    return offset === this.text.length || this.#indents.has(offset);
  }

  /** Matches a quoted line at exactly `offset`. Returns undefined if the source differs there. */
  continuation(line: NormalizedLine, offset: number): QuoteMatch | undefined {
    if (this.text.startsWith(line.key, offset)) return this.#match(line, offset);
    if (!this.endsLine(offset)) return undefined;
    // Try again without "+" or "-". The reviewer may have dropped the sign, or the mailed diff may
    // show a line as changed that our diff shows as context.
    const start = offset + Number(/[+-]/.test(this.text.charAt(offset)));
    const bare = withoutSign(line.key);
    if (!bare || !this.text.startsWith(bare, start)) return undefined;
    return { start: offset, end: start + bare.length, cost: COST.otherSign };
  }

  /**
   * Finds the places that a quoted line may come from, preferring those after `near`. It tries a
   * whole line or the start of one, then a line with another sign, then any piece of a line.
   */
  find(line: NormalizedLine, near: number): QuoteMatch[] {
    const { key } = line;
    const starts = limitOffsets(
      this.#byKey.get(key) ?? this.#byPrefix.get(key.slice(0, PREFIX_LENGTH)),
      near,
    );
    const matches = starts
      .filter((start) => this.text.startsWith(key, start))
      .map((start) => this.#match(line, start));
    if (matches.length) return matches;
    const bare = withoutSign(key);
    const withOtherSign = (bare ? [bare, `+${bare}`, `-${bare}`] : []).flatMap((other) =>
      limitOffsets(this.#byKey.get(other), near).map((start) => ({
        start,
        end: start + other.length,
        cost: COST.otherSign,
      })),
    );
    return withOtherSign.length ? withOtherSign : this.#fragments(key, near);
  }

  /** Builds the match for a line that is known to be at `start`, and works out its cost. */
  #match({ key, indent }: NormalizedLine, start: number): QuoteMatch {
    const end = start + key.length;
    if (!this.endsLine(end)) return { start, end, cost: COST.partOfLine };
    const shift = Math.abs(indent - (this.#indents.get(start) ?? indent));
    return { start, end, cost: shift > 1 ? COST.otherIndent : COST.exact };
  }

  /**
   * Searches for a quote from the middle of a line. Reviewers mark their cuts with dots, so the
   * quote is split there, and its last piece that is long enough is searched for.
   */
  #fragments(key: string, near: number): QuoteMatch[] {
    const pieces = key.split(/[[(]?(?:\.{3,4}|…)[\])]?/);
    const piece = pieces.findLast(({ length }) => length >= MIN_FRAGMENT) ?? "";
    for (const wanted of new Set([piece, withoutSign(piece)].map((p) => p.slice(-MAX_FRAGMENT)))) {
      if (wanted.length < MIN_FRAGMENT || this.#searched > SEARCH_BUDGET) break;
      this.#searched += this.text.length;
      const cost =
        pieces.length > 1 || wanted.length >= MIN_DISTINCTIVE_FRAGMENT
          ? COST.fragment
          : COST.chance;
      const matches: QuoteMatch[] = [];
      let start = this.text.indexOf(wanted, near);
      if (start < 0 && near) start = this.text.indexOf(wanted);
      while (start >= 0 && matches.length < MAX_MATCHES) {
        matches.push({ start, end: start + wanted.length, cost });
        start = this.text.indexOf(wanted, start + 1);
      }
      if (matches.length) return matches;
    }
    return [];
  }
}
