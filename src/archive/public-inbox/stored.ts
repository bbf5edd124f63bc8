// What the state stores about a public-inbox. Released versions read these fields too.
//
// A public-inbox is a git history with one commit for each mail. Format v1 has one repository.
// Format v2 starts a new, numbered repository when one grows large, and calls each an "epoch".
import * as z from "zod";

export const inboxCursorSchema = z.object({
  /** The last commit that was read. */
  commit: z.string(),
  epoch: z.number().optional(),
  /** The blob of the last mail that was read. It stays the same when the history is rewritten. */
  blob: z.string().optional(),
  /** The time up to which mail was read. */
  readAt: z.string(),
});

export const inboxLocatorSchema = z.object({
  epoch: z.number().optional(),
  /** The commit that added the mail. */
  commit: z.string(),
  /** The parent of that commit. Absent for the first commit of an epoch. */
  previous: z.string().optional(),
  blob: z.string(),
});

export type InboxCursor = z.infer<typeof inboxCursorSchema>;
export type InboxLocator = z.infer<typeof inboxLocatorSchema>;

/** Replaces the cursor when another program has read the inbox since our last run. Never stored. */
export interface HandOverCursor {
  /** The last commit that the other program has read. */
  handedOverAt: string;
  /** Our own cursor, if we have one. */
  own?: InboxCursor;
}

/** The `MailSource.id` of a list's public-inbox. */
export const inboxSourceId = (list: string): string => `public-inbox:${list}`;
