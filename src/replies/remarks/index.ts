export { type DiffLine, type FileDiff, parseDiff } from "./diff.ts";
export { findQuoted, type Quotable, type Remark, splitReview } from "./split.ts";
export { type Diffs, type LineTarget, placeInPull, type Target } from "./target.ts";
