import {
  PARTIES,
  overviewKey
} from "./overview-model.js";
import {
  SeriesAuthors
} from "./replies-author.js";
import {
  patchworkKey,
  problemsOf,
  summarize
} from "./track-patchwork-records.js";
import {
  latestRun
} from "./schedules-runs.js";
import {
  REPLIES_FILE
} from "./schedules-workflows.js";
import {
  trackingKey
} from "./track-records.js";
import {
  lastVersion
} from "./series-versions.js";
import {
  effectiveTrailers,
  withOlderNaks
} from "./replies-trailers-collect.js";
import {
  allPosted,
  linksIn
} from "./legacy-posted-mails.js";
import {
  isNak
} from "./replies-trailers-parse.js";
import {
  inboundStateKey
} from "./replies-inbound-state.js";
import {
  stillHeld,
  verdictsKey
} from "./series-verdicts.js";
import {
  outboxKey,
  unfinishedKey
} from "./outbox-records.js";
import {
  hasMailSource,
  mailboxKey
} from "./replies-has-source.js";
import {
  discussionKey
} from "./replies-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  timeIn
} from "./series-message-id.js";
import {
  messageIdFromUrl
} from "./archive-links.js";
import {
  archiveKindOf
} from "./archive-kinds.js";
import {
  allLists
} from "./config-routes.js";
import {
  lastSent,
  mailKey,
  pullKey
} from "./run-context.js";
import {
  InvalidRecordError
} from "./github-bot.js";
import {
  GitHubError
} from "./github-client.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import {
  ExpectedError
} from "./util-errors.js";
import {
  DAY,
  isoTime
} from "./util-time.js";

// src/replies/last-read.ts
function ignoreExpected(error) {
  if (error instanceof ExpectedError) return void 0;
  throw error;
}
async function repliesLastRead(context) {
  const { mirror, state, settings } = context;
  const [run, stored] = await Promise.all([
    latestRun(mirror, REPLIES_FILE, "success").catch(ignoreExpected),
    state.get(inboundStateKey).catch(ignoreExpected)
  ]);
  const cursors = Object.values(stored?.cursors ?? {});
  const lastMail = Math.max(0, ...cursors.map(({ readAt = "" }) => Date.parse(readAt) || 0));
  const lastRun = Math.max(run?.createdAt ?? 0, settings.repliesReadAt ?? 0);
  const time = Math.max(lastMail, lastRun);
  return time ? { time, isExact: lastRun > 0 } : void 0;
}
async function describeLastRead(context) {
  const read = await repliesLastRead(context);
  if (!read) {
    const hasArchive = allLists(context.config).some((list) => archiveKindOf(list));
    return hasArchive ? "I have no record of when replies from the list were last read." : void 0;
  }
  const time = `${isoTime(read.time).slice(0, 16).replace("T", " ")} UTC`;
  return `Replies from the list were last read at ${time}${read.isExact ? "" : " or later"}.`;
}

// src/overview/older-mails.ts
var MAX_PULLS = 100;
async function findOlderReplies(context, pull, mails) {
  const sends = ((await readOrSkip(context, outboxKey(pull.url)))?.sendings ?? []).filter(
    ({ name, status, digest }) => name === "the reply" && status === "done" && !digest
  );
  if (!sends.length) return [];
  const comments = await allPosted(context, pull);
  const postedAt = /* @__PURE__ */ new Map();
  for (const { messageId, urls } of mails) {
    const time = comments.find(({ url }) => urls.includes(url))?.createdAt ?? (await readOrSkip(context, mailKey(messageId)))?.reply?.date;
    postedAt.set(messageId, Date.parse(time ?? ""));
  }
  return sends.flatMap(({ commands: [key = ""], receipt }) => {
    const command = comments.find(
      ({ id, thread }) => key === `${thread ? "thread-" : ""}command:${id}`
    );
    if (!command || command.author?.id !== pull.author?.id) return [];
    const [messageId = key, parent] = linksIn(receipt).map(messageIdFromUrl);
    const after = mails.findLast(
      (mail) => mail.messageId === parent || (postedAt.get(mail.messageId) ?? NaN) <= Date.parse(command.createdAt)
    );
    return { messageId, from: "", name: "", byAuthor: true, after: after?.messageId };
  });
}
function withCompletion(discussion, completion) {
  if (!completion) return discussion;
  const { mails, sentReplies = [], trailers, naks = [] } = discussion;
  const orders = new Map(completion.given.map(({ messageId, order }) => [messageId, order]));
  const olderNaks = completion.given.filter(
    ({ trailer, messageId }) => isNak(trailer) && !naks.some((nak) => nak.messageId === messageId)
  );
  const missing = completion.sentReplies.filter(
    ({ messageId }) => !sentReplies.some((reply) => reply.messageId === messageId)
  );
  return {
    ...discussion,
    mails: mails?.map((mail) => completion.entries.get(mail.messageId) ?? mail),
    trailers: trailers?.map((one) => ({ ...one, order: one.order ?? orders.get(one.messageId) })),
    naks: olderNaks.length ? [...olderNaks, ...naks] : discussion.naks,
    sentReplies: missing.length ? [...missing, ...sentReplies] : discussion.sentReplies
  };
}
async function completeOlderMails(context, pulls) {
  const { state } = context;
  const incomplete = [];
  for (const pull of pulls) {
    const discussion = await state.get(discussionKey(pull.url)).catch((error) => {
      if (error instanceof InvalidRecordError) return void 0;
      throw error;
    });
    const mails = discussion?.mails?.filter(({ name }) => name === void 0) ?? [];
    if (discussion && mails.length) incomplete.push({ pull, discussion, mails });
    if (incomplete.length === MAX_PULLS) break;
  }
  await state.prefetch(incomplete.flatMap(({ mails }) => mails.map((m) => mailKey(m.messageId))));
  const authors = new SeriesAuthors();
  const completed = /* @__PURE__ */ new Map();
  for (const { pull, discussion, mails } of incomplete) {
    const entries = /* @__PURE__ */ new Map();
    for (const mail of mails) {
      const record = await readOrSkip(context, mailKey(mail.messageId));
      const name = record?.reply?.from.name ?? "";
      const byAuthor = await authors.wrote(pull, { name, address: mail.from }) || void 0;
      entries.set(mail.messageId, { ...mail, name, version: record?.version, byAuthor });
    }
    try {
      completed.set(pull.url, {
        entries,
        sentReplies: await findOlderReplies(context, pull, mails),
        given: await withOlderNaks(context, discussion)
      });
    } catch (error) {
      if (!(error instanceof GitHubError || error instanceof InvalidRecordError)) throw error;
      context.report.warn(`The older replies of ${pull.url} are not known yet. ${error.message}`);
    }
  }
  return completed;
}
async function storeCompletedMails({ state }, completed) {
  if (!completed.size) return;
  await state.update("note who wrote the older replies", async (transaction) => {
    await transaction.prefetch([...completed.keys()].map(discussionKey));
    for (const [url, completion] of completed) {
      await transaction.change(
        discussionKey(url),
        (discussion = {}) => withCompletion(discussion, completion)
      );
    }
  });
}

// src/overview/review.ts
function inOrder({ mails = [], sentReplies = [] }) {
  const positions = new Map(mails.map(({ messageId }, index) => [messageId, index]));
  return [
    ...mails.map((mail, index) => ({ mail, position: index })),
    ...sentReplies.map((mail) => ({ mail, position: positions.get(mail.after ?? "") ?? -1 }))
  ].sort((a, b) => a.position - b.position).map(({ mail }) => mail);
}
function namesOf(mails) {
  const names = new Map(mails.map(({ from, name }) => [from.toLowerCase(), name ?? ""]));
  return [...new Set([...names].map(([address, name]) => name || address))].filter(Boolean);
}
function partsOf({ trailer, sender }) {
  const [, kind = "", name = "", address = ""] = /^([^:]*): ([^<]*)<([^>]*)>/.exec(trailer) ?? [];
  const sentFrom = sender && !equalsIgnoringCase(sender, address) ? sender : void 0;
  return { address, shown: { kind, name: name.trim() || address, ...sentFrom && { sentFrom } } };
}
function onlyEarlier(given, current) {
  const earlier = /* @__PURE__ */ new Map();
  for (const one of given) {
    const { shown } = partsOf(one);
    if (shown.kind)
      earlier.set(`${shown.kind} ${shown.name}`, { ...shown, earlierVersion: one.version ?? 1 });
  }
  for (const { kind, name } of current) earlier.delete(`${kind} ${name}`);
  return [...earlier.values()];
}
function joinTrailers(given, { version, commits }) {
  const joined = /* @__PURE__ */ new Map();
  for (const one of given) {
    const number = commits.indexOf(one.commit ?? "") + 1;
    if (!number && (one.version ?? 1) !== version) continue;
    const { shown, address } = partsOf(one);
    const key = `${shown.kind} ${address}`.toLowerCase();
    const entry = joined.get(key) ?? { shown, numbers: /* @__PURE__ */ new Set() };
    entry.numbers.add(number || (one.commit ? -1 : 0));
    if (shown.kind) joined.set(key, entry);
  }
  return [...joined.values()].map(({ shown, numbers }) => {
    const patches = [...numbers].filter((number) => number > 0).sort((a, b) => a - b);
    const isWhole = numbers.has(0) || patches.length > 0 && patches.length === commits.length;
    return isWhole ? shown : { ...shown, patches };
  });
}
function isApproved(trailers, { commits }) {
  const approvals = trailers.filter(({ kind }) => /^(?:reviewed|acked)-by$/i.test(kind));
  const covered = new Set(approvals.flatMap(({ patches = [] }) => patches));
  const coversEachPatch = covered.size > 0 && covered.size === commits.length;
  return coversEachPatch || approvals.some(({ patches }) => !patches);
}
function summarizeReview(discussion, last) {
  const effective = effectiveTrailers(discussion);
  const trailers = joinTrailers(effective.trailers, last);
  const naks = joinTrailers(effective.naks, last);
  const mails = inOrder(discussion).filter(({ automatic }) => !automatic);
  const isCurrent = ({ version = 1 }) => version === last.version;
  const replies = mails.filter(({ byAuthor }) => !byAuthor);
  const repliers = namesOf(replies.filter(isCurrent));
  const givesTrailer = new Set(effective.trailers.map(({ messageId }) => messageId));
  const needsAnswer = (mail, index) => !mail.byAuthor && !mail.acknowledgement && isCurrent(mail) && !givesTrailer.has(mail.messageId) && !isSettled(mail, mails.slice(index + 1));
  const isSettled = ({ from }, later) => {
    const ids = later.flatMap((mail) => mail.from === from ? mail.messageId : []);
    const given = effective.trailers.filter(({ messageId }) => ids.includes(messageId));
    return isApproved(joinTrailers(given, last), last);
  };
  const question = mails.findLastIndex(needsAnswer);
  const isKnown = question >= 0 && mails.slice(question).every(({ name }) => name !== void 0);
  return {
    repliers,
    earlierRepliers: namesOf(replies).filter((name) => !repliers.includes(name)),
    answered: isKnown ? mails.slice(question).some(({ byAuthor }) => byAuthor) : void 0,
    hasUnknownReplies: mails.some(({ name }) => name === void 0),
    trailers,
    earlierTrailers: onlyEarlier(effective.trailers, trailers),
    naks: [...naks, ...onlyEarlier(effective.naks, naks)],
    approved: isApproved(trailers, last)
  };
}

// src/overview/turn.ts
var TAKEN_STATES = ["accepted", "queued", "awaiting-upstream"];
var RULES = [
  ["bot", "sending", ({ delivery }) => delivery === "sending"],
  ["author", "send-failed", ({ delivery }) => delivery === "send-failed"],
  ["author", "unsent-changes", ({ unsentChanges }) => unsentChanges],
  ["maintainer", "accepted", ({ upstream }) => upstream.accepted],
  ["author", "refused", ({ delivery }) => delivery === "refused"],
  ["moderator", "held", ({ delivery }) => delivery === "held"],
  ["maintainer", "applied", ({ patchwork }) => TAKEN_STATES.includes(patchwork?.state ?? "")],
  ["author", "nak", ({ naks }) => naks.some(({ earlierVersion }) => !earlierVersion)],
  ["author", "patchwork", ({ patchwork }) => !!patchwork?.problems.length],
  ["author", "partly-applied", ({ upstream }) => upstream.partlyApplied],
  ["author", "unanswered", ({ answered }) => answered === false],
  ["maintainer", "applied", ({ upstream }) => upstream.branches.some((b) => b.extent === "whole")],
  ["maintainer", "approved", ({ approved }) => approved],
  ["reviewers", "answered", ({ answered }) => answered === true],
  ["reviewers", "partly-approved", ({ trailers }) => trailers.length > 0],
  ["reviewers", "replies-unknown", ({ legacy, hasUnknownReplies }) => legacy || hasUnknownReplies],
  ["reviewers", "not-approved", ({ repliers }) => repliers.length > 0]
];
function whoseTurn(facts) {
  const [party = "reviewers", reason = "no-review"] = RULES.find(([, , applies]) => applies(facts)) ?? [];
  return { party, reason };
}

// src/overview/series.ts
function deliveryOf({ record, sends, verdicts }) {
  const unfinished = sends.filter(({ version }) => version);
  if (unfinished.some(({ status }) => status === "open")) return "sending";
  if (unfinished.some(({ status }) => status === "stopped")) return "send-failed";
  const ids = new Set(lastSent(record)?.mails.map(({ messageId }) => messageId));
  const own = verdicts.filter(({ messageId }) => ids.has(messageId));
  const arrived = new Set(own.flatMap((one) => one.kind === "arrived" ? one.messageId : []));
  const isRefusal = ({ kind, messageId }) => (kind === "rejected" || kind === "bounced") && !arrived.has(messageId);
  if (own.some(isRefusal)) return "refused";
  return stillHeld(own).length ? "held" : void 0;
}
function upstreamOf({ record, tracking }) {
  const { standing, accepted, partlyApplied = false } = tracking;
  const isCurrent = !standing || standing.version === lastVersion(record);
  const branches = standing ? Object.entries(standing.branches).map(([name, { extent }]) => ({
    name,
    extent: isCurrent || extent === "part" ? extent : "earlier"
  })) : Object.keys(record.mergedIntoUpstream ?? {}).map((name) => ({
    name,
    extent: lastSent(record) ? "earlier" : "whole"
  }));
  return {
    branches: branches.sort((a, b) => a.name < b.name ? -1 : 1),
    topic: standing ? standing.topic : record.branchNameInGitsterGit,
    accepted: !!accepted && accepted.head === record.headCommit,
    partlyApplied: isCurrent && partlyApplied
  };
}
function patchworkOf({ record, patchwork }) {
  if (!patchwork || patchwork.firstMessageId !== record.coverLetterMessageId) return void 0;
  const summary = summarize(patchwork);
  return summary && { ...summary, problems: problemsOf(patchwork) };
}
function withoutFailedReplies({ discussion, sends }) {
  const failed = sends.filter(
    ({ status, delivered }) => !delivered && (status === "stopped" || status === "given up")
  ).flatMap(({ commands }) => commands.flatMap((key) => /\d+$/.exec(key)?.[0] ?? []));
  const sentReplies = discussion.sentReplies?.filter(
    ({ messageId }) => !failed.some((id) => new RegExp(`\\.${id}\\.\\d{13}\\.`).test(messageId))
  );
  return { ...discussion, sentReplies };
}
function describeSeries(pull, records) {
  const { record, tracking } = records;
  const version = lastVersion(record);
  const delivery = deliveryOf(records);
  if (!version && !delivery) return void 0;
  const sent = record.sent?.find(
    (one) => one.version === version && one.head === record.headCommit
  );
  const { standing } = tracking;
  const patches = sent?.mails ?? (standing?.version === version ? standing.patches : []);
  const commits = patches.flatMap(({ commit }) => commit ?? []);
  const timeInId = timeIn(record.coverLetterMessageId ?? "");
  const facts = {
    ...summarizeReview(withoutFailedReplies(records), { version, commits }),
    legacy: version > 0 && (!sent || !!sent.resend),
    unsentChanges: record.headCommit !== pull.head.commit,
    delivery,
    upstream: upstreamOf(records),
    patchwork: patchworkOf(records)
  };
  return {
    repository: pull.repo.name,
    number: pull.number,
    url: pull.url,
    title: pull.title,
    author: pull.author?.login,
    version,
    sentAt: sent && !sent.resend ? sent.sentAt : timeInId ? isoTime(timeInId) : sent?.sentAt,
    turn: whoseTurn(facts),
    ...facts
  };
}

// src/overview/read.ts
var seriesKeys = ({ config }, urls) => [
  verdictsKey,
  ...urls.flatMap((url) => [pullKey(url), trackingKey(url), discussionKey(url), outboxKey(url)]),
  ...config.patchwork ? urls.map(patchworkKey) : []
];
var overviewKeys = (context, urls) => [
  ...[overviewKey, unfinishedKey, inboundStateKey, mailboxKey],
  ...seriesKeys(context, urls)
];
var readVerdicts = async (context) => (await readOrSkip(context, verdictsKey))?.verdicts ?? [];
async function readSeries(context, pull, completed, verdicts) {
  const { state, config } = context;
  const { url } = pull;
  const [record = {}, tracking = {}, discussion = {}, outbox, patchwork] = await Promise.all([
    state.get(pullKey(url)),
    state.get(trackingKey(url)),
    state.get(discussionKey(url)),
    state.get(outboxKey(url)),
    config.patchwork && state.get(patchworkKey(url))
  ]);
  return describeSeries(pull, {
    record,
    tracking,
    discussion: withCompletion(discussion, completed?.get(url)),
    sends: outbox?.sendings ?? [],
    verdicts: verdicts ?? await readVerdicts(context),
    patchwork
  });
}
async function readHealth(context, unreadable, lastRead) {
  const { config } = context;
  const queue = (await readOrSkip(context, inboundStateKey))?.queue ?? [];
  return {
    paused: config.paused !== false,
    unfinishedSends: (await readOrSkip(context, unfinishedKey))?.pulls.length ?? 0,
    queuedReplies: queue.filter(({ kind }) => kind === "reply").length,
    readsReplies: await hasMailSource(context, config.list.address),
    repliesRead: lastRead && {
      at: isoTime(lastRead.time),
      isExact: lastRead.isExact,
      isOverdue: lastRead.isExact && Date.now() - lastRead.time > DAY
    },
    unreadable
  };
}
var sentTimeOf = ({ sentAt, version }) => Date.parse(sentAt ?? "") || (version ? 0 : Number.MAX_SAFE_INTEGER);
async function readOverview(context, pulls, { completed, lastRead }) {
  const urls = pulls.map(({ url }) => url);
  await context.state.prefetch(overviewKeys(context, urls));
  const verdicts = await readVerdicts(context);
  const series = [];
  let unreadable = 0;
  for (const pull of pulls) {
    try {
      const one = await readSeries(context, pull, completed, verdicts);
      if (one) series.push(one);
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      context.report.progress(error.message);
      unreadable++;
    }
  }
  const rankOf = ({ turn }) => PARTIES.indexOf(turn.party);
  series.sort(
    (a, b) => rankOf(a) - rankOf(b) || sentTimeOf(a) - sentTimeOf(b) || a.number - b.number
  );
  return {
    repository: context.mirror.name,
    health: await readHealth(context, unreadable, lastRead),
    series
  };
}

export {
  repliesLastRead,
  describeLastRead,
  completeOlderMails,
  storeCompletedMails,
  seriesKeys,
  overviewKeys,
  readSeries,
  readOverview
};
