import {
  loadMail
} from "./part-PH73Y5NU.js";
import "./part-3V42XDTP.js";
import {
  readOrSkip
} from "./part-Z6Y3F3OB.js";
import {
  isLockedOut
} from "./part-GTQO3YEB.js";
import {
  discussionSlot,
  statusLocked,
  statusNews,
  threadMailSlot
} from "./part-ST6SOQ4C.js";
import {
  keyOf
} from "./part-5Z2L6AE5.js";
import {
  messageIdFromUrl
} from "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  pullSlot,
  rootSlot
} from "./part-ES2IVJSS.js";
import "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import {
  isoTime,
  oneLine
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/replies/status-mail.ts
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
    if (!inSource) rest.push(line);
    else
      sources.push(
        ...line.replace(SOURCE, "").split(/[\s<>,]+/, WORDS_A_SOURCE_LINE).map((id) => messageIdFromUrl(id) ?? id).filter((id) => id.includes("@"))
      );
  }
  return { sources, rest };
}
function readProse(lines) {
  const paragraphs = lines.map((line) => line.replace(/^ /, "")).join("\n").split(/\n{2,}/).map((paragraph) => paragraph.trim()).filter(Boolean);
  const worded = paragraphs.findIndex(
    (text, index) => (index || paragraphs.length === 1) && VERDICT.test(text)
  );
  const start = worded < 0 ? Math.max(paragraphs.length - 1, 1) : worded;
  const description = paragraphs.slice(0, start).join("\n\n").split("\n");
  const references = description.filter((line) => REFERENCE.test(line));
  return {
    description: description.filter((line) => !REFERENCE.test(line)).join("\n"),
    verdict: [...paragraphs.slice(start), references.join("\n")].filter(Boolean).join("\n\n")
  };
}
function readTopic(section, [heading = "", ...lines]) {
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
    text: [heading, ...lines].join("\n").trimEnd(),
    digest: createHash("sha256").update(news.join("\n")).digest("hex").slice(0, 16)
  };
}
function parseStatusMail(body) {
  const entries = [];
  let section = "";
  let open;
  for (const raw of body.split("\n", LIMITS.incomingMailLines)) {
    const line = raw.replaceAll(" ", " ").trimEnd();
    const title = SECTION.exec(line)?.[1];
    if (HEADING.test(line)) {
      entries.push({ section, lines: open = [line] });
    } else if (title ?? /^(?:-{2,}$|={3,}$|>)/.test(line)) {
      section = title ?? section;
      open = void 0;
    } else {
      open?.push(line);
    }
  }
  return entries.map((entry) => readTopic(entry.section, entry.lines));
}

// src/replies/mirror/status.ts
var NEWEST = 5;
async function matchTopics({ context }, topics) {
  const open = Object.keys((await context.state.get(rootSlot))?.openPRs ?? {});
  const sources = [...new Set(topics.flatMap((topic) => topic.sources))];
  const [pulls, mails] = await Promise.all([
    Promise.all(open.map((url) => readOrSkip(context, pullSlot(url)))),
    Promise.all(sources.map((id) => readOrSkip(context, threadMailSlot(id))))
  ]);
  const senders = new Map(
    sources.map((id, at) => [id, mails[at]?.reply ? void 0 : mails[at]?.pullRequestURL])
  );
  const isAbout = (topic, url, at) => pulls[at]?.branchNameInGitsterGit === topic.name || topic.sources.some((id) => senders.get(id) === url || id === pulls[at]?.coverLetterMessageId);
  return new Map(topics.map((topic) => [topic, open.filter((url, at) => isAbout(topic, url, at))]));
}
async function latestWords(session, mails) {
  const reports = [];
  for (const mail of mails.slice(-NEWEST)) {
    const { subject, date, text } = await loadMail(session.lists.get(mail.list), mail);
    const at = isoTime(Math.min(Date.parse(date) || mail.time, Date.parse(mail.seenAt)));
    reports.push({ mail, subject, at, topics: parseStatusMail(text) });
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
  await session.context.state.prefetch([...latest.keys()].map(discussionSlot));
  return latest;
}
async function tell(session, url, { mail, subject, at, topics }) {
  const { state, comments, report } = session.context;
  const digest = topics.map((topic) => topic.digest).join(" ");
  const last = (await state.get(discussionSlot(url)))?.status;
  if (last && (last.digest === digest || last.at > at)) return;
  const pull = await session.pulls.get(url);
  if (typeof pull === "string" || !pull.open) return;
  const list = session.lists.get(mail.list)?.config ?? { address: mail.list };
  const body = statusNews({ list, messageId: mail.messageId }, subject, topics);
  try {
    await comments.post(pull, keyOf("status", mail.messageId), body);
  } catch (error) {
    if (!isLockedOut(error, pull)) throw error;
    report.warn(statusLocked(url));
    return;
  }
  report.count("status-updates");
  session.changes.push(
    (draft) => draft.change(discussionSlot(url), (discussion) => ({ ...discussion, status: { digest, at } }))
  );
}
async function relayStatus(session, mails) {
  const { context, changes } = session;
  let untold = [];
  const unread = await forEach(
    context,
    [mails],
    () => "The status mail",
    async () => {
      const latest = [...await latestWords(session, mails)];
      untold = await forEach(
        context,
        latest,
        ([url]) => url,
        ([url, words]) => tell(session, url, words)
      );
    }
  );
  if (unread.length || untold.length) return mails.slice(-NEWEST);
  for (const { messageId: messageID } of mails) {
    changes.push((draft) => draft.change(threadMailSlot(messageID), (had) => had ?? { messageID }));
  }
  return [];
}
export {
  relayStatus
};
