// The parts of tracking that the commands `/status` and `/match` use.
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import * as messages from "./messages.ts";
import { trackingKey } from "./records.ts";

export { correctMatch } from "./correct.ts";

/**
 * Describes in Markdown where the series was upstream at the last `update-prs` run. Returns
 * undefined if nothing was ever found.
 */
export async function formatUpstreamStatus(
  { state, settings }: Context,
  pull: Pull,
): Promise<string | undefined> {
  const trackingRecord = await state.get(trackingKey(pull.url));
  return trackingRecord?.standing && messages.upstreamStatus(settings.serverUrl, trackingRecord);
}
