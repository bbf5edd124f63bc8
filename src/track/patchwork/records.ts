// What the state holds about a series in Patchwork. The field names are part of the stored format.
import * as z from "zod";
import { defineRecord, type StateKey } from "../../state/key.ts";

const text = z.string().optional();

const checkSchema = z.object({
  id: z.number(),
  name: z.string(),
  state: z.string(),
  url: text,
  description: text,
});

/** A patch as Patchwork showed it. `PatchworkPatch` describes the fields. */
const foundSchema = z.object({
  id: z.number(),
  url: text,
  state: z.string(),
  archived: z.boolean(),
  delegate: text,
  check: z.string(),
  series: z.object({ id: z.number(), url: text }).optional(),
  checks: z.array(checkSchema),
});

const patchworkRecordSchema = z.object({
  /** The Patchwork site and project that were searched. */
  site: z.string(),
  project: z.string(),
  version: z.number(),
  /** The Message-ID of the version's first mail. A resend does not change it. */
  firstMessageId: z.string(),
  /** The patches that were last sent, in order. `found` is absent if Patchwork lacks the patch. */
  patches: z.array(
    z.object({ messageId: z.string(), subject: z.string(), found: foundSchema.optional() }),
  ),
  /** The problems of this version that the author was told about. See `PROBLEMS`. */
  told: z.array(z.string()).optional(),
  /** The hash of the Patchwork section of the status comment, as it was last written. */
  shown: text,
});

export type PatchworkRecord = z.infer<typeof patchworkRecordSchema>;
export type FollowedPatch = PatchworkRecord["patches"][number];
export type FoundPatch = z.infer<typeof foundSchema>;

/** The state key of the Patchwork record of the pull request with this URL. */
export const patchworkKey = (url: string): StateKey<PatchworkRecord> =>
  defineRecord(`gitgitgadget:patchwork:${url}`, patchworkRecordSchema);
