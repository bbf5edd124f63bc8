import { allLists } from "../config/routes.ts";
import { mailUrl } from "../archive/links.ts";
import { parseDescription } from "../description/index.ts";
import { isPermitted } from "../series/people.ts";
import { lastSent, pullSlot } from "../state/records.ts";
import { describeUnfinished } from "../submit/index.ts";
import { describeStanding } from "../track/index.ts";
import { paragraphs } from "../util/markdown.ts";
import type { Handler } from "./invocation.ts";
import * as say from "./messages.ts";
import { waitsSlot } from "./records.ts";

export const status: Handler = async (context, { pull }) => {
  const { state, config } = context;
  const { author, head, open } = pull;
  const [record, waits, unfinished, standing, permitted] = await Promise.all([
    state.get(pullSlot(pull.url)),
    state.get(waitsSlot),
    describeUnfinished(context, pull),
    describeStanding(context, pull),
    !author || isPermitted(context, pull, author.login),
  ]);
  const last = lastSent(record);
  const list = allLists(config).find(({ address }) => address === last?.list) ?? config.list;
  const id = record?.coverLetterMessageId;
  const sent = id && {
    version: record.iteration ?? 1,
    at: last?.sentAt,
    url: list.archive && mailUrl(list.archive, id),
    isCurrent: record.headCommit === head.commit,
  };
  const { cc, problems } = parseDescription(pull.body);
  return paragraphs(
    sent ? say.sent(sent, list) : !unfinished && say.nothingSent(open),
    unfinished,
    waits?.pulls[pull.url]?.head === head.commit &&
      !(sent && sent.isCurrent) &&
      say.waiting(head.commit),
    open && author && !permitted && say.authorNotPermitted(author.login),
    open && cc.length > 0 && say.ccOfNext(cc),
    ...(open ? problems : []),
    standing,
  );
};
