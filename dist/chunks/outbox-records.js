import {
  sentVersionSchema
} from "./run-context.js";
import {
  defineRecord
} from "./github-bot.js";

// src/outbox/records.ts
import { gunzipSync, gzipSync } from "node:zlib";
import * as z from "../vendor/zod.js";
var commitRangeSchema = z.object({ base: z.string(), head: z.string(), count: z.number() });
var seriesRangeSchema = commitRangeSchema.extend({ prerequisites: commitRangeSchema.optional() });
var snapshotSchema = z.object({ title: z.string(), body: z.string(), draft: z.boolean() });
var pendingVersionSchema = z.object({
  /** What is added to the pull request's record once the mails are delivered. */
  sent: sentVersionSchema,
  /** The commit range of the series. */
  extent: seriesRangeSchema,
  /** GitHub's `<owner>:<branch>` labels of the base branch and the head branch. */
  baseLabel: z.string(),
  headLabel: z.string(),
  /** The snapshot of the pull request from which the mails were written. */
  wording: snapshotSchema
});
var rejectionSchema = z.object({
  address: z.string(),
  reply: z.string(),
  permanent: z.boolean()
});
var deferredSchema = z.object({
  /** For each address, the indexes of the mails that it still needs, and the server's reply. */
  recipients: z.record(z.string(), z.object({ mails: z.array(z.number()), reply: z.string() })),
  /** The server's reply for each of these addresses that was later rejected permanently. */
  failed: z.record(z.string(), z.string()).optional(),
  /** The time of the first rejection. */
  since: z.string(),
  /** No retry is made before this time. */
  retryAt: z.string().optional()
});
var outboxEntrySchema = z.object({
  /** The key of the command that started the send, then the keys of those that resumed it. */
  commands: z.array(z.string()),
  /**
   * The other comments whose text a reply includes. Their keys come first in `commands`, and they
   * get no answer of their own.
   */
  combined: z.array(z.object({ key: z.string(), digest: z.string() })).optional(),
  /** What messages call this send, such as "v2" or "the preview". */
  name: z.string(),
  /**
   * - `open`: a run is sending the mails, or a scheduled run will retry.
   * - `stopped`: the send failed, and only a command resumes it.
   * - `done`: all mails are delivered, except to `deferred` recipients, and recorded.
   * - `given up`: the remaining mails will never be sent.
   */
  status: z.enum(["open", "stopped", "done", "given up"]),
  /** The number of mails. */
  total: z.number(),
  /** The number of mails that are completely delivered. This is also the index of the next mail. */
  delivered: z.number(),
  /** The recipients who still need the next mail. Set only if the list already has that mail. */
  owed: z.array(z.string()).optional(),
  /**
   * Set if the server was given the next mail and did not answer: how many times that happened, and
   * when it last did. A `lease` that its run never released stands for one more such try.
   */
  unconfirmed: z.object({ tries: z.number(), at: z.string() }).optional(),
  /** The recipients whom the server rejected in the last try of the next mail. */
  rejections: z.array(rejectionSchema).optional(),
  deferred: deferredSchema.optional(),
  /** The most recipients in one SMTP transaction, if the server takes fewer than most servers do. */
  batchSize: z.number().optional(),
  /** The Message-ID that the provider gave each mail for the list, by the mail's own Message-ID. */
  replacedIds: z.record(z.string(), z.string()).optional(),
  /** A mail's own Message-ID, by each ID that the provider gave a copy for further recipients. */
  copyIds: z.record(z.string(), z.string()).optional(),
  /** The mail server's reply for each Cc address that it rejected. */
  refused: z.record(z.string(), z.string()).optional(),
  /** The workflow run that may work on this send, and the time at which that right expires. */
  lease: z.object({ run: z.string(), attempt: z.number(), until: z.string() }).optional(),
  /** The number of retries by scheduled runs since a mail was last delivered. */
  retries: z.number().optional(),
  /** Why the last attempt failed, in plain text. */
  error: z.string().optional(),
  /** True while a scheduled run still has to post the outcome on the pull request. */
  unanswered: z.boolean().optional(),
  /** The comment to post when all mails are delivered, in Markdown. */
  receipt: z.string(),
  /** For a reply, a hash of its writer, place and text. It is equal if the command is repeated. */
  digest: z.string().optional(),
  /** For a reply that failed at first, the time at which it was sent after all. */
  sentLateAt: z.string().optional(),
  /** The tag of a version that was cancelled before its first mail. It may not exist. */
  unusedTag: z.string().optional(),
  /** The version that is being sent. Absent for a preview, a reply, and a send that has ended. */
  version: pendingVersionSchema.optional()
});
var outboxSchema = z.object({
  /** The outbox entries, oldest first. */
  sendings: z.array(outboxEntrySchema),
  /**
   * The snapshot (`wording`) and commit range (`extent`) of the last version that was sent.
   * `/resend` needs them, because the author may already have edited both for the next version.
   */
  lastSent: z.object({ version: z.number(), wording: snapshotSchema, extent: seriesRangeSchema }).optional()
});
var outboxKey = (url) => defineRecord(`gitgitgadget:outbox:${url}`, outboxSchema);
var unfinishedKey = defineRecord(
  "gitgitgadget:outbox",
  z.object({ pulls: z.array(z.string()) })
);
var storedMailSchema = z.object({
  messageId: z.string(),
  subject: z.string(),
  from: z.string(),
  recipients: z.array(z.string()),
  /** The whole mail, compressed with gzip and encoded in base64. */
  bytes: z.string()
});
var spoolSchema = z.object({
  mails: z.array(storedMailSchema),
  /** Present if a tag has to be pushed before the first mail, which mentions that tag. */
  tag: z.object({
    /** The text of the annotated tag object. */
    object: z.string(),
    /** The first mail and the success comment to use instead if GitHub rejects the tag. */
    untaggedMail: storedMailSchema,
    untaggedReceipt: z.string()
  }).optional()
});
var spoolKey = (url, entryId) => defineRecord(`gitgitgadget:mails:${url}:${entryId}`, spoolSchema);
var compressMail = (mail) => ({
  ...mail,
  bytes: gzipSync(mail.bytes).toString("base64")
});
var decompressMail = (mail) => ({
  ...mail,
  bytes: gunzipSync(Buffer.from(mail.bytes, "base64"))
});

export {
  outboxKey,
  unfinishedKey,
  spoolKey,
  compressMail,
  decompressMail
};
