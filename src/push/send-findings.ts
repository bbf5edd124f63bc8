// Warns after a push of what the author would otherwise first learn from `/submit`.
import { basedOnFooters } from "../description/based-on.ts";
import { parseDescription } from "../description/index.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { LintFinding } from "../lint/index.ts";
import { findPullMaintainers } from "../maintainers/index.ts";
import type { Context } from "../run/context.ts";
import { basedOnMailNote } from "../series/messages.ts";
import type { Series } from "../series/series.ts";
import { ExpectedError, UserError } from "../util/errors.ts";
import { notChecked } from "../warnings/messages.ts";

/** Warns if `Based-On:` names a mail but leaves out no commit, so that its patches may be sent. */
export function basedOnFindings(pull: Pull, series: Series): LintFinding[] {
  const namesMail = !!basedOnFooters(pull).basedOnMails?.length;
  if (!namesMail || series.leftOutCount || series.commits.length < 2) return [];
  return [{ rule: "description", level: "warn", text: basedOnMailNote(series), mechanical: false }];
}

/**
 * Warns if a maintainers' file is missing or broken. That is no error of the commits, and a
 * maintainer may fix it without a new push.
 */
export async function maintainersFindings(
  context: Context,
  pull: Pull,
  series: Series,
): Promise<LintFinding[]> {
  if (!context.config.maintainers) return [];
  if (parseDescription(pull.body).skipMaintainers?.includes("all")) return [];
  try {
    await findPullMaintainers(context, pull, { series, patches: [] });
    return [];
  } catch (error) {
    if (error instanceof UserError) {
      return [{ rule: "maintainers", level: "warn", text: error.message, mechanical: false }];
    }
    if (!(error instanceof ExpectedError)) throw error;
    context.report.warn(notChecked(formatPullRef(pull), error.message));
    return [];
  }
}
