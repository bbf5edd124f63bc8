// Converts the JSON of Patchwork's API into the values that the bot uses.
import * as z from "zod";
import { oneLine, truncate } from "../util/text.ts";

export interface PatchworkPatch {
  id: number;
  /** Without angle brackets. */
  messageId: string;
  url?: string;
  /** Such as `under-review`. A site may add states of its own. */
  state: string;
  archived: boolean;
  /** The user name of the maintainer to whom the patch is assigned. */
  delegate?: string;
  /** The worst result of the patch's checks. It is `pending` if there are none. */
  check: string;
  series?: { id: number; url?: string };
}

export interface PatchworkCheck {
  id: number;
  name: string;
  /** `pending`, `success`, `warning` or `fail`. */
  state: string;
  url?: string;
  description?: string;
}

const MAX_TEXT_LENGTH = 200;
const MAX_URL_LENGTH = 500;

const text = z.string().transform((value) => truncate(oneLine(value), MAX_TEXT_LENGTH));
const optionalText = text.nullish().transform((value) => (value?.length ? value : undefined));
/** Any CI system can give a check's URL, so all but web URLs are dropped. */
const url = z
  .string()
  .nullish()
  .transform((value) =>
    value && value.length <= MAX_URL_LENGTH && /^https?:\/\/\S+$/i.test(value) ? value : undefined,
  );
const user = z.object({ id: z.number().optional(), username: optionalText }).nullish();

export const patchSchema = z
  .object({
    id: z.number(),
    msgid: z.string(),
    web_url: url,
    state: text,
    archived: z.boolean().default(false),
    delegate: user,
    check: text.default("pending"),
    series: z.array(z.object({ id: z.number(), web_url: url })).default([]),
  })
  .transform(
    ({
      id,
      msgid,
      web_url,
      state,
      archived,
      delegate,
      check,
      series: [series],
    }): PatchworkPatch => ({
      id,
      messageId: msgid.trim().replace(/^<|>$/g, ""),
      url: web_url,
      state: state.toLowerCase().replaceAll(" ", "-"),
      archived,
      delegate: delegate?.username,
      check,
      series: series && { id: series.id, url: series.web_url },
    }),
  );

export const checkSchema = z.object({
  id: z.number(),
  date: z.string().default(""),
  user,
  context: optionalText,
  state: text,
  target_url: url,
  description: optionalText,
});

const reference = z.object({ id: z.number() }).nullish();

/** An event becomes a list with one item if it reports a new check, and an empty list otherwise. */
export const checkEventSchema = z
  .object({ payload: z.object({ patch: reference, check: reference }).nullish() })
  .transform(({ payload }) =>
    payload?.patch && payload.check
      ? [{ patchId: payload.patch.id, checkId: payload.check.id }]
      : [],
  );

/** Keeps the newest check of each user and name, as Patchwork does. Sorts them by name. */
export function latestChecks(all: readonly z.infer<typeof checkSchema>[]): PatchworkCheck[] {
  const latest = new Map<string, PatchworkCheck>();
  for (const check of all.toSorted((a, b) => a.date.localeCompare(b.date) || a.id - b.id)) {
    const { id, context: name = "default", state, target_url: url, description } = check;
    const key = JSON.stringify([check.user?.id ?? check.user?.username, name]);
    latest.set(key, { id, name, state, url, description });
  }
  return [...latest.values()].sort((a, b) => a.name.localeCompare(b.name, "en") || a.id - b.id);
}
