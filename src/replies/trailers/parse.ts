// Finds the trailers in a reviewer's mail, and the lines that were probably meant as trailers.
import { distance } from "fastest-levenshtein";
import type { Mailbox } from "../../mail/address.ts";
import { oneLine } from "../../util/text.ts";
import { MAX_LINE_LENGTH, splitOwnText } from "./own-text.ts";
import { isGivenBy, normalizeTrailer, trailerKey } from "./trailer.ts";

/** Limits for one mail, which keep the records small. */
const KEPT = { trailers: 20, nearMisses: 5 };

const KEYS = ["reviewedby", "ackedby", "testedby", "nackedby"];
/** Matches the word before "by" at the start of a line, as in `Reviewd-by:` or `Acked by`. */
const LOOSE_KEY = /^[*_`]{0,2}([a-z]{3,10})([-_ ]?)by\b[*_`]{0,2} ?([:;]?)/i;
/** Matches a trailer in the middle of a line, or an abbreviated or combined one, with an address. */
const OTHER_FORM =
  /(?:\b(?:reviewed|n?acked|tested)-by|^[rat]-?b|^(?:review(?:ed)?|n?ack(?:ed)?|tested)) ?:.*\w@\w/i;
/** Matches a quoted line, also in the styles `| text` and `Name> text`. */
const QUOTED = /^(?:[>|]|\w{1,20}>)/;
const WHOLE_SERIES =
  /\b(?:(?:whole|entire|full|complete|rest of the) (?:patch[- ]?)?(?:series|set)|(?:for|to) (?:the|this) (?:patch[- ]?set|(?:patch )?series)|(?:all|both)(?: (?:of|the|\d+|three|four|five)){0,3} patches|for (?:both|all(?: of them| \d+)?) ?[:,]|patches \d+ ?(?:-|–|to|and|,) ?\d+|series (?:is|looks good)|^series:)/im;

export interface MailTrailers {
  /** The Reviewed-by, Acked-by, Tested-by and Nacked-by trailers, normalised and without repeats. */
  trailers: string[];
  /** The lines that look like one of those, but cannot be taken as they are. */
  nearMisses: string[];
  /** Whether the writer speaks of the whole series, or of several patches. */
  mentionsSeries: boolean;
}

/** Reads the trailer that starts at a line. A mail program may have wrapped it over three lines. */
function trailerAt(lines: readonly string[], at: number): string | undefined {
  let text = lines[at] ?? "";
  if (text.length > MAX_LINE_LENGTH || !/by/i.test(text)) return undefined;
  for (const next of lines.slice(at + 1, at + 3)) {
    const isComplete = !!normalizeTrailer(text);
    if (isComplete || !next.trim() || QUOTED.test(next) || /:(?<!mailto:)/i.test(next)) break;
    text += ` ${next}`;
  }
  return normalizeTrailer(text);
}

function isNearMiss(line: string): boolean {
  if (QUOTED.test(line)) return false;
  const [, word = "", separator, colon] = LOOSE_KEY.exec(line) ?? [];
  const typed = `${word.toLowerCase()}by`;
  const maxEdits = word.length > 5 ? 2 : 1;
  const hasKey = KEYS.some((key) => key[0] === typed[0] && distance(key, typed) <= maxEdits);
  // "Tested by running it" and "Reviewed-by tags are kept" are sentences.
  const isMeant = line.includes("@") || (!!colon && separator === "-");
  return (hasKey && isMeant) || OTHER_FORM.test(line);
}

/** Reads the trailers and near misses in the text of a mail that `writer` wrote. */
export function readTrailers(body: string, writer?: Mailbox): MailTrailers {
  const { own, rest } = splitOwnText(body);
  const found = new Map<string | undefined, string>();
  const nearMisses = new Set<string>();
  own.forEach((line, at) => {
    const trailer = trailerAt(own, at);
    if (trailer && !found.has(trailerKey(trailer))) found.set(trailerKey(trailer), trailer);
    if (trailer || line.length > MAX_LINE_LENGTH) return;
    if (isNearMiss(oneLine(line))) nearMisses.add(oneLine(line));
  });
  // The writer may have added this trailer, or it may be part of the enclosed text.
  for (const at of rest.keys()) {
    const trailer = trailerAt(rest, at);
    const isOwn = trailer && writer && isGivenBy(trailer, writer);
    if (isOwn && !found.has(trailerKey(trailer))) nearMisses.add(trailer);
  }
  const words = own.filter((line) => !QUOTED.test(line) && line.length <= MAX_LINE_LENGTH);
  return {
    trailers: [...found.values()].slice(0, KEPT.trailers),
    nearMisses: [...nearMisses].slice(0, KEPT.nearMisses),
    mentionsSeries:
      found.size > 0 && WHOLE_SERIES.test(words.join("\n").replace(/(?<=\w)\n(?=[a-z])/g, " ")),
  };
}

/** Returns the trailers that the writer of a mail gives in it. */
export const collectTrailers = (body: string): string[] => readTrailers(body).trailers;
