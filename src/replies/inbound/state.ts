// The mirror's own record: how far it has read, and which mails it has yet to deal with.
import * as z from "zod";
import { defineRecord, type StateKey } from "../../state/key.ts";

const epoch = z.number().optional();
const text = z.string().optional();

const cursorSchema = z.object({ commit: z.string(), epoch, blob: text, readAt: z.string() });

const queuedMailSchema = z.object({
  /** An orphan is a mail of which it is not known yet whether it belongs to a pull request. */
  kind: z.enum(["reply", "orphan", "status"]),
  messageId: z.string(),
  ancestors: z.array(z.string()),
  parents: z.number(),
  /** The address of the list. */
  list: z.string(),
  place: z.object({ epoch, commit: z.string(), previous: text, blob: z.string() }),
  seenAt: z.string(),
  /** Set if the pull request is locked or not served, so that nothing is tried until that changes. */
  parked: z.boolean().optional(),
});

const inboundStateSchema = z.object({
  /** By the address of the list. */
  cursors: z.record(z.string(), cursorSchema).optional(),
  queue: z.array(queuedMailSchema).optional(),
  /** Our own mails that have reached an archive, until their series is settled. */
  arrived: z.array(z.string()).optional(),
  /** The first mails of the open series that have arrived whole. */
  settled: z.array(z.string()).optional(),
  /** By the first mail of an open series: that of the sending whose loss its author was told of. */
  told: z.record(z.string(), z.string()).optional(),
  /** Mails sent before this time may have arrived unseen. */
  watchedSince: text,
});

export type QueuedMail = z.infer<typeof queuedMailSchema>;
export type InboundState = z.infer<typeof inboundStateSchema>;

export const inboundStateKey = defineRecord("gitgitgadget:mirror", inboundStateSchema);

export interface LegacyCursor {
  latestRevision?: string;
}

/** The list in the key of the older program's cursor, as the state's format has it. */
export const LEGACY_KEY_LIST = "git@vger.kernel.org";

export const legacyCursorKey = (list: string): StateKey<LegacyCursor> =>
  defineRecord(`${list} <-> GitGitGadget`, z.object({ latestRevision: text }));
