// The part of the overview that `/status` uses.
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { InvalidRecordError } from "../state/key.ts";
import { reviewMarkdown } from "./markdown.ts";
import { completeOlderMails } from "./older-mails.ts";
import { readSeries, seriesKeys } from "./read.ts";

/** Describes in Markdown whose turn it is and who has replied. Undefined if nothing was sent. */
export async function formatReviewStatus(context: Context, pull: Pull) {
  try {
    await context.state.prefetch(seriesKeys(context, [pull.url]));
    const series = await readSeries(context, pull, await completeOlderMails(context, [pull]));
    return series && reviewMarkdown(series, pull.open);
  } catch (error) {
    if (!(error instanceof InvalidRecordError)) throw error;
    context.report.warn(error.message);
    return undefined;
  }
}
