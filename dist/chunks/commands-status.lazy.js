import {
  formatUpstreamStatus
} from "./track.js";
import {
  describePause
} from "./config-paused.js";
import {
  authorNotPermitted
} from "./commands-permissions-messages.js";
import {
  waitsKey
} from "./commands-records.js";
import {
  ccOfNext,
  nothingSent,
  sent,
  waiting
} from "./commands-messages.js";
import {
  describeTrailersToCollect
} from "./warnings.js";
import "./lint.js";
import "./lint-check.js";
import {
  isPermitted,
  readAllowList
} from "./series-permissions.js";
import {
  maintainerDecisionFor
} from "./series-allow-list.js";
import "./replies-trailers.js";
import "./replies-trailers-messages.js";
import "./series-based-on.js";
import {
  completeOlderMails,
  describeLastRead,
  readSeries,
  seriesKeys
} from "./overview-read.js";
import {
  reviewMarkdown
} from "./overview-markdown.js";
import "./overview-model.js";
import "./overview-messages.js";
import "./replies-author.js";
import "./track-patchwork-records.js";
import "./track-sent-route.js";
import {
  describeUnfinished
} from "./outbox.js";
import "./outbox-once-per-command.js";
import "./outbox-sent-version.js";
import "./mail-smtp.js";
import "./outbox-tag.js";
import "./mail-compose.js";
import "./state-digest.js";
import "./schedules-runs.js";
import "./schedules-workflows.js";
import "./track-upstream-config.js";
import "./track-messages.js";
import "./track-records.js";
import "./series-people.js";
import "./series-labels.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./replies-trailers-collect.js";
import "./legacy-posted-mails.js";
import "./replies-trailers-parse.js";
import "./mail-incoming-header-block.js";
import "./series-fixed-series.js";
import "./legacy-versions.js";
import "./description.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./replies-inbound-state.js";
import "./archive-public-inbox-stored.js";
import "./series-verdicts.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./outbox-records.js";
import "./replies-has-source.js";
import "./replies-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
import {
  parseDescription
} from "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./run-job.js";
import {
  nearestUrl
} from "./archive-links.js";
import "./archive-kinds.js";
import {
  allLists,
  findList
} from "./config-routes.js";
import {
  lastSent,
  pullKey
} from "./run-context.js";
import {
  InvalidRecordError,
  paragraphs
} from "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/overview/index.ts
async function formatReviewStatus(context, pull) {
  try {
    await context.state.prefetch(seriesKeys(context, [pull.url]));
    const series = await readSeries(context, pull, await completeOlderMails(context, [pull]));
    return series && reviewMarkdown(series, pull.open);
  } catch (error) {
    if (!(error instanceof InvalidRecordError)) throw error;
    context.report.warn(error.message);
    return void 0;
  }
}

// src/commands/status.ts
var status = async (context, { pull }) => {
  const { state, config } = context;
  const { author, head, open } = pull;
  const [record, waits, unfinished, upstreamStatus, review, permitted, lastRead] = await Promise.all([
    state.get(pullKey(pull.url)),
    state.get(waitsKey),
    describeUnfinished(context, pull),
    formatUpstreamStatus(context, pull),
    formatReviewStatus(context, pull),
    !author || isPermitted(context, pull, author),
    describeLastRead(context)
  ]);
  const last = lastSent(record);
  const list = last ? findList(allLists(config), last.list) ?? { address: last.list } : config.list;
  const id = record?.coverLetterMessageId;
  const sent2 = id && {
    version: record.iteration ?? 1,
    at: last?.sentAt,
    url: nearestUrl(list, id),
    isCurrent: record.headCommit === head.commit
  };
  const { cc, problems } = parseDescription(pull.body);
  const isWaiting = waits?.pulls[pull.url]?.head === head.commit && !(sent2 && sent2.isCurrent);
  const isBlocked = author && maintainerDecisionFor(await readAllowList(state), author)?.blocked;
  return paragraphs(
    sent2 ? sent(sent2, list) : !unfinished && nothingSent(open),
    unfinished,
    review,
    isWaiting && waiting(head.commit),
    open && author && !permitted && authorNotPermitted(author.login, config, !!isBlocked),
    describePause(config),
    open && cc.length > 0 && ccOfNext(cc),
    ...open ? problems : [],
    open && await describeTrailersToCollect(context, pull),
    upstreamStatus,
    lastRead
  );
};
export {
  status
};
