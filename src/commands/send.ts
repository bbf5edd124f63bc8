import { describeFindings, isError, lintSeries } from "../lint/index.ts";
import type { Series } from "../series/series.ts";
import { preview as sendPreview, resend as sendAgain, submit as send } from "../submit/index.ts";
import { paragraphs } from "../util/markdown.ts";
import { warnAbout } from "../warnings/index.ts";
import { submitWhenGreen } from "./when-green/index.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";
import { requestFor } from "./request.ts";
import { hasOption } from "./send-options.ts";

/** `/submit`: sends the next version to the list, now or once the checks have passed. */
export const submit: Handler = (context, invocation) =>
  hasOption(invocation.text, "when-green")
    ? submitWhenGreen(context, invocation)
    : send(context, requestFor(context, invocation));

/** `/resend`: sends the last version again. */
export const resend: Handler = (context, invocation) =>
  sendAgain(context, requestFor(context, invocation));

/**
 * `/preview`: sends the mails to the commenter only. Lint errors do not stop it, but are listed in
 * the answer. A series with a merge gets the same check as `/submit`, since a merge cannot be
 * mailed.
 */
export const preview: Handler = async (context, invocation) => {
  const request = requestFor(context, invocation);
  let warning: string | undefined;
  const check = async (series: Series) => {
    if (series.commits.some(({ parents }) => parents.length > 1)) await request.check?.(series);
    const { config } = context;
    const findings = await lintSeries(series, { config, labels: invocation.pull.labels });
    if (findings.some(isError))
      warning = messages.wouldBlock(describeFindings(findings.filter(isError)));
  };
  const warn = (series: Series, coverText: string) =>
    warnAbout(context, invocation.pull, series, { coverText });
  const sentBy = hasOption(invocation.text, "on-behalf") ? request.sentBy : undefined;
  const answer = await sendPreview(context, { ...request, check, warn, sentBy });
  return answer && paragraphs(answer, warning);
};
