// Builds the read model of one series from its records. It does no I/O.
import type { Pull } from "../github/pulls.ts";
import type { OutboxEntry } from "../outbox/index.ts";
import type { Discussion } from "../replies/records.ts";
import { timeIn } from "../series/message-id.ts";
import { stillHeld, type Verdict } from "../series/verdicts.ts";
import { lastVersion } from "../series/versions.ts";
import { lastSent, type PullRecord } from "../state/records.ts";
import type { PatchworkRecord } from "../track/patchwork/records.ts";
import { problemsOf, summarize } from "../track/patchwork/summary.ts";
import type { TrackingRecord } from "../track/records.ts";
import { isoTime } from "../util/time.ts";
import type { SeriesFacts, SeriesOverview, UpstreamFacts } from "./model.ts";
import { summarizeReview } from "./review.ts";
import { whoseTurn } from "./turn.ts";

/** What the state holds about one pull request. */
export interface SeriesRecords {
  record: PullRecord;
  discussion: Discussion;
  tracking: TrackingRecord;
  sends: readonly OutboxEntry[];
  verdicts: readonly Verdict[];
  patchwork?: PatchworkRecord;
}

function deliveryOf({ record, sends, verdicts }: SeriesRecords): SeriesFacts["delivery"] {
  const unfinished = sends.filter(({ version }) => version);
  if (unfinished.some(({ status }) => status === "open")) return "sending";
  if (unfinished.some(({ status }) => status === "stopped")) return "send-failed";
  const ids = new Set(lastSent(record)?.mails.map(({ messageId }) => messageId));
  const own = verdicts.filter(({ messageId }) => ids.has(messageId));
  const arrived = new Set(own.flatMap((one) => (one.kind === "arrived" ? one.messageId : [])));
  const isRefusal = ({ kind, messageId }: Verdict) =>
    (kind === "rejected" || kind === "bounced") && !arrived.has(messageId);
  if (own.some(isRefusal)) return "refused";
  return stillHeld(own).length ? "held" : undefined;
}

function upstreamOf({ record, tracking }: SeriesRecords): UpstreamFacts {
  const { standing, accepted, partlyApplied = false } = tracking;
  // A version may have been sent since upstream was last searched.
  const isCurrent = !standing || standing.version === lastVersion(record);
  const branches = standing
    ? Object.entries(standing.branches).map(([name, { extent }]) => ({
        name,
        extent: isCurrent || extent === "part" ? extent : ("earlier" as const),
      }))
    : Object.keys(record.mergedIntoUpstream ?? {}).map((name) => ({
        name,
        extent: lastSent(record) ? ("earlier" as const) : ("whole" as const),
      }));
  return {
    branches: branches.sort((a, b) => (a.name < b.name ? -1 : 1)),
    topic: standing ? standing.topic : record.branchNameInGitsterGit,
    accepted: !!accepted && accepted.head === record.headCommit,
    partlyApplied: isCurrent && partlyApplied,
  };
}

function patchworkOf({ record, patchwork }: SeriesRecords): SeriesFacts["patchwork"] {
  if (!patchwork || patchwork.firstMessageId !== record.coverLetterMessageId) return undefined;
  const summary = summarize(patchwork);
  return summary && { ...summary, problems: problemsOf(patchwork) };
}

/**
 * Leaves out the mails of each `/reply` that has failed or was cancelled. They are recorded before
 * they are sent. The Message-ID contains the ID of one of the comments, as that comment's key does.
 */
function withoutFailedReplies({ discussion, sends }: SeriesRecords): Discussion {
  const failed = sends
    .filter(
      ({ status, delivered }) => !delivered && (status === "stopped" || status === "given up"),
    )
    .flatMap(({ commands }) => commands.flatMap((key) => /\d+$/.exec(key)?.[0] ?? []));
  const sentReplies = discussion.sentReplies?.filter(
    ({ messageId }) => !failed.some((id) => new RegExp(`\\.${id}\\.\\d{13}\\.`).test(messageId)),
  );
  return { ...discussion, sentReplies };
}

/** Returns undefined for a pull request that has never tried to send a version. */
export function describeSeries(pull: Pull, records: SeriesRecords): SeriesOverview | undefined {
  const { record, tracking } = records;
  const version = lastVersion(record);
  const delivery = deliveryOf(records);
  if (!version && !delivery) return undefined;
  const sent = record.sent?.find(
    (one) => one.version === version && one.head === record.headCommit,
  );
  const { standing } = tracking;
  const patches = sent?.mails ?? (standing?.version === version ? standing.patches : []);
  const commits = patches.flatMap(({ commit }) => commit ?? []);
  const timeInId = timeIn(record.coverLetterMessageId ?? "");
  const facts: SeriesFacts = {
    ...summarizeReview(withoutFailedReplies(records), { version, commits }),
    legacy: version > 0 && (!sent || !!sent.resend),
    unsentChanges: record.headCommit !== pull.head.commit,
    delivery,
    upstream: upstreamOf(records),
    patchwork: patchworkOf(records),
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
    ...facts,
  };
}
