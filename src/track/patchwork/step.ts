// The Patchwork step of `update-prs`. It reads Patchwork (refresh.ts), updates the pull requests
// (show.ts), and then stores what they show. It never closes a pull request.
import { formatPullRef, type Pull } from "../../github/pulls.ts";
import { reconstructLegacyVersion } from "../../legacy/versions.ts";
import { PatchworkClient } from "../../patchwork/client.ts";
import type { Context } from "../../run/context.ts";
import { processEach } from "../../run/job.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { timeIn } from "../../series/message-id.ts";
import { withoutPrefix } from "../../series/subject.ts";
import { canonicalJson } from "../../state/key.ts";
import { lastSent } from "../../state/records.ts";
import type { SubmittedPull } from "../versions.ts";
import * as messages from "./messages.ts";
import { patchworkKey, type PatchworkRecord } from "./records.ts";
import { type FollowedSeries, PatchworkRefresher } from "./refresh.ts";
import { showRecord } from "./show.ts";

interface PatchworkTask extends FollowedSeries {
  pull: Pull;
  stored: PatchworkRecord | undefined;
}

/**
 * Returns the task for the mails that a pull request last sent, or undefined if they are unknown.
 * After a new version or a resend, the task starts with a new record.
 */
async function taskOf(
  context: Context,
  { site, project }: PatchworkClient,
  { pull, record: pullRecord }: SubmittedPull,
): Promise<PatchworkTask | undefined> {
  const stored = await context.state.get(patchworkKey(pull.url));
  const { coverLetterMessageId: firstMessageId = "" } = pullRecord;
  const isSameVersion = stored?.firstMessageId === firstMessageId;
  let sent = lastSent(pullRecord);
  if (isSameVersion && stored.site === site && stored.project === project) {
    const ids = new Set(stored.patches.map(({ messageId }) => messageId));
    const hasNewMails = sent?.mails.some(({ commit, messageId }) => commit && !ids.has(messageId));
    if (!hasNewMails) return { pull, stored, record: stored, isNew: false };
  }
  sent ??= await reconstructLegacyVersion(context, pull, pullRecord);
  if (!sent) return undefined;
  const patches = sent.mails
    .filter(({ commit }) => commit)
    .map(({ messageId, subject }) => ({ messageId, subject: withoutPrefix(subject) }));
  const record = {
    ...{ site, project, version: sent.version, firstMessageId, patches },
    told: isSameVersion ? stored.told : undefined,
    shown: stored?.shown,
  };
  return { pull, stored, record, isNew: true };
}

/** When a pull request last sent its series. For legacy GitGitGadget, only the Message-ID says. */
function sentTime({ record }: SubmittedPull): number {
  const sent = lastSent(record);
  return sent ? Date.parse(sent.sentAt) : (timeIn(record.coverLetterMessageId ?? "") ?? 0);
}

/** Shows on each open pull request what Patchwork says about its last version. */
export async function updateFromPatchwork(
  context: Context,
  open: readonly SubmittedPull[],
): Promise<void> {
  const { config, state, report } = context;
  // The bot cannot comment on a locked pull request.
  const pulls = open.filter(({ pull }) => !pull.locked).sort((a, b) => sentTime(b) - sentTime(a));
  if (!config.patchwork || !pulls.length) return;
  const client = new PatchworkClient(config.patchwork);
  const name = ({ pull }: { pull: Pull }) => formatPullRef(pull);
  await state.prefetch(pulls.map(({ pull }) => patchworkKey(pull.url)));
  const tasks: PatchworkTask[] = [];
  await processEach(context, pulls, name, async (submitted) => {
    const task = await taskOf(context, client, submitted);
    if (task) tasks.push(task);
  });

  const refresher = new PatchworkRefresher(client);
  const records = await refresher.refresh(tasks);
  const [error] = refresher.errors;
  if (error) report.warn(messages.unreadable(error.message));

  const changed = new Map<string, PatchworkRecord>();
  const refreshed = [...records].map(([task, record]) => ({ ...task, record }));
  await processEach(context, refreshed, name, async ({ pull, stored, record }) => {
    const next = await showRecord(context, pull, record);
    if (canonicalJson([next]) !== canonicalJson([stored])) changed.set(pull.url, next);
  });
  if (!changed.size) return;
  await state.update("note what Patchwork shows", async (transaction) => {
    await transaction.prefetch([...changed.keys()].map(patchworkKey));
    for (const [url, record] of changed) transaction.set(patchworkKey(url), record);
  });
}

/** Returns the Patchwork section that the pull request's status comment has, if it has one. */
export async function storedSection(context: Context, url: string): Promise<string | undefined> {
  const record = await readOrSkip(context, patchworkKey(url));
  return record?.shown && messages.section(record);
}
