import { allLists } from "./routes.ts";
import type { Config } from "./schema.ts";

/** The limits above which lists hold mail for a moderator. Empty if no list has such a setting. */
export function holdLimitsOf(config: Config): (number | undefined)[][] {
  return allLists(config)
    .map((list) => [list["hold-above-kb"], list["hold-at-recipients"]])
    .filter((limits) => limits.some(Boolean));
}
