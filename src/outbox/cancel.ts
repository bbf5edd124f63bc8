// Cancels a send of which no mail has left, because its command was withdrawn.
import { push } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import { type Context, loadConfig } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import {
  deleteSpool,
  expectUnchanged,
  GIVEN_UP,
  mayHaveReachedList,
  readEntries,
  storeEntry,
} from "./entries.ts";
import * as messages from "./messages.ts";
import type { OutboxEntry } from "./records.ts";
import { TAG_PUSH_TIMEOUT, taggedCommit } from "./tag.ts";

/**
 * Returns why none of the commands with these keys may send any more, in plain text, or undefined
 * if one of them still may. It throws if it cannot tell.
 */
export type FindWithdrawal = (
  context: Context,
  pull: Pull,
  keys: readonly string[],
) => Promise<string | undefined>;

/** The command was withdrawn, or all mail was paused, during this run. The message is the reason. */
export class SendWithdrawnError extends Error {}

/** Returns why no mail at all may be sent for a pull request, which is undefined if deleted. */
export function findStopReason({ config }: Context, pull: Pull | undefined): string | undefined {
  if (!pull?.open) return messages.closedMeanwhile;
  return config.paused ? messages.paused(config.paused) : undefined;
}

/** Reads the configuration again, and throws a SendWithdrawnError if it now pauses all mail. */
export async function checkNotPaused(context: Context): Promise<void> {
  const { paused } = await loadConfig(context);
  if (paused) throw new SendWithdrawnError(messages.paused(paused));
}

/** Returns the changes that mark an entry as cancelled. */
export const cancellationOf = ({ version }: OutboxEntry, reason: string): Partial<OutboxEntry> => ({
  ...GIVEN_UP,
  error: reason,
  unusedTag: version?.sent.resend ? undefined : version?.sent.tag,
});

/**
 * Deletes the tag of a cancelled version, so that the next version can have its number and its tag.
 * `entry` is the entry before it was cancelled. A failure is only a warning.
 */
export async function deleteUnusedTag(context: Context, { version }: OutboxEntry): Promise<void> {
  const { effects, mirror, pushRemote, report, workspace } = context;
  const { tag, head, resend } = version?.sent ?? {};
  if (!tag || resend) return;
  try {
    if ((await taggedCommit(mirror, tag)) !== head) return;
    await effects.perform(`delete the tag ${tag}`, async () => {
      const git = await workspace.repository("unused tags");
      const options = { timeLimit: TAG_PUSH_TIMEOUT };
      const { accepted, detail } = await push(git, pushRemote, [`:refs/tags/${tag}`], options);
      if (!accepted.size) throw new OperationalError(detail);
    });
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    report.warn(messages.tagNotDeleted(tag, error.message));
  }
}

/**
 * Gives up an entry of which no mail has left, and keeps nothing to send later. Throws a
 * StaleStateError if the entry changed after it was read.
 */
export async function cancelEntry(
  context: Context,
  url: string,
  entry: OutboxEntry,
  outcome: { reason: string; unanswered?: true },
): Promise<void> {
  const { reason, unanswered } = outcome;
  const cancelled = { ...entry, ...cancellationOf(entry, reason), unanswered };
  await context.state.update(`cancel ${entry.name} for ${url}`, async (transaction) => {
    await expectUnchanged(transaction, url, entry);
    deleteSpool(transaction, url, entry);
    await storeEntry(transaction, url, cancelled);
  });
  await deleteUnusedTag(context, entry);
}

/** Cancels the waiting versions whose commands were withdrawn, so that no new command resumes them. */
export async function cancelWithdrawnVersions(
  context: Context,
  pull: Pull,
  findWithdrawal: FindWithdrawal | undefined,
): Promise<void> {
  for (const entry of await readEntries(context.state, pull.url)) {
    if (!entry.version || mayHaveReachedList(entry)) continue;
    const reason = await findWithdrawal?.(context, pull, entry.commands);
    if (reason) await cancelEntry(context, pull.url, entry, { reason });
  }
}
