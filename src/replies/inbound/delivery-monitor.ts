// Watches our own mails arrive in the archive, and tells an author of those that do not.
import { processEach } from "../../run/job.ts";
import { lastSent, mailKey, pullKey, type RootRecord } from "../../state/records.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import * as messages from "../messages.ts";
import { isSeriesId, keyOf, timeIn } from "./ids.ts";
import type { InboundState } from "./state.ts";
import type { ListFetchResult } from "./lists.ts";
import { isLockedOut, type Session } from "./session.ts";

/** The last version of an open pull request. */
interface Watched {
  url: string;
  first: string;
}

interface Expected {
  list: string;
  version?: number;
  time: number;
  mails: { messageId: string; subject?: string }[];
}

const KEPT = { count: 5000, age: 7 * DAY };

export class DeliveryMonitor {
  readonly #arrived: Set<string>;
  readonly #settled: Set<string>;
  /** These stay watched, as a resend may be lost too. */
  readonly #told: Map<string, string>;
  readonly #since: string | undefined;
  readonly #patience: number;
  /** The series that can be settled in this run. */
  readonly watched: Watched[];
  hasWarned = false;

  /** `intakes` are those of the archives that could be read. */
  constructor(
    private readonly session: Session,
    private readonly root: RootRecord,
    ledger: InboundState,
    intakes: readonly ListFetchResult[],
  ) {
    const ids = intakes.flatMap(({ mails }) => mails.map(({ messageId }) => messageId));
    this.#arrived = new Set([...(ledger.arrived ?? []), ...ids.filter(isSeriesId)]);
    const firsts = new Set(Object.values(root.openPRs ?? {}));
    this.#settled = new Set(ledger.settled?.filter((id) => firsts.has(id)));
    this.#told = new Map(Object.entries(ledger.told ?? {}).filter(([id]) => firsts.has(id)));
    const hasGap = intakes.some(({ skipped, complete }) => skipped || !complete);
    this.#since = hasGap ? isoTime() : ledger.watchedSince;
    this.#patience = session.context.config.mail["missing-hours"] * HOUR;

    const since = this.#since ? Date.parse(this.#since) : 0;
    const isDueForCheck = (first: string, time = timeIn(first) ?? -1) =>
      time >= since && (this.#arrived.has(first) || this.#isOverdue(time));
    const open = intakes.length === session.lists.size ? Object.entries(root.openPRs ?? {}) : [];
    this.watched = open
      .map(([url, first]) => ({ url, first }))
      .filter(({ first }) => !this.#settled.has(first) && isDueForCheck(first));
  }

  async check(): Promise<void> {
    await processEach(
      this.session.context,
      this.watched,
      ({ url }) => url,
      (series) => this.#checkDelivery(series),
    );
  }

  get record(): Pick<InboundState, "arrived" | "settled" | "told" | "watchedSince"> {
    const open = Object.values(this.root.openPRs ?? {}).filter((id) => !this.#settled.has(id));
    const since = this.#since ? Date.parse(this.#since) : 0;
    const unsettled = open.flatMap((id) => timeIn(id) ?? []).filter((time) => time >= since);
    const oldest = Math.min(Date.now() - KEPT.age, ...unsettled) - HOUR;
    const arrived = [...this.#arrived].filter((id) => (timeIn(id) ?? 0) >= oldest);
    return {
      arrived: arrived.slice(-KEPT.count),
      settled: [...this.#settled],
      told: Object.fromEntries(this.#told),
      watchedSince: this.#since,
    };
  }

  #isOverdue(time: number): boolean {
    return Date.now() - time >= this.#patience;
  }

  async #checkDelivery(series: Watched): Promise<void> {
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
  async #expected({ url, first }: Watched): Promise<Expected | undefined> {
    const { state, config } = this.session.context;
    const pull = await state.get(pullKey(url));
    const sent = lastSent(pull);
    if (sent) {
      // Otherwise the next version is still on its way out.
      const isFinished = pull?.sent?.some(({ mails }) => mails[0]?.messageId === first);
      const time = Date.parse(sent.sentAt);
      return isFinished ? { ...sent, list: sent.list.toLowerCase(), time } : undefined;
    }

    // The older program keeps no list of a version's mails, but their IDs tell when they left.
    const time = timeIn(first) ?? 0;
    if (!this.#isOverdue(time) || this.#told.has(first)) return undefined;
    const near = Object.keys(this.root.activeMessageIDs ?? {}).filter(
      (id) => id !== first && Math.abs((timeIn(id) ?? 0) - time) < HOUR / 60,
    );
    const records = await Promise.all(near.map((id) => state.get(mailKey(id))));
    const ids = [first, ...near.filter((_, at) => records[at]?.pullRequestURL === url)];
    const mails = ids.map((messageId) => ({ messageId }));
    return { list: config.list.address.toLowerCase(), version: pull?.iteration, time, mails };
  }

  async #warn({ url, first }: Watched, expected: Expected, missing: Expected["mails"]) {
    const { context, pulls, lists } = this.session;
    const sending = expected.mails[0]?.messageId ?? first;
    if (this.#told.get(first) === sending) return;
    const pull = await pulls.get(url);
    const list = lists.get(expected.list)?.config;
    if (list && typeof pull === "object" && pull.open) {
      const series = { version: expected.version, total: expected.mails.length, missing };
      const body = messages.notInArchive(pull.author?.login, list, series);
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
}
