import {
  commentStampSchema
} from "./series-allow-list.js";
import {
  defineRecord
} from "./github-bot.js";

// src/commands/records.ts
import * as z from "../vendor/zod.js";
var commentCursorSchema = z.object({
  /** The cutoff time, set by the first run. The scheduled run ignores older comments. */
  start: z.string(),
  /**
   * The answer keys of further comments to ignore. They were written after `start`, but already
   * existed when the first run began.
   */
  before: z.array(z.string()),
  /** The time from which to list comments. All comments last changed before it are handled. */
  cursor: z.string(),
  /** How many scheduled runs have failed on each command, by its answer key. */
  failures: z.record(z.string(), z.number()).optional(),
  /**
   * The last pull request whose reviews are handled, and the time at which it had changed. The
   * order is by that time, and then by number.
   */
  reviewsRead: z.object({ changedAt: z.string(), number: z.number() }).optional()
});
var commentCursorsKey = defineRecord(
  "gitgitgadget:commands",
  z.object({ repositories: z.record(z.string(), commentCursorSchema) })
);
var decisionsKey = defineRecord(
  "gitgitgadget:commands:decisions",
  z.object({ logins: z.record(z.string(), commentStampSchema.extend({ changed: z.boolean() })) })
);
var waitSchema = z.object({
  /** The comment that has the command. */
  comment: commentStampSchema,
  /** Hash of the body, to detect edits. `updated_at` also changes without one. */
  digest: z.string(),
  /** The commit to send once its checks have passed. */
  head: z.string(),
  /** With `--on-behalf`, a hash of the title and description that the maintainer agreed to send. */
  wording: z.string().optional()
});
var waitsKey = defineRecord(
  "gitgitgadget:commands:waiting",
  z.object({ pulls: z.record(z.string(), waitSchema) })
);
var rejectionKey = (url, key) => defineRecord(`gitgitgadget:commands:refused:${url}:${key}`, z.object({ answer: z.string() }));
var countedSendSchema = z.object({
  at: z.string(),
  /** The ID of the account that gave the command. */
  account: z.number(),
  mails: z.number()
});
var recentSendsKey = defineRecord(
  "gitgitgadget:commands:recent-sends",
  z.object({ sends: z.array(countedSendSchema) })
);
var stampOf = ({ kind, id, createdAt }) => ({
  kind,
  id,
  createdAt
});
var entryOf = (map, key) => map && Object.hasOwn(map, key) ? map[key] : void 0;
var without = (map, key) => Object.fromEntries(Object.entries(map ?? {}).filter(([other]) => other !== key));

export {
  commentCursorsKey,
  decisionsKey,
  waitsKey,
  rejectionKey,
  recentSendsKey,
  stampOf,
  entryOf,
  without
};
