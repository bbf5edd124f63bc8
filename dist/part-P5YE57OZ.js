import {
  gather,
  isOverfull,
  newestOrphans,
  sortOut,
  toEntry
} from "./part-XJSTBKT2.js";
import {
  archivedLists,
  ledgerSlot,
  readList
} from "./part-Z6Y3F3OB.js";
import {
  Pulls,
  isLockedOut
} from "./part-GTQO3YEB.js";
import {
  discussionSlot,
  noArchive,
  notInArchive,
  threadMailSlot
} from "./part-ST6SOQ4C.js";
import {
  isSeriesId,
  keyOf,
  pullNumberIn,
  timeIn
} from "./part-5Z2L6AE5.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  DamagedRecord,
  canonicalJson,
  lastSent,
  mailSlot,
  pullSlot,
  rootSlot
} from "./part-ES2IVJSS.js";
import {
  DAY,
  HOUR,
  isoTime,
  plural
} from "./part-PMHVKY62.js";

// src/replies/mirror/arrivals.ts
var KEPT = { count: 5e3, age: 7 * DAY };
var Arrivals = class {
  /** `intakes` are those of the archives that could be read. */
  constructor(session, root, ledger, intakes) {
    this.session = session;
    this.root = root;
    const ids = intakes.flatMap(({ mails }) => mails.map(({ messageId }) => messageId));
    this.#arrived = /* @__PURE__ */ new Set([...ledger.arrived ?? [], ...ids.filter(isSeriesId)]);
    const firsts = new Set(Object.values(root.openPRs ?? {}));
    this.#settled = new Set(ledger.settled?.filter((id) => firsts.has(id)));
    this.#told = new Map(Object.entries(ledger.told ?? {}).filter(([id]) => firsts.has(id)));
    const hasGap = intakes.some(({ skipped, complete }) => skipped || !complete);
    this.#since = hasGap ? isoTime() : ledger.watchedSince;
    this.#patience = session.context.config.mail["missing-hours"] * HOUR;
    const since = this.#since ? Date.parse(this.#since) : 0;
    const isRipe = (first, time = timeIn(first) ?? -1) => time >= since && (this.#arrived.has(first) || this.#isOverdue(time));
    const open = intakes.length === session.lists.size ? Object.entries(root.openPRs ?? {}) : [];
    this.watched = open.map(([url, first]) => ({ url, first })).filter(({ first }) => !this.#settled.has(first) && isRipe(first));
  }
  session;
  root;
  #arrived;
  #settled;
  /** These stay watched, as a resend may be lost too. */
  #told;
  #since;
  #patience;
  /** The series that can be settled in this run. */
  watched;
  hasWarned = false;
  async check() {
    await forEach(
      this.session.context,
      this.watched,
      ({ url }) => url,
      (series) => this.#settle(series)
    );
  }
  get record() {
    const open = Object.values(this.root.openPRs ?? {}).filter((id) => !this.#settled.has(id));
    const since = this.#since ? Date.parse(this.#since) : 0;
    const unsettled = open.flatMap((id) => timeIn(id) ?? []).filter((time) => time >= since);
    const oldest = Math.min(Date.now() - KEPT.age, ...unsettled) - HOUR;
    const arrived = [...this.#arrived].filter((id) => (timeIn(id) ?? 0) >= oldest);
    return {
      arrived: arrived.slice(-KEPT.count),
      settled: [...this.#settled],
      told: Object.fromEntries(this.#told),
      watchedSince: this.#since
    };
  }
  #isOverdue(time) {
    return Date.now() - time >= this.#patience;
  }
  async #settle(series) {
    const expected = await this.#expected(series);
    if (!expected) return;
    const missing = expected.mails.filter(({ messageId }) => !this.#arrived.has(messageId));
    if (missing.length && this.session.lists.has(expected.list)) {
      if (this.#isOverdue(expected.time)) await this.#warn(series, expected, missing);
      return;
    }
    this.#told.delete(series.first);
    this.#settled.add(series.first);
    for (const { messageId } of expected.mails) this.#arrived.delete(messageId);
  }
  /** Undefined if there is nothing to tell now. */
  async #expected({ url, first }) {
    const { state, config } = this.session.context;
    const pull = await state.get(pullSlot(url));
    const sent = lastSent(pull);
    if (sent) {
      const isFinished = pull?.sent?.some(({ mails: mails2 }) => mails2[0]?.messageId === first);
      const time2 = Date.parse(sent.sentAt);
      return isFinished ? { ...sent, list: sent.list.toLowerCase(), time: time2 } : void 0;
    }
    const time = timeIn(first) ?? 0;
    if (!this.#isOverdue(time) || this.#told.has(first)) return void 0;
    const near = Object.keys(this.root.activeMessageIDs ?? {}).filter(
      (id) => id !== first && Math.abs((timeIn(id) ?? 0) - time) < HOUR / 60
    );
    const records = await Promise.all(near.map((id) => state.get(mailSlot(id))));
    const ids = [first, ...near.filter((_, at) => records[at]?.pullRequestURL === url)];
    const mails = ids.map((messageId) => ({ messageId }));
    return { list: config.list.address.toLowerCase(), version: pull?.iteration, time, mails };
  }
  async #warn({ url, first }, expected, missing) {
    const { context, pulls, lists } = this.session;
    const sending = expected.mails[0]?.messageId ?? first;
    if (this.#told.get(first) === sending) return;
    const pull = await pulls.get(url);
    const list = lists.get(expected.list)?.config;
    if (list && typeof pull === "object" && pull.open) {
      const series = { version: expected.version, total: expected.mails.length, missing };
      const body = notInArchive(pull.author?.login, list, series);
      try {
        await context.comments.post(pull, keyOf("missing", sending), body);
        context.report.count("missing-series");
      } catch (error) {
        if (!isLockedOut(error, pull)) throw error;
      }
    }
    this.#told.set(first, sending);
    this.hasWarned = true;
  }
};

// src/replies/job.ts
function likelyPulls({ served }, root, ids) {
  const open = Object.entries(root.openPRs ?? {}).filter(([, first]) => ids.has(first));
  const numbers = [...ids].flatMap((id) => pullNumberIn(id) ?? []);
  const named = numbers.flatMap((number) => served.map(({ webUrl }) => `${webUrl}/pull/${number}`));
  return [...open.map(([url]) => url), ...named];
}
async function lookUp(session, root, mails, also) {
  const { context, known, damaged } = session;
  const ids = new Set(
    mails.filter(({ isNew, kind }) => isNew || kind !== "orphan").filter(({ ancestors, kind }) => ancestors.length || kind === "status").flatMap(({ messageId, ancestors }) => [messageId, ...ancestors])
  );
  const urls = [...likelyPulls(context, root, ids), ...also];
  await context.state.prefetch([
    ...[...ids].map(threadMailSlot),
    ...urls.flatMap((url) => [pullSlot(url), discussionSlot(url)])
  ]);
  const firsts = new Map(
    Object.entries(root.openPRs ?? {}).map(([url, id]) => [id, { pullRequestURL: url }])
  );
  for (const id of ids) {
    try {
      const record = await context.state.get(threadMailSlot(id)) ?? firsts.get(id);
      if (record) known.set(id, { ...record, messageID: id });
    } catch (error) {
      if (!(error instanceof DamagedRecord)) throw error;
      context.report.fail(error);
      damaged.add(id);
    }
  }
}
async function relay(session, mails) {
  const { context, known, damaged } = session;
  const now = Date.now();
  const recorded = new Map([...known].map(([id, mail]) => [id, !!mail.pullRequestURL]));
  for (const id of damaged) recorded.set(id, true);
  const { replies, early, orphans } = sortOut(mails, recorded, now);
  const reports = mails.filter((mail) => mail.kind === "status" && !recorded.has(mail.messageId));
  const retries = [
    replies.length ? await (await import("./part-TMGQTE3D.js")).relayReplies(session, replies) : [],
    reports.length ? await (await import("./part-7OCB7UAJ.js")).relayStatus(session, reports) : [],
    early
  ].flat();
  context.report.output("queued", retries.length);
  return [...retries, ...newestOrphans(orphans, now)].map(toEntry);
}
var retriesIn = ({ queue = [] }) => queue.filter(({ kind }) => kind !== "orphan");
async function save(session, ledgers, intakes) {
  const [read, next] = ledgers;
  await session.context.state.update("note what was read from the list", async (draft) => {
    for (const change of session.changes) await change(draft);
    const stored = await draft.get(ledgerSlot) ?? {};
    if (!next || canonicalJson(stored) !== canonicalJson(read)) return;
    draft.set(ledgerSlot, next);
    for (const { cursor, olderSlot } of intakes) {
      if (cursor && olderSlot) draft.set(olderSlot, { latestRevision: cursor.commit });
    }
  });
}
async function mirror(context) {
  const { state, report } = context;
  const lists = archivedLists(context);
  if (!lists.size) {
    report.warn(noArchive());
    return;
  }
  const [ledger = {}, root = {}] = await Promise.all([
    state.get(ledgerSlot),
    state.get(rootSlot),
    state.prefetch([...lists.values()].flatMap(({ olderSlots }) => olderSlots))
  ]);
  const intakes = [];
  await forEach(
    context,
    [...lists.values()],
    ({ config }) => `The archive of ${config.address}`,
    async (list) => {
      const intake = await readList(context, ledger, list);
      intakes.push(intake);
      report.count("new-mails", intake.mails.length);
      report.info(`${intake.list}: ${plural(intake.mails.length, "new mail")}.`);
    }
  );
  const pulls = new Pulls(context);
  const session = {
    context,
    lists,
    pulls,
    known: /* @__PURE__ */ new Map(),
    damaged: /* @__PURE__ */ new Set(),
    changes: []
  };
  const mails = gather(ledger.queue ?? [], intakes, context.config);
  const arrivals = new Arrivals(session, root, ledger, intakes);
  const watched = arrivals.watched.map(({ url }) => url);
  await lookUp(session, root, mails, watched);
  const queue = await relay(session, mails);
  await arrivals.check();
  const moved = intakes.flatMap(({ list, cursor }) => cursor ? [[list, cursor]] : []);
  const cursors = { ...ledger.cursors, ...Object.fromEntries(moved) };
  const next = { cursors, queue, ...arrivals.record };
  const isSame = canonicalJson(retriesIn(next)) === canonicalJson(retriesIn(ledger));
  if (isSame && !moved.length && !session.changes.length && !arrivals.hasWarned) return;
  await save(session, [ledger, isOverfull(queue) ? void 0 : next], intakes);
}
var job = {
  name: "mirror-mailing-list",
  outputs: { "new-mails": 0, mirrored: 0, queued: 0, "status-updates": 0, "missing-series": 0 },
  priority: () => "background",
  run: mirror
};

export {
  job
};
