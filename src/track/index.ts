// What commands need of this job.
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import * as say from "./messages.ts";
import { trackSlot } from "./records.ts";

export { correctMatch } from "./correct.ts";

/** In Markdown, as of the last `update-prs`. Undefined if nothing was ever found upstream. */
export async function describeStanding(
  { state, settings }: Context,
  pull: Pull,
): Promise<string | undefined> {
  const track = await state.get(trackSlot(pull.url));
  return track?.standing && say.standing(settings.serverUrl, track);
}
