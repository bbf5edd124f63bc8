import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import { blobId } from "../git/objects.ts";
import { OperationalError, messageOf } from "../util/errors.ts";

/** The place of one note, and how its text becomes a value. */
export interface StateKey<T> {
  /** The ID of the object that the note hangs on. */
  object: string;
  /** The content of that object, if it is a key's blob. */
  keyBlob?: string;
  decode(text: string): T;
  /** `stored` is the text that this one replaces. */
  encode(value: T, stored: string | undefined): string;
}

export class InvalidRecordError extends OperationalError {
  constructor(
    key: string,
    readonly problem: string,
  ) {
    const quoted = `'${key.replaceAll("'", "'\\''")}'`;
    super(
      `The state's record ${quoted} ${problem}, and was left as it is. A maintainer can find ` +
        `its last good value with \`gitgitgadget state log ${quoted}\` and put that back with ` +
        "`gitgitgadget state set`.",
    );
  }
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** One line of JSON with sorted keys. Written by hand, as objects put numeric keys first. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value))
    return `[${value.map((item) => canonicalJson(item ?? null)).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  const fields = keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${fields.join(",")}}`;
}

/** Carries into `next` what the stored JSON has and the schema's view of it, `known`, lacks. */
function keepUnknown(stored: unknown, known: unknown, next: unknown): unknown {
  if (isDeepStrictEqual(known, next)) return stored ?? next;
  if (Array.isArray(stored) && Array.isArray(known) && Array.isArray(next)) {
    const originals = new Map(known.map((item, i) => [canonicalJson(item), stored[i] as unknown]));
    return next.map((item: unknown) => originals.get(canonicalJson(item)) ?? item);
  }
  if (!isObject(stored) || !isObject(known) || !isObject(next)) return next;
  return Object.fromEntries([
    ...Object.entries(stored).filter(([key]) => !Object.hasOwn(known, key)),
    ...Object.entries(next).map(([key, v]) => [key, keepUnknown(stored[key], known[key], v)]),
  ]);
}

/** A key's note as it stands, whatever it holds. */
export function textKey(key: string): StateKey<string> {
  const keyBlob = key ? `${key}\n` : "";
  return { object: blobId(keyBlob), keyBlob, decode: (text) => text, encode: (text) => text };
}

/** A record under a key. Fields that `schema` does not name survive every write. */
export function defineRecord<T>(key: string, schema: z.ZodType<T>): StateKey<T> {
  const read = (text: string) => {
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch (error) {
      throw new InvalidRecordError(key, `is not JSON (${messageOf(error)})`);
    }
    const present = isObject(json)
      ? Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null))
      : json;
    const result = schema.safeParse(present);
    if (result.success) return { json, value: result.data };
    const field = result.error.issues[0]?.path.join(".");
    throw new InvalidRecordError(
      key,
      field ? `has a wrong value in ${field}` : "is not a JSON object",
    );
  };
  return {
    ...textKey(key),
    decode: (text) => read(text).value,
    encode(next, stored) {
      if (stored === undefined) return `${canonicalJson(next)}\n`;
      const { json, value } = read(stored);
      if (canonicalJson(value) === canonicalJson(next)) return stored;
      return `${canonicalJson(keepUnknown(json, value, next))}\n`;
    },
  };
}
