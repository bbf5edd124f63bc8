// The record of what lists and mail servers have reported about the bot's mails.
// `mirror-mailing-list` writes it, and `/resend` reads it.
import * as z from "zod";
import { defineRecord } from "../state/key.ts";
import { DAY } from "../util/time.ts";

/** One report about one mail. A mail can have several: first "held", and then "arrived". */
const verdictSchema = z.object({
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
  told: z.literal(true).optional(),
});

export type Verdict = z.infer<typeof verdictSchema>;

export const verdictsKey = defineRecord(
  "gitgitgadget:verdicts",
  z.object({ verdicts: z.array(verdictSchema).optional() }),
);

/**
 * How long a verdict counts. A hold must end by itself, because a moderator can discard a mail
 * without a notice, and some mailboxes never show that an approved mail has arrived.
 */
export const VERDICT_AGE = 30 * DAY;

export const isCurrentVerdict = ({ at }: Verdict): boolean =>
  Date.now() - Date.parse(at) < VERDICT_AGE;

/** The verdicts on the mails that still wait for a moderator. */
export function stillHeld(verdicts: readonly Verdict[]): Verdict[] {
  const decided = new Set(
    verdicts.flatMap(({ kind, messageId }) =>
      kind === "rejected" || kind === "arrived" ? messageId : [],
    ),
  );
  return verdicts.filter(
    (verdict) =>
      verdict.kind === "held" && !decided.has(verdict.messageId) && isCurrentVerdict(verdict),
  );
}
