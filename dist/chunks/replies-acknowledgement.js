import {
  countAttributionLines
} from "./replies-inline-comments.js";
import {
  isNak,
  splitOwnText
} from "./replies-trailers-parse.js";
import {
  isoTime
} from "./util-time.js";

// src/replies/trailers/given.ts
var KEPT = { trailers: 1e3, naks: 200, nearMisses: 50 };
function givenInMail(found, { messageId, below, commit, version, subject, link, sender }, date = "") {
  const time = Date.parse(date);
  const writtenAt = time <= Date.now() ? isoTime(time) : void 0;
  const mentionsSeries = found.mentionsSeries && !!commit || void 0;
  const origin = { messageId, below, commit, version, subject, link, sender, writtenAt };
  const entryOf = (trailer) => ({ ...origin, trailer, mentionsSeries });
  return {
    trailers: found.trailers.filter((trailer) => !isNak(trailer)).map(entryOf),
    naks: found.trailers.filter(isNak).map(entryOf),
    nearMisses: found.nearMisses.map(entryOf)
  };
}
function withGivenTrailers(discussion, mails) {
  const result = { ...discussion };
  const { trailers = [], naks = [] } = result;
  const first = Math.max(0, ...[...trailers, ...naks].map(({ order = 0 }) => order)) + 1;
  for (const kind of ["trailers", "naks", "nearMisses"]) {
    const added = mails.flatMap(
      (mail, index) => mail[kind].map((given) => ({ ...given, order: first + index }))
    );
    if (added.length) result[kind] = [...result[kind] ?? [], ...added].slice(-KEPT[kind]);
  }
  return result;
}

// src/replies/acknowledgement.ts
var AGREEMENT = /\b(?:thanks?|thx|lgtm|ok(?:ay)?|agreed|applied|queued?|merged|(?:looks?|sounds) (?:good|fine)|makes sense|fair enough|got it|i see)\b/i;
var FILLERS = new Set(
  `a all and best cheers explaining explanation for great hello hi it lot many me much patch patches
  regards series so that the this to very will you`.split(/\s+/)
);
var MAX_LENGTH = 300;
var wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
function isAcknowledgement(body, people) {
  const { own } = splitOwnText(body);
  const firstQuote = own.findIndex((line) => line.startsWith(">"));
  const above = own.slice(0, Math.max(firstQuote, 0)).filter((line) => line.trim());
  const text = [
    ...above.slice(0, above.length - countAttributionLines(above)),
    ...own.slice(Math.max(firstQuote, 0)).filter((line) => !line.startsWith(">"))
  ].join(" ").trim();
  if (text.length > MAX_LENGTH || text.includes("?") || /^diff --git /m.test(body)) return false;
  const names = new Set(people.flatMap(({ name }) => wordsOf(name)));
  const rest = wordsOf(text.split(AGREEMENT).join(" "));
  return AGREEMENT.test(text) && rest.every((word) => FILLERS.has(word) || names.has(word));
}

export {
  isAcknowledgement,
  givenInMail,
  withGivenTrailers
};
