// Recognizes a mail that only thanks or agrees, and so needs no answer. It knows only English.
import type { Mailbox } from "../mail/address.ts";
import { countAttributionLines } from "../mail/incoming/attribution.ts";
import { splitOwnText } from "./trailers/own-text.ts";

const AGREEMENT =
  /\b(?:thanks?|thx|lgtm|ok(?:ay)?|agreed|applied|queued?|merged|(?:looks?|sounds) (?:good|fine)|makes sense|fair enough|got it|i see)\b/i;
const FILLERS = new Set(
  `a all and best cheers explaining explanation for great hello hi it lot many me much patch patches
  regards series so that the this to very will you`.split(/\s+/),
);
const MAX_LENGTH = 300;

const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether the writer's own words only thank or agree. They may name any of `people`. */
export function isAcknowledgement(body: string, people: readonly Mailbox[]): boolean {
  const { own } = splitOwnText(body);
  const firstQuote = own.findIndex((line) => line.startsWith(">"));
  const above = own.slice(0, Math.max(firstQuote, 0)).filter((line) => line.trim());
  const text = [
    ...above.slice(0, above.length - countAttributionLines(above)),
    ...own.slice(Math.max(firstQuote, 0)).filter((line) => !line.startsWith(">")),
  ]
    .join(" ")
    .trim();
  // `own` leaves out a diff, which is a suggestion.
  if (text.length > MAX_LENGTH || text.includes("?") || /^diff --git /m.test(body)) return false;
  const names = new Set(people.flatMap(({ name }) => wordsOf(name)));
  const rest = wordsOf(text.split(AGREEMENT).join(" "));
  return AGREEMENT.test(text) && rest.every((word) => FILLERS.has(word) || names.has(word));
}
