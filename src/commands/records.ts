import * as z from "zod";
import { type CommentStamp, commentStampSchema } from "../series/allow-list.ts";
import { defineRecord, type StateKey } from "../state/key.ts";

const commentCursorSchema = z.object({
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
  reviewsRead: z.object({ changedAt: z.string(), number: z.number() }).optional(),
});

/** How far comments have been read in each repository, by the repository's name in lower case. */
export const commentCursorsKey = defineRecord(
  "gitgitgadget:commands",
  z.object({ repositories: z.record(z.string(), commentCursorSchema) }),
);

/**
 * The last `/allow` or `/disallow` for each login, so that an older command that is handled late
 * cannot undo it. `changed` says whether that command changed the allow list.
 */
export const decisionsKey = defineRecord(
  "gitgitgadget:commands:decisions",
  z.object({ logins: z.record(z.string(), commentStampSchema.extend({ changed: z.boolean() })) }),
);

const waitSchema = z.object({
  /** The comment that has the command. */
  comment: commentStampSchema,
  /** Hash of the body, to detect edits. `updated_at` also changes without one. */
  digest: z.string(),
  /** The commit to send once its checks have passed. */
  head: z.string(),
  /** With `--on-behalf`, a hash of the title and description that the maintainer agreed to send. */
  wording: z.string().optional(),
});

/** Each `/submit --when-green` that is waiting for checks, by the URL of its pull request. */
export const waitsKey = defineRecord(
  "gitgitgadget:commands:waiting",
  z.object({ pulls: z.record(z.string(), waitSchema) }),
);

/**
 * The stored rejection of a command that would have sent mail. `answer` is the message that the
 * user got, and `key` is that answer's hidden key.
 */
export const rejectionKey = (url: string, key: string): StateKey<{ answer: string }> =>
  defineRecord(`gitgitgadget:commands:refused:${url}:${key}`, z.object({ answer: z.string() }));

const countedSendSchema = z.object({
  at: z.string(),
  /** The ID of the account that gave the command. */
  account: z.number(),
  mails: z.number(),
});

/** The sends of the last 24 hours, oldest first. They are counted only if a daily limit is set. */
export const recentSendsKey = defineRecord(
  "gitgitgadget:commands:recent-sends",
  z.object({ sends: z.array(countedSendSchema) }),
);

export type CountedSend = z.infer<typeof countedSendSchema>;
export type CommentCursor = z.infer<typeof commentCursorSchema>;
export type Wait = z.infer<typeof waitSchema>;

/** Copies only the fields of a comment that are stored. */
export const stampOf = ({ kind, id, createdAt }: CommentStamp): CommentStamp => ({
  kind,
  id,
  createdAt,
});

/** Looks up a key, ignoring inherited properties. A login can be `constructor`, for example. */
export const entryOf = <T>(map: Record<string, T> | undefined, key: string): T | undefined =>
  map && Object.hasOwn(map, key) ? map[key] : undefined;

/** Returns a copy of `map` without `key`. */
export const without = <T>(map: Record<string, T> | undefined, key: string): Record<string, T> =>
  Object.fromEntries(Object.entries(map ?? {}).filter(([other]) => other !== key));
