import { blockOnErrors, checkCommitCount } from "../lint/index.ts";
import type { Context } from "../run/context.ts";
import type { SubmitRequest } from "../submit/index.ts";
import type { Invocation } from "./invocation.ts";

/** What the sending job needs to know of a command, with lint as its gate. */
export const requestFor = (
  context: Context,
  { pull, key, commenter, comment, onClaim }: Omit<Invocation, "args" | "text">,
): SubmitRequest => ({
  ...{ pull, key, commenter, onClaim },
  askedAt: comment.createdAt,
  checkExtent: (extent) => checkCommitCount(context.config, pull, extent),
  check: (series) => blockOnErrors(context, pull, series),
});
