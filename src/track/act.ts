// Writes the difference between a pull request and its record. Every step may be repeated.
import { unless } from "../github/client.ts";
import { labelFor, setLabels } from "../github/labels.ts";
import { editPull, getPull, type Pull, type PullRef } from "../github/pulls.ts";
import { setStatus } from "../github/statuses.ts";
import type { Context } from "../run/context.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { digest } from "./collections.ts";
import type { Progress } from "./ledger.ts";
import * as say from "./messages.ts";
import type { Track } from "./records.ts";
import { labelsOf, twinOf } from "./standing.ts";

export interface Task {
  url: string;
  place: PullRef;
  /** Absent for a closed one. */
  pull?: Pull;
  track: Track;
  /** The branches whose labels may be taken off. */
  certain: readonly string[];
  /** The first release that has it, if that is news. */
  release?: string;
  progress: Progress;
}

export const isClosing = ({ track: { accepted } }: Task): boolean => !!accepted && !accepted.closed;

/** What people are waiting for: labels, news and closing. */
export async function announce(context: Context, task: Task): Promise<void> {
  const { comments, report, settings } = context;
  const { place, track, certain, release, progress } = task;
  const { standing, accepted, news = [] } = track;
  const pull = task.pull ?? (isClosing(task) || release ? await getPull(place) : undefined);
  if (pull) {
    const wanted = [...(standing ? labelsOf(standing) : []), ...(release ? [`in ${release}`] : [])];
    await setLabels(pull, wanted, (label) =>
      certain.some((name) => equalsIgnoringCase(labelFor(name), label)),
    );
  }
  progress.release = release;
  if (release) report.count("released");
  for (const { key, body } of news) {
    await comments.post(place, key, body);
    progress.posted.push(key);
  }
  if (!standing || !accepted || accepted.closed) return;
  if (pull) {
    const body = say.accepted(
      settings.serverUrl,
      standing,
      accepted,
      pull.head.commit !== accepted.head,
    );
    await comments.post(place, `accepted:${accepted.head}`, body);
  }
  if (task.pull) {
    await editPull(place, "close", { state: "closed" });
    report.count("closed");
  }
  Object.assign(progress, { closed: accepted.head, isOver: true });
}

/** What can wait for the next run if this one's requests run out: the table and the links. */
export async function detail({ comments, settings }: Context, task: Task): Promise<void> {
  const { place, track, progress } = task;
  const { standing, accepted } = track;
  const release = progress.release ?? accepted?.release;
  const body = say.statusComment(settings.serverUrl, {
    ...track,
    accepted: accepted && { ...accepted, release },
  });
  if (standing && !track.quiet && digest(body) !== track.shown) {
    await comments.upsert(place, "upstream", body);
    progress.shown = digest(body);
  }
  for (const patch of standing?.patches ?? []) {
    const twin = twinOf(patch);
    if (twin === track.linked?.[patch.commit]) continue;
    const url = twin && say.commitUrl(settings.serverUrl, patch.twins[0]?.repository ?? "", twin);
    const status = {
      name: "upstream",
      state: "success",
      description: say.linkedTo(twin),
      url,
    } as const;
    await unless([404, 422], setStatus(place.repo, patch.commit, status));
    progress.linked[patch.commit] = twin ?? "";
  }
  progress.isDone = !isClosing(task) || !!progress.closed;
}
