// Checks that the mails we sent have reached the list, and tells the author if they have not.
// It names each mail by the bot's own Message-ID, which says when the mail was sent, also if a
// provider has replaced that ID.
import { listName } from "../../config/routes.ts";
import { findLegacyMessageIds } from "../../legacy/sent-mails.ts";
import { processEach } from "../../run/job.ts";
import { isReplyId, isSeriesId, ownIdOf, timeIn } from "../../series/message-id.ts";
import { stillHeld, type Verdict } from "../../series/verdicts.ts";
import { lastSent, pullKey, type RootRecord } from "../../state/records.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import * as messages from "../messages.ts";
import { arrivedAfterAll } from "../notices/messages.ts";
import { commentKey } from "./comment-keys.ts";
import { postToAuthor, type Session } from "./session.ts";
import type { SourceResult } from "./sources.ts";
import type { DeliveryRecord } from "./state.ts";

/** The last version of an open pull request. */
interface OpenSeries {
  url: string;
  /** The Message-ID of the version's first mail. */
  firstId: string;
}

/** The mails of one send, which should all appear on the list. */
interface ExpectedMails {
  list: string;
  version?: number;
  /** When they were sent, in milliseconds. */
  time: number;
  mails: { messageId: string; subject?: string }[];
}

/** How many Message-IDs of arrived mails are stored, and for how long at least. */
const KEPT = { count: 5000, age: 7 * DAY };

/** Identifies a send. A resend has new Message-IDs, so this differs from `firstId` after one. */
const sendIdOf = (firstId: string, { mails }: ExpectedMails) => mails[0]?.messageId ?? firstId;

/**
 * The missing mails that no notice explains. If one mail is held, the others probably are too:
 * Mailman sends a sender only ten notices a day.
 */
function withoutVerdict(missing: ExpectedMails["mails"], verdicts: readonly Verdict[]) {
  const held = new Set(stillHeld(verdicts).map(({ messageId }) => messageId));
  if (missing.some(({ messageId }) => held.has(messageId))) return [];
  const refusals = verdicts.filter(({ kind }) => kind === "rejected" || kind === "bounced");
  return missing.filter((mail) => !refusals.some(({ messageId }) => messageId === mail.messageId));
}

export class DeliveryMonitor {
  /** The Message-IDs of our mails that were seen on the list. */
  readonly #arrived: Set<string>;
  /** The first Message-ID of each series that needs no further check. */
  readonly #complete: Set<string>;
  /**
   * The series that were reported as missing. They are still checked, as a resend may be lost too.
   */
  readonly #reported: Map<string, string>;
  /**
   * Series that were sent before this time are not checked, as we may have missed their arrival.
   */
  readonly #watchedSince: string | undefined;
  readonly #open: OpenSeries[];
  /** The series that this run checks. */
  readonly due: OpenSeries[];
  /** Whether this run has reported a series as missing or as arrived, which must be stored. */
  hasReported = false;
  readonly #hasNewArrivals: boolean;

  /** `results` are those of the sources that could be read. */
  constructor(
    private readonly session: Session,
    private readonly root: RootRecord,
    stored: DeliveryRecord,
    results: readonly SourceResult[],
  ) {
    const newIds = results
      .flatMap(({ mails }) => mails)
      .flatMap(({ messageId, originalId, isDirect }) => (isDirect ? [] : (originalId ?? messageId)))
      .filter((id) => isSeriesId(id) || isReplyId(id));
    this.#hasNewArrivals = newIds.length > 0;
    this.#arrived = new Set([...(stored.arrived ?? []), ...newIds]);
    this.#open = Object.entries(root.openPRs ?? {}).map(([url, id]) => ({
      url,
      firstId: root.originalIds?.[id] ?? id,
    }));
    const openIds = new Set(this.#open.map(({ firstId }) => firstId));
    this.#complete = new Set(stored.settled?.filter((id) => openIds.has(id)));
    this.#reported = new Map(Object.entries(stored.told ?? {}).filter(([id]) => openIds.has(id)));
    const hasGap = results.some((result) => result.hasGap && result.source.showsOwnMail);
    this.#watchedSince = hasGap ? isoTime() : stored.watchedSince;

    // A source that could not be read may hold the mails that seem to be missing.
    const hasReadAll = session.sources
      .filter(({ showsOwnMail }) => showsOwnMail)
      .every((source) => results.some((result) => result.source === source));
    this.due = hasReadAll ? this.#open.filter(({ firstId }) => this.#isDueForCheck(firstId)) : [];
  }

  get arrived(): ReadonlySet<string> {
    return this.#arrived;
  }

  /** Checks each series that is due. Mails that have a verdict are not reported as missing. */
  async check(verdicts: readonly Verdict[]): Promise<void> {
    await processEach(
      this.session.context,
      this.due,
      ({ url }) => url,
      (series) => this.#checkDelivery(series, verdicts),
    );
  }

  /** What to store for the next run. Old arrivals that no open series waits for are dropped. */
  get record(): DeliveryRecord {
    const incompleteTimes = this.#open
      .map(({ firstId }) => firstId)
      .filter((id) => !this.#complete.has(id))
      .flatMap((id) => timeIn(id) ?? [])
      .filter((time) => this.#isWatched(time));
    const oldest = Math.min(Date.now() - KEPT.age, ...incompleteTimes) - HOUR;
    const arrived = [...this.#arrived].filter((id) => (timeIn(id) ?? 0) >= oldest);
    return {
      arrived: arrived.slice(-KEPT.count),
      settled: [...this.#complete],
      told: Object.fromEntries(this.#reported),
      watchedSince: this.#watchedSince,
    };
  }

  #isWatched(sentAt: number): boolean {
    return !this.#watchedSince || sentAt >= Date.parse(this.#watchedSince);
  }

  #isOverdue(sentAt: number): boolean {
    return Date.now() - sentAt >= this.session.context.config.mail["missing-hours"] * HOUR;
  }

  /** A series is checked once its first mail has arrived, or should have arrived. */
  #isDueForCheck(firstId: string): boolean {
    const sentAt = timeIn(firstId);
    if (this.#complete.has(firstId) || sentAt === undefined) return false;
    return this.#isWatched(sentAt) && (this.#arrived.has(firstId) || this.#isOverdue(sentAt));
  }

  async #checkDelivery(series: OpenSeries, verdicts: readonly Verdict[]): Promise<void> {
    const expected = await this.#findExpectedMails(series);
    if (!expected) return;
    const missing = expected.mails.filter(({ messageId }) => !this.#arrived.has(messageId));
    const canSeeList = this.session.sources.some(
      ({ lists, showsOwnMail }) => showsOwnMail && lists.includes(expected.list),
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
    // With a mailbox, arrivals are still needed, to match its notices with the right mails.
    if (this.session.sources.some(({ showsOwnMail }) => !showsOwnMail)) return;
    for (const { messageId } of expected.mails) this.#arrived.delete(messageId);
  }

  /** Finds the mails of the series' last send. Undefined if they cannot be checked now. */
  async #findExpectedMails({ url, firstId }: OpenSeries): Promise<ExpectedMails | undefined> {
    const { context } = this.session;
    const pull = await context.state.get(pullKey(url));
    const sent = lastSent(pull);
    if (sent) {
      // `openPRs` already names a version while it is being sent, and `sent` only afterwards.
      const isFinished = pull?.sent?.some(({ mails }) => ownIdOf(mails[0]) === firstId);
      const time = Date.parse(sent.sentAt);
      const mails = sent.mails.map((mail) => ({ ...mail, messageId: ownIdOf(mail) }));
      return isFinished ? { ...sent, mails, list: sent.list.toLowerCase(), time } : undefined;
    }

    // Legacy GitGitGadget sent this version.
    const time = timeIn(firstId) ?? 0;
    const isUnchanged = this.#reported.has(firstId) && !this.#hasNewArrivals;
    if (!this.#isOverdue(time) || isUnchanged) return undefined;
    const ids = await findLegacyMessageIds(context, this.root, url, firstId);
    const list = context.config.list.address.toLowerCase();
    return { list, version: pull?.iteration, time, mails: ids.map((messageId) => ({ messageId })) };
  }

  /** Tells the author which mails are missing, once for each send. */
  async #reportMissing(
    { url, firstId }: OpenSeries,
    expected: ExpectedMails,
    missing: ExpectedMails["mails"],
  ): Promise<void> {
    const sendId = sendIdOf(firstId, expected);
    if (this.#reported.get(firstId) === sendId) return;
    const list = this.session.lists.get(expected.list) ?? { address: expected.list };
    const series = { version: expected.version, total: expected.mails.length, missing };
    const isPosted = await postToAuthor(this.session, url, commentKey("missing", sendId), (login) =>
      messages.notInArchive(login, list, series),
    );
    if (isPosted) this.session.context.report.count("missing-series");
    this.#reported.set(firstId, sendId);
    this.hasReported = true;
  }

  /** Tells the author that a send which was reported as missing is now complete. */
  async #reportArrival(
    { url, firstId }: OpenSeries,
    expected: ExpectedMails,
    verdicts: readonly Verdict[],
  ): Promise<void> {
    const sendId = sendIdOf(firstId, expected);
    if (this.#reported.get(firstId) !== sendId) return;
    this.hasReported = true;
    // That verdict has a comment of its own.
    if (verdicts.some((verdict) => verdict.sendId === sendId && verdict.kind === "arrived")) return;
    const list = listName(this.session.lists.get(expected.list) ?? { address: expected.list });
    const isPosted = await postToAuthor(this.session, url, commentKey("arrived", sendId), (login) =>
      arrivedAfterAll(login, list, expected.version),
    );
    if (isPosted) this.session.context.report.count("notices");
  }
}
