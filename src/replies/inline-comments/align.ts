// Finds where each quote of a mail is in a source text, by beam search. All quotes are aligned
// together, so that an ambiguous line such as "+}" is placed by its neighbours, even those in the
// next quote. Each possible alignment has a cost. Only the cheapest ones (the beam) are kept from
// one quoted line to the next, so the work grows only with the length of the mail.
import type { QuoteMatch, NormalizedLine, QuotableText } from "./quotable-text.ts";

/** Where a quote ends in the source. */
export interface Alignment {
  /** The offset in `QuotableText.text` just after the last character that was found. */
  end: number;
  /** The index of the last line of the quote that was found. */
  line: number;
  /** How many of the quote's characters were found. */
  found: number;
}

/** A linked list of the alignments of the quotes that are finished, last quote first. */
interface Backpointer {
  alignment: Alignment | undefined;
  previous: Backpointer | undefined;
}

/** One possible alignment of the mail so far. Its `Alignment` fields describe the current quote. */
interface BeamState extends Alignment {
  cost: number;
  /** The alignments that this state chose for the earlier quotes. */
  backpointer: Backpointer | undefined;
}

/** The most states that are kept after each line. */
const BEAM_WIDTH = 48;
/**
 * The costs of an alignment. Reviewers often skip text between two quotes, less often skip within a
 * quote or stop in the middle of a line, and rarely go back. `unknown` is the most that it costs to
 * treat a quoted line as not being from the source.
 */
const COST = { skipBetween: 2, skipWithin: 5, stopInLine: 2, goBack: 4, unknown: 12 };
/**
 * The cost of leaving a line unmatched. It is lower for a short line, which may match by chance.
 */
const unknownCost = (key: string) => Math.min(COST.unknown, 5 + key.length);

const byCost = (a: BeamState, b: BeamState) => a.cost - b.cost || a.end - b.end;

/** Finds the state from which it is cheapest to jump to `match`, and the total cost of doing so. */
function cheapestJump(
  beam: readonly BeamState[],
  match: QuoteMatch,
): { from?: BeamState; cost: number } {
  let best: { from?: BeamState; cost: number } = { cost: Infinity };
  for (const from of beam) {
    if (from.cost >= best.cost) break;
    const skip = from.found ? COST.skipWithin : COST.skipBetween;
    const jumpCost =
      from.end === match.start ? 0 : skip + (from.end > match.start ? COST.goBack : 0);
    if (from.cost + jumpCost + match.cost < best.cost)
      best = { from, cost: from.cost + jumpCost + match.cost };
  }
  return best;
}

/**
 * Advances the beam, which is sorted by cost, by one quoted line. A state can continue where it is,
 * jump to another place that has the line, or leave the line unmatched. Of the states that end at
 * the same offset, only the cheapest is kept.
 */
function advanceBeam(
  source: QuotableText<unknown>,
  beam: BeamState[],
  normalized: NormalizedLine,
  line: number,
): BeamState[] {
  const { key } = normalized;
  const next = new Map<number, BeamState>();
  const keepIfCheapest = (state: BeamState) => {
    if (state.cost < (next.get(state.end)?.cost ?? Infinity)) next.set(state.end, state);
  };
  const extend = ({ found, backpointer }: BeamState, end: number, cost: number) =>
    keepIfCheapest({ end, line, found: found + key.length, cost, backpointer });

  const [best] = beam;
  for (const state of beam) {
    const match = source.continuation(normalized, state.end);
    if (match) extend(state, match.end, state.cost + match.cost);
  }
  for (const match of source.find(normalized, best?.end ?? 0)) {
    const { from, cost } = cheapestJump(beam, match);
    if (from) extend(from, match.end, cost);
  }
  if (!next.size) return beam;
  for (const state of beam) keepIfCheapest({ ...state, cost: state.cost + unknownCost(key) });
  const sorted = [...next.values()].sort(byCost);
  // Beam pruning: drop the states that cost more than a jump from the cheapest state would.
  const limit = (sorted[0]?.cost ?? 0) + COST.skipWithin + COST.goBack;
  return sorted.filter(({ cost }) => cost <= limit).slice(0, BEAM_WIDTH);
}

/** Returns the cheapest alignment of each quote, or undefined for a quote that was not found. */
export function align(
  source: QuotableText<unknown>,
  quotes: readonly (readonly NormalizedLine[])[],
): (Alignment | undefined)[] {
  let beam: BeamState[] = [{ end: 0, line: 0, found: 0, cost: 0, backpointer: undefined }];
  const finishQuote = ({ end, line, found, cost, backpointer }: BeamState): BeamState => ({
    end,
    line: 0,
    found: 0,
    cost: cost + (found && !source.endsLine(end) ? COST.stopInLine : 0),
    backpointer: { alignment: found ? { end, line, found } : undefined, previous: backpointer },
  });
  for (const quote of quotes) {
    quote.forEach((normalized, line) => {
      if (normalized.key && source.text) beam = advanceBeam(source, beam, normalized, line);
    });
    beam = beam.map(finishQuote).sort(byCost);
  }
  const alignments: (Alignment | undefined)[] = [];
  for (let backpointer = beam[0]?.backpointer; backpointer; backpointer = backpointer.previous)
    alignments.push(backpointer.alignment);
  return alignments.reverse();
}
