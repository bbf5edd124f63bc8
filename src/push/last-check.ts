// Decides which pull requests need a check, from what a listing says of them.
import { createHash } from "node:crypto";
import type { LintConfig } from "../config/lint.ts";
import { basedOnOf } from "../description/based-on.ts";
import { hasLabel } from "../github/labels.ts";
import type { Pull } from "../github/pulls.ts";
import { canonicalJson } from "../state/key.ts";
import { HOUR, isoTime } from "../util/time.ts";
import type { LastCheck } from "./records.ts";

const RETRY_TIME = 3 * HOUR;

/** The number of the pull request that this one builds on. */
export function prerequisiteOf(pull: Pull): number | undefined {
  const number = /^#(\d{1,9})$/.exec(basedOnOf(pull) ?? "")?.[1];
  return number ? Number(number) : undefined;
}

/** Changes whenever the verdict may. `prerequisite` is the pull request that `Based-On:` names. */
export function basisOf(lint: LintConfig, pull: Pull, prerequisite?: Pull): string {
  const facts = [
    pull.head.commit,
    pull.base.branch,
    pull.locked,
    hasLabel(pull, lint["large-series-label"]),
    basedOnOf(pull),
    prerequisite?.open ? prerequisite.head.commit : undefined,
    lint,
  ];
  return createHash("sha256").update(canonicalJson(facts)).digest("hex").slice(0, 20);
}

export const isDue = (seen: LastCheck | undefined, basis: string): boolean =>
  seen?.basis !== basis || seen.retryUntil !== undefined;

/** What to remember of a check. One that left something open is repeated, but not for ever. */
export function afterCheck(
  before: LastCheck | undefined,
  basis: string,
  settled: boolean,
): LastCheck {
  if (settled) return { basis };
  const earlier = before?.basis === basis ? before.retryUntil : undefined;
  const retryUntil = earlier ?? isoTime(Date.now() + RETRY_TIME);
  return retryUntil > isoTime() ? { basis, retryUntil } : { basis };
}
