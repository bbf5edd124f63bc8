// Finds out before `/submit` whether the list would hold a mail. This writes the mails, so it is
// loaded only if a list has such a limit.
import type { Pull } from "../github/pulls.ts";
import { holdFinding, type LintFinding } from "../lint/index.ts";
import type { Context } from "../run/context.ts";
import { pullKey } from "../state/records.ts";
import { formatSeries } from "../submit/format-series.ts";
import { holdWarnings } from "../submit/holds.ts";
import { prepareNextVersion } from "../submit/prepare.ts";
import { UserError } from "../util/errors.ts";

/** Returns a finding for each limit of the list that the next version's mails would exceed. */
export async function holdFindings(context: Context, pull: Pull): Promise<LintFinding[]> {
  try {
    const record = await context.state.get(pullKey(pull.url));
    const minVersion = 1;
    const { input } = await prepareNextVersion(context, { pull }, record, minVersion);
    return holdWarnings(input.destination.list, formatSeries(input)).map(holdFinding);
  } catch (error) {
    // A series whose mails cannot be written is not sent either, and `/submit` says why.
    if (error instanceof UserError) return [];
    throw error;
  }
}
