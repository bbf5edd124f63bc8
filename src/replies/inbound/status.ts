// Posts on each pull request what the maintainer's status mail says about it, if that has changed.
import { processEach } from "../../run/job.ts";
import { mailKey, pullKey, rootKey } from "../../state/records.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { isoTime } from "../../util/time.ts";
import * as messages from "../messages.ts";
import { discussionKey } from "../records.ts";
import { parseStatusMail, type Topic } from "./status-mail.ts";
import { commentKey } from "./comment-keys.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { loadMail } from "./load.ts";
import { isLockedOut, type Session } from "./session.ts";
import type { PendingMail } from "./threading.ts";

interface StatusReport {
  mail: PendingMail;
  subject: string;
  at: string;
  topics: Topic[];
}

/**
 * If more status mails are waiting, only this many of the newest are read. The rest are outdated.
 */
const NEWEST = 5;

/** Finds the open pull requests that each topic is about, by branch name or by Message-ID. */
async function matchTopics({ context }: Session, topics: readonly Topic[]) {
  const open = Object.keys((await context.state.get(rootKey))?.openPRs ?? {});
  const sources = [...new Set(topics.flatMap((topic) => topic.sources))];
  const [pulls, mails] = await Promise.all([
    Promise.all(open.map((url) => readOrSkip(context, pullKey(url)))),
    Promise.all(sources.map((id) => readOrSkip(context, mailKey(id)))),
  ]);
  // A source that is someone's reply does not count: a patch in a reply is a separate topic.
  const pullOfSource = new Map(
    sources.map((id, at) => [id, mails[at]?.reply ? undefined : mails[at]?.pullRequestURL]),
  );
  const isAbout = (topic: Topic, url: string, at: number) =>
    pulls[at]?.branchNameInGitsterGit === topic.name ||
    topic.sources.some(
      (id) => pullOfSource.get(id) === url || id === pulls[at]?.coverLetterMessageId,
    );
  return new Map(topics.map((topic) => [topic, open.filter((url, at) => isAbout(topic, url, at))]));
}

/** Maps each pull request's URL to the newest report that mentions it, with only its own topics. */
async function newestReports(session: Session, mails: readonly PendingMail[]) {
  const reports: StatusReport[] = [];
  const { config, report: log } = session.context;
  const maintainer = config.upstream["status-mail"]?.from ?? "";
  for (const mail of mails.toReversed()) {
    if (reports.length === NEWEST) break;
    const { subject, date, text, from, sentFrom } = await loadMail(session, mail);
    if (![from.address, sentFrom].some((address) => equalsIgnoringCase(address, maintainer))) {
      log.info(messages.notFromMaintainer(mail.messageId));
      continue;
    }
    const at = isoTime(Math.min(Date.parse(date) || mail.time, Date.parse(mail.seenAt)));
    reports.unshift({ mail, subject, at, topics: parseStatusMail(text) });
  }
  const matches = await matchTopics(
    session,
    reports.flatMap(({ topics }) => topics),
  );
  const latest = new Map<string, StatusReport>();
  for (const report of reports) {
    for (const url of new Set(report.topics.flatMap((topic) => matches.get(topic) ?? []))) {
      const topics = report.topics.filter((topic) => matches.get(topic)?.includes(url));
      latest.set(url, { ...report, topics });
    }
  }
  await session.context.state.prefetch([...latest.keys()].map(discussionKey));
  return latest;
}

/** Posts a report on a pull request, unless the same report or a newer one was already posted. */
async function postReport(
  session: Session,
  url: string,
  { mail, subject, at, topics }: StatusReport,
) {
  const { state, comments, report } = session.context;
  const digest = topics.map((topic) => topic.digest).join(" ");
  const last = (await state.get(discussionKey(url)))?.status;
  if (last && (last.digest === digest || last.at > at)) return;
  const pull = await session.pulls.get(url);
  if (typeof pull === "string" || !pull.open) return;
  const list = session.lists.get(mail.list) ?? { address: mail.list };
  const body = messages.statusNews({ list, messageId: mail.messageId }, subject, topics);
  try {
    await comments.post(pull, commentKey("status", mail.messageId), body);
  } catch (error) {
    // A locked pull request is not retried, because the next status mail will update it.
    if (!isLockedOut(error, pull)) throw error;
    report.warn(messages.statusLocked(url));
    return;
  }
  report.count("status-updates");
  session.changes.push((transaction) =>
    transaction.change(discussionKey(url), (discussion) => ({
      ...discussion,
      status: { digest, at },
    })),
  );
}

/** Posts the news from status mails, and returns the mails that are left for a later run. */
export async function postStatusMails(
  session: Session,
  mails: PendingMail[],
): Promise<PendingMail[]> {
  const { context, changes } = session;
  let unposted: unknown[] = [];
  // The outer call has a single item. It reports a failure to load the mails without ending the
  // run.
  const unread = await processEach(
    context,
    [mails],
    () => "The status mail",
    async () => {
      const latest = [...(await newestReports(session, mails))];
      unposted = await processEach(
        context,
        latest,
        ([url]) => url,
        ([url, report]) => postReport(session, url, report),
      );
    },
  );
  if (unread.length || unposted.length) return mails.slice(-NEWEST);
  // An empty record marks each mail as done.
  for (const { messageId: messageID } of mails) {
    changes.push((transaction) =>
      transaction.change(mailKey(messageID), (stored) => stored ?? { messageID }),
    );
  }
  return [];
}
