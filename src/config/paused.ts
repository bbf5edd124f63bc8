import { escape } from "../util/markdown.ts";
import type { Config } from "./schema.ts";

/**
 * If the `paused` setting stops all mail, returns a sentence in Markdown that says so, with the
 * maintainers' reason. Otherwise returns undefined.
 */
export function describePause({ paused }: Pick<Config, "paused">): string | undefined {
  if (!paused) return undefined;
  if (paused === true) return "The maintainers have paused all mail.";
  return `The maintainers have paused all mail: ${escape(paused)}${/[.!?]$/.test(paused) ? "" : "."}`;
}
