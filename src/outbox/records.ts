import { gunzipSync, gzipSync } from "node:zlib";
import * as z from "zod";
import type { OutgoingMail } from "../mail/compose.ts";
import { sentVersionSchema } from "../state/records.ts";
import { defineRecord, type StateKey } from "../state/key.ts";

const span = z.object({ base: z.string(), head: z.string(), count: z.number() });

/** What the pull request said when a version was sent. */
const snapshotSchema = z.object({ title: z.string(), body: z.string(), draft: z.boolean() });

/** All that a later run needs to tag and record a version without looking at the branch. */
const versionSchema = z.object({
  sent: sentVersionSchema,
  extent: span.extend({ prerequisites: span.optional() }),
  baseLabel: z.string(),
  headLabel: z.string(),
  wording: snapshotSchema,
});

const outboxEntrySchema = z.object({
  /** The keys of the command that began it, and of those that took it up. */
  commands: z.array(z.string()),
  /** Such as "v2" or "the preview". */
  name: z.string(),
  /** A `stopped` sending goes on only by a command. */
  status: z.enum(["open", "stopped", "done", "given up"]),
  total: z.number(),
  /** How many mails are through. */
  delivered: z.number(),
  /** Set if the next mail has reached the list, but not yet these. */
  owed: z.array(z.string()).optional(),
  /** What the server said of each Cc that it did not take. */
  refused: z.record(z.string(), z.string()).optional(),
  lease: z.object({ run: z.string(), attempt: z.number(), until: z.string() }).optional(),
  /** How often the catch-up has taken it up since a mail last went out. */
  retries: z.number().optional(),
  error: z.string().optional(),
  /** Set while the catch-up has yet to say on the pull request how it ended. */
  unanswered: z.boolean().optional(),
  /** The answer for when all is sent, in Markdown. */
  receipt: z.string(),
  /** Set while a version is unfinished. */
  version: versionSchema.optional(),
});

const outboxSchema = z.object({
  /** Oldest first. */
  sendings: z.array(outboxEntrySchema),
  /** For `/resend`, which may come after the description has moved on to the next version. */
  lastSent: z
    .object({ version: z.number(), wording: snapshotSchema, extent: versionSchema.shape.extent })
    .optional(),
});

export type PullRequestSnapshot = z.infer<typeof snapshotSchema>;
export type PendingVersion = z.infer<typeof versionSchema>;
export type OutboxEntry = z.infer<typeof outboxEntrySchema>;
export type Outbox = z.infer<typeof outboxSchema>;

export const outboxKey = (url: string): StateKey<Outbox> =>
  defineRecord(`gitgitgadget:outbox:${url}`, outboxSchema);

/** The pull requests that the catch-up has to look at, by URL. */
export const unfinishedKey = defineRecord(
  "gitgitgadget:outbox",
  z.object({ pulls: z.array(z.string()) }),
);

const storedMailSchema = z.object({
  messageId: z.string(),
  subject: z.string(),
  from: z.string(),
  recipients: z.array(z.string()),
  /** Compressed with gzip, in base64. */
  bytes: z.string(),
});

const spoolSchema = z.object({
  mails: z.array(storedMailSchema),
  /** The tag that the first mail names, and what to send and say if GitHub refuses it. */
  tag: z
    .object({ object: z.string(), untaggedMail: storedMailSchema, untaggedReceipt: z.string() })
    .optional(),
});

export type StoredMail = z.infer<typeof storedMailSchema>;
export type SpooledMails = z.infer<typeof spoolSchema>;

/** The exact mails of an unfinished sending. Apart from the outbox, so progress is cheap to push. */
export const spoolKey = (url: string, key: string): StateKey<SpooledMails> =>
  defineRecord(`gitgitgadget:mails:${url}:${key}`, spoolSchema);

export const compressMail = (mail: OutgoingMail): StoredMail => ({
  ...mail,
  bytes: gzipSync(mail.bytes).toString("base64"),
});

export const decompressMail = (mail: StoredMail): OutgoingMail => ({
  ...mail,
  bytes: gunzipSync(Buffer.from(mail.bytes, "base64")),
});
