import {
  defineRecord
} from "./github-bot.js";

// src/replies/records.ts
import * as z from "../vendor/zod.js";
var text = z.string().optional();
var postedMailSchema = z.object({
  messageId: z.string(),
  /** The writer's address. */
  from: z.string(),
  /** The ID of the first comment of each review thread that the mail started or joined. */
  threads: z.array(z.number()),
  /** The URL of each review and comment that shows a part of the mail. */
  urls: z.array(z.string()),
  /** The writer's name, which may be empty. Absent if an older release posted the mail. */
  name: text,
  /** The version of the series that the mail answers. */
  version: z.number().optional(),
  /** Set if the author of the series wrote the mail. */
  byAuthor: z.boolean().optional(),
  /** Set for an automatic answer or a bounce, which is no review. */
  automatic: z.boolean().optional(),
  /** Set if the mail only thanks or agrees. */
  acknowledgement: z.boolean().optional()
});
var sentReplySchema = z.object({
  messageId: z.string(),
  /** The writer's address and name. */
  from: z.string(),
  name: z.string(),
  version: z.number().optional(),
  byAuthor: z.boolean().optional(),
  acknowledgement: z.boolean().optional(),
  /** A list's notice on a held mail names only its subject. */
  subject: text,
  /** The Message-ID of the newest posted mail at that time. It gives the order of all mails. */
  after: text
});
var givenTrailerSchema = z.object({
  /** The trailer, such as "Acked-by: Name <address>". */
  trailer: z.string(),
  /** The writer's address, for a trailer given with `/reply`. Other mails have it in their record. */
  sender: text,
  /** The mail that contains the trailer. */
  messageId: z.string(),
  /** The Message-ID of the patch or cover letter that the trailer is for. */
  below: text,
  /** The commit of that patch. Absent for a cover letter. */
  commit: text,
  version: z.number().optional(),
  /** The subject of that commit, by which the same patch is known in other versions. */
  subject: text,
  /** The time in the mail's Date header. Absent for `/reply`. */
  writtenAt: text,
  /** Counts the mails with trailers as they arrive. Absent if an older release stored the trailer. */
  order: z.number().optional(),
  /** The mail's page in the archive, or else the comment that shows the mail. */
  link: text,
  /** Set if the mail answers one patch, and speaks of the whole series. */
  mentionsSeries: z.boolean().optional()
});
var discussionSchema = z.object({
  /** The newest posted mails, oldest first. */
  mails: z.array(postedMailSchema).optional(),
  /** The newest mails that were sent with `/reply`, oldest first. */
  sentReplies: z.array(sentReplySchema).optional(),
  /** The Message-ID of each mail that an account has answered with `/reply`, and the command's key. */
  answered: z.array(z.object({ parent: z.string(), account: z.number(), command: z.string() })).optional(),
  /** The Reviewed-by, Acked-by and Tested-by trailers, including those that were withdrawn. */
  trailers: z.array(givenTrailerSchema).optional(),
  /** The Nacked-by trailers. They are apart, since older releases add all `trailers` to commits. */
  naks: z.array(givenTrailerSchema).optional(),
  /** The lines that look like trailers and were not taken. */
  nearMisses: z.array(givenTrailerSchema).optional(),
  /** A hash of the last posted entry from the maintainer's status mail, and that mail's time. */
  status: z.object({ digest: z.string(), at: z.string() }).optional()
});
var discussionKey = (url) => defineRecord(`gitgitgadget:replies:${url}`, discussionSchema);
var KEPT_SENT_REPLIES = 100;
function withSentReply(discussion, reply) {
  const { mails = [], sentReplies = [] } = discussion ?? {};
  if (sentReplies.some(({ messageId }) => messageId === reply.messageId)) return { ...discussion };
  const entry = { ...reply, after: mails.at(-1)?.messageId };
  return { ...discussion, sentReplies: [...sentReplies, entry].slice(-KEPT_SENT_REPLIES) };
}

export {
  discussionKey,
  withSentReply
};
