// Cancels a send of which no mail has left, because its command no longer stands.
import { push } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import { GIVEN_UP } from "./entries.ts";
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

/** The command was withdrawn just before its first mail. The message is the reason. */
export class SendWithdrawnError extends Error {}

/** Returns why no mail at all may be sent for a pull request, which is undefined if deleted. */
export function findStopReason({ config }: Context, pull: Pull | undefined): string | undefined {
  if (!pull?.open) return messages.closedMeanwhile;
  return config.paused ? messages.paused(config.paused) : undefined;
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
