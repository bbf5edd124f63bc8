import {
  inboxCursorSchema,
  inboxLocatorSchema
} from "./archive-public-inbox-stored.js";
import {
  defineRecord
} from "./github-bot.js";

// src/replies/inbound/state.ts
import * as z from "../vendor/zod.js";
var queueEntrySchema = (locator) => z.object({
  /** An orphan is a mail whose parent is unknown, so it may or may not be in our threads. */
  kind: z.enum(["reply", "orphan", "status"]),
  messageId: z.string(),
  /** The Message-ID of the list's copy, if the list has wrapped the mail. */
  aliasId: z.string().optional(),
  ancestors: z.array(z.string()),
  parents: z.number(),
  /** The address of the list. */
  list: z.string(),
  /** The locator with which the source loads the mail. */
  place: locator,
  /** When a run first saw the mail. */
  seenAt: z.string(),
  /** Set if the pull request is locked or not served. The mail waits until that changes. */
  parked: z.boolean().optional()
});
var deliverySchema = z.object({
  /** Our own mails that have reached the list. They are kept until their whole series has. */
  arrived: z.array(z.string()).optional(),
  /** The first Message-ID of each open series that has arrived completely. */
  settled: z.array(z.string()).optional(),
  /** Maps a series' first Message-ID to that of the send which we reported as missing. */
  told: z.record(z.string(), z.string()).optional(),
  /** Mails that were sent before this time may have arrived without being noticed. */
  watchedSince: z.string().optional()
});
var mainRecordSchema = deliverySchema.extend({
  /** The cursor of each public-inbox, by the address of its list. */
  cursors: z.record(z.string(), inboxCursorSchema).optional(),
  queue: z.array(queueEntrySchema(inboxLocatorSchema)).optional()
});
var inboundStateKey = defineRecord("gitgitgadget:mirror", mainRecordSchema);
var sourceKey = ({ id, schemas }) => defineRecord(
  `gitgitgadget:source:${id}`,
  z.object({
    cursor: schemas.cursor.optional(),
    queue: z.array(queueEntrySchema(schemas.locator)).optional()
  })
);

export {
  inboundStateKey,
  sourceKey
};
