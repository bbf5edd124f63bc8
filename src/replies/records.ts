// What the mirror remembers of each reply, and of each pull request's discussion on the list.
import * as z from "zod";
import { mailboxSchema } from "../state/records.ts";
import { defineRecord, type StateKey } from "../state/key.ts";

const text = z.string().optional();

const partSchema = z.object({
  /** A stretch of the mail, with its quotes cut to their last lines. */
  text: z.string(),
  /** The first comment of the review thread that shows it. Absent in the conversation. */
  thread: z.number().optional(),
});

const replySchema = z.object({
  from: mailboxSchema,
  replyTo: z.array(mailboxSchema),
  /** To and Cc. */
  recipients: z.array(mailboxSchema),
  subject: z.string(),
  /** The Date header as it was written. */
  date: text,
  /** The first and the nearest of its ancestors, oldest first. */
  references: z.array(z.string()),
  /** The address of the list in whose archive it was found. */
  list: z.string(),
  /** The text, in order. That of a very long mail is cut. */
  parts: z.array(partSchema),
});

/** Any mail of a thread. The first five fields are those of `mailSlot`, which has the same key. */
const threadMailSchema = z.object({
  messageID: text,
  pullRequestURL: text,
  /** The patch that this mail is, or that it is below. */
  originalCommit: text,
  /** The review thread that an answer joins if it quotes no other. */
  issueCommentId: z.number().optional(),
  version: z.number().optional(),
  /** The Message-ID of the patch or cover letter that this mail is below. */
  below: text,
  /** Set for a patch that someone sent into the thread, and for all below it. */
  aside: z.literal(true).optional(),
  /** Absent for the bot's own mails, and for those that the older program mirrored. */
  reply: replySchema.optional(),
});

const mirroredSchema = z.object({
  messageId: z.string(),
  /** The writer's address. */
  from: z.string(),
  /** The first comment of each review thread that it started or joined. */
  threads: z.array(z.number()),
  /** The URL of each review and comment that shows a part of it. */
  urls: z.array(z.string()),
});

const givenTrailerSchema = z.object({
  /** Such as "Acked-by: Name <address>". */
  trailer: z.string(),
  /** The mail that gave it. */
  messageId: z.string(),
  /** The Message-ID of the patch or cover letter that it is for. */
  below: text,
  /** Absent for a cover letter. */
  commit: text,
  version: z.number().optional(),
});

const discussionSchema = z.object({
  /** The newest mirrored mails, oldest first. */
  mails: z.array(mirroredSchema).optional(),
  trailers: z.array(givenTrailerSchema).optional(),
  /** A digest of what the maintainer's status mail last said, and that mail's time. */
  status: z.object({ digest: z.string(), at: z.string() }).optional(),
});

export type Part = z.infer<typeof partSchema>;
export type ReplyRecord = z.infer<typeof replySchema>;
export type ThreadMail = z.infer<typeof threadMailSchema>;
export type Mirrored = z.infer<typeof mirroredSchema>;
export type GivenTrailer = z.infer<typeof givenTrailerSchema>;
export type Discussion = z.infer<typeof discussionSchema>;

/** Anyone can choose a Message-ID, so one that looks like another kind of key gets brackets. */
export const threadMailKey = (messageId: string): StateKey<ThreadMail> =>
  defineRecord(
    /^(?:gitgitgadget|https?):/.test(messageId) ? `<${messageId}>` : messageId,
    threadMailSchema,
  );

export const discussionKey = (url: string): StateKey<Discussion> =>
  defineRecord(`gitgitgadget:replies:${url}`, discussionSchema);
