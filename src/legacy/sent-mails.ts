import type { Context } from "../run/context.ts";
import { timeIn } from "../series/message-id.ts";
import { mailKey, type RootRecord } from "../state/records.ts";
import { MINUTE } from "../util/time.ts";

/**
 * Finds the Message-IDs of a version that legacy GitGitGadget sent, given that of its first mail.
 * No list of them is stored, so this takes the pull request's IDs that have about the same time.
 */
export async function findLegacyMessageIds(
  { state }: Context,
  root: RootRecord,
  url: string,
  firstId: string,
): Promise<string[]> {
  const time = timeIn(firstId) ?? 0;
  const sentNearby = Object.keys(root.activeMessageIDs ?? {}).filter(
    (id) => id !== firstId && Math.abs((timeIn(id) ?? 0) - time) < MINUTE,
  );
  const records = await Promise.all(sentNearby.map((id) => state.get(mailKey(id))));
  return [firstId, ...sentNearby.filter((_, index) => records[index]?.pullRequestURL === url)];
}
