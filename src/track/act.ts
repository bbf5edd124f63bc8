// Updates a pull request on GitHub to agree with its tracking record: comments, labels, commit
// statuses and closing. Every step is idempotent, so a later run can safely repeat it.
import { ignoreStatus } from "../github/client.ts";
import { closeWithLabels, labelFor, setLabels } from "../github/labels.ts";
import { getPull, type Pull, type PullRef } from "../github/pulls.ts";
import { setStatus } from "../github/statuses.ts";
import type { Context } from "../run/context.ts";
import { paragraphs } from "../util/markdown.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { digest } from "../state/digest.ts";
import { patchworkSection } from "./patchwork/index.ts";
import type { TrackingProgress } from "./persist.ts";
import * as messages from "./messages.ts";
import type { TrackingRecord } from "./records.ts";
import { labelsOf, primaryUpstreamCommit } from "./upstream-status.ts";

const PARTLY_APPLIED = "partly applied";

/** The work for one pull request in this run. The steps record what they did in `progress`. */
export interface PullTask {
  url: string;
  pullRef: PullRef;
  /** The pull request, if it is open. */
  pull?: Pull;
  trackingRecord: TrackingRecord;
  /** The branches that were fully searched. Only their labels may be removed. */
  searchedBranches: readonly string[];
  /** The first release that contains the series, if this run discovered it. */
  release?: string;
  progress: TrackingProgress;
}

/** Whether the series was accepted and its pull request has yet to be closed for that. */
const isClosing = ({ trackingRecord: { accepted } }: PullTask): boolean =>
  !!accepted && !accepted.closed;

/** Returns the labels that the pull request should have, and a test for those we may remove. */
const labelPlan = ({
  trackingRecord: { standing: status, partlyApplied },
  searchedBranches,
  release,
}: PullTask) => ({
  wanted: [
    ...(status ? labelsOf(status) : []),
    ...(partlyApplied ? [PARTLY_APPLIED] : []),
    ...(release ? [`in ${release}`] : []),
  ],
  isManaged: (label: string) =>
    searchedBranches.length > 0 &&
    [...searchedBranches, PARTLY_APPLIED].some((name) => equalsIgnoringCase(labelFor(name), label)),
});

/** Closes the pull request of an accepted series, after posting its pending comments. */
async function closeIfAccepted(context: Context, task: PullTask): Promise<void> {
  const { comments, report, settings } = context;
  const { pullRef, trackingRecord, progress } = task;
  const { standing: status, accepted } = trackingRecord;
  if (!status || !accepted || accepted.closed) return;
  await postNotifications(context, task);
  // Read the pull request again: closing replaces all labels, and our copy may be minutes old.
  const pull = await getPull(pullRef);
  if (pull) {
    const { wanted, isManaged } = labelPlan(task);
    const hasUnsent = pull.head.commit !== accepted.head;
    const body = messages.accepted(settings.serverUrl, status, accepted, hasUnsent);
    await comments.post(pullRef, `accepted:${accepted.head}`, body);
    if (task.pull && pull.open) {
      await closeWithLabels(pull, wanted, isManaged);
      report.count("closed");
    }
    await setLabels(pull, wanted, isManaged);
  }
  progress.closed = accepted.head;
  progress.isClosed = true;
}

/** Sets the labels for branches and for the release, unless `closeIfAccepted` has set them. */
async function label({ report }: Context, task: PullTask): Promise<void> {
  const { pullRef, release, progress } = task;
  const { wanted, isManaged } = labelPlan(task);
  if (!isClosing(task)) {
    // A pull request that is already closed only needs a label when it has a new release.
    const pull = task.pull ?? (release ? await getPull(pullRef) : undefined);
    if (pull) await setLabels(pull, wanted, isManaged);
  }
  progress.release = release;
  if (release) report.count("released");
}

/** Posts the comments that are queued in the record and were not yet posted in this run. */
async function postNotifications(
  { comments }: Context,
  { pullRef, trackingRecord, progress }: PullTask,
): Promise<void> {
  for (const { key, body } of trackingRecord.news ?? []) {
    if (progress.posted.includes(key)) continue;
    await comments.post(pullRef, key, body);
    progress.posted.push(key);
  }
}

/**
 * Updates the status comment, and the commit statuses that link each patch to its upstream commit.
 * This is the last step, so it also marks the task as done.
 */
async function updateStatusComment(context: Context, task: PullTask): Promise<void> {
  const { comments, settings } = context;
  const { pullRef, trackingRecord, progress } = task;
  const { standing: status, accepted } = trackingRecord;
  const release = progress.release ?? accepted?.release;
  const body = messages.statusComment(settings.serverUrl, {
    ...trackingRecord,
    accepted: accepted && { ...accepted, release },
  });
  if (status && !trackingRecord.quiet && digest(body) !== trackingRecord.shown) {
    const patchwork = await patchworkSection(context, task.url);
    await comments.upsert(pullRef, "upstream", paragraphs(patchwork, body));
    progress.shown = digest(body);
  }
  for (const patch of status?.patches ?? []) {
    const match = primaryUpstreamCommit(patch);
    if (match === trackingRecord.linked?.[patch.commit]) continue;
    const url =
      match && messages.commitUrl(settings.serverUrl, patch.twins[0]?.repository ?? "", match);
    const commitStatus = {
      name: "upstream",
      state: "success",
      description: messages.linkedTo(match),
      url,
    } as const;
    await ignoreStatus([404, 422], setStatus(pullRef.repo, patch.commit, commitStatus));
    progress.linked[patch.commit] = match ?? "";
  }
  progress.isDone = !isClosing(task) || !!progress.closed;
}

/**
 * The steps, most important first. Each runs for all pull requests before the next one starts,
 * because a run may use up its API requests.
 */
export const STEPS = [closeIfAccepted, label, postNotifications, updateStatusComment];
