// Finds commits that only correct earlier commits of the series after a review. That is usual on
// GitHub, but a list expects the earlier commits to be amended.
import * as messages from "../messages.ts";
import type { Rule } from "../rule.ts";

const REVIEW = String.raw`(?:(?:code[- ]|peer |pr )?review(?:ers?|s)?(?:['’]s?)?|pr|cr|maintainer['’]s)`;
const REMARKS = "(?:comments?|feedback|suggestions?|remarks?|nits?|findings|notes|requests?)";
const FILLER = String.raw`(?:(?:the|some|more|all|further|remaining|minor|latest|final|v\d+|\S+['’]s) ){0,3}`;
const CHANGES = "(?:fix(?:es|ed|ups?)?|changes?|updates?|updated|tweaks|cleanups?|rework)";
/** What may follow: nothing, a count, or who reviewed. "Fix review comments parser" is no fixup. */
const END = String.raw`(?:\W*$|\W+(?:\d|v\d|round|part|again|from|by|on|for|in|of|and|about)|\s*[:(,])`;

/** Each pattern matches the start of a subject, or of what follows its `area:`. */
const SUBJECTS = [
  `(?:address|incorporat|respond)(?:e|es|ed|s|ing)? (?:to )?${FILLER}(?:${REVIEW} ${REMARKS}|${REMARKS}|${REVIEW})`,
  `(?:fix|appl[yi]|handl|resolv|implement)(?:e|es|ed|s|ing)? ${FILLER}${REVIEW} (?:${REMARKS}|issues|changes)`,
  `appl(?:y|ied) ${FILLER}(?:suggestions?|feedback)`,
  `${FILLER}${CHANGES} (?:after|from|per|as per|based on|following|according to|for|requested (?:in|by)) ${FILLER}(?:${REVIEW}(?: ${REMARKS})?|feedback)`,
  `${FILLER}(?:post-)?${REVIEW} (?:${REMARKS}|fix(?:es|ups?)|changes)(?: addressed)?(?=\\W*\\d*\\W*$)`,
  "(?:(?:make|made|apply|address) (?:the )?)?requested changes",
].map((pattern) => new RegExp(`(?:^|: )${pattern}${END}`, "i"));

/** Each pattern needs one of these words. Most runs thus never compile them, which is slow. */
const KEYWORD = /address|incorporat|respond|review|\b[pc]r\b|maintainer|suggest|feedback|request/i;

export const isReviewFixup = (subject: string): boolean =>
  KEYWORD.test(subject) && SUBJECTS.some((pattern) => pattern.test(subject.slice(0, 200)));

export const reviewFixup: Rule = {
  name: "review-fixup",
  check: ({ subject }) => (isReviewFixup(subject) ? { text: messages.reviewFixup } : undefined),
};
