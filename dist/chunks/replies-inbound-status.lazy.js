import {
  loadMail
} from "./replies-inbound-load.js";
import "./mail-incoming-wrapper.js";
import "./mail-incoming-parse.js";
import "./mail-incoming-decorations.js";
import {
  isLockedOut
} from "./replies-inbound-session.js";
import "./replies-inbound-sources.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import {
  notFromMaintainer,
  statusLocked,
  statusNews
} from "./replies-messages.js";
import {
  commentKey
} from "./replies-inbound-comment-keys.js";
import "./mail-incoming-header-block.js";
import "./archive-public-inbox-stored.js";
import "./outbox-records.js";
import {
  discussionKey
} from "./replies-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import "./series-message-id.js";
import {
  processEach
} from "./run-job.js";
import {
  messageIdFromUrl
} from "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  mailKey,
  pullKey,
  rootKey
} from "./run-context.js";
import "./github-bot.js";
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
import {
  LIMITS
} from "./util-limits.js";
import "./run-credentials.js";
import {
  equalsIgnoringCase,
  oneLine
} from "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import {
  isoTime
} from "./util-time.js";

// src/replies/inbound/status-mail.ts
import { createHash } from "node:crypto";
var SECTION = /^\[([^[\]]+)\]$/;
var HEADING = /^\* ([^\s()]+)(?: +\((\d{4}-\d\d-\d\d)\))?(?: +\d+ commits?\.?)?$/;
var COMMIT = /^ ?([-+.?*]) (\S.*)$/;
var SOURCE = /^ *source(?:s?:| (?=<))/i;
var WORDS_A_SOURCE_LINE = 20;
var REFERENCE = /^ *cf\. /;
var VERDICT = /^(?:Will|Expect\w*|Need\w*|Waiting|Awaiting|Ready|Stalled|On hold|Kicked|Ejected|Retracted|Superseded|Discarded|Under discussion|What's the status|Comments\?|cf\.)(?!\w)/;
function takeSources(lines) {
  const sources = [];
  const rest = [];
  let inSource = false;
  for (const line of lines) {
    inSource = SOURCE.test(line) || inSource && /^ *<[^\s<>]+>$/.test(line);
    if (!inSource) {
      rest.push(line);
      continue;
    }
    const words = line.replace(SOURCE, "").split(/[\s<>,]+/, WORDS_A_SOURCE_LINE);
    const ids = words.map((word) => messageIdFromUrl(word) ?? word);
    sources.push(...ids.filter((id) => id.includes("@")));
  }
  return { sources, rest };
}
function readProse(lines) {
  const paragraphs = lines.map((line) => line.replace(/^ /, "")).join("\n").split(/\n{2,}/).map((paragraph) => paragraph.trim()).filter(Boolean);
  const verdictIndex = paragraphs.findIndex(
    (text, index) => (index > 0 || paragraphs.length === 1) && VERDICT.test(text)
  );
  const start = verdictIndex < 0 ? Math.max(paragraphs.length - 1, 1) : verdictIndex;
  const description = paragraphs.slice(0, start).join("\n\n").split("\n");
  const references = description.filter((line) => REFERENCE.test(line));
  return {
    description: description.filter((line) => !REFERENCE.test(line)).join("\n"),
    verdict: [...paragraphs.slice(start), references.join("\n")].filter(Boolean).join("\n\n")
  };
}
function readTopic(section, [heading = "", ...all]) {
  const lines = all.filter((line) => !line.startsWith(">"));
  const [, name = "", date] = HEADING.exec(heading) ?? [];
  const listEnd = lines.findIndex((line) => !COMMIT.test(line) && !/^ *\(/.test(line));
  const list = listEnd < 0 ? lines : lines.slice(0, listEnd);
  const commits = list.flatMap((line) => {
    const [, mark, subject = ""] = COMMIT.exec(line) ?? [];
    return mark ? [{ mark, subject }] : [];
  });
  const { sources, rest } = takeSources(lines.slice(list.length));
  const news = [name, section, JSON.stringify(commits), rest.join(" "), ...sources].map(oneLine);
  return {
    name,
    section,
    date,
    commits,
    ...readProse(rest),
    sources,
    text: [heading, ...all].join("\n").trimEnd(),
    digest: createHash("sha256").update(news.join("\n")).digest("hex").slice(0, 16)
  };
}
function parseStatusMail(body) {
  const entries = [];
  let section = "";
  let entryLines;
  for (const raw of body.split("\n", LIMITS.incomingMailLines)) {
    const line = raw.replaceAll(" ", " ").trimEnd();
    const title = SECTION.exec(line)?.[1];
    if (HEADING.test(line)) {
      entryLines = [line];
      entries.push({ section, lines: entryLines });
    } else if (title ?? /^(?:-{2,}$|={3,}$)/.test(line)) {
      section = title ?? section;
      entryLines = void 0;
    } else {
      entryLines?.push(line);
    }
  }
  return entries.map((entry) => readTopic(entry.section, entry.lines));
}

// src/replies/inbound/status.ts
var NEWEST = 5;
async function matchTopics({ context }, topics) {
  const open = Object.keys((await context.state.get(rootKey))?.openPRs ?? {});
  const sources = [...new Set(topics.flatMap((topic) => topic.sources))];
  const [pulls, mails] = await Promise.all([
    Promise.all(open.map((url) => readOrSkip(context, pullKey(url)))),
    Promise.all(sources.map((id) => readOrSkip(context, mailKey(id))))
  ]);
  const pullOfSource = new Map(
    sources.map((id, at) => [id, mails[at]?.reply ? void 0 : mails[at]?.pullRequestURL])
  );
  const isAbout = (topic, url, at) => pulls[at]?.branchNameInGitsterGit === topic.name || topic.sources.some(
    (id) => pullOfSource.get(id) === url || id === pulls[at]?.coverLetterMessageId
  );
  return new Map(topics.map((topic) => [topic, open.filter((url, at) => isAbout(topic, url, at))]));
}
async function newestReports(session, mails) {
  const reports = [];
  const { config, report: log } = session.context;
  const maintainer = config.upstream["status-mail"]?.from ?? "";
  for (const mail of mails.toReversed()) {
    if (reports.length === NEWEST) break;
    const { subject, date, text, from, sentFrom } = await loadMail(session, mail);
    if (![from.address, sentFrom].some((address) => equalsIgnoringCase(address, maintainer))) {
      log.info(notFromMaintainer(mail.messageId));
      continue;
    }
    const at = isoTime(Math.min(Date.parse(date) || mail.time, Date.parse(mail.seenAt)));
    reports.unshift({ mail, subject, at, topics: parseStatusMail(text) });
  }
  const matches = await matchTopics(
    session,
    reports.flatMap(({ topics }) => topics)
  );
  const latest = /* @__PURE__ */ new Map();
  for (const report of reports) {
    for (const url of new Set(report.topics.flatMap((topic) => matches.get(topic) ?? []))) {
      const topics = report.topics.filter((topic) => matches.get(topic)?.includes(url));
      latest.set(url, { ...report, topics });
    }
  }
  await session.context.state.prefetch([...latest.keys()].map(discussionKey));
  return latest;
}
async function postReport(session, url, { mail, subject, at, topics }) {
  const { state, comments, report } = session.context;
  const digest = topics.map((topic) => topic.digest).join(" ");
  const last = (await state.get(discussionKey(url)))?.status;
  if (last && (last.digest === digest || last.at > at)) return;
  const pull = await session.pulls.get(url);
  if (typeof pull === "string" || !pull.open) return;
  const list = session.lists.get(mail.list) ?? { address: mail.list };
  const body = statusNews({ list, messageId: mail.messageId }, subject, topics);
  try {
    await comments.post(pull, commentKey("status", mail.messageId), body);
  } catch (error) {
    if (!isLockedOut(error, pull)) throw error;
    report.warn(statusLocked(url));
    return;
  }
  report.count("status-updates");
  session.changes.push(
    (transaction) => transaction.change(discussionKey(url), (discussion) => ({
      ...discussion,
      status: { digest, at }
    }))
  );
}
async function postStatusMails(session, mails) {
  const { context, changes } = session;
  let unposted = [];
  const unread = await processEach(
    context,
    [mails],
    () => "The status mail",
    async () => {
      const latest = [...await newestReports(session, mails)];
      unposted = await processEach(
        context,
        latest,
        ([url]) => url,
        ([url, report]) => postReport(session, url, report)
      );
    }
  );
  if (unread.length || unposted.length) return mails.slice(-NEWEST);
  for (const { messageId: messageID } of mails) {
    changes.push(
      (transaction) => transaction.change(mailKey(messageID), (stored) => stored ?? { messageID })
    );
  }
  return [];
}
export {
  postStatusMails
};
