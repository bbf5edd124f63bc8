import * as z from "zod";
import { defineRecord, type StateKey } from "../state/key.ts";

const lastCheckSchema = z.object({
  /** A digest of the head and of all else that the verdict rests on. */
  basis: z.string(),
  /** Set while something could not be found out or done: until when it is tried again. */
  retryUntil: z.string().optional(),
  /** Set if the conversation was locked, so that a welcome may still be owed. */
  locked: z.boolean().optional(),
});
export type LastCheck = z.infer<typeof lastCheckSchema>;

/** What was last checked of each open pull request, by URL. */
export const lastCheckKey = defineRecord(
  "gitgitgadget:push",
  z.object({ seen: z.record(z.string(), lastCheckSchema).optional() }),
);

const welcomeSchema = z.object({ pullRequestURL: z.string() });

/** The one pull request on which an author is welcomed. By account ID, which outlasts a login. */
export const welcomeKey = (account: number): StateKey<z.infer<typeof welcomeSchema>> =>
  defineRecord(`gitgitgadget:welcome:${account}`, welcomeSchema);
