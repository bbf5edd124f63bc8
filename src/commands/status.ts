import { describePause } from "../config/paused.ts";
import { allLists, findList } from "../config/routes.ts";
import { nearestUrl } from "../archive/links.ts";
import { parseDescription } from "../description/index.ts";
import { describeLastRead } from "../replies/last-read.ts";
import { maintainerDecisionFor } from "../series/allow-list.ts";
import { isPermitted, readAllowList } from "../series/permissions.ts";
import { lastSent, pullKey } from "../state/records.ts";
import { describeUnfinished } from "../outbox/index.ts";
import { formatReviewStatus } from "../overview/index.ts";
import { formatUpstreamStatus } from "../track/index.ts";
import { paragraphs } from "../util/markdown.ts";
import { describeTrailersToCollect } from "../warnings/index.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";
import { authorNotPermitted } from "./permissions/messages.ts";
import { waitsKey } from "./records.ts";

/** `/status`: reports what was sent, whose turn it is, who has replied, and the status upstream. */
export const status: Handler = async (context, { pull }) => {
  const { state, config } = context;
  const { author, head, open } = pull;
  const [record, waits, unfinished, upstreamStatus, review, permitted, lastRead] =
    await Promise.all([
      state.get(pullKey(pull.url)),
      state.get(waitsKey),
      describeUnfinished(context, pull),
      formatUpstreamStatus(context, pull),
      formatReviewStatus(context, pull),
      !author || isPermitted(context, pull, author),
      describeLastRead(context),
    ]);
  const last = lastSent(record);
  const list = last
    ? (findList(allLists(config), last.list) ?? { address: last.list })
    : config.list;
  const id = record?.coverLetterMessageId;
  const sent = id && {
    version: record.iteration ?? 1,
    at: last?.sentAt,
    url: nearestUrl(list, id),
    isCurrent: record.headCommit === head.commit,
  };
  const { cc, problems } = parseDescription(pull.body);
  const isWaiting = waits?.pulls[pull.url]?.head === head.commit && !(sent && sent.isCurrent);
  const isBlocked = author && maintainerDecisionFor(await readAllowList(state), author)?.blocked;
  return paragraphs(
    sent ? messages.sent(sent, list) : !unfinished && messages.nothingSent(open),
    unfinished,
    review,
    isWaiting && messages.waiting(head.commit),
    open && author && !permitted && authorNotPermitted(author.login, config, !!isBlocked),
    describePause(config),
    open && cc.length > 0 && messages.ccOfNext(cc),
    ...(open ? problems : []),
    open && (await describeTrailersToCollect(context, pull)),
    upstreamStatus,
    lastRead,
  );
};
