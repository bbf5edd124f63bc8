// Finds the cheapest way to read all quotes of a mail as pieces of one source. A line such as "+}"
// is placed by its neighbours, even by those in the next quote. Only the best few readings are
// carried from line to line, so the work grows with the length of the mail alone.
import type { QuoteMatch, Shape, QuotableText } from "./source.ts";

/** Where a quote ends in the source. */
export interface Alignment {
  /** The offset after the last character that was found. */
  end: number;
  /** The index of the last line of the quote that was found. */
  line: number;
  /** How many of the quote's characters were found. */
  found: number;
}

interface Backpointer {
  alignment: Alignment | undefined;
  previous: Backpointer | undefined;
}

interface BeamState extends Alignment {
  cost: number;
  /** What this reading made of the earlier quotes, last first. */
  trail: Backpointer | undefined;
}

const MAX_READINGS = 48;
/** Writers trim freely between remarks, less often within a quote or a line, and seldom go back. */
const COST = { skipBetween: 2, skipWithin: 5, stopInLine: 2, goBack: 4, unknown: 12 };
/** A short line may be found by chance, so it is worth only a short way. */
const unknownCost = (key: string) => Math.min(COST.unknown, 5 + key.length);

const byCost = (a: BeamState, b: BeamState) => a.cost - b.cost || a.end - b.end;

function reach(
  readings: readonly BeamState[],
  match: QuoteMatch,
): { from?: BeamState; cost: number } {
  let best: { from?: BeamState; cost: number } = { cost: Infinity };
  for (const from of readings) {
    if (from.cost >= best.cost) break;
    const skip = from.found ? COST.skipWithin : COST.skipBetween;
    const way = from.end === match.start ? 0 : skip + (from.end > match.start ? COST.goBack : 0);
    if (from.cost + way + match.cost < best.cost)
      best = { from, cost: from.cost + way + match.cost };
  }
  return best;
}

/** Extends the readings, which are sorted by cost, by one quoted line. */
function step(
  source: QuotableText<unknown>,
  readings: BeamState[],
  shape: Shape,
  line: number,
): BeamState[] {
  const { key } = shape;
  const next = new Map<number, BeamState>();
  const offer = (reading: BeamState) => {
    if (reading.cost < (next.get(reading.end)?.cost ?? Infinity)) next.set(reading.end, reading);
  };
  const extend = ({ found, trail }: BeamState, end: number, cost: number) =>
    offer({ end, line, found: found + key.length, cost, trail });

  const [best] = readings;
  for (const reading of readings) {
    const match = source.continuation(shape, reading.end);
    if (match) extend(reading, match.end, reading.cost + match.cost);
  }
  for (const match of source.find(shape, best?.end ?? 0)) {
    const { from, cost } = reach(readings, match);
    if (from) extend(from, match.end, cost);
  }
  if (!next.size) return readings;
  for (const reading of readings) offer({ ...reading, cost: reading.cost + unknownCost(key) });
  const sorted = [...next.values()].sort(byCost);
  // Whatever a dearer reading could reach, the best one can reach for less.
  const limit = (sorted[0]?.cost ?? 0) + COST.skipWithin + COST.goBack;
  return sorted.filter(({ cost }) => cost <= limit).slice(0, MAX_READINGS);
}

/** Gives undefined for a quote of which nothing was found. */
export function align(
  source: QuotableText<unknown>,
  quotes: readonly (readonly Shape[])[],
): (Alignment | undefined)[] {
  let readings: BeamState[] = [{ end: 0, line: 0, found: 0, cost: 0, trail: undefined }];
  const close = ({ end, line, found, cost, trail }: BeamState): BeamState => ({
    end,
    line: 0,
    found: 0,
    cost: cost + (found && !source.endsLine(end) ? COST.stopInLine : 0),
    trail: { alignment: found ? { end, line, found } : undefined, previous: trail },
  });
  for (const quote of quotes) {
    quote.forEach((shape, line) => {
      if (shape.key && source.text) readings = step(source, readings, shape, line);
    });
    readings = readings.map(close).sort(byCost);
  }
  const alignments: (Alignment | undefined)[] = [];
  for (let trail = readings[0]?.trail; trail; trail = trail.previous)
    alignments.push(trail.alignment);
  return alignments.reverse();
}
