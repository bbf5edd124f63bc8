// Turns a review mail into inline comments on the lines that it quotes. Start reading at split.ts.
export { type DiffLine, type FileDiff, parseDiff } from "./diff.ts";
export { findQuoted, type Quotable, type InlineComment, splitReview } from "./split.ts";
export { type PullDiffs, type LineTarget, placeInPull, type CommentTarget } from "./target.ts";
