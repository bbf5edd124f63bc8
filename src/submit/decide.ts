// Decides what a new `/submit` or `/resend` command does. A wrong decision here sends a mail twice,
// so these functions are pure, and test/submit/decide.test.ts lists their cases.
import { mayHaveReachedList } from "../outbox/entries.ts";
import type { OutboxEntry, PendingVersion } from "../outbox/records.ts";
import { isObsolete } from "../legacy/obsolete-send.ts";
import { isAlreadySent, lastVersion, type SubmittedHead } from "../series/versions.ts";
import { lastSent, type PullRecord, type SentVersion } from "../state/records.ts";
import { DAY, isoTime } from "../util/time.ts";
import * as messages from "./messages.ts";

/** The outbox entry of a version or a resend that was started but not finished. */
export type UnfinishedVersion = OutboxEntry & { version: PendingVersion };

/** What the state says about the versions of one pull request. */
export interface VersionHistory {
  /** The pull request's record, which lists the finished versions. */
  record: PullRecord | undefined;
  /** A pull request has at most one unfinished version. */
  unfinished: UnfinishedVersion | undefined;
}

export interface SendDecisionInput extends VersionHistory {
  /** The expiry time of the lease, if another run is sending the unfinished version right now. */
  leasedUntil: string | undefined;
  /** True if the unfinished version's mails name a list or sender that is no longer configured. */
  staleAddresses: boolean;
}

/** Send nothing, and answer with `message`. */
interface RejectDecision {
  action: "reject";
  message: string;
}

/** Send the remaining stored mails of the unfinished version. */
interface ResumeDecision {
  action: "resume";
  entry: UnfinishedVersion;
}

/** Write the unfinished version's mails again, with the same version number and Message-IDs. */
interface RewriteDecision {
  action: "rewrite";
  replaces: SentVersion;
}

/** "next" sends the branch as a new version, and gives up the unfinished version if there is one. */
export type SubmitDecision = RejectDecision | ResumeDecision | RewriteDecision | { action: "next" };

/** "resend" sends the last version again, under new Message-IDs. */
export type ResendDecision =
  RejectDecision | ResumeDecision | RewriteDecision | { action: "resend" };

/** The least time between two resends on one pull request. */
const RESEND_INTERVAL = DAY;

const reject = (message: string): RejectDecision => ({ action: "reject", message });

/** Returns the unfinished version, unless it is obsolete and so must not be continued. */
export const resumableVersion = ({ record, unfinished }: VersionHistory) =>
  unfinished && !isObsolete(unfinished, record) ? unfinished : undefined;

/**
 * Returns the unfinished version if the list may have received part of it. Even if such a version is
 * given up, it counts as the last version, and the next one replies to it.
 */
export function partlySentVersion(history: VersionHistory): PendingVersion | undefined {
  const entry = resumableVersion(history);
  return entry && mayHaveReachedList(entry) ? entry.version : undefined;
}

/**
 * Returns true if the stored mails should be written again. Mails with stale addresses would only
 * be rejected again, but they may be replaced only while it is certain that the list has none of them.
 */
const needsRewrite = (entry: UnfinishedVersion, { staleAddresses }: SendDecisionInput) =>
  staleAddresses && !mayHaveReachedList(entry);

/** Decides what `/submit` does. `head` is the pull request's current head commit. */
export function decideSubmit(state: SendDecisionInput & SubmittedHead): SubmitDecision {
  const { record, unfinished, leasedUntil, head } = state;
  if (unfinished && leasedUntil) return reject(messages.busy(unfinished.name, leasedUntil));

  const entry = resumableVersion(state);
  const isSameHead = entry?.version.sent.head === head;
  if (isSameHead && !needsRewrite(entry, state)) return { action: "resume", entry };
  // After a temporary failure the old version is finished first, even if the branch has changed.
  // After a permanent failure (status "stopped"), a changed branch replaces it.
  if (!isSameHead && entry?.status === "open") return { action: "resume", entry };

  // The head of the last finished version may be sent again only if the list has since received
  // part of another version. The author is then going back to the earlier commits.
  if (isAlreadySent(record, state) && !partlySentVersion(state)) {
    return reject(messages.sameHead(lastVersion(record)));
  }
  return isSameHead ? { action: "rewrite", replaces: entry.version.sent } : { action: "next" };
}

/** Decides what `/resend` does. `askedAt` is the time at which the command was written. */
export function decideResend(state: SendDecisionInput & { askedAt: string }): ResendDecision {
  const { record, unfinished, leasedUntil, askedAt } = state;
  if (unfinished && leasedUntil) return reject(messages.busy(unfinished.name, leasedUntil));

  const entry = resumableVersion(state);
  if (entry && !entry.version.sent.resend) return reject(messages.finishFirst(entry.name));
  if (entry && !needsRewrite(entry, state)) return { action: "resume", entry };

  if (!record?.headCommit) return reject(messages.nothingToResend);
  // If the series was sent after the command was written, the commenter did not know of that send.
  const lastSentAt = lastSent(record)?.sentAt;
  if (lastSentAt && Date.parse(lastSentAt) > Date.parse(askedAt)) {
    return reject(messages.sentSinceAsked(lastVersion(record)));
  }
  const lastResentAt = record.sent?.findLast(({ resend }) => resend)?.sentAt;
  const allowedFrom = lastResentAt ? Date.parse(lastResentAt) + RESEND_INTERVAL : 0;
  if (Date.now() < allowedFrom) return reject(messages.resentRecently(isoTime(allowedFrom)));
  return entry ? { action: "rewrite", replaces: entry.version.sent } : { action: "resend" };
}
