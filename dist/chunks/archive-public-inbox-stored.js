// src/archive/public-inbox/stored.ts
import * as z from "../vendor/zod.js";
var inboxCursorSchema = z.object({
  /** The last commit that was read. */
  commit: z.string(),
  epoch: z.number().optional(),
  /** The blob of the last mail that was read. It stays the same when the history is rewritten. */
  blob: z.string().optional(),
  /** The time up to which mail was read. */
  readAt: z.string()
});
var inboxLocatorSchema = z.object({
  epoch: z.number().optional(),
  /** The commit that added the mail. */
  commit: z.string(),
  /** The parent of that commit. Absent for the first commit of an epoch. */
  previous: z.string().optional(),
  blob: z.string()
});
var inboxSourceId = (list) => `public-inbox:${list}`;

export {
  inboxCursorSchema,
  inboxLocatorSchema,
  inboxSourceId
};
