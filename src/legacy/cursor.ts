// The archive cursor of legacy GitGitGadget, which is a commit in a public-inbox.
// We continue from it and keep it up to date, so that a project can switch in both directions.
import * as z from "zod";
import {
  type HandOverCursor,
  inboxCursorSchema,
  inboxSourceId,
} from "../archive/public-inbox/stored.ts";
import type { MailSource } from "../archive/types.ts";
import type { Config } from "../config/schema.ts";
import { isObjectId } from "../git/objects.ts";
import type { Context } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { defineRecord, type StateKey } from "../state/key.ts";
import type { Transaction } from "../state/transaction.ts";

const legacyCursorSchema = z.object({ latestRevision: z.string().optional() });
type LegacyCursorKey = StateKey<z.infer<typeof legacyCursorSchema>>;

export interface LegacyCursor {
  key: LegacyCursorKey;
  /** The last commit that was read. */
  commit: string;
}

/** The stored format may have this address in the cursor's key, whatever the main list is. */
const FIXED_LIST = "git@vger.kernel.org";

/** The keys under which a source's legacy cursor may be. Only a public-inbox has any. */
export function legacyCursorKeys(config: Config, source: MailSource): LegacyCursorKey[] {
  const list = source.lists.find((address) => source.id === inboxSourceId(address));
  if (!list) return [];
  const names = list === config.list.address.toLowerCase() ? [list, FIXED_LIST] : [list];
  return names.map((name) => defineRecord(`${name} <-> GitGitGadget`, legacyCursorSchema));
}

/** Reads a source's legacy cursor. Undefined if it has none. */
export async function readLegacyCursor(
  context: Context,
  source: MailSource,
): Promise<LegacyCursor | undefined> {
  const cursors = await Promise.all(
    legacyCursorKeys(context.config, source).map(async (key) => {
      const record = await readOrSkip(context, key);
      return { key, commit: record?.latestRevision ?? "" };
    }),
  );
  return cursors.find(({ commit }) => isObjectId(commit));
}

/** The cursor to read from: the legacy one if it differs from our own, and otherwise our own. */
export function preferLegacyCursor(legacy: LegacyCursor | undefined, ownCursor: unknown): unknown {
  if (!legacy) return ownCursor;
  const own = inboxCursorSchema.optional().parse(ownCursor);
  if (own?.commit === legacy.commit) return own;
  return { handedOverAt: legacy.commit, own } satisfies HandOverCursor;
}

/** Moves the legacy cursor to our new cursor. */
export function moveLegacyCursor(transaction: Transaction, legacy: LegacyCursor, cursor: unknown) {
  transaction.set(legacy.key, { latestRevision: inboxCursorSchema.parse(cursor).commit });
}
