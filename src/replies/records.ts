// The record of a pull request's discussion on the list. The record of each single mail is in
// state/records.ts.
import * as z from "zod";
import { defineRecord, type StateKey } from "../state/key.ts";

const text = z.string().optional();

/** A mail from the list that was posted on the pull request. */
const postedMailSchema = z.object({
  messageId: z.string(),
  /** The writer's address. */
  from: z.string(),
  /** The ID of the first comment of each review thread that the mail started or joined. */
  threads: z.array(z.number()),
  /** The URL of each review and comment that shows a part of the mail. */
  urls: z.array(z.string()),
});

const givenTrailerSchema = z.object({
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
});

const discussionSchema = z.object({
  /** The newest posted mails, oldest first. */
  mails: z.array(postedMailSchema).optional(),
  trailers: z.array(givenTrailerSchema).optional(),
  /** A hash of the last posted entry from the maintainer's status mail, and that mail's time. */
  status: z.object({ digest: z.string(), at: z.string() }).optional(),
});

export type PostedMailEntry = z.infer<typeof postedMailSchema>;
export type GivenTrailer = z.infer<typeof givenTrailerSchema>;
export type Discussion = z.infer<typeof discussionSchema>;

export const discussionKey = (url: string): StateKey<Discussion> =>
  defineRecord(`gitgitgadget:replies:${url}`, discussionSchema);
