// A text that a mail may quote. It is held without white space, as one string, so that a quote is
// found however a mail program has wrapped, joined or indented it.

/** A stretch of the source, and how far the quoted line is from being an exact copy of it. */
export interface Match {
  start: number;
  end: number;
  cost: number;
}

/** The most places that are tried for one quoted line. */
const MAX_MATCHES = 48;
/** A line that was cut short is looked up by this many characters. */
const PREFIX = 12;
const MIN_FRAGMENT = 6;
const MAX_FRAGMENT = 80;
/** How many characters may be searched for pieces from the middle of a line, in all. */
const SEARCH_BUDGET = 200_000_000;
const COST = { whole: 0, start: 1, otherSign: 3, fragment: 3 };

/** What is left of a line without all that mail programs change. */
export const keyOf = (text: string): string =>
  text
    .replace(/[\s\u200b]+/g, "")
    .replace(/^>+/, "")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    // The function's name is a guess of git's, and the first thing to be trimmed.
    .replace(/^(@@-[\d,]+\+[\d,]+@@).*/, "$1");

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
export class Source<Label> {
  readonly text: string;
  readonly #starts: number[] = [];
  readonly #labels: Label[] = [];
  readonly #byKey = new Map<string, number[]>();
  readonly #byPrefix = new Map<string, number[]>();
  #searched = 0;

  constructor(lines: Iterable<readonly [text: string, label: Label]>) {
    const keys: string[] = [];
    let start = 0;
    for (const [text, label] of lines) {
      const key = keyOf(text);
      if (!key) continue;
      keys.push(key);
      this.#starts.push(start);
      this.#labels.push(label);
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

  /** Where a quoted line may come from: as a line or the start of one, else as any piece. */
  find(key: string, near: number): Match[] {
    const bare = withoutSign(key);
    const lines = (wanted: string, cost: number) =>
      around(this.#byKey.get(wanted), near).map((start) => ({
        start,
        end: start + wanted.length,
        cost,
      }));
    const whole = lines(key, COST.whole);
    if (whole.length) return whole;
    const matches = [
      ...around(this.#byPrefix.get(key.slice(0, PREFIX)), near)
        .filter((start) => this.text.startsWith(key, start))
        .map((start) => ({ start, end: start + key.length, cost: COST.start })),
      ...(bare ? ["", "+", "-"] : []).flatMap((sign) => lines(sign + bare, COST.otherSign)),
    ];
    return matches.length ? matches : this.#fragments(key, near);
  }

  /** Writers cut a line anywhere, and mark the cuts with dots. The last piece tells the place. */
  #fragments(key: string, near: number): Match[] {
    const pieces = key.split(/[[(]?(?:\.{3,4}|…)[\])]?/);
    const piece = pieces.findLast(({ length }) => length >= MIN_FRAGMENT) ?? "";
    for (const wanted of new Set([piece, withoutSign(piece)].map((p) => p.slice(-MAX_FRAGMENT)))) {
      if (wanted.length < MIN_FRAGMENT || this.#searched > SEARCH_BUDGET) break;
      this.#searched += this.text.length;
      const matches: Match[] = [];
      let start = this.text.indexOf(wanted, near);
      if (start < 0 && near) start = this.text.indexOf(wanted);
      for (
        ;
        start >= 0 && matches.length < MAX_MATCHES;
        start = this.text.indexOf(wanted, start + 1)
      ) {
        matches.push({ start, end: start + wanted.length, cost: COST.fragment });
      }
      if (matches.length) return matches;
    }
    return [];
  }
}
