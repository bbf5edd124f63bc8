// Finds out when the list's replies were last read. A run that finds no new mail writes nothing to
// the state, so the time comes from GitHub's list of workflow runs where possible.
import { archiveKindOf } from "../archive/kinds.ts";
import { allLists } from "../config/routes.ts";
import type { Context } from "../run/context.ts";
import { latestRun } from "../schedules/runs.ts";
import { REPLIES_FILE } from "../schedules/workflows.ts";
import { ExpectedError } from "../util/errors.ts";
import { isoTime } from "../util/time.ts";
import { inboundStateKey } from "./inbound/state.ts";

export interface LastRead {
  /** The time in milliseconds, as `Date.now` gives it. */
  time: number;
  /** False if the time is that of the last new mail. A later run may have found nothing. */
  isExact: boolean;
}

function ignoreExpected(error: unknown): undefined {
  if (error instanceof ExpectedError) return undefined;
  throw error;
}

/** Returns when replies were last read, or undefined if that is unknown. Costs one API request. */
export async function repliesLastRead(context: Context): Promise<LastRead | undefined> {
  const { mirror, state, settings } = context;
  const [run, stored] = await Promise.all([
    latestRun(mirror, REPLIES_FILE, "success").catch(ignoreExpected),
    state.get(inboundStateKey).catch(ignoreExpected),
  ]);
  const cursors = Object.values(stored?.cursors ?? {}) as { readAt?: string }[];
  const lastMail = Math.max(0, ...cursors.map(({ readAt = "" }) => Date.parse(readAt) || 0));
  const lastRun = Math.max(run?.createdAt ?? 0, settings.repliesReadAt ?? 0);
  const time = Math.max(lastMail, lastRun);
  return time ? { time, isExact: lastRun > 0 } : undefined;
}

/** Says when replies were last read, in one sentence. Undefined if there is nothing to say. */
export async function describeLastRead(context: Context): Promise<string | undefined> {
  const read = await repliesLastRead(context);
  if (!read) {
    const hasArchive = allLists(context.config).some((list) => archiveKindOf(list));
    return hasArchive
      ? "I have no record of when replies from the list were last read."
      : undefined;
  }
  const time = `${isoTime(read.time).slice(0, 16).replace("T", " ")} UTC`;
  return `Replies from the list were last read at ${time}${read.isExact ? "" : " or later"}.`;
}
