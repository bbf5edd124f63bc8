import { UserError } from "../util/errors.ts";
import type { Handler } from "./invocation.ts";

/**
 * Matches the arguments of `/match`: optionally a patch (its number or commit ID), and then an
 * upstream commit (its ID or URL), `none` or `auto`.
 */
export const MATCH =
  /^(?:(\d{1,3}|[\da-f]{7,40})\s+)?(?:https?:\/\/\S+\/commit\/)?([\da-f]{7,40}|none|auto)$/i;

const USAGE =
  "Please write `/match <patch> <upstream commit>`, such as `/match 2 1a2b3c4d`. Instead of the " +
  "commit, `none` says that the patch is not upstream, and `auto` undoes an earlier correction.";

/** `/match`: lets a maintainer correct which upstream commit a patch became. */
export const match: Handler = async (context, { pull, args, commenter }) => {
  const [, patch, twin] = MATCH.exec(args.replaceAll("`", "").toLowerCase()) ?? [];
  if (!twin) throw new UserError(USAGE);
  const { correctMatch } = await import("../track/index.ts");
  return correctMatch(context, pull, { patch, target: twin, by: commenter.login });
};
