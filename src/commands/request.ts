import { blockOnErrors, checkCount } from "../lint/index.ts";
import type { Context } from "../run/context.ts";
import type { Request } from "../submit/index.ts";
import type { Invocation } from "./invocation.ts";

/** What the sending job needs to know of a command, with lint as its gate. */
export const requestFor = (
  context: Context,
  { pull, key, asker, comment, onClaim }: Omit<Invocation, "args" | "text">,
): Request => ({
  ...{ pull, key, asker, onClaim },
  askedAt: comment.createdAt,
  checkExtent: (extent) => checkCount(context.config, pull, extent),
  check: (series) => blockOnErrors(context, pull, series),
});
