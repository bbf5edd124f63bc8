import * as z from "zod";
import { defineRecord, type StateKey } from "../state/key.ts";

const lastCheckSchema = z.object({
  /** The `checkFingerprint`: a hash of the head commit and all else that lint depends on. */
  basis: z.string(),
  /** Set if the check was incomplete. Scheduled runs repeat it until this time. */
  retryUntil: z.string().optional(),
  /** A hash of the description, if a warning was about it. An edit then causes a new check. */
  description: z.string().optional(),
  /** Set if the conversation was locked, so the welcome may still have to be posted. */
  locked: z.boolean().optional(),
  /** Set on a new check, as long as the record may also hold checks of an older release. */
  verified: z.boolean().optional(),
});
export type LastCheck = z.infer<typeof lastCheckSchema>;

/** The last check of each open pull request. `seen` maps the pull request's URL to it. */
export const lastCheckKey = defineRecord(
  "gitgitgadget:push",
  z.object({
    seen: z.record(z.string(), lastCheckSchema).optional(),
    /** Set if `seen` has no result left that `expireOldChecks` must look at. */
    verified: z.boolean().optional(),
  }),
);

const welcomeSchema = z.object({ pullRequestURL: z.string() });

/**
 * The one pull request on which an author is welcomed. The key has the account ID, because a login
 * can be changed.
 */
export const welcomeKey = (account: number): StateKey<z.infer<typeof welcomeSchema>> =>
  defineRecord(`gitgitgadget:welcome:${account}`, welcomeSchema);
