// Decides whether a pull request needs a new check. It only uses fields that GitHub's list of pull
// requests includes, so the scheduled run needs no request for an unchanged one.
import { createHash } from "node:crypto";
import type { LintConfig } from "../config/lint.ts";
import { basedOnFooters, basedOnOf } from "../description/based-on.ts";
import { hasLabel } from "../github/labels.ts";
import type { Pull } from "../github/pulls.ts";
import { canonicalJson } from "../state/key.ts";
import { HOUR, isoTime } from "../util/time.ts";
import type { LastCheck } from "./records.ts";

/** How long an incomplete check is retried. */
const RETRY_TIME = 3 * HOUR;

/** Returns the number of the pull request that `Based-On:` names, if it names one. */
export function prerequisiteOf(pull: Pull): number | undefined {
  const number = /^#(\d{1,9})$/.exec(basedOnOf(pull) ?? "")?.[1];
  return number ? Number(number) : undefined;
}

/**
 * Returns a hash of everything that the lint result depends on. While the hash stays the same, no
 * new check is needed. `prerequisite` is the pull request that `Based-On:` names.
 */
export function checkFingerprint(
  lint: LintConfig,
  pull: Pull,
  prerequisite?: Pull,
  holdLimits: readonly unknown[] = [],
): string {
  const level = lint["submitter-sign-off"];
  const facts = [
    pull.head.commit,
    pull.base.branch,
    pull.locked,
    hasLabel(pull, lint["large-series-label"]),
    basedOnOf(pull),
    prerequisite?.open ? prerequisite.head.commit : undefined,
    // The default of this rule is left out, so that the checks that older releases stored stay valid.
    { ...lint, "submitter-sign-off": level === "warn" ? undefined : level },
    ...(basedOnFooters(pull).basedOnMails ?? []),
    // The description has the Cc list, and is part of the first mail.
    ...(holdLimits.length ? [holdLimits, pull.body] : []),
  ];
  return createHash("sha256").update(canonicalJson(facts)).digest("hex").slice(0, 20);
}

/** Whether there is no stored check with this fingerprint, or that check must be retried. */
export const isDue = (lastCheck: LastCheck | undefined, basis: string): boolean =>
  lastCheck?.basis !== basis || lastCheck.retryUntil !== undefined;

/**
 * Builds the record to store after a check. An incomplete check gets a `retryUntil` time, so that
 * later runs repeat it, but for no longer than `RETRY_TIME` after the first attempt.
 */
export function buildLastCheck(
  previous: LastCheck | undefined,
  basis: string,
  complete: boolean,
): LastCheck {
  if (complete) return { basis };
  const earlier = previous?.basis === basis ? previous.retryUntil : undefined;
  const retryUntil = earlier ?? isoTime(Date.now() + RETRY_TIME);
  return retryUntil > isoTime() ? { basis, retryUntil } : { basis };
}
