// The parts of tracking that the commands `/status` and `/match` use.
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { paragraphs } from "../util/markdown.ts";
import * as messages from "./messages.ts";
import { patchworkSection } from "./patchwork/index.ts";
import { trackingKey } from "./records.ts";

export { correctMatch } from "./correct.ts";

/**
 * Describes in Markdown where the series was, in Patchwork and upstream, at the last `update-prs`
 * run. The text is empty if nothing was ever found.
 */
export async function formatUpstreamStatus(context: Context, pull: Pull): Promise<string> {
  const { state, settings } = context;
  const [trackingRecord = {}, patchwork] = await Promise.all([
    state.get(trackingKey(pull.url)),
    patchworkSection(context, pull.url),
  ]);
  return paragraphs(patchwork, messages.upstreamStatus(settings.serverUrl, trackingRecord));
}
