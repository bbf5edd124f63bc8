import { blockOnErrors, checkCommitCount } from "../lint/index.ts";
import type { Context } from "../run/context.ts";
import type { SubmitRequest } from "../submit/index.ts";
import { warnAbout } from "../warnings/index.ts";
import type { Invocation } from "./invocation.ts";
import { withSendLimits } from "./permissions/send-limits.ts";
import { senderInPlaceOfAuthor } from "./send-options.ts";
import { findWithdrawal } from "./withdrawal.ts";

/** Builds the request that `submit/` needs from a command, with lint checks that can reject it. */
export const requestFor = (
  context: Context,
  {
    pull,
    key,
    commenter,
    comment,
    onClaim,
    checkStillPermitted,
  }: Omit<Invocation, "args" | "text">,
): SubmitRequest => ({
  pull,
  key,
  commenter,
  onClaim,
  findWithdrawal,
  sentBy: senderInPlaceOfAuthor(pull, commenter),
  askedAt: comment.createdAt,
  checkRange: (range) => checkCommitCount(context.config, pull, range),
  check: (series) => blockOnErrors(context, pull, series, commenter),
  warn: (series, coverText) => warnAbout(context, pull, series, { coverText, isSent: true }),
  guard: (send) => withSendLimits(context, { pull, commenter, checkStillPermitted }, send),
});
