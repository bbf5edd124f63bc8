import {
  classifyMails,
  mergeWithQueue,
  newestOrphans,
  toQueuedMail
} from "./replies-inbound-threading.js";
import {
  createSession,
  postToAuthor
} from "./replies-inbound-session.js";
import {
  closeMailSources,
  legacyCursorKeys,
  moveLegacyCursor,
  openMailSources,
  readSource
} from "./replies-inbound-sources.js";
import {
  listReasons,
  moderatorComment
} from "./replies-notices-reasons.js";
import {
  hasReplacedId
} from "./outbox-own-mail.js";
import {
  withTimeLimit
} from "./util-time-limit.js";
import {
  summarizeMail
} from "./archive-summary.js";
import {
  readHeaders
} from "./mail-incoming-headers.js";
import {
  ambiguousSubject,
  noArchive,
  notInArchive,
  sourceTooSlow
} from "./replies-messages.js";
import {
  commentKey
} from "./replies-inbound-comment-keys.js";
import {
  inboundStateKey,
  sourceKey
} from "./replies-inbound-state.js";
import {
  inboxSourceId
} from "./archive-public-inbox-stored.js";
import {
  isCurrentVerdict,
  stillHeld,
  verdictsKey
} from "./series-verdicts.js";
import {
  mailboxKey,
  noteMailbox
} from "./replies-has-source.js";
import {
  discussionKey
} from "./replies-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  isReplyId,
  isSeriesId,
  ownIdOf,
  pullNumberIn,
  timeIn
} from "./series-message-id.js";
import {
  processEach
} from "./run-job.js";
import {
  listName
} from "./config-routes.js";
import {
  lastSent,
  mailKey,
  pullKey,
  rootKey
} from "./run-context.js";
import {
  InvalidRecordError,
  bullets,
  canonicalJson,
  code,
  escape,
  paragraphs
} from "./github-bot.js";
import {
  FIDELITY
} from "./archive-types.js";
import {
  equalsIgnoringCase,
  formatShortList,
  oneLine,
  plural,
  truncate
} from "./util-text.js";
import {
  DAY,
  HOUR,
  MINUTE,
  SECOND,
  isoTime
} from "./util-time.js";

// src/replies/notices/match.ts
var CLOCK_SKEW = 5 * MINUTE;
var HOLD_DELAY = 5 * DAY;
var HELD = /mod[eé]r[ae]|\bheld\b|approval/i;
var REJECTED = /reject|refus|denied|not allowed|abgelehnt|zurückgewiesen|rejet|rechaz|rifiut/i;
function quotesSubject(text, subject) {
  if (!oneLine(text).includes(oneLine(subject))) return false;
  const words = oneLine(subject).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll(" ", "\\s+");
  return new RegExp(`(?:^[ \\t]{0,20}(?:Subject: )?|["«„“] ?)${words} ?(?:$|["»“”])`, "m").test(
    text
  );
}
function kindOf(notice, { subject = "" }) {
  const withoutSubject = (text) => oneLine(text).replaceAll(oneLine(subject), "");
  for (const words of [notice.subject, notice.text].map(withoutSubject)) {
    if (REJECTED.test(words)) return "rejected";
    if (HELD.test(words)) return "held";
  }
  return notice.returnsMail ? "rejected" : void 0;
}
var isNamedBy = ({ messageIds }, { messageId, sentAs = messageId }) => messageIds.includes(messageId) || messageIds.includes(sentAs);
function findMail(notice, mails, verdicts, arrived) {
  const onList = mails.filter(({ list }) => list === notice.list);
  const named = onList.find((mail) => isNamedBy(notice, mail));
  if (named || notice.returnsMail) return named;
  const held = new Set(stillHeld(verdicts).map(({ messageId }) => messageId));
  const fitting = onList.filter((mail) => {
    const { subject, time, messageId } = mail;
    if (!subject || time > notice.time + CLOCK_SKEW || !quotesSubject(notice.text, subject))
      return false;
    const kind = kindOf(notice, mail);
    if (kind === "held" && notice.time - time > HOLD_DELAY) return false;
    return !verdicts.some((known) => known.messageId === messageId && known.kind === kind);
  });
  const score = ({ messageId, time }) => 4 * Number(held.has(messageId)) + 2 * Number(time <= notice.time) + Number(!arrived.has(messageId));
  return fitting.sort((a, b) => score(b) - score(a) || b.time - a.time)[0];
}
function verdictOn(mail, notice, kind, reasons) {
  const { url, sendId, version, list, messageId, subject } = mail;
  const source = { notice: notice.hash, at: isoTime(notice.time) };
  return { kind, url, sendId, version, list, messageId, subject, reasons, ...source };
}
function deliveryVerdicts(notice, mails) {
  const mail = mails.find((one) => isNamedBy(notice, one));
  if (!mail) return [];
  return notice.failures.flatMap(({ addresses, reasons }) => {
    if (addresses.includes(mail.list)) return verdictOn(mail, notice, "bounced", reasons);
    const recipient = mail.cc.find((address) => addresses.includes(address));
    return recipient ? { ...verdictOn(mail, notice, "cc-bounced", reasons), recipient } : [];
  });
}
function listVerdicts(notice, mail, known) {
  const kind = mail && kindOf(notice, mail);
  if (!kind) return [];
  const wasHeld = stillHeld(known).some(({ messageId }) => messageId === mail.messageId);
  const comment = notice.isVerified && wasHeld ? moderatorComment(notice.text) : void 0;
  const reasons = listReasons(oneLine(notice.text).replaceAll(oneLine(mail.subject ?? ""), ""));
  return [verdictOn(mail, notice, kind, comment ? [comment] : reasons)];
}
var isSameVerdict = (a, b) => a.messageId === b.messageId && a.kind === b.kind && a.recipient === b.recipient;
function addVerdicts(known, notices, mails, arrived) {
  const verdicts = [...known];
  for (const notice of notices) {
    if (verdicts.some((verdict) => verdict.notice === notice.hash)) continue;
    const found = notice.list ? listVerdicts(notice, findMail(notice, mails, verdicts, arrived), verdicts) : deliveryVerdicts(notice, mails);
    for (const verdict of found) {
      const isOutdated = verdict.kind !== "cc-bounced" && arrived.has(verdict.messageId);
      if (!isOutdated && !verdicts.some((other) => isSameVerdict(other, verdict)))
        verdicts.push(verdict);
    }
  }
  return verdicts;
}
function addArrivals(known, arrived) {
  const verdicts = [...known];
  for (const verdict of known) {
    if (verdict.kind === "cc-bounced" || !arrived.has(verdict.messageId)) continue;
    const changes = { reasons: [], at: isoTime(), notice: void 0, told: void 0 };
    const arrival = { ...verdict, ...changes, kind: "arrived" };
    if (!verdicts.some((other) => isSameVerdict(other, arrival))) verdicts.push(arrival);
  }
  return verdicts;
}

// src/replies/notices/messages.ts
var MAX_LISTED = 40;
var mention = (login) => login ? `@${login}: ` : "";
function shortBullets(items) {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return bullets([...items.slice(0, MAX_LISTED), ...more]);
}
var because = (reasons) => reasons.length ? `: ${formatShortList(4, [...new Set(reasons)].map(code))}` : "";
var listMails = (group) => shortBullets(
  group.map(
    ({ subject, messageId, reasons }) => code(truncate(subject ?? `<${messageId}>`, 200)) + because(reasons)
  )
);
function listRecipients(group) {
  const addresses = [...new Set(group.map(({ recipient }) => recipient))];
  return shortBullets(
    addresses.map((address) => {
      const failures = group.filter(({ recipient }) => recipient === address);
      return code(address ?? "") + because(failures.flatMap(({ reasons }) => reasons));
    })
  );
}
var arrivedAfterAll = (login, listName2, version) => `${mention(login)}${version ? `v${version}` : "This series"} has arrived on ${escape(listName2)} after all. There is no need to send it again.`;
function verdictComment(login, listName2, group, hasHeldMail) {
  const [{ kind, version }] = group;
  const list = escape(listName2);
  const count = new Set(group.map(({ messageId }) => messageId)).size;
  const mails = version ? `${plural(count, "mail")} of v${version}` : "an answer that `/reply` sent";
  const noReason = group.every(({ reasons }) => !reasons.length) && "The notice gives no reason that can be shown here. A maintainer can read it in the bot's mailbox.";
  let next = "Fix the cause, and then send the answer again.";
  if (version) {
    next = hasHeldMail ? "Other mails of this version are still held, so wait before you send anything again." : "Fix the cause first. Then use `/submit` if you changed the commits, or else `/resend`.";
  }
  const parts = {
    held: [
      `${list} holds ${mails} until a moderator approves ${count === 1 ? "it" : "them"}:`,
      listMails(group),
      noReason,
      "Please wait, and do not send anything again: after the approval, subscribers would get it twice. If nothing happens for some days, ask the list's owner."
    ],
    rejected: [`${list} has rejected ${mails}:`, listMails(group), noReason, next],
    bounced: [`${mails} could not be delivered to ${list}:`, listMails(group), noReason, next],
    "cc-bounced": [
      `${mails} could not be delivered to these addresses in Cc:`,
      listRecipients(group),
      noReason,
      "This does not affect the list or the other recipients, so there is no need to send anything again. Correct or remove these addresses before the next version."
    ],
    arrived: [`${mails} arrived on ${list} after all:`, listMails(group)]
  }[kind];
  return mention(login) + paragraphs(...parts);
}

// src/replies/notices/verdicts.ts
var MAX_VERDICTS = 2e3;
async function readNotices({ context }, known, rawNotices, arrived) {
  const { parseNotice } = await import("./replies-notices-parse.lazy.js");
  const { readSentMails } = await import("./replies-notices-sent-mails.lazy.js");
  const notices = [];
  for (const raw of rawNotices) notices.push(await parseNotice(raw));
  const mails = await readSentMails(context, { withReplies: true });
  return addVerdicts(known, notices, mails, arrived);
}
function untoldGroups(verdicts, waiting) {
  const groups = /* @__PURE__ */ new Map();
  for (const verdict of verdicts) {
    const key = `${verdict.kind} ${verdict.sendId}`;
    const earlier = groups.get(key);
    groups.set(key, earlier ? [...earlier, verdict] : [verdict]);
  }
  return [...groups.values()].filter((group) => group.some(({ told }) => !told)).filter(([{ kind, sendId }]) => kind !== "arrived" || !waiting.has(sendId));
}
async function updateVerdicts(session, notices, arrived) {
  const { context, lists, changes } = session;
  const stored = (await context.state.get(verdictsKey))?.verdicts ?? [];
  const known = stored.filter(isCurrentVerdict);
  const withNotices = notices.length ? await readNotices(session, known, notices, arrived) : known;
  const verdicts = addArrivals(withNotices, arrived).filter(isCurrentVerdict);
  const waiting = new Set(stillHeld(verdicts).map(({ sendId }) => sendId));
  const told = /* @__PURE__ */ new Set();
  await processEach(
    context,
    untoldGroups(verdicts, waiting),
    ([{ url }]) => url,
    async (group) => {
      const [{ url, kind, sendId, list }] = group;
      const name = listName(lists.get(list) ?? { address: list });
      const isPosted = await postToAuthor(
        session,
        url,
        commentKey(kind, sendId),
        (login) => verdictComment(login, name, group, waiting.has(sendId))
      );
      if (isPosted) context.report.count("notices");
      for (const verdict of group) told.add(verdict);
    }
  );
  const changed = verdicts.filter((verdict) => !known.includes(verdict) || told.has(verdict) && !verdict.told).map((verdict) => told.has(verdict) ? { ...verdict, told: true } : verdict);
  if (!changed.length) return verdicts;
  changes.push(
    (transaction) => transaction.change(verdictsKey, (record) => {
      const others = (record?.verdicts ?? []).filter(
        (verdict) => isCurrentVerdict(verdict) && !changed.some((one) => isSameVerdict(one, verdict))
      );
      return { ...record, verdicts: [...others, ...changed].slice(-MAX_VERDICTS) };
    })
  );
  return verdicts;
}
async function checkNotices(session, results, arrived) {
  const notices = results.flatMap((result) => result.notices ?? []);
  try {
    return await updateVerdicts(session, notices, arrived);
  } catch (error) {
    session.context.report.fail(error, "The list's notices");
    for (const result of results) if (result.notices?.length) result.cursor = void 0;
    return void 0;
  }
}

// src/legacy/sent-mails.ts
async function findLegacyMessageIds({ state }, root, url, firstId) {
  const time = timeIn(firstId) ?? 0;
  const sentNearby = Object.keys(root.activeMessageIDs ?? {}).filter(
    (id) => id !== firstId && Math.abs((timeIn(id) ?? 0) - time) < MINUTE
  );
  const records = await Promise.all(sentNearby.map((id) => state.get(mailKey(id))));
  return [firstId, ...sentNearby.filter((_, index) => records[index]?.pullRequestURL === url)];
}

// src/replies/inbound/delivery-monitor.ts
var KEPT = { count: 5e3, age: 7 * DAY };
var sendIdOf = (firstId, { mails }) => mails[0]?.messageId ?? firstId;
function withoutVerdict(missing, verdicts) {
  const held = new Set(stillHeld(verdicts).map(({ messageId }) => messageId));
  if (missing.some(({ messageId }) => held.has(messageId))) return [];
  const refusals = verdicts.filter(({ kind }) => kind === "rejected" || kind === "bounced");
  return missing.filter((mail) => !refusals.some(({ messageId }) => messageId === mail.messageId));
}
var DeliveryMonitor = class {
  /** `results` are those of the sources that could be read. */
  constructor(session, root, stored, results) {
    this.session = session;
    this.root = root;
    const newIds = results.flatMap(({ mails }) => mails).flatMap(({ messageId, originalId, isDirect }) => isDirect ? [] : originalId ?? messageId).filter((id) => isSeriesId(id) || isReplyId(id));
    this.#hasNewArrivals = newIds.length > 0;
    this.#arrived = /* @__PURE__ */ new Set([...stored.arrived ?? [], ...newIds]);
    this.#open = Object.entries(root.openPRs ?? {}).map(([url, id]) => ({
      url,
      firstId: root.originalIds?.[id] ?? id
    }));
    const openIds = new Set(this.#open.map(({ firstId }) => firstId));
    this.#complete = new Set(stored.settled?.filter((id) => openIds.has(id)));
    this.#reported = new Map(Object.entries(stored.told ?? {}).filter(([id]) => openIds.has(id)));
    const hasGap = results.some((result) => result.hasGap && result.source.showsOwnMail);
    this.#watchedSince = hasGap ? isoTime() : stored.watchedSince;
    const hasReadAll = session.sources.filter(({ showsOwnMail }) => showsOwnMail).every((source) => results.some((result) => result.source === source));
    this.due = hasReadAll ? this.#open.filter(({ firstId }) => this.#isDueForCheck(firstId)) : [];
  }
  session;
  root;
  /** The Message-IDs of our mails that were seen on the list. */
  #arrived;
  /** The first Message-ID of each series that needs no further check. */
  #complete;
  /**
   * The series that were reported as missing. They are still checked, as a resend may be lost too.
   */
  #reported;
  /**
   * Series that were sent before this time are not checked, as we may have missed their arrival.
   */
  #watchedSince;
  #open;
  /** The series that this run checks. */
  due;
  /** Whether this run has reported a series as missing or as arrived, which must be stored. */
  hasReported = false;
  #hasNewArrivals;
  get arrived() {
    return this.#arrived;
  }
  /** Checks each series that is due. Mails that have a verdict are not reported as missing. */
  async check(verdicts) {
    await processEach(
      this.session.context,
      this.due,
      ({ url }) => url,
      (series) => this.#checkDelivery(series, verdicts)
    );
  }
  /** What to store for the next run. Old arrivals that no open series waits for are dropped. */
  get record() {
    const incompleteTimes = this.#open.map(({ firstId }) => firstId).filter((id) => !this.#complete.has(id)).flatMap((id) => timeIn(id) ?? []).filter((time) => this.#isWatched(time));
    const oldest = Math.min(Date.now() - KEPT.age, ...incompleteTimes) - HOUR;
    const arrived = [...this.#arrived].filter((id) => (timeIn(id) ?? 0) >= oldest);
    return {
      arrived: arrived.slice(-KEPT.count),
      settled: [...this.#complete],
      told: Object.fromEntries(this.#reported),
      watchedSince: this.#watchedSince
    };
  }
  #isWatched(sentAt) {
    return !this.#watchedSince || sentAt >= Date.parse(this.#watchedSince);
  }
  #isOverdue(sentAt) {
    return Date.now() - sentAt >= this.session.context.config.mail["missing-hours"] * HOUR;
  }
  /** A series is checked once its first mail has arrived, or should have arrived. */
  #isDueForCheck(firstId) {
    const sentAt = timeIn(firstId);
    if (this.#complete.has(firstId) || sentAt === void 0) return false;
    return this.#isWatched(sentAt) && (this.#arrived.has(firstId) || this.#isOverdue(sentAt));
  }
  async #checkDelivery(series, verdicts) {
    const expected = await this.#findExpectedMails(series);
    if (!expected) return;
    const missing = expected.mails.filter(({ messageId }) => !this.#arrived.has(messageId));
    const canSeeList = this.session.sources.some(
      ({ lists, showsOwnMail }) => showsOwnMail && lists.includes(expected.list)
    );
    if (missing.length && canSeeList) {
      const unexplained = withoutVerdict(missing, verdicts);
      if (unexplained.length && this.#isOverdue(expected.time)) {
        await this.#reportMissing(series, expected, unexplained);
      }
      return;
    }
    if (!missing.length) await this.#reportArrival(series, expected, verdicts);
    this.#reported.delete(series.firstId);
    this.#complete.add(series.firstId);
    if (this.session.sources.some(({ showsOwnMail }) => !showsOwnMail)) return;
    for (const { messageId } of expected.mails) this.#arrived.delete(messageId);
  }
  /** Finds the mails of the series' last send. Undefined if they cannot be checked now. */
  async #findExpectedMails({ url, firstId }) {
    const { context } = this.session;
    const pull = await context.state.get(pullKey(url));
    const sent = lastSent(pull);
    if (sent) {
      const isFinished = pull?.sent?.some(({ mails: mails2 }) => ownIdOf(mails2[0]) === firstId);
      const time2 = Date.parse(sent.sentAt);
      const mails = sent.mails.map((mail) => ({ ...mail, messageId: ownIdOf(mail) }));
      return isFinished ? { ...sent, mails, list: sent.list.toLowerCase(), time: time2 } : void 0;
    }
    const time = timeIn(firstId) ?? 0;
    const isUnchanged2 = this.#reported.has(firstId) && !this.#hasNewArrivals;
    if (!this.#isOverdue(time) || isUnchanged2) return void 0;
    const ids = await findLegacyMessageIds(context, this.root, url, firstId);
    const list = context.config.list.address.toLowerCase();
    return { list, version: pull?.iteration, time, mails: ids.map((messageId) => ({ messageId })) };
  }
  /** Tells the author which mails are missing, once for each send. */
  async #reportMissing({ url, firstId }, expected, missing) {
    const sendId = sendIdOf(firstId, expected);
    if (this.#reported.get(firstId) === sendId) return;
    const list = this.session.lists.get(expected.list) ?? { address: expected.list };
    const series = { version: expected.version, total: expected.mails.length, missing };
    const isPosted = await postToAuthor(
      this.session,
      url,
      commentKey("missing", sendId),
      (login) => notInArchive(login, list, series)
    );
    if (isPosted) this.session.context.report.count("missing-series");
    this.#reported.set(firstId, sendId);
    this.hasReported = true;
  }
  /** Tells the author that a send which was reported as missing is now complete. */
  async #reportArrival({ url, firstId }, expected, verdicts) {
    const sendId = sendIdOf(firstId, expected);
    if (this.#reported.get(firstId) !== sendId) return;
    this.hasReported = true;
    if (verdicts.some((verdict) => verdict.sendId === sendId && verdict.kind === "arrived")) return;
    const list = listName(this.session.lists.get(expected.list) ?? { address: expected.list });
    const isPosted = await postToAuthor(
      this.session,
      url,
      commentKey("arrived", sendId),
      (login) => arrivedAfterAll(login, list, expected.version)
    );
    if (isPosted) this.session.context.report.count("notices");
  }
};

// src/replies/inbound/own-mails.ts
async function identifyOwnMails(session, results, delivery) {
  const { context } = session;
  const all = results.flatMap(({ mails }) => mails);
  const candidates = all.filter((mail) => hasReplacedId(mail, context.config));
  const records = await Promise.all(
    candidates.map(({ messageId }) => readOrSkip(context, mailKey(messageId)))
  );
  const ownIds = new Map(candidates.map((mail, at) => [mail.messageId, records[at]?.originalId]));
  const unknown = candidates.filter((_, at) => !records[at]);
  if (unknown.length) {
    const { learnReplacedIds } = await import("./replies-inbound-learn-ids.lazy.js");
    const arrived = [...delivery.arrived ?? [], ...all.map((mail) => mail.messageId)];
    const hasArchive = session.sources.some(({ showsOwnMail }) => showsOwnMail);
    const complete = hasArchive ? delivery.settled ?? [] : [];
    for (const { id, ownId } of await learnReplacedIds(session, unknown, { arrived, complete })) {
      ownIds.set(id, ownId);
    }
  }
  return results.map((result) => ({
    ...result,
    mails: result.mails.map((mail) => {
      const originalId = ownIds.get(mail.messageId);
      return originalId === mail.originalId ? mail : { ...mail, originalId };
    })
  }));
}

// src/replies/inbound/progress.ts
var MAX_RETRIES = 300;
var retriesIn = (queue) => queue.filter(({ kind }) => kind !== "orphan");
var isOverfull = (queue) => retriesIn(queue).filter(({ parked }) => !parked).length > MAX_RETRIES;
function fromEntry({ place, ...entry }, sourceId) {
  return { ...entry, sourceId, locator: place };
}
function toEntry(mail) {
  const { kind, messageId, ancestors, parents, list, locator, seenAt, parked, aliasId } = mail;
  return { kind, messageId, ancestors, parents, list, place: locator, seenAt, parked, aliasId };
}
var listInMainRecord = ({ id, lists }) => lists.find((list) => id === inboxSourceId(list));
var sourceKeysOf = (sources) => sources.filter((source) => !listInMainRecord(source)).map(sourceKey);
async function isUnchanged(reader, key, before) {
  return canonicalJson(await reader.get(key) ?? {}) === canonicalJson(before);
}
var InboundProgress = class {
  constructor(state, main) {
    this.state = state;
    this.main = main;
  }
  state;
  main;
  /** The loaded records of the sources that have their own. A damaged one is never written. */
  #records = /* @__PURE__ */ new Map();
  /** Returns a source's cursor and queued mails. Throws if the source's own record is damaged. */
  async load(source) {
    const list = listInMainRecord(source);
    if (!list) this.#records.set(source, await this.state.get(sourceKey(source)) ?? {});
    return {
      cursor: list ? this.main.cursors?.[list] : this.#records.get(source)?.cursor,
      queue: this.queue.filter(({ sourceId }) => sourceId === source.id)
    };
  }
  /** The queued mails of the main record and of all loaded sources. */
  get queue() {
    const main = (this.main.queue ?? []).map(
      (entry) => fromEntry(entry, inboxSourceId(entry.list))
    );
    const others = [...this.#records].flatMap(
      ([{ id }, { queue = [] }]) => queue.map((entry) => fromEntry(entry, id))
    );
    return [...main, ...others];
  }
  /** Whether a cursor or the mails to retry have changed. Expired orphans are not worth a push. */
  isChangedBy({ results, queue }) {
    const retries = (mails) => {
      const bySource = retriesIn(mails).sort((a, b) => a.sourceId.localeCompare(b.sourceId));
      return canonicalJson(bySource);
    };
    const hasMoved = results.some(({ cursor }) => cursor !== void 0);
    return hasMoved || retries(queue) !== retries(this.queue);
  }
  /**
   * Writes the new cursors and queues. If another run has stored its own in the meantime, those
   * stay. Nothing is lost that way, because the next run reads on from that run's cursors.
   */
  async save(transaction, { results, queue, delivery }) {
    if (!await this.#isStillStored(transaction)) return;
    const moved = results.filter(({ cursor }) => cursor !== void 0);
    let hasSavedSource = false;
    for (const [source, record] of this.#records) {
      const entries2 = queue.filter(({ sourceId }) => sourceId === source.id).map(toEntry);
      if (isOverfull(entries2)) continue;
      const cursor = moved.find((result) => result.source === source)?.cursor ?? record.cursor;
      transaction.set(sourceKey(source), { cursor, queue: entries2 });
      hasSavedSource = true;
    }
    const entries = queue.filter((mail) => mail.sourceId === inboxSourceId(mail.list)).map(toEntry);
    if (isOverfull(entries)) {
      if (hasSavedSource) transaction.set(inboundStateKey, { ...this.main, ...delivery });
      return;
    }
    const cursors = { ...this.main.cursors };
    for (const { source, cursor, legacyCursor } of moved) {
      const list = listInMainRecord(source);
      if (list) cursors[list] = cursor;
      if (legacyCursor) moveLegacyCursor(transaction, legacyCursor, cursor);
    }
    transaction.set(inboundStateKey, { cursors, queue: entries, ...delivery });
  }
  async #isStillStored(reader) {
    const checks = await Promise.all([
      isUnchanged(reader, inboundStateKey, this.main),
      ...[...this.#records].map(([source, was]) => isUnchanged(reader, sourceKey(source), was))
    ]);
    return checks.every(Boolean);
  }
};

// src/replies/inbound/wrappers.ts
var KEPT_BYTES = 20 * 2 ** 20;
function mayBeWrapper(mail, source, { context }) {
  const { name, address } = context.config.sender;
  if (!mail.hasParts || source.fidelity === FIDELITY.rebuilt) return false;
  if (mail.messageId.endsWith(`.${address}`)) return false;
  return mail.from.name.includes(mail.ancestors.length ? " via " : ` via ${name}`);
}
async function unwrapMails(session, result) {
  const { source } = result;
  let keptBytes = 0;
  const unwrapMail = async (mail) => {
    const raw = await source.load(mail.locator);
    if (!raw) return mail;
    keptBytes += raw.bytes.length;
    if (keptBytes <= KEPT_BYTES) session.loaded.set(`${source.id} ${mail.messageId}`, raw);
    const { unwrap } = await import("./mail-incoming-wrapper.lazy.js");
    const list = session.lists.get(mail.list) ?? { address: mail.list };
    const original = await unwrap(raw.bytes, list);
    if (!original) return mail;
    const inner = summarizeMail(readHeaders(original), mail.messageId.replace("@", "."));
    return { ...mail, ...inner, aliasId: mail.messageId };
  };
  const mails = [];
  for (const mail of result.mails) {
    mails.push(mayBeWrapper(mail, source, session) ? await unwrapMail(mail) : mail);
  }
  return { ...result, mails };
}
function resolveAliases(mails) {
  const originals = new Map(mails.map(({ aliasId, messageId }) => [aliasId, messageId]));
  return mails.map((mail) => ({
    ...mail,
    ancestors: mail.ancestors.map((id) => originals.get(id) ?? id)
  }));
}
function recordAliases({ known, changes }, mails) {
  for (const { messageId, aliasId } of mails) {
    const record = known.get(messageId);
    if (!aliasId || !record?.pullRequestURL) continue;
    const copy = { ...record, messageID: aliasId, below: record.below ?? messageId };
    changes.push((transaction) => transaction.change(mailKey(aliasId), (stored) => stored ?? copy));
  }
}

// src/replies/inbound/readings.ts
var SOURCE_TIME_LIMIT = 10 * MINUTE;
var PROMPT_WAIT = 10 * SECOND;
var SourceReadings = class {
  /** Starts to read. */
  constructor(session, progress) {
    this.session = session;
    const read = async (source) => {
      const result = await readSource(session.context, source, await progress.load(source));
      const unwrapped = await unwrapMails(session, result);
      this.#finished.set(source, unwrapped);
      return unwrapped;
    };
    const tooSlow = sourceTooSlow(SOURCE_TIME_LIMIT / MINUTE);
    this.#readings = session.sources.map((source) => ({
      source,
      reading: withTimeLimit(read(source), SOURCE_TIME_LIMIT, tooSlow)
    }));
    this.#settled = Promise.allSettled(this.#readings.map(({ reading }) => reading));
  }
  session;
  #readings;
  #finished = /* @__PURE__ */ new Map();
  #settled;
  /**
   * Returns the results that are there `wait` milliseconds after the first one. Undefined if every
   * source has answered or failed by then.
   */
  async withoutLateSources(wait) {
    await Promise.any(this.#readings.map(({ reading }) => reading)).catch(() => void 0);
    return withTimeLimit(this.#settled, wait, "").then(
      () => void 0,
      () => this.session.sources.flatMap((source) => this.#finished.get(source) ?? [])
    );
  }
  /** Waits for all sources. One that has failed is reported, and has no result. */
  async all() {
    const { context } = this.session;
    const results = [];
    await processEach(
      context,
      this.#readings,
      ({ source }) => source.title,
      async ({ source, reading }) => {
        const result = await reading;
        results.push(result);
        context.report.count("new-mails", result.mails.length);
        context.report.info(
          `${source.lists.join(", ")}: ${plural(result.mails.length, "new mail")}.`
        );
      }
    );
    return results;
  }
};

// src/replies/inbound/unthreaded.ts
var REPLY_MARK = /^(?:\[(?![^\]]*PATCH)[^\]]*\] ?)?[\p{L}\p{M}]{1,12}(?:\[\d+\])? ?[:：]/u;
var subjectKey = (subject) => /\[[^[\]]*PATCH.*/.exec(oneLine(subject))?.[0].replaceAll(" ", "");
var isUnthreadedReply = ({ ancestors, subject }) => !ancestors.length && REPLY_MARK.test(subject) && !!subjectKey(subject);
function possibleThreads(mail, sends) {
  const key = subjectKey(mail.subject);
  const mayBeAnswered = ({ list, sentAt }) => equalsIgnoringCase(list, mail.list) && Date.parse(sentAt) < mail.time + DAY;
  const threadsIn = ({ mails }) => mails.filter(({ subject }) => key && subjectKey(subject) === key).map(({ messageId }) => [.../* @__PURE__ */ new Set([mails[0]?.messageId ?? messageId, messageId])]);
  return sends.flatMap(
    (sent) => sent.filter(mayBeAnswered).map(threadsIn).findLast(({ length }) => length) ?? []
  );
}
async function threadBySubject({ context }, results) {
  if (!results.some(({ mails }) => mails.some(isUnthreadedReply))) return results;
  const root = await context.state.get(rootKey);
  const keys = Object.keys(root?.openPRs ?? {}).map(pullKey);
  await context.state.prefetch(keys);
  const records = await Promise.all(keys.map((key) => readOrSkip(context, key)));
  const sends = records.map((record) => record?.sent ?? []);
  const withThread = (mail) => {
    const [ancestors, ...others] = isUnthreadedReply(mail) ? possibleThreads(mail, sends) : [];
    if (others.length) context.report.warn(ambiguousSubject(mail.messageId));
    return ancestors && !others.length ? { ...mail, ancestors, parents: 1 } : mail;
  };
  return results.map((result) => ({ ...result, mails: result.mails.map(withThread) }));
}

// src/replies/inbound/job.ts
var isMailbox = ({ fidelity }) => fidelity === FIDELITY.subscriberCopy;
function likelyPulls({ repositories }, root, ids) {
  const open = Object.entries(root.openPRs ?? {}).filter(([, firstId]) => ids.has(firstId));
  const numbers = [...ids].flatMap((id) => pullNumberIn(id) ?? []);
  const named = numbers.flatMap(
    (number) => repositories.map(({ webUrl }) => `${webUrl}/pull/${number}`)
  );
  return [...open.map(([url]) => url), ...named];
}
async function loadRecords({ context, known, damaged }, root, mails, morePulls) {
  const ids = new Set(
    mails.filter(({ isNew, kind }) => isNew || kind !== "orphan").filter(
      ({ ancestors, kind, aliasId, hasReplacedId: hasReplacedId2 }) => ancestors.length > 0 || kind === "status" || hasReplacedId2 || aliasId
    ).flatMap(({ messageId, ancestors }) => [messageId, ...ancestors])
  );
  const likely = likelyPulls(context, root, ids);
  if (likely.length) {
    void Promise.allSettled([import("./replies-inbound-importer.lazy.js"), import("./github-transport.lazy.js")]);
  }
  const urls = [...likely, ...morePulls];
  await context.state.prefetch([
    ...[...ids].map(mailKey),
    ...urls.flatMap((url) => [pullKey(url), discussionKey(url)])
  ]);
  const coverLetters = new Map(
    Object.entries(root.openPRs ?? {}).map(([url, id]) => [id, { pullRequestURL: url }])
  );
  for (const id of ids) {
    try {
      const record = await context.state.get(mailKey(id)) ?? coverLetters.get(id);
      if (record) known.set(id, { ...record, messageID: id });
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      context.report.fail(error);
      damaged.add(id);
    }
  }
}
async function postMails(session, mails) {
  const { context, known, damaged } = session;
  const now = Date.now();
  const recorded = new Map([...known].map(([id, mail]) => [id, !!mail.pullRequestURL]));
  for (const id of damaged) recorded.set(id, true);
  const { replies, awaitingParent, orphans } = classifyMails(mails, recorded, now);
  const statusMails = mails.filter(
    ({ kind, messageId }) => kind === "status" && !recorded.has(messageId)
  );
  const retries = [];
  if (replies.length) {
    const { postReplies } = await import("./replies-inbound-importer.lazy.js");
    retries.push(...await postReplies(session, replies));
  }
  if (statusMails.length) {
    const { postStatusMails } = await import("./replies-inbound-status.lazy.js");
    retries.push(...await postStatusMails(session, statusMails));
  }
  retries.push(...awaitingParent);
  context.report.output("queued", retries.length);
  return [...retries, ...newestOrphans(orphans, now)].map(toQueuedMail);
}
async function importResults(session, progress, read, { hasLateSources }) {
  const { context, sources } = session;
  const { state, config } = context;
  const stored = progress.main;
  if (read.some(({ source }) => isMailbox(source))) await noteMailbox(context, true);
  if (read.some(({ mails: mails2, notices = [] }) => mails2.length + notices.length)) state.refresh();
  const results = await threadBySubject(session, await identifyOwnMails(session, read, stored));
  const root = await state.get(rootKey) ?? {};
  const mails = resolveAliases(mergeWithQueue(progress.queue, results, sources, config));
  const monitor = new DeliveryMonitor(session, root, stored, results);
  const pullsToCheck = monitor.due.map(({ url }) => url);
  await loadRecords(session, root, mails, pullsToCheck);
  const queue = await postMails(session, mails);
  recordAliases(session, mails);
  const verdicts = await checkNotices(session, results, monitor.arrived);
  if (verdicts && !hasLateSources) await monitor.check(verdicts);
  const next = { results, queue, delivery: monitor.record };
  if (!progress.isChangedBy(next) && !session.changes.length && !monitor.hasReported) return;
  await state.update("note what was read from the list", async (transaction) => {
    for (const change of session.changes) await change(transaction);
    await progress.save(transaction, next);
  });
}
async function importReplies(context, sources, wait = PROMPT_WAIT) {
  const { state, config } = context;
  const [stored = {}] = await Promise.all([
    state.get(inboundStateKey),
    state.prefetch([rootKey, mailboxKey, verdictsKey]),
    state.prefetch(sourceKeysOf(sources)),
    state.prefetch(sources.flatMap((source) => legacyCursorKeys(config, source)))
  ]);
  let session = createSession(context, sources);
  let progress = new InboundProgress(state, stored);
  const readings = new SourceReadings(session, progress);
  const early = context.effects.dryRun ? void 0 : await readings.withoutLateSources(wait);
  if (early) await importResults(session, progress, early, { hasLateSources: true });
  const all = await readings.all();
  if (early) {
    state.refresh();
    session = { ...createSession(context, sources), loaded: session.loaded };
    progress = new InboundProgress(state, await state.get(inboundStateKey) ?? {});
    await Promise.allSettled(sources.map((source) => progress.load(source)));
  }
  await importResults(session, progress, all, { hasLateSources: false });
}
var job = {
  name: "mirror-mailing-list",
  outputs: {
    "new-mails": 0,
    mirrored: 0,
    queued: 0,
    "status-updates": 0,
    "missing-series": 0,
    notices: 0
  },
  priority: () => "background",
  async run(context) {
    const sources = await openMailSources(context);
    try {
      if (sources.length) await importReplies(context, sources);
      else context.report.warn(noArchive());
      if (!sources.some(isMailbox)) await noteMailbox(context, false);
    } finally {
      await closeMailSources(sources);
    }
  }
};

export {
  importReplies,
  job
};
