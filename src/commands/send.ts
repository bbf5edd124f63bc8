import { describeFindings, isError, lintSeries } from "../lint/index.ts";
import type { Series } from "../series/series.ts";
import { preview as sendPreview, resend as sendAgain, submit as send } from "../submit/index.ts";
import { paragraphs } from "../util/markdown.ts";
import { submitWhenGreen } from "./when-green.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";
import { requestFor } from "./request.ts";

/** Phones turn two hyphens into a dash. */
export const WHEN_GREEN = /^[ \t]*(--|[–—])when-green[ \t]*$/im;

export const submit: Handler = (context, invocation) =>
  WHEN_GREEN.test(invocation.text)
    ? submitWhenGreen(context, invocation)
    : send(context, requestFor(context, invocation));

export const resend: Handler = (context, invocation) =>
  sendAgain(context, requestFor(context, invocation));

/** A preview shows mails with lint errors too, but there are no mails to show of a merge. */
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
  const answer = await sendPreview(context, { ...request, check });
  return answer && paragraphs(answer, warning);
};
