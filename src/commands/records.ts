import * as z from "zod";
import { defineRecord, type StateKey } from "../state/key.ts";

const commentCursorSchema = z.object({
  /** The catch-up never acts on a comment from before this time. */
  start: z.string(),
  /** Nor on these, by key: they are from after `start`, but the first run found them there. */
  before: z.array(z.string()),
  /** Every comment that was last changed before this time is dealt with. */
  cursor: z.string(),
  /** How often the catch-up has failed on a command, by key. */
  failures: z.record(z.string(), z.number()).optional(),
});

/** How far the comments of each served repository are read, by its name in lower case. */
export const commentCursorsKey = defineRecord(
  "gitgitgadget:commands",
  z.object({ repositories: z.record(z.string(), commentCursorSchema) }),
);

const commentSchema = z.object({
  kind: z.enum(["issue", "review"]),
  id: z.number(),
  createdAt: z.string(),
});

/** The last `/allow` or `/disallow` of each login, so that no older one can undo it. */
export const decisionsKey = defineRecord(
  "gitgitgadget:commands:decisions",
  z.object({ logins: z.record(z.string(), commentSchema.extend({ changed: z.boolean() })) }),
);

const waitSchema = z.object({
  comment: commentSchema,
  /** Of the comment's text. Its time of change would also move for what is no edit. */
  digest: z.string(),
  head: z.string(),
});

/** Each `/submit --when-green` that waits, by the URL of its pull request. */
export const waitsKey = defineRecord(
  "gitgitgadget:commands:waiting",
  z.object({ pulls: z.record(z.string(), waitSchema) }),
);

/** What a command that would have sent mail was told instead. `key` is that of its answer. */
export const rejectionKey = (url: string, key: string): StateKey<{ answer: string }> =>
  defineRecord(`gitgitgadget:commands:refused:${url}:${key}`, z.object({ answer: z.string() }));

export type CommentCursor = z.infer<typeof commentCursorSchema>;
export type Wait = z.infer<typeof waitSchema>;
export type CommentStamp = z.infer<typeof commentSchema>;

export const stampOf = ({ kind, id, createdAt }: CommentStamp): CommentStamp => ({
  kind,
  id,
  createdAt,
});

export const isLater = (a: CommentStamp, b: CommentStamp): boolean =>
  (a.createdAt.localeCompare(b.createdAt) || a.id - b.id) > 0;

/** For maps whose keys users choose, such as the login `constructor`. */
export const entryOf = <T>(map: Record<string, T> | undefined, key: string): T | undefined =>
  map && Object.hasOwn(map, key) ? map[key] : undefined;

export const without = <T>(map: Record<string, T> | undefined, key: string): Record<string, T> =>
  Object.fromEntries(Object.entries(map ?? {}).filter(([other]) => other !== key));
