// What commands need of this job.
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import * as messages from "./messages.ts";
import { trackingKey } from "./records.ts";

export { correctMatch } from "./correct.ts";

/** In Markdown, as of the last `update-prs`. Undefined if nothing was ever found upstream. */
export async function formatUpstreamStatus(
  { state, settings }: Context,
  pull: Pull,
): Promise<string | undefined> {
  const track = await state.get(trackingKey(pull.url));
  return track?.standing && messages.standing(settings.serverUrl, track);
}
