// Tells each pull request what the maintainer's status mail says of it, if that is news.
import { processEach } from "../../run/job.ts";
import { pullKey, rootKey } from "../../state/records.ts";
import { isoTime } from "../../util/time.ts";
import * as messages from "../messages.ts";
import { discussionKey, threadMailKey } from "../records.ts";
import { parseStatusMail, type Topic } from "./status-mail.ts";
import { keyOf } from "./ids.ts";
import { readOrSkip } from "./lists.ts";
import { loadMail } from "./load.ts";
import { isLockedOut, type Session } from "./session.ts";
import type { PendingMail } from "./threading.ts";

interface StatusReport {
  mail: PendingMail;
  subject: string;
  at: string;
  topics: Topic[];
}

/** Of a backlog, only the newest can say what holds now. */
const NEWEST = 5;

/** The open pull requests that each topic is about. */
async function matchTopics({ context }: Session, topics: readonly Topic[]) {
  const open = Object.keys((await context.state.get(rootKey))?.openPRs ?? {});
  const sources = [...new Set(topics.flatMap((topic) => topic.sources))];
  const [pulls, mails] = await Promise.all([
    Promise.all(open.map((url) => readOrSkip(context, pullKey(url)))),
    Promise.all(sources.map((id) => readOrSkip(context, threadMailKey(id)))),
  ]);
  // A patch that someone else sent in answer to ours is a topic of its own.
  const senders = new Map(
    sources.map((id, at) => [id, mails[at]?.reply ? undefined : mails[at]?.pullRequestURL]),
  );
  const isAbout = (topic: Topic, url: string, at: number) =>
    pulls[at]?.branchNameInGitsterGit === topic.name ||
    topic.sources.some((id) => senders.get(id) === url || id === pulls[at]?.coverLetterMessageId);
  return new Map(topics.map((topic) => [topic, open.filter((url, at) => isAbout(topic, url, at))]));
}

/** By pull request: the newest report that speaks of it, with only its topics. */
async function latestWords(session: Session, mails: readonly PendingMail[]) {
  const reports: StatusReport[] = [];
  for (const mail of mails.slice(-NEWEST)) {
    const { subject, date, text } = await loadMail(session.lists.get(mail.list), mail);
    const at = isoTime(Math.min(Date.parse(date) || mail.time, Date.parse(mail.seenAt)));
    reports.push({ mail, subject, at, topics: parseStatusMail(text) });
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

async function tell(session: Session, url: string, { mail, subject, at, topics }: StatusReport) {
  const { state, comments, report } = session.context;
  const digest = topics.map((topic) => topic.digest).join(" ");
  const last = (await state.get(discussionKey(url)))?.status;
  if (last && (last.digest === digest || last.at > at)) return;
  const pull = await session.pulls.get(url);
  if (typeof pull === "string" || !pull.open) return;
  const list = session.lists.get(mail.list)?.config ?? { address: mail.list };
  const body = messages.statusNews({ list, messageId: mail.messageId }, subject, topics);
  try {
    await comments.post(pull, keyOf("status", mail.messageId), body);
  } catch (error) {
    // The next status mail brings it up to date.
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

/** Gives the status mails that are left for a later run. */
export async function relayStatus(session: Session, mails: PendingMail[]): Promise<PendingMail[]> {
  const { context, changes } = session;
  let untold: unknown[] = [];
  const unread = await processEach(
    context,
    [mails],
    () => "The status mail",
    async () => {
      const latest = [...(await latestWords(session, mails))];
      untold = await processEach(
        context,
        latest,
        ([url]) => url,
        ([url, words]) => tell(session, url, words),
      );
    },
  );
  if (unread.length || untold.length) return mails.slice(-NEWEST);
  for (const { messageId: messageID } of mails) {
    changes.push((transaction) =>
      transaction.change(threadMailKey(messageID), (had) => had ?? { messageID }),
    );
  }
  return [];
}
