// Writes the difference between a pull request and its record. Every step may be repeated.
import { ignoreStatus } from "../github/client.ts";
import { closeWithLabels, labelFor, setLabels } from "../github/labels.ts";
import { getPull, type Pull, type PullRef } from "../github/pulls.ts";
import { setStatus } from "../github/statuses.ts";
import type { Context } from "../run/context.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { digest } from "./collections.ts";
import type { TrackingProgress } from "./persist.ts";
import * as messages from "./messages.ts";
import type { TrackingRecord } from "./records.ts";
import { labelsOf, primaryUpstreamCommit } from "./upstream-status.ts";

export interface Task {
  url: string;
  place: PullRef;
  /** Absent for a closed one. */
  pull?: Pull;
  track: TrackingRecord;
  /** The branches whose labels may be taken off. */
  certain: readonly string[];
  /** The first release that has it, if that is news. */
  release?: string;
  progress: TrackingProgress;
}

const isClosing = ({ track: { accepted } }: Task): boolean => !!accepted && !accepted.closed;

const labelling = ({ track: { standing }, certain, release }: Task) => ({
  wanted: [...(standing ? labelsOf(standing) : []), ...(release ? [`in ${release}`] : [])],
  isOurs: (label: string) => certain.some((name) => equalsIgnoringCase(labelFor(name), label)),
});

async function close(context: Context, task: Task): Promise<void> {
  const { comments, report, settings } = context;
  const { place, track, progress } = task;
  const { standing, accepted } = track;
  if (!standing || !accepted || accepted.closed) return;
  await postNotifications(context, task);
  // The listing may be minutes old by now, and closing replaces the labels.
  const pull = await getPull(place);
  if (pull) {
    const { wanted, isOurs } = labelling(task);
    const hasUnsent = pull.head.commit !== accepted.head;
    const body = messages.accepted(settings.serverUrl, standing, accepted, hasUnsent);
    await comments.post(place, `accepted:${accepted.head}`, body);
    if (task.pull && pull.open) {
      await closeWithLabels(pull, wanted, isOurs);
      report.count("closed");
    }
    await setLabels(pull, wanted, isOurs);
  }
  Object.assign(progress, { closed: accepted.head, isOver: true });
}

async function label({ report }: Context, task: Task): Promise<void> {
  const { place, release, progress } = task;
  const { wanted, isOurs } = labelling(task);
  const pull = !isClosing(task) && (task.pull ?? (release && (await getPull(place))));
  if (pull) await setLabels(pull, wanted, isOurs);
  progress.release = release;
  if (release) report.count("released");
}

async function postNotifications(
  { comments }: Context,
  { place, track, progress }: Task,
): Promise<void> {
  for (const { key, body } of track.news ?? []) {
    if (progress.posted.includes(key)) continue;
    await comments.post(place, key, body);
    progress.posted.push(key);
  }
}

/** The table and the links. */
async function updateStatusComment({ comments, settings }: Context, task: Task): Promise<void> {
  const { place, track, progress } = task;
  const { standing, accepted } = track;
  const release = progress.release ?? accepted?.release;
  const body = messages.statusComment(settings.serverUrl, {
    ...track,
    accepted: accepted && { ...accepted, release },
  });
  if (standing && !track.quiet && digest(body) !== track.shown) {
    await comments.upsert(place, "upstream", body);
    progress.shown = digest(body);
  }
  for (const patch of standing?.patches ?? []) {
    const twin = primaryUpstreamCommit(patch);
    if (twin === track.linked?.[patch.commit]) continue;
    const url =
      twin && messages.commitUrl(settings.serverUrl, patch.twins[0]?.repository ?? "", twin);
    const status = {
      name: "upstream",
      state: "success",
      description: messages.linkedTo(twin),
      url,
    } as const;
    await ignoreStatus([404, 422], setStatus(place.repo, patch.commit, status));
    progress.linked[patch.commit] = twin ?? "";
  }
  progress.isDone = !isClosing(task) || !!progress.closed;
}

/** Each is done for all pull requests before the next, as a run's requests may run out. */
export const STEPS = [close, label, postNotifications, updateStatusComment];
