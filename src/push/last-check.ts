// Decides whether a pull request needs a new check. It only uses fields that GitHub's list of pull
// requests includes, so the scheduled run needs no request for an unchanged one.
import type { LintConfig, RuleName } from "../config/lint.ts";
import { basedOnFooters, basedOnOf } from "../description/based-on.ts";
import { blobId } from "../git/objects.ts";
import { hasLabel } from "../github/labels.ts";
import type { Pull } from "../github/pulls.ts";
import { digest } from "../state/digest.ts";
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
  const unlessWarn = (rule: RuleName) => (lint[rule] === "warn" ? { [rule]: undefined } : {});
  const facts = [
    pull.head.commit,
    pull.base.branch,
    pull.locked,
    hasLabel(pull, lint["large-series-label"]),
    basedOnOf(pull),
    prerequisite?.open ? prerequisite.head.commit : undefined,
    // The defaults of these rules are left out, so that the checks that older releases stored stay valid.
    { ...lint, ...unlessWarn("submitter-sign-off"), ...unlessWarn("review-fixup") },
    ...(basedOnFooters(pull).basedOnMails ?? []),
    // The description has the Cc list, and is part of the first mail.
    ...(holdLimits.length ? [holdLimits, pull.body] : []),
  ];
  return digest(facts);
}

/** Whether there is no stored check with this fingerprint, or that check must be repeated. `body` is the description. */
export const isDue = (lastCheck: LastCheck | undefined, basis: string, body = ""): boolean =>
  lastCheck?.basis !== basis ||
  lastCheck.retryUntil !== undefined ||
  (!!lastCheck.description && lastCheck.description !== blobId(body));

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
