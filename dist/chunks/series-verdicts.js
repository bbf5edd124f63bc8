import {
  defineRecord
} from "./github-bot.js";
import {
  DAY
} from "./util-time.js";

// src/series/verdicts.ts
import * as z from "../vendor/zod.js";
var verdictSchema = z.object({
  /** "bounced" is a failed delivery to the list, and "cc-bounced" one to `recipient`. */
  kind: z.enum(["held", "rejected", "bounced", "cc-bounced", "arrived"]),
  /** The pull request. */
  url: z.string(),
  /** The Message-ID of the first mail that was sent together with this one. */
  sendId: z.string(),
  /** The version of the series. Absent for a mail from `/reply`. */
  version: z.number().optional(),
  /** The address of the list. */
  list: z.string(),
  messageId: z.string(),
  subject: z.string().optional(),
  recipient: z.string().optional(),
  reasons: z.array(z.string()),
  /** A hash of the notice, so that a notice which is read again counts only once. */
  notice: z.string().optional(),
  at: z.string(),
  /** Set once the author was told. */
  told: z.literal(true).optional()
});
var verdictsKey = defineRecord(
  "gitgitgadget:verdicts",
  z.object({ verdicts: z.array(verdictSchema).optional() })
);
var VERDICT_AGE = 30 * DAY;
var isCurrentVerdict = ({ at }) => Date.now() - Date.parse(at) < VERDICT_AGE;
function stillHeld(verdicts) {
  const decided = new Set(
    verdicts.flatMap(
      ({ kind, messageId }) => kind === "rejected" || kind === "arrived" ? messageId : []
    )
  );
  return verdicts.filter(
    (verdict) => verdict.kind === "held" && !decided.has(verdict.messageId) && isCurrentVerdict(verdict)
  );
}

export {
  verdictsKey,
  VERDICT_AGE,
  isCurrentVerdict,
  stillHeld
};
