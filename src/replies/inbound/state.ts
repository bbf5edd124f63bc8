// The records that say how far each source was read, and which mails are not yet posted.
import * as z from "zod";
import { inboxCursorSchema, inboxLocatorSchema } from "../../archive/public-inbox/stored.ts";
import type { MailSource } from "../../archive/types.ts";
import { defineRecord, type StateKey } from "../../state/key.ts";

/** The schema of a queue entry, given that of its source's locators. */
const queueEntrySchema = (locator: z.ZodType) =>
  z.object({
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
    parked: z.boolean().optional(),
  });

const deliverySchema = z.object({
  /** Our own mails that have reached the list. They are kept until their whole series has. */
  arrived: z.array(z.string()).optional(),
  /** The first Message-ID of each open series that has arrived completely. */
  settled: z.array(z.string()).optional(),
  /** Maps a series' first Message-ID to that of the send which we reported as missing. */
  told: z.record(z.string(), z.string()).optional(),
  /** Mails that were sent before this time may have arrived without being noticed. */
  watchedSince: z.string().optional(),
});

const mainRecordSchema = deliverySchema.extend({
  /** The cursor of each public-inbox, by the address of its list. */
  cursors: z.record(z.string(), inboxCursorSchema as z.ZodType).optional(),
  queue: z.array(queueEntrySchema(inboxLocatorSchema)).optional(),
});

export type QueueEntry = z.infer<ReturnType<typeof queueEntrySchema>>;
export type DeliveryRecord = z.infer<typeof deliverySchema>;
export type InboundState = z.infer<typeof mainRecordSchema>;

export interface SourceRecord {
  cursor?: unknown;
  queue?: QueueEntry[];
}

/** A mail that waits for a later run, as the code sees it. `QueueEntry` is its stored form. */
export interface QueuedMail extends Omit<QueueEntry, "place"> {
  /** The `MailSource.id` of the source that has the mail. */
  sourceId: string;
  locator: unknown;
}

/**
 * The main record. It holds the delivery checks, and the cursors and queue of all public-inboxes.
 * Released versions reject the whole record if it has a cursor or locator of any other form.
 */
export const inboundStateKey = defineRecord("gitgitgadget:mirror", mainRecordSchema);

/** The record of a source that is not a public-inbox. */
export const sourceKey = ({ id, schemas }: MailSource): StateKey<SourceRecord> =>
  defineRecord(
    `gitgitgadget:source:${id}`,
    z.object({
      cursor: schemas.cursor.optional(),
      queue: z.array(queueEntrySchema(schemas.locator)).optional(),
    }),
  );
